/* Lowers what codecs need: the bits of an integer, codes in bit mode, and hashes. */
#include <string.h>

#include "src/emit/emitter.h"

Code emit_log2(Emitter *e, const Typed *node, Code dest) {
    use_layer(e->unit, LAYER_INTEGER);
    Code a = hold(e, node, 0);
    REQUIRE(e, node, "formic_has_log2", CAST(e, C_UINT64, a), c_bool(type_in(node->children[0]->type, SET_SIGNED)));
    return keep(e, node, dest, cast(e, node->type, CALL(e, "formic_highest_bit", CAST(e, C_UINT64, a))));
}

Code emit_bit_count(Emitter *e, const Typed *node, Code dest) {
    use_layer(e->unit, LAYER_INTEGER);
    Code a = operand(e, node, 0);
    unsigned bits = base_bits(node->children[0]->type->base);
    return keep(e, node, dest,
                CALL(e, TEXT(e, "formic_%s", prim_row(node->prim)->name), CAST(e, C_UINT64, a), INTEGER(e, bits)));
}

Code emit_rotate(Emitter *e, const Typed *node, Code dest) {
    use_layer(e->unit, LAYER_INTEGER);
    Code a = operand(e, node, 0), by = operand(e, node, 1);
    Code word =
        CALL(e, TEXT(e, "formic_%s", prim_row(node->prim)->name), a, by, INTEGER(e, base_bits(node->type->base)));
    return keep(e, node, dest, cast(e, node->type, word));
}

Code emit_unary(Emitter *e, const Typed *node, Code dest) {
    (void)dest;
    refill_if_wanted(e, node);
    Code zeros = declare(e, C_UINT64, "zeros", C_ZERO);
    REQUIRE(e, node, "formic_unary", ADDRESS(e, e->cursor.bits), c_bool(node->bit_order == ORDER_BIG),
            ADDRESS(e, zeros));
    return zeros;
}

Code emit_bits_remaining(Emitter *e, const Typed *node, Code dest) {
    return keep(e, node, dest, CALL(e, "formic_bits_left", ADDRESS(e, e->cursor.bits)));
}

static Code digest(Emitter *e, const Typed *node, Code dest) {
    Code data = hold(e, node, 0);
    spend_on_bytes(e, node, MEMBER(e, data, "len"));
    return keep(e, node, dest, CALL(e, TEXT(e, "formic_%s", prim_row(node->prim)->name), data));
}

Code emit_checksum(Emitter *e, const Typed *node, Code dest) {
    use_layer(e->unit, LAYER_CHECKSUM);
    return digest(e, node, dest);
}

Code emit_xxhash(Emitter *e, const Typed *node, Code dest) {
    use_layer(e->unit, LAYER_HASH);
    return digest(e, node, dest);
}

Code emit_md5(Emitter *e, const Typed *node, Code dest) {
    use_layer(e->unit, LAYER_HASH);
    Code data = operand(e, node, 0);
    dest = dest_for(e, node, dest);
    REQUIRE(e, node, "formic_md5", data, ADDRESS(e, dest));
    return dest;
}

/* If a table is constant, and its entry for a byte is the sum of those for the two halves: the 32 entries for halves.
 */
static Code table_of_halves(Emitter *e, const Typed *table) {
    formic_value known =
        table->prim == PRIM_CALL ? constants_get(e->unit->constants, table->as.instance) : (formic_value){0};
    if (!known.layout || formic_items_of(known).len != 256)
        return NULL;
    uint64_t entries[256];
    memcpy(entries, formic_items_of(known).data, sizeof entries);
    for (size_t byte = 0; byte < 256; byte++)
        if (entries[byte] != (entries[byte & 0x0f] ^ entries[byte & 0xf0]))
            return NULL;
    Codes halves = {0};
    for (size_t i = 0; i < 32; i++)
        VEC_PUSH(e->arena, &halves, HEX(e, entries[i < 16 ? i : (i - 16) << 4]));
    return static_table(e->unit, C_UINT64, TEXT(e, "%scrc_halves", e->unit->prefix), halves);
}

Code emit_table_crc(Emitter *e, const Typed *node, Code dest) {
    use_layer(e->unit, LAYER_CHECKSUM);
    Code table = hold(e, node, 0), start = operand(e, node, 1), data = operand(e, node, 2);
    dest = dest_for(e, node, dest);
    Code entries = items_of(e, node->children[0]->type, table), halves = table_of_halves(e, node->children[0]);
    if (halves)
        REQUIRE(e, node, "formic_linear_crc", entries, halves, start, data, ADDRESS(e, dest));
    else
        REQUIRE(e, node, "formic_table_crc", entries, MEMBER(e, table, "len"), start, data, ADDRESS(e, dest));
    return dest;
}

Code emit_linear_prediction(Emitter *e, const Typed *node, Code dest) {
    use_layer(e->unit, LAYER_PREDICTION);
    Code residuals = hold(e, node, 0), coefficients = hold(e, node, 1), shift = operand(e, node, 2);
    Code count = MEMBER(e, residuals, "len");
    here(e);
    Code call = RUNTIME(e, "formic_linear_prediction", items_of(e, node->type, residuals), count,
                        items_of(e, node->children[1]->type, coefficients), MEMBER(e, coefficients, "len"), shift);
    Code values = declare(e, POINTER(e, CONST(e, NAME(e, "int64_t"))), "values", call);
    require(e, node, values);
    return keep(e, node, dest, sequence_of(e, node->type, values, count));
}

Code emit_sequences(Emitter *e, const Typed *node, Code dest) {
    use_layer(e->unit, LAYER_OUTPUT);
    use_layer(e->unit, LAYER_SEQUENCES);
    const Type *type = node->children[1]->type;
    Code literals = operand(e, node, 0), sequences = hold(e, node, 1);
    dest = dest_for(e, node, dest);
    REQUIRE(e, node, "formic_emit_sequences", e->output, literals, items_of(e, type, sequences),
            MEMBER(e, sequences, "len"), SIZEOF(e, ctype(e->unit, type_item(type))), ADDRESS(e, dest));
    return dest;
}

Code emit_reverse_bytes(Emitter *e, const Typed *node, Code dest) {
    use_layer(e->unit, LAYER_BITS);
    Code data = operand(e, node, 0);
    dest = dest_for(e, node, dest);
    REQUIRE(e, node, "formic_reverse_bytes", data, ADDRESS(e, dest));
    return dest;
}
