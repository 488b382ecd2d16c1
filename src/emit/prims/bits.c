/* Lowers the formats of bit mode. Where each field lies at a place that is known, it is a load and a shift in
 * a run. Anything else goes through a formic_bits. */

#include "src/emit/emitter.h"

/* However such a field lies, five bytes hold it. */
enum { WIDEST_FIXED_FIELD = 32 };

static bool has_fixed_fields(const Emitter *e, const Typed *node) {
    const PrimRow *row = prim_row(node->prim);
    if (!has_trait(&e->unit->traits, node, TRAIT_READS_BITS))
        return true;
    if (row->effects & EFFECT_BITS && (row->reads == READS_FIXED || row->reads == READS_COUNT))
        return width_is_fixed(node->facts->width) && node->facts->width.least <= WIDEST_FIXED_FIELD;
    switch (node->prim) {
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

static Code is_msb(const Typed *node) {
    return c_bool(node->bit_order == ORDER_BIG);
}

Code emit_bit_mode(Emitter *e, const Typed *node, Code dest) {
    if (has_fixed_fields(e, node->children[0])) {
        Code value = emit(e, node->children[0], dest);
        e->cursor.position += -e->cursor.position % 8;
        return value;
    }
    use_layer(e->unit, LAYER_BITS);
    Code bits = declare(e, NAME(e, "formic_bits"), "bits", CALL(e, "formic_bits_open", CURSOR(e)));
    InputCursor outer = swap_cursor(e, (InputCursor){.bits = bits, .end = MEMBER(e, bits, "end")});
    Code value = emit(e, node->children[0], dest);
    swap_cursor(e, outer);
    store(e, outer.at, CALL(e, "formic_bits_close", ADDRESS(e, bits)));
    return value;
}

Code emit_aligned(Emitter *e, const Typed *node, Code dest) {
    Code bits = e->cursor.bits, end = e->cursor.end;
    Code at = declare(e, C_BYTE_POINTER, "at", CALL(e, "formic_bits_close", ADDRESS(e, bits)));
    InputCursor outer = swap_cursor(e, (InputCursor){.at = at, .end = end});
    Code value = emit(e, node->children[0], dest);
    swap_cursor(e, outer);
    store(e, bits, CALL(e, "formic_bits_open", at, end));
    return value;
}

/* The bits of a field, at the bottom of a word. */
static Code fixed_field(Emitter *e, const Typed *node, unsigned width) {
    if (!width)
        return C_ZERO;
    Code at = take(e, node, width, true);
    bool is_big = node->bit_order == ORDER_BIG;
    unsigned before = (unsigned)((e->cursor.position - width) % 8), size = (before + width + 7) / 8;
    unsigned after = 8 * size - before - width, shift = is_big ? after : before;
    Code word = size == 1 ? INDEX(e, at, C_ZERO) : CALL(e, TEXT(e, "formic_u%u%s", 8 * size, is_big ? "be" : "le"), at);
    if (shift)
        word = BINARY(e, word, C_SHIFT_RIGHT, INTEGER(e, shift));
    return (is_big ? before : after) ? BINARY(e, word, C_BIT_AND, HEX(e, (UINT64_C(1) << width) - 1)) : word;
}

void refill_if_wanted(Emitter *e, const Typed *node) {
    if (e->cursor.wants_refill)
        perform(e, CALL(e, "formic_refill", ADDRESS(e, e->cursor.bits), is_msb(node)));
    e->cursor.wants_refill = false;
}

Code read_bits(Emitter *e, const Typed *node, Code width) {
    if (!e->cursor.bits)
        return fixed_field(e, node, (unsigned)node->facts->width.least);
    refill_if_wanted(e, node);
    Code word = declare(e, C_UINT64, "word", C_ZERO);
    REQUIRE(e, node, "formic_read_bits", ADDRESS(e, e->cursor.bits), width, is_msb(node), ADDRESS(e, word));
    return word;
}

Code emit_bits(Emitter *e, const Typed *node, Code dest) {
    return keep(e, node, dest, cast(e, node->type, read_bits(e, node, operand(e, node, 0))));
}

Code emit_signed_bits(Emitter *e, const Typed *node, Code dest) {
    Code width = hold(e, node, 0), word = read_bits(e, node, width);
    return keep(e, node, dest, cast(e, node->type, CALL(e, "formic_signed_field", word, width)));
}

Code emit_flag(Emitter *e, const Typed *node, Code dest) {
    return keep(e, node, dest, read_bits(e, node, INTEGER(e, 1)));
}
