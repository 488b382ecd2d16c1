/* Lowers the primitives that make and read prefix codes. */
#include "src/emit/emitter.h"

static void use_prefix_codes(Emitter *e) {
    use_layer(e->unit, LAYER_BITS);
    use_layer(e->unit, LAYER_OUTPUT);
    use_layer(e->unit, LAYER_PREFIX);
}

Code emit_huffman(Emitter *e, const Typed *node, Code dest) {
    (void)dest;
    use_prefix_codes(e);
    const Type *type = node->children[0]->type;
    Code lengths = hold(e, node, 0);
    Code call = RUNTIME(e, node->count == 1 ? "formic_huffman" : "formic_huffman_with", items_of(e, type, lengths),
                        MEMBER(e, lengths, "len"), SIZEOF(e, ctype(e->unit, type_item(type))));
    if (node->count > 1) {
        Code bases = hold(e, node, 1);
        call = c_append(e->arena, call, items_of(e, node->children[1]->type, bases));
        call = c_append(e->arena, call, MEMBER(e, bases, "len"));
        call = c_append(e->arena, call, operand(e, node, 2));
    }
    here(e);
    Code table = declare(e, ctype(e->unit, node->type), "table", call);
    require(e, node, table);
    return table;
}

Code emit_symbol(Emitter *e, const Typed *node, Code dest) {
    use_prefix_codes(e);
    Code table = operand(e, node, 0), bits = ADDRESS(e, e->cursor.bits), is_msb = c_bool(node->bit_order == ORDER_BIG);
    dest = dest_for(e, node, dest);
    if (node->prim == PRIM_SYMBOL)
        REQUIRE(e, node, "formic_symbol", bits, table, is_msb, c_bool(e->cursor.wants_refill), ADDRESS(e, dest));
    else
        REQUIRE(e, node, "formic_emit_symbols", bits, e->output, table, is_msb, ADDRESS(e, dest));
    e->cursor.wants_refill = false;
    return dest;
}
