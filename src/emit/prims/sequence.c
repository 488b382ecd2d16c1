/* Lowers the functions of sequences and of text. */
#include "src/emit/prims/loops.h"

static Code item_size(Emitter *e, const Type *sequence) {
    return SIZEOF(e, ctype(e->unit, type_item(sequence)));
}

/* Declares the items of the node's sequence as what `call` returns, unless that is NULL. */
static Code new_items(Emitter *e, const Typed *node, Code call) {
    here(e);
    e->allocations++;
    Code items = declare(e, POINTER(e, ctype(e->unit, type_item(node->type))), "items", call);
    require(e, node, items);
    return items;
}

/* ---- Building ---- */

Code emit_range(Emitter *e, const Typed *node, Code dest) {
    Elements range = elements_of(e, node);
    if (!is_wanted(e, node))
        return NULL;
    Builder items = builder_open(e, node, range.len);
    Code i = open_counted_loop(e, range.len);
    builder_store(e, &items, i, elements_get(e, &range, i));
    close_loop(e);
    return builder_close(e, &items, dest);
}

Code emit_fill(Emitter *e, const Typed *node, Code dest) {
    Code item = hold(e, node, 0), count = emit_named(e, node->children[1], "count"), size = item_size(e, node->type);
    if (!is_wanted(e, node))
        return NULL;
    Code items = new_items(e, node, RUNTIME(e, "formic_alloc", count, size));
    REQUIRE(e, node, "formic_spend_on_bytes", BINARY(e, CAST(e, C_UINT64, count), C_MULTIPLY, size));
    store(e, INDEX(e, items, open_counted_loop(e, count)), item);
    close_loop(e);
    return keep(e, node, dest, sequence_of(e, node->type, items, CAST(e, C_SIZE, count)));
}

Code emit_append(Emitter *e, const Typed *node, Code dest) {
    Code xs = hold(e, node, 0), ys = hold(e, node, 1), xs_len = MEMBER(e, xs, "len"), ys_len = MEMBER(e, ys, "len");
    if (!is_wanted(e, node))
        return NULL;
    Code items = new_items(e, node,
                           RUNTIME(e, "formic_append", items_of(e, node->type, xs), xs_len, items_of(e, node->type, ys),
                                   ys_len, item_size(e, node->type)));
    return keep(e, node, dest, sequence_of(e, node->type, items, BINARY(e, xs_len, C_ADD, ys_len)));
}

Code emit_concat(Emitter *e, const Typed *node, Code dest) {
    Code parts = hold(e, node, 0);
    if (!is_wanted(e, node))
        return NULL;
    Code len = declare(e, C_SIZE, "len", C_ZERO);
    Code items = new_items(e, node,
                           RUNTIME(e, "formic_concat", MEMBER(e, parts, "items"), MEMBER(e, parts, "len"),
                                   item_size(e, node->type), ADDRESS(e, len)));
    return keep(e, node, dest, sequence_of(e, node->type, items, len));
}

Code emit_zip(Emitter *e, const Typed *node, Code dest) {
    Elements sides[2];
    sides[0] = elements_of(e, node->children[0]);
    sides[1] = elements_of(e, node->children[1]);
    if (!is_wanted(e, node))
        return NULL;
    Code count = declare(e, C_UINT64, "count",
                         CONDITIONAL(e, BINARY(e, sides[0].len, C_LESS, sides[1].len), sides[0].len, sides[1].len));
    Builder items = builder_open(e, node, count);
    Code i = open_counted_loop(e, count), pair = builder_item(e, &items, i);
    for (size_t side = 0; side < 2; side++)
        store_part(e, node, type_item(node->type), pair, side, elements_get(e, &sides[side], i));
    close_loop(e);
    return builder_close(e, &items, dest);
}

Code emit_set(Emitter *e, const Typed *node, Code dest) {
    Code xs = hold(e, node, 0), index = hold(e, node, 1), item = operand(e, node, 2), len = MEMBER(e, xs, "len");
    REQUIRE(e, node, "formic_has_index", index, len);
    if (!is_wanted(e, node))
        return NULL;
    Code items =
        new_items(e, node, RUNTIME(e, "formic_own", items_of(e, node->type, xs), len, item_size(e, node->type)));
    store(e, INDEX(e, items, index), item);
    return keep(e, node, dest, sequence_of(e, node->type, items, len));
}

/* ---- Looking inside ---- */

Code emit_len(Emitter *e, const Typed *node, Code dest) {
    (void)dest;
    return MEMBER(e, operand(e, node, 0), "len");
}

static bool is_in_constant(const Emitter *e, const Typed *sequence, Range index) {
    if (sequence->prim != PRIM_CALL)
        return false;
    formic_value table = constants_get(e->unit->constants, sequence->as.instance);
    return table.layout && index.high < formic_items_of(table).len;
}

Code emit_index(Emitter *e, const Typed *node, Code dest) {
    const Typed *sequence = node->children[0];
    Code xs = hold(e, node, 0), index = hold(e, node, 1);
    if (!is_in_constant(e, sequence, range_of_node(e, node->children[1])))
        REQUIRE(e, node, "formic_has_index", index, MEMBER(e, xs, "len"));
    Code element = INDEX(e, items_of(e, sequence->type, xs), index);
    return e->unit->summary.is_set[sequence->type->id] ? keep(e, node, dest, element) : element;
}

Code emit_subsequence(Emitter *e, const Typed *node, Code dest) {
    Code xs = hold(e, node, 0), from = hold(e, node, 1), to = hold(e, node, 2);
    REQUIRE(e, node, "formic_has_range", from, to, MEMBER(e, xs, "len"));
    return keep(e, node, dest,
                sequence_of(e, node->type, BINARY(e, items_of(e, node->type, xs), C_ADD, CAST(e, C_SIZE, from)),
                            BINARY(e, CAST(e, C_SIZE, to), C_SUBTRACT, CAST(e, C_SIZE, from))));
}

Code emit_filter(Emitter *e, const Typed *node, Code dest) {
    Elements elements = elements_of(e, node->children[0]);
    spend(e, node, elements.len);
    Builder items = builder_open(e, node, NULL);
    Code element = elements_get(e, &elements, open_counted_loop(e, elements.len));
    open_block(e, STATEMENT_IF, apply(e, node->children[1], element, NULL, NULL));
    builder_store(e, &items, items.len, element);
    if (items.items)
        perform(e, UNARY(e, C_INCREMENT, items.len));
    close_block(e);
    close_loop(e);
    return builder_close(e, &items, dest);
}

Code emit_find(Emitter *e, const Typed *node, Code dest) {
    Elements elements = elements_of(e, node->children[0]);
    dest = dest_for(e, node, dest);
    store(e, MEMBER(e, dest, "present"), C_FALSE);
    Code i = open_counted_loop(e, elements.len);
    spend(e, node, INTEGER(e, 1));
    Code element = elements_get(e, &elements, i);
    open_block(e, STATEMENT_IF, apply(e, node->children[1], element, NULL, NULL));
    store(e, MEMBER(e, dest, "present"), C_TRUE);
    store_part(e, node, node->type, dest, 0, element);
    jump(e, STATEMENT_BREAK, NULL);
    close_block(e);
    close_loop(e);
    return dest;
}

Code emit_fold(Emitter *e, const Typed *node, Code dest) {
    (void)dest;
    Elements elements = elements_of(e, node->children[0]);
    Code state = state_open(e, node->children[1], node->children[2]);
    spend(e, node, elements.len);
    state_step(e, node->children[2], state, elements_get(e, &elements, open_counted_loop(e, elements.len)));
    close_loop(e);
    return state;
}

Code emit_sum(Emitter *e, const Typed *node, Code dest) {
    (void)dest;
    Elements elements = elements_of(e, node->children[0]);
    spend(e, node, elements.len);
    Code sum = variable(e, node->type, "sum");
    Code element = elements_get(e, &elements, open_counted_loop(e, elements.len));
    if (type_in(node->type, SET_FLOAT))
        store(e, sum, BINARY(e, sum, C_ADD, element));
    else
        REQUIRE(e, node, TEXT(e, "formic_add_%s", base_name(node->type->base)), sum, element, ADDRESS(e, sum));
    close_loop(e);
    return sum;
}

/* ---- Text, checksums and codes ---- */

Code emit_to_bytes(Emitter *e, const Typed *node, Code dest) {
    (void)dest;
    return CALL(e, "formic_to_bytes", operand(e, node, 0));
}

Code emit_from_chars(Emitter *e, const Typed *node, Code dest) {
    Code chars = hold(e, node, 0);
    dest = dest_for(e, node, dest);
    REQUIRE(e, node, "formic_from_chars", MEMBER(e, chars, "items"), MEMBER(e, chars, "len"), ADDRESS(e, dest));
    return dest;
}

Code emit_parse_int(Emitter *e, const Typed *node, Code dest) {
    Code text = operand(e, node, 0), radix = operand(e, node, 1);
    dest = dest_for(e, node, dest);
    REQUIRE(e, node, "formic_parse_int", text, radix, ADDRESS(e, dest));
    return dest;
}
