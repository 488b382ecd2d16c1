/* The meanings of what codecs need: the bits of an integer, codes in bit mode, and hashes. */
#include "src/emit/emitter.h"

static const char *truth(bool holds) {
    return holds ? "true" : "false";
}

Code emit_log2(Emitter *e, const Typed *node, Code place) {
    Code a = hold(e, node, 0);
    require(e, node, "formic_has_log2(ctx, (uint64_t)%s, %s)", a, truth(type_in(node->children[0]->type, SET_SIGNED)));
    return keep(e, node, place, CODE(e, "(uint8_t)formic_highest_bit((uint64_t)%s)", a));
}

Code emit_bit_count(Emitter *e, const Typed *node, Code place) {
    Code a = operand(e, node, 0);
    unsigned bits = base_bits(node->children[0]->type->base);
    return keep(e, node, place, CODE(e, "formic_%s((uint64_t)%s, %u)", prim_row(node->prim)->name, a, bits));
}

Code emit_rotate(Emitter *e, const Typed *node, Code place) {
    Code a = operand(e, node, 0), by = operand(e, node, 1);
    Code word = CODE(e, "formic_%s(%s, %s, %u)", prim_row(node->prim)->name, bare(e, a), bare(e, by),
                     base_bits(node->type->base));
    return keep(e, node, place, cast(e, node->type, word));
}

Code emit_signed_bits(Emitter *e, const Typed *node, Code place) {
    (void)place;
    Code width = operand(e, node, 0);
    refill_if_wanted(e, node);
    Code number = body_declare(&e->body, "int64_t", "number", "0");
    require(e, node, "formic_read_signed_bits(ctx, &%s, %s, %s, &%s)", e->cursor.bits, bare(e, width),
            truth(node->bit_order == ORDER_BIG), number);
    return cast(e, node->type, number);
}

Code emit_unary(Emitter *e, const Typed *node, Code place) {
    (void)place;
    refill_if_wanted(e, node);
    Code zeros = body_declare(&e->body, "uint64_t", "zeros", "0");
    require(e, node, "formic_unary(ctx, &%s, %s, &%s)", e->cursor.bits, truth(node->bit_order == ORDER_BIG), zeros);
    return zeros;
}

Code emit_bits_remaining(Emitter *e, const Typed *node, Code place) {
    return keep(e, node, place, CODE(e, "formic_bits_left(&%s)", e->cursor.bits));
}

Code emit_xxhash(Emitter *e, const Typed *node, Code place) {
    return emit_checksum(e, node, place);
}

Code emit_md5(Emitter *e, const Typed *node, Code place) {
    Code data = operand(e, node, 0);
    place = place_for(e, node, place);
    require(e, node, "formic_md5(ctx, %s, %s)", data, code_address(e->arena, place));
    return place;
}

Code emit_table_crc(Emitter *e, const Typed *node, Code place) {
    Code table = hold(e, node, 0), start = operand(e, node, 1), data = operand(e, node, 2);
    place = place_for(e, node, place);
    require(e, node, "formic_table_crc(ctx, %s, %s, %s, %s, %s)", items_of(e, node->children[0]->type, table),
            member(e, table, "len"), bare(e, start), data, code_address(e->arena, place));
    return place;
}
