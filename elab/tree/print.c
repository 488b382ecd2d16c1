/* Prints the typed tree, for whoever debugs a rule. */
#include <inttypes.h>

#include "elab/tree/elaborate.h"
#include "elab/tree/facts.h"

enum { DEEPEST_INDENT = 40 };

static void print_instance_name(Text *out, const Instance *instance) {
    if (instance->module)
        text_printf(out, "%s::", instance->module);
    if (instance->owner)
        text_printf(out, "%s.", instance->owner);
    text_printf(out, *instance->variant ? "%s[%s]" : "%s%s", instance->name, instance->variant);
    text_add(out, instance->type != instance_origin(instance)->type ? "[no value]"
                  : instance->is_partial                            ? "[part]"
                                                                    : "");
}

static const char *name_of_local(const Local *local) {
    return local->name ? local->name : "_";
}

static void print_locals(Text *out, Locals locals, size_t count) {
    for (size_t i = 0; i < count; i++) {
        text_printf(out, "%s%s: ", i ? ", " : "(", name_of_local(locals.items[i]));
        type_print(out, locals.items[i]->type);
    }
    text_add(out, count ? ")" : "");
}

static void print_literal(Text *out, const Typed *typed) {
    const Constant *value = &typed->as.literal;
    if (value->data) {
        text_add(out, "\"");
        for (size_t i = 0; i < value->size; i++) {
            uint8_t byte = value->data[i];
            text_printf(out, byte >= ' ' && byte < 0x7f && byte != '"' && byte != '\\' ? "%c" : "\\x%02x", byte);
        }
        text_add(out, "\"");
    } else if (type_in(typed->type, SET_FLOAT)) {
        text_printf(out, "%g", value->real);
    } else if (base_in(typed->type->base, SET_SIGNED)) {
        text_printf(out, "%" PRId64, (int64_t)value->integer);
    } else {
        text_printf(out, "%" PRIu64, value->integer);
    }
}

static void print_loop(Text *out, const Loop *loop) {
    static const char *const results[] = {"state", "items", "sized items", "input", "length"};
    static const char *const payments[] = {"first", "each turn", "last"};
    static const char *const lifetimes[] = {"for good", "for a turn", "while held"};
    text_printf(out, "(%s, %s) yields %s, pays %s, memory lasts %s", name_of_local(loop->locals[LOOP_INDEX]),
                name_of_local(loop->locals[LOOP_STATE]), results[loop->result], payments[loop->payment],
                lifetimes[loop->lifetime]);
}

static void print_marks(Text *out, const Typed *typed) {
    const Facts *facts = typed->facts;
    if (facts)
        text_printf(out, "%s%s%s", facts->is_unchecked ? " (unchecked)" : "", facts->is_unused ? " (unused)" : "",
                    facts->is_in_place ? " (in place)" : "");
}

static void print_detail(Text *out, const Typed *typed) {
    Prim prim = typed->prim;
    const Type *whole = prim == PRIM_PROJECT ? typed->children[0]->type : typed->type;
    if (prim == PRIM_LITERAL || prim == PRIM_MAGIC)
        print_literal(out, typed);
    else if (prim == PRIM_LOCAL || prim == PRIM_IS_BOUND)
        text_add(out, name_of_local(typed->as.local));
    else if ((prim == PRIM_OUTPUT || prim == PRIM_WINDOWED_OUTPUT) && typed->as.drain.drains)
        text_printf(out, "drains%s%s%s", typed->as.drain.sinks ? " to the sink" : "",
                    typed->as.drain.checksum ? " through " : "",
                    typed->as.drain.checksum ? prim_row(typed->as.drain.checksum)->name : "");
    else if (prim == PRIM_ITERATE)
        print_loop(out, &typed->as.loop);
    else if (prim == PRIM_FIELD)
        text_add(out, typed->as.field.local->name);
    else if (prim == PRIM_CALL)
        print_instance_name(out, typed->as.instance);
    else if (prim == PRIM_LAMBDA)
        print_locals(out, typed->as.locals, typed->as.locals.len);
    else if (prim == PRIM_BYTE_SET)
        text_printf(out, "%u..=%u", typed->as.range.low, typed->as.range.high);
    else if (prim == PRIM_PROJECT && whole->kind == TYPE_TUPLE)
        text_printf(out, "%zu", typed->as.index);
    else if (prim == PRIM_PROJECT || prim == PRIM_VARIANT || prim == PRIM_IS_VARIANT)
        text_add(out, whole->parts[typed->as.index].name);
    else if ((prim_row(prim)->effects & EFFECT_ENDIAN) && typed->byte_order)
        text_add(out, typed->byte_order == ORDER_BIG ? "big-endian" : "little-endian");
}

static void print_node(Text *out, const Typed *typed, int depth) {
    text_printf(out, "%*s%s ", 2 * (depth < DEEPEST_INDENT ? depth : DEEPEST_INDENT), "", prim_id(typed->prim));
    size_t before = out->len;
    print_detail(out, typed);
    text_add(out, out->len > before ? " : " : ": ");
    type_print(out, typed->type);
    print_marks(out, typed);
    text_add(out, "\n");
    for (size_t i = 0; i < typed->count; i++)
        print_node(out, typed->children[i], depth + 1);
}

void typed_print(Text *out, const Instance *instance) {
    static const char *const kinds[] = {[INSTANCE_FORMAT] = "format",
                                        [INSTANCE_FN] = "fn",
                                        [INSTANCE_CONST] = "const",
                                        [INSTANCE_EXTERN] = "extern fn"};
    text_printf(out, "%s ", kinds[instance->kind]);
    print_instance_name(out, instance);
    print_locals(out, instance->locals, instance->param_count);
    text_add(out, " : ");
    type_print(out, instance->type);
    text_add(out, "\n");
    if (instance->body)
        print_node(out, instance->body, 1);
}
