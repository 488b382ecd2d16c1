/* The meanings of the formats of bit mode. Where each field lies at a place that is known, it is a load and a shift in
 * a run. Anything else goes through a formic_bits. */
#include <inttypes.h>

#include "src/emit/emitter.h"

/* However such a field lies, five bytes hold it. */
enum { WIDEST_FIXED_FIELD = 32 };

static bool has_fixed_fields(const Emitter *e, const Typed *node) {
    if (!has_trait(&e->unit->survey, node, TRAIT_READS_BITS) || node->prim == PRIM_FLAG)
        return true;
    switch (node->prim) {
    case PRIM_BITS: return node->children[0]->facts->known && node->children[0]->facts->value <= WIDEST_FIXED_FIELD;
    case PRIM_BLOCK:
    case PRIM_FIELD:
    case PRIM_SPREAD:
    case PRIM_RESULT:
    case PRIM_TUPLE:
    case PRIM_VARIANT:
    case PRIM_CONVERT: break;
    default: return false;
    }
    for (size_t i = 0; i < node->count; i++)
        if (!has_fixed_fields(e, node->children[i]))
            return false;
    return true;
}

static const char *is_msb(const Typed *node) {
    return node->bit_order == ORDER_BIG ? "true" : "false";
}

Code emit_bit_mode(Emitter *e, const Typed *node, Code place) {
    if (has_fixed_fields(e, node->children[0])) {
        Code value = emit(e, node->children[0], place);
        e->cursor.position += -e->cursor.position % 8;
        return value;
    }
    Code bits = body_declare(&e->body, "formic_bits", "bits", CODE(e, "formic_bits_open(%s)", cursor_arguments(e)));
    Cursor outer = swap_cursor(e, (Cursor){.bits = bits, .end = member(e, bits, "end")});
    Code value = emit(e, node->children[0], place);
    swap_cursor(e, outer);
    store(e, outer.at, CODE(e, "formic_bits_close(&%s)", bits));
    return value;
}

Code emit_aligned(Emitter *e, const Typed *node, Code place) {
    Code bits = e->cursor.bits, end = e->cursor.end;
    Code at = body_declare(&e->body, "const uint8_t *", "at", CODE(e, "formic_bits_close(&%s)", bits));
    Cursor outer = swap_cursor(e, (Cursor){.at = at, .end = end});
    Code value = emit(e, node->children[0], place);
    swap_cursor(e, outer);
    store(e, bits, CODE(e, "formic_bits_open(%s, %s)", at, end));
    return value;
}

/* The bits of a field, at the bottom of a word. */
static Code fixed_field(Emitter *e, const Typed *node, unsigned width) {
    if (!width)
        return "0";
    Code at = take(e, node, width, true);
    bool is_big = node->bit_order == ORDER_BIG;
    unsigned before = (unsigned)((e->cursor.position - width) % 8), size = (before + width + 7) / 8;
    unsigned after = 8 * size - before - width, shift = is_big ? after : before;
    Code word = size == 1 ? byte_at(e, at) : CODE(e, "formic_u%u%s(%s)", 8 * size, is_big ? "be" : "le", at);
    if (shift)
        word = CODE(e, "(%s >> %u)", word, shift);
    return (is_big ? before : after) ? CODE(e, "(%s & %#" PRIx64 ")", word, (UINT64_C(1) << width) - 1) : word;
}

void refill_if_wanted(Emitter *e, const Typed *node) {
    if (e->cursor.wants_refill)
        statement(e, "formic_refill(&%s, %s);", e->cursor.bits, is_msb(node));
    e->cursor.wants_refill = false;
}

static Code buffered_field(Emitter *e, const Typed *node, Code width) {
    refill_if_wanted(e, node);
    Code word = body_declare(&e->body, "uint64_t", "word", "0");
    require(e, node, "formic_read_bits(ctx, &%s, %s, %s, &%s)", e->cursor.bits, bare(e, width), is_msb(node), word);
    return word;
}

Code emit_bits(Emitter *e, const Typed *node, Code place) {
    if (e->cursor.bits) {
        Code word = buffered_field(e, node, operand(e, node, 0));
        return node->type->base == BASE_U64 ? word : cast(e, node->type, word);
    }
    return keep(e, node, place, cast(e, node->type, fixed_field(e, node, (unsigned)node->children[0]->facts->value)));
}

Code emit_flag(Emitter *e, const Typed *node, Code place) {
    return keep(e, node, place, e->cursor.bits ? buffered_field(e, node, "1") : fixed_field(e, node, 1));
}

Code emit_symbol(Emitter *e, const Typed *node, Code place) {
    Code table = operand(e, node, 0);
    place = place_for(e, node, place);
    require(e, node, "formic_symbol%s(ctx, &%s, %s, %s, %s)", e->cursor.wants_refill ? "_and_refill" : "",
            e->cursor.bits, table, is_msb(node), code_address(e->arena, place));
    e->cursor.wants_refill = false;
    return place;
}
