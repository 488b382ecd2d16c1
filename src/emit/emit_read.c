/* The meanings of the formats that read bytes themselves, and of those that write an output. */
#include <string.h>

#include "src/emit/emitter.h"

enum { LONGEST_FIXED_READ = 1 << 20 };

/* ---- Numbers ---- */

Code byte_at(Emitter *e, Code address) {
    const char *plus = strchr(address, '+');
    return plus ? CODE(e, "%.*s[%s]", (int)(plus - address - 1), address, plus + 2) : CODE(e, "%s[0]", address);
}

static const char *is_big(const Typed *node) {
    return node->byte_order == ORDER_BIG ? "true" : "false";
}

Code emit_number(Emitter *e, const Typed *node, Code place) {
    unsigned size = prim_row(node->prim)->width;
    Code at = take(e, node, 8 * size, false);
    if (size == 1)
        return keep(e, node, place, node->prim == PRIM_U8 ? byte_at(e, at) : CODE(e, "formic_i8(%s)", at));
    return keep(e, node, place,
                CODE(e, "formic_%c%u%s(%s)", *base_name(node->type->base), 8 * size,
                     node->byte_order == ORDER_BIG ? "be" : "le", at));
}

Code emit_sized_integer(Emitter *e, const Typed *node, Code place) {
    Code size = hold(e, node, 0);
    place = place_for(e, node, place);
    require(e, node, "formic_%s(ctx, %s, %s, %s, %s)", prim_row(node->prim)->name, cursor_arguments(e), size,
            is_big(node), code_address(e->arena, place));
    advance(e, size);
    return place;
}

static Code varint(Emitter *e, const Typed *node, Code place) {
    place = place_for(e, node, place);
    require(e, node, "formic_%s(ctx, &%s, %s)", prim_row(node->prim)->name, cursor_arguments(e),
            code_address(e->arena, place));
    return place;
}

Code emit_uleb128(Emitter *e, const Typed *node, Code place) {
    return varint(e, node, place);
}

Code emit_sleb128(Emitter *e, const Typed *node, Code place) {
    return varint(e, node, place);
}

Code emit_vlq(Emitter *e, const Typed *node, Code place) {
    return varint(e, node, place);
}

/* ---- Bytes and text ---- */

/* Yields the next `size` bytes, which are there, and passes over them. */
static Code pass_over(Emitter *e, const Typed *node, Code place, Code size) {
    bool is_text = node->type->kind == TYPE_BASE;
    if (is_wanted(e, node))
        place = keep(e, node, place,
                     sequence_of(e, node->type, CODE(e, "%s%s", is_text ? "(const char *)" : "", here(e)), size));
    advance(e, size);
    return place;
}

Code emit_magic(Emitter *e, const Typed *node, Code place) {
    size_t size = node->as.literal.size;
    Code magic = static_string(e->unit, node->as.literal.data, size);
    Code arguments = CODE(e, "%s, %s, %zu", cursor_arguments(e), magic, size);
    reject_if(e, node->span, here(e), CODE(e, "!formic_starts_with(%s)", arguments),
              CODE(e, "formic_wrong_magic(ctx, %s)", arguments));
    return pass_over(e, node, place, CODE(e, "%zu", size));
}

Code emit_byte_set(Emitter *e, const Typed *node, Code place) {
    Code arguments = CODE(e, "%s, 0x%02x, 0x%02x", cursor_arguments(e), node->as.range.low, node->as.range.high);
    reject_if(e, node->span, here(e), CODE(e, "!formic_starts_between(%s)", arguments),
              CODE(e, "formic_wrong_byte(ctx, %s)", arguments));
    place = keep(e, node, place, byte_at(e, here(e)));
    advance(e, "1");
    return place;
}

Code emit_bytes(Emitter *e, const Typed *node, Code place) {
    const Facts *count = node->children[0]->facts;
    Code size = held(e, node->children[0]->type, "size", operand(e, node, 0));
    if (count->known && count->value <= LONGEST_FIXED_READ) {
        Code at = take(e, node, 8 * count->value, false);
        return is_wanted(e, node) ? keep(e, node, place, sequence_of(e, node->type, at, size)) : NULL;
    }
    require(e, node, "formic_need(ctx, %s, %s)", cursor_arguments(e), size);
    return pass_over(e, node, place, CODE(e, "(size_t)%s", size));
}

Code emit_skip(Emitter *e, const Typed *node, Code place) {
    return emit_bytes(e, node, place);
}

Code emit_rest(Emitter *e, const Typed *node, Code place) {
    Code at = here(e);
    place = keep(e, node, place, sequence_of(e, node->type, at, CODE(e, "formic_left(%s)", cursor_arguments(e))));
    store(e, at, e->cursor.end);
    return place;
}

Code emit_bytes_until(Emitter *e, const Typed *node, Code place) {
    Code terminator = operand(e, node, 0);
    place = place_for(e, node, place);
    require(e, node, "formic_bytes_until(ctx, %s, %s, %s)", cursor_arguments(e), terminator,
            code_address(e->arena, place));
    advance(e, CODE(e, "%s + 1", member(e, place, "len")));
    return place;
}

Code emit_padded(Emitter *e, const Typed *node, Code place) {
    Code size = hold(e, node, 0), padding = operand(e, node, 1);
    place = place_for(e, node, place);
    require(e, node, "formic_padded(ctx, %s, %s, %s, %s)", cursor_arguments(e), size, padding,
            code_address(e->arena, place));
    advance(e, CODE(e, "(size_t)%s", size));
    return place;
}

/* `arguments` come before the bytes, which are the last child. */
static Code to_text(Emitter *e, const Typed *node, Code place, const char *function, Code arguments) {
    const Typed *body = typed_last(node);
    Code start = start_mark(e, body), bytes = emit(e, body, NULL);
    place = place_for(e, node, place);
    e->allocations += !code_is(function, "utf8") && !code_is(function, "ascii");
    require_at(e, node->span, start_of(e, body, start),
               CODE(e, "formic_%s(%s, %s, %s)", function, arguments, bytes, code_address(e->arena, place)));
    return place;
}

Code emit_text(Emitter *e, const Typed *node, Code place) {
    return to_text(e, node, place, prim_row(node->prim)->name, "ctx");
}

Code emit_from_utf8(Emitter *e, const Typed *node, Code place) {
    return to_text(e, node, place, "utf8", "ctx");
}

Code emit_iconv(Emitter *e, const Typed *node, Code place) {
    e->unit->uses_iconv = true;
    return to_text(e, node, place, "iconv", CODE(e, "ctx, %s", operand(e, node, 0)));
}

Code emit_align(Emitter *e, const Typed *node, Code place) {
    Code unit = operand(e, node, 0), gap = body_declare(&e->body, "size_t", "gap", "0");
    require(e, node, "formic_align(ctx, %s, %s, &%s)", cursor_arguments(e), bare(e, unit), gap);
    advance(e, gap);
    return place;
}

Code emit_end(Emitter *e, const Typed *node, Code place) {
    Code at = here(e);
    reject_if(e, node->span, at, CODE(e, "%s != %s", at, e->cursor.end),
              CODE(e, "formic_not_at_end(ctx, %s)", cursor_arguments(e)));
    return place;
}

/* ---- Output ---- */

Code emit_output(Emitter *e, const Typed *node, Code place) {
    Code outer = e->output, output = body_declare(&e->body, "formic_output", "emitted", "formic_output_open()");
    e->output = CODE(e, "&%s", output);
    operand(e, node, 0);
    e->output = outer;
    e->allocations++;
    return keep(e, node, place, CODE(e, "formic_output_close(ctx, &%s)", output));
}

Code emit_output_byte(Emitter *e, const Typed *node, Code place) {
    require(e, node, "formic_emit(ctx, %s, %s)", e->output, bare(e, operand(e, node, 0)));
    return place;
}

Code emit_output_bytes(Emitter *e, const Typed *node, Code place) {
    require(e, node, "formic_emit_bytes(ctx, %s, %s)", e->output, operand(e, node, 0));
    return place;
}

Code emit_output_copy(Emitter *e, const Typed *node, Code place) {
    Code distance = operand(e, node, 0), length = operand(e, node, 1);
    require(e, node, "formic_emit_copy(ctx, %s, %s, %s)", e->output, bare(e, distance), bare(e, length));
    return place;
}
