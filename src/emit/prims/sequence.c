/* Lowers the functions of sequences and of text. */
#include "src/emit/emitter.h"

static Code item_size(Emitter *e, const Type *sequence) {
    return SIZEOF(e, ctype(e->unit, type_item(sequence)));
}

static Code size_of(Emitter *e, const Type *type, Code sequence) {
    Code len = MEMBER(e, sequence, "len");
    return type_is_bytes(type) ? len : BINARY(e, len, C_MULTIPLY, item_size(e, type));
}

/* Declares the items of the node's sequence as what `call` returns, unless that is NULL. */
static Code items_from(Emitter *e, const Typed *node, Code call) {
    here(e);
    Code items = declare(e, POINTER(e, ctype(e->unit, type_item(node->type))), field_name(e, "items"), call);
    require(e, node, items);
    return items;
}

Code new_items(Emitter *e, const Typed *node, Code count, bool pays) {
    const char *function = pays && e->unit->is_linear ? "formic_alloc_tallied"
                           : pays                     ? "formic_alloc_paid"
                                                      : "formic_alloc";
    return items_from(e, node, RUNTIME(e, function, count, item_size(e, node->type)));
}

/* ---- Building ---- */

Code emit_list(Emitter *e, const Typed *node, Code dest) {
    if (!node->count)
        return sequence_of(e, node->type, CALL(e, "formic_nothing", NULL), C_ZERO);
    Code items = new_items(e, node, INTEGER(e, node->count), true);
    for (size_t i = 0; i < node->count; i++) {
        const BlamePath *path = e->path;
        if (node->sort == SORT_FORMAT)
            path_enter(e, NULL, INTEGER(e, i));
        emit_into(e, node->children[i], INDEX(e, items, INTEGER(e, i)));
        e->path = path;
    }
    return keep(e, node, dest, sequence_of(e, node->type, items, INTEGER(e, node->count)));
}

Code emit_fill(Emitter *e, const Typed *node, Code dest) {
    Code item = hold(e, node, 0), count = emit_named(e, node->children[1], "count");
    Code items = new_items(e, node, count, false), i = c_variable(e->arena, C_SIZE, "i");
    spend_on_bytes(e, node, BINARY(e, CAST(e, C_UINT64, count), C_MULTIPLY, item_size(e, node->type)));
    open_loop(e);
    body_add_condition(&e->body, BINARY(e, i, C_UNEQUAL, count));
    body_set_step(&e->body, i, UNARY(e, C_INCREMENT, i));
    store(e, INDEX(e, items, i), item);
    close_loop(e);
    return keep(e, node, dest, sequence_of(e, node->type, items, CAST(e, C_SIZE, count)));
}

Code emit_append(Emitter *e, const Typed *node, Code dest) {
    const Type *type = node->type;
    Code xs = hold(e, node, 0), ys = hold(e, node, 1);
    Code items =
        items_from(e, node,
                   RUNTIME(e, node->facts->is_in_place ? "formic_append" : "formic_join", items_of(e, type, xs),
                           size_of(e, type, xs), items_of(e, type, ys), size_of(e, type, ys)));
    return keep(e, node, dest,
                sequence_of(e, type, items, BINARY(e, MEMBER(e, xs, "len"), C_ADD, MEMBER(e, ys, "len"))));
}

Code emit_push(Emitter *e, const Typed *node, Code dest) {
    const Type *type = node->type;
    Code xs = hold(e, node, 0), x = operand(e, node, 1), len = MEMBER(e, xs, "len");
    Code items = items_from(
        e, node, RUNTIME(e, "formic_extend", items_of(e, type, xs), size_of(e, type, xs), item_size(e, type)));
    store(e, INDEX(e, items, len), x);
    return keep(e, node, dest, sequence_of(e, type, items, BINARY(e, len, C_ADD, INTEGER(e, 1))));
}

Code emit_concat(Emitter *e, const Typed *node, Code dest) {
    Code parts = hold(e, node, 0);
    Code len = declare(e, C_SIZE, "len", C_ZERO);
    Code items = items_from(e, node,
                            RUNTIME(e, "formic_concat", MEMBER(e, parts, "items"), MEMBER(e, parts, "len"),
                                    item_size(e, node->type), ADDRESS(e, len)));
    return keep(e, node, dest, sequence_of(e, node->type, items, len));
}

Code emit_set(Emitter *e, const Typed *node, Code dest) {
    Code xs = hold(e, node, 0), index = hold(e, node, 1), item = operand(e, node, 2), len = MEMBER(e, xs, "len");
    REQUIRE(e, node, "formic_has_index", index, len);
    if (!is_wanted(node))
        return NULL;
    Code old = items_of(e, node->type, xs), size = size_of(e, node->type, xs);
    Code items = items_from(e, node,
                            node->facts->is_in_place ? RUNTIME(e, "formic_own", old, size)
                                                     : RUNTIME(e, "formic_join", old, size, C_NULL, C_ZERO));
    store(e, INDEX(e, items, index), item);
    return keep(e, node, dest, sequence_of(e, node->type, items, len));
}

Code emit_share(Emitter *e, const Typed *node, Code dest) {
    perform(e, RUNTIME(e, "formic_share", items_of(e, node->children[0]->type, operand(e, node, 0))));
    return dest;
}

/* ---- Looking inside ---- */

Code emit_len(Emitter *e, const Typed *node, Code dest) {
    (void)dest;
    return MEMBER(e, operand(e, node, 0), "len");
}

Code emit_index(Emitter *e, const Typed *node, Code dest) {
    const Typed *sequence = node->children[0];
    Code xs = hold(e, node, 0), index = hold(e, node, 1);
    if (!node->facts->is_unchecked)
        REQUIRE(e, node, "formic_has_index", index, MEMBER(e, xs, "len"));
    Code element = INDEX(e, items_of(e, sequence->type, xs), index);
    return e->unit->traits.is_set[sequence->type->id] ? keep(e, node, dest, element) : element;
}

Code emit_subsequence(Emitter *e, const Typed *node, Code dest) {
    Code xs = hold(e, node, 0), from = hold(e, node, 1), to = hold(e, node, 2);
    REQUIRE(e, node, "formic_has_range", from, to, MEMBER(e, xs, "len"));
    if (node->facts->is_in_place)
        perform(e,
                RUNTIME(e, "formic_shorten", items_of(e, node->type, xs),
                        BINARY(e, CAST(e, C_SIZE, to), C_MULTIPLY, SIZEOF(e, ctype(e->unit, type_item(node->type))))));
    return keep(e, node, dest,
                sequence_of(e, node->type, BINARY(e, items_of(e, node->type, xs), C_ADD, CAST(e, C_SIZE, from)),
                            BINARY(e, CAST(e, C_SIZE, to), C_SUBTRACT, CAST(e, C_SIZE, from))));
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
