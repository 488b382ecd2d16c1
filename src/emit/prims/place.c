/* Lowers the formats that say where their body is read: slices, streams, offsets and lazy values. */
#include "src/emit/emitter.h"

static Code pointer(Emitter *e, const char *name, Code value) {
    return declare(e, C_BYTE_POINTER, name, value);
}

static Code stream_pointer(Emitter *e) {
    return POINTER(e, CONST(e, NAME(e, "formic_stream")));
}

/* Writes the last child with another cursor. */
static Code emit_body_on(Emitter *e, const Typed *node, Code dest, Code at, Code end) {
    InputCursor outer = swap_cursor(e, (InputCursor){.at = at, .end = end});
    Code value = emit(e, typed_last(node), dest);
    swap_cursor(e, outer);
    return value;
}

/* Writes the last child in the stream that `opening` makes. */
static Code emit_body_in(Emitter *e, const Typed *node, Code dest, Code opening) {
    Code stream = declare(e, NAME(e, "formic_stream"), "stream", opening);
    Code outer = declare(e, stream_pointer(e), "outer", ARROW(e, e->ctx, "stream"));
    perform(e, RUNTIME(e, "formic_switch_stream", ADDRESS(e, stream)));
    Code at = pointer(e, "inner", MEMBER(e, stream, "start")), end = pointer(e, "inner_end", MEMBER(e, stream, "end"));
    Code value = emit_body_on(e, node, dest, at, end);
    store(e, ARROW(e, e->ctx, "stream"), outer);
    return value;
}

static Code need_size(Emitter *e, const Typed *node) {
    Code size = held(e, node->children[0]->type, "size", operand(e, node, 0));
    REQUIRE(e, node, "formic_need", CURSOR(e), size);
    return CAST(e, C_SIZE, size);
}

Code emit_slice(Emitter *e, const Typed *node, Code dest) {
    Code size = need_size(e, node), at = here(e);
    Code end = pointer(e, TEXT(e, "%s_end", field_name(e, "slice")), BINARY(e, at, C_ADD, size));
    Code value = emit_body_on(e, node, dest, at, end);
    store(e, at, end);
    return value;
}

Code emit_stream(Emitter *e, const Typed *node, Code dest) {
    Code size = need_size(e, node);
    Code value = emit_body_in(e, node, dest, RUNTIME(e, "formic_substream", here(e), size));
    advance(e, size);
    return value;
}

Code emit_decode(Emitter *e, const Typed *node, Code dest) {
    Code data = operand(e, node, 0);
    return emit_body_in(e, node, dest, RUNTIME(e, "formic_decoded_stream", here(e), data));
}

Code emit_at(Emitter *e, const Typed *node, Code dest) {
    Code offset = operand(e, node, 0);
    here(e);
    Code there = pointer(e, "there", RUNTIME(e, "formic_seek", offset));
    require(e, node, there);
    return emit_body_on(e, node, dest, there, pointer(e, "stream_end", ARROW(e, ARROW(e, e->ctx, "stream"), "end")));
}

Code emit_pos(Emitter *e, const Typed *node, Code dest) {
    return keep(e, node, dest, RUNTIME(e, "formic_pos", here(e)));
}

Code emit_remaining(Emitter *e, const Typed *node, Code dest) {
    return keep(e, node, dest, CALL(e, "formic_left", CURSOR(e)));
}

Code emit_since(Emitter *e, const Typed *node, Code dest) {
    Code start = operand(e, node, 0);
    dest = dest_for(e, node, dest);
    REQUIRE(e, node, "formic_since", here(e), start, ADDRESS(e, dest));
    return dest;
}

/* ---- Lazy values ---- */

/* The C for one `lazy` or `pending`: a struct for the value and what it captures, and the function that reads it. */
typedef struct {
    const char *type, *resume;
    const char **captures;
} Deferral;

/* The node whose children are the values that it captures. */
static const Typed *captor(const Typed *node) {
    return node->prim == PRIM_LAZY ? node->children[0] : node;
}

static void write_deferred_type(Unit *unit, const Typed *node, Deferral *deferral) {
    const Typed *call = captor(node);
    CNamespace members = {.arena = unit->arena};
    Text text = {.arena = unit->arena};
    ctype(unit, node->type);
    text_printf(&text, "typedef struct {\n    %s %s;\n", type_name(unit, node->type),
                namespace_claim(&members, "lazy"));
    for (size_t i = 0; i < call->count; i++) {
        const Typed *capture = call->children[i];
        Name name = capture->prim == PRIM_LOCAL ? capture->as.local->name : NULL;
        deferral->captures[i] = namespace_claim(&members, c_identifier(unit->arena, name ? name : "value"));
        print_line(&text, INDENT, "%c;", DECLARATOR(unit, ctype(unit, capture->type), deferral->captures[i]));
    }
    text_printf(&unit->private_types, "%s} %s;\n\n", text_string(&text), deferral->type);
}

static void write_resume(Unit *unit, const Typed *node, const Deferral *deferral) {
    const Typed *call = captor(node);
    Emitter emitter, *e = &emitter;
    emitter_begin(e, unit, deferral->resume);
    Code lazy = c_variable(e->arena, POINTER(e, NAME(e, "formic_lazy")), "lazy"),
         type = POINTER(e, NAME(e, deferral->type));
    Code self = declare(e, type, "self", CAST(e, type, lazy)), dest = MEMBER(e, ARROW(e, self, "lazy"), "value");
    Code outer = declare(e, stream_pointer(e), "outer",
                         RUNTIME(e, "formic_switch_stream", ADDRESS(e, ARROW(e, lazy, "stream"))));
    e->cursor.at = pointer(e, "at", ARROW(e, lazy, "at"));
    e->cursor.end = pointer(e, "end", ARROW(e, lazy, "end"));
    e->epilogue = CALL(e, "formic_resumed", lazy, outer);
    Code *arguments = NEW_ARRAY(e->arena, Code, call->count);
    for (size_t i = 0; i < call->count; i++)
        arguments[i] = ARROW(e, self, deferral->captures[i]);
    if (node->prim == PRIM_PENDING) {
        reject_if(e, node->span, here(e), C_TRUE, RUNTIME(e, "formic_refuse", arguments[0]));
    } else {
        require_at(e, call->as.instance->span, here(e), RUNTIME(e, "formic_enter"));
        /* The body may `supply` this very value while it runs, so it builds its own elsewhere. */
        Code value = is_void(call->type) ? NULL : dest_for(e, call, NULL);
        call_instance(e, call->as.instance, arguments, value, call->span);
        here(e);
        if (value)
            store(e, dest, value);
        jump(e, STATEMENT_RETURN, c_append(e->arena, e->epilogue, here(e)));
    }
    Signature signature = {"static ", C_BOOL, deferral->resume, {(Code[]){e->ctx, lazy}, 2, 2}, unit->prefix};
    emitter_finish(e, &signature, &unit->definitions);
}

static const Deferral *deferral_of(Emitter *e, const Typed *node) {
    Unit *unit = e->unit;
    Deferral *deferral = map_get(&unit->written, node);
    if (deferral)
        return deferral;
    map_put(e->arena, &unit->written, node, deferral = NEW(e->arena, Deferral));
    const char *name = node->prim == PRIM_LAZY ? instance_name(unit, captor(node)->as.instance, true)
                                               : TEXT(e, "%s_%s", e->name, c_lower(e->arena, field_name(e, "pending")));
    deferral->type = namespace_claim_private(&unit->names, TEXT(e, "%s_deferred", name));
    deferral->resume = namespace_claim_private(&unit->names, TEXT(e, "%s_resume", name));
    deferral->captures = NEW_ARRAY(e->arena, const char *, captor(node)->count);
    write_deferred_type(unit, node, deferral);
    write_resume(unit, node, deferral);
    return deferral;
}

Code emit_lazy(Emitter *e, const Typed *node, Code dest) {
    if (!is_wanted(node))
        return NULL;
    const Deferral *deferral = deferral_of(e, node);
    Code type = NAME(e, deferral->type),
         call = RUNTIME(e, "formic_defer", SIZEOF(e, type), NAME(e, deferral->resume), CURSOR(e));
    Code deferred = declare(e, POINTER(e, type), "deferred", call);
    require(e, node, deferred);
    for (size_t i = 0; i < captor(node)->count; i++)
        store(e, ARROW(e, deferred, deferral->captures[i]), operand(e, captor(node), i));
    return keep(e, node, dest, ADDRESS(e, ARROW(e, deferred, "lazy")));
}

Code emit_pending(Emitter *e, const Typed *node, Code dest) {
    if (!is_wanted(node))
        operand(e, node, 0);
    return emit_lazy(e, node, dest);
}

Code emit_supply(Emitter *e, const Typed *node, Code dest) {
    Code lazy = DEREFERENCE(e, hold(e, node, 0)), value = operand(e, node, 1);
    store(e, MEMBER(e, lazy, "value"), value);
    store(e, MEMBER(e, MEMBER(e, lazy, "head"), "read"), C_NULL);
    return dest;
}

/* The value is copied, as `supply` may replace it. */
Code emit_force(Emitter *e, const Typed *node, Code dest) {
    Code lazy = DEREFERENCE(e, hold(e, node, 0)), call = CALL(e, "formic_force", ADDRESS(e, MEMBER(e, lazy, "head")));
    require(e, node, placing_warnings(e, e->unit->traits.warns, NULL, call));
    return keep(e, node, dest, MEMBER(e, lazy, "value"));
}
