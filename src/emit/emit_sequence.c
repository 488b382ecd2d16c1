/* The meanings of the functions of sequences and of text. */
#include "src/emit/loops.h"

static Code item_size(Emitter *e, const Type *sequence) {
    return CODE(e, "sizeof(%s)", ctype(e->unit, type_item(sequence)));
}

/* Declares the items of the node's sequence as what `call` returns, unless that is NULL. */
static Code new_items(Emitter *e, const Typed *node, Code call) {
    here(e);
    e->allocations++;
    Code items =
        body_declare(&e->body, code_declarator(e->arena, ctype(e->unit, type_item(node->type)), "*"), "items", call);
    require(e, node, "%s", items);
    return items;
}

/* ---- Building ---- */

Code emit_range(Emitter *e, const Typed *node, Code place) {
    Elements range = elements_of(e, node);
    if (!is_wanted(e, node))
        return NULL;
    Builder items = builder_open(e, node, range.len);
    Code i = open_counted_loop(e, range.len);
    builder_store(e, &items, i, elements_get(e, &range, i));
    close_loop(e);
    return builder_close(e, &items, place);
}

Code emit_fill(Emitter *e, const Typed *node, Code place) {
    Code item = hold(e, node, 0), count = emit_named(e, node->children[1], "count"), size = item_size(e, node->type);
    if (!is_wanted(e, node))
        return NULL;
    Code items = new_items(e, node, CODE(e, "formic_alloc(ctx, %s, %s)", count, size));
    require(e, node, "formic_spend_on_bytes(ctx, (uint64_t)%s * %s)", count, size);
    store(e, CODE(e, "%s[%s]", items, open_counted_loop(e, count)), item);
    close_loop(e);
    return keep(e, node, place, sequence_of(e, node->type, items, CODE(e, "(size_t)%s", count)));
}

Code emit_append(Emitter *e, const Typed *node, Code place) {
    Code xs = hold(e, node, 0), ys = hold(e, node, 1), xs_len = member(e, xs, "len"), ys_len = member(e, ys, "len");
    if (!is_wanted(e, node))
        return NULL;
    Code items = new_items(e, node,
                           CODE(e, "formic_append(ctx, %s, %s, %s, %s, %s)", items_of(e, node->type, xs), xs_len,
                                items_of(e, node->type, ys), ys_len, item_size(e, node->type)));
    return keep(e, node, place, sequence_of(e, node->type, items, CODE(e, "%s + %s", xs_len, ys_len)));
}

Code emit_concat(Emitter *e, const Typed *node, Code place) {
    Code parts = hold(e, node, 0);
    if (!is_wanted(e, node))
        return NULL;
    Code len = body_declare(&e->body, "size_t", "len", "0");
    Code items = new_items(e, node,
                           CODE(e, "formic_concat(ctx, %s, %s, %s, &%s)", member(e, parts, "items"),
                                member(e, parts, "len"), item_size(e, node->type), len));
    return keep(e, node, place, sequence_of(e, node->type, items, len));
}

Code emit_zip(Emitter *e, const Typed *node, Code place) {
    Elements sides[2];
    sides[0] = elements_of(e, node->children[0]);
    sides[1] = elements_of(e, node->children[1]);
    if (!is_wanted(e, node))
        return NULL;
    Code count = body_declare(&e->body, "uint64_t", "count",
                              CODE(e, "%s < %s ? %s : %s", sides[0].len, sides[1].len, sides[0].len, sides[1].len));
    Builder items = builder_open(e, node, count);
    Code i = open_counted_loop(e, count), pair = builder_slot(e, &items, i);
    for (size_t side = 0; side < 2; side++)
        store_part(e, node, type_item(node->type), pair, side, elements_get(e, &sides[side], i));
    close_loop(e);
    return builder_close(e, &items, place);
}

Code emit_set(Emitter *e, const Typed *node, Code place) {
    Code xs = hold(e, node, 0), index = hold(e, node, 1), item = operand(e, node, 2), len = member(e, xs, "len");
    require(e, node, "formic_has_index(ctx, %s, %s)", index, len);
    if (!is_wanted(e, node))
        return NULL;
    Code items = new_items(
        e, node, CODE(e, "formic_own(ctx, %s, %s, %s)", items_of(e, node->type, xs), len, item_size(e, node->type)));
    store(e, CODE(e, "%s[%s]", items, index), item);
    return keep(e, node, place, sequence_of(e, node->type, items, len));
}

/* ---- Looking inside ---- */

Code emit_len(Emitter *e, const Typed *node, Code place) {
    (void)place;
    return member(e, operand(e, node, 0), "len");
}

static bool is_in_constant(const Emitter *e, const Typed *sequence, Range index) {
    const Value *table = sequence->prim == PRIM_CALL ? constants_get(e->unit->constants, sequence->as.instance) : NULL;
    return table && index.high < table->len;
}

Code emit_index(Emitter *e, const Typed *node, Code place) {
    const Typed *sequence = node->children[0];
    Code xs = hold(e, node, 0), index = hold(e, node, 1);
    if (!is_in_constant(e, sequence, range_of_node(e, node->children[1])))
        require(e, node, "formic_has_index(ctx, %s, %s)", index, member(e, xs, "len"));
    Code element = CODE(e, "%s[%s]", items_of(e, sequence->type, xs), index);
    return e->unit->survey.is_set[sequence->type->id] ? keep(e, node, place, element) : element;
}

Code emit_subsequence(Emitter *e, const Typed *node, Code place) {
    Code xs = hold(e, node, 0), from = hold(e, node, 1), to = hold(e, node, 2);
    require(e, node, "formic_has_range(ctx, %s, %s, %s)", from, to, member(e, xs, "len"));
    return keep(e, node, place,
                sequence_of(e, node->type, CODE(e, "%s + (size_t)%s", items_of(e, node->type, xs), from),
                            CODE(e, "(size_t)%s - (size_t)%s", to, from)));
}

Code emit_filter(Emitter *e, const Typed *node, Code place) {
    Elements elements = elements_of(e, node->children[0]);
    require(e, node, "formic_spend(ctx, %s)", elements.len);
    Builder items = builder_open(e, node, NULL);
    Code element = elements_get(e, &elements, open_counted_loop(e, elements.len));
    open_block(e, STATEMENT_IF, apply(e, node->children[1], element, NULL, NULL));
    builder_store(e, &items, items.len, element);
    if (items.items)
        statement(e, "%s++;", items.len);
    close_block(e);
    close_loop(e);
    return builder_close(e, &items, place);
}

Code emit_find(Emitter *e, const Typed *node, Code place) {
    Elements elements = elements_of(e, node->children[0]);
    place = place_for(e, node, place);
    store(e, member(e, place, "present"), "false");
    Code i = open_counted_loop(e, elements.len);
    require(e, node, "formic_spend(ctx, 1)");
    Code element = elements_get(e, &elements, i);
    open_block(e, STATEMENT_IF, apply(e, node->children[1], element, NULL, NULL));
    store(e, member(e, place, "present"), "true");
    store_part(e, node, node->type, place, 0, element);
    jump(e, "break;");
    close_block(e);
    close_loop(e);
    return place;
}

Code emit_fold(Emitter *e, const Typed *node, Code place) {
    (void)place;
    Elements elements = elements_of(e, node->children[0]);
    Code state = state_open(e, node->children[1], node->children[2]);
    require(e, node, "formic_spend(ctx, %s)", elements.len);
    state_step(e, node->children[2], state, elements_get(e, &elements, open_counted_loop(e, elements.len)));
    close_loop(e);
    return state;
}

Code emit_sum(Emitter *e, const Typed *node, Code place) {
    (void)place;
    Elements elements = elements_of(e, node->children[0]);
    require(e, node, "formic_spend(ctx, %s)", elements.len);
    Code sum = variable(e, node->type, "sum");
    Code element = elements_get(e, &elements, open_counted_loop(e, elements.len));
    if (type_in(node->type, SET_FLOAT))
        store(e, sum, CODE(e, "%s + %s", sum, element));
    else
        require(e, node, "formic_add_%s(ctx, %s, %s, &%s)", base_name(node->type->base), sum, element, sum);
    close_loop(e);
    return sum;
}

/* ---- Text, checksums and codes ---- */

Code emit_to_bytes(Emitter *e, const Typed *node, Code place) {
    (void)place;
    return CODE(e, "formic_to_bytes(%s)", operand(e, node, 0));
}

Code emit_from_chars(Emitter *e, const Typed *node, Code place) {
    Code chars = hold(e, node, 0);
    place = place_for(e, node, place);
    require(e, node, "formic_from_chars(ctx, %s, %s, %s)", member(e, chars, "items"), member(e, chars, "len"),
            code_address(e->arena, place));
    return place;
}

Code emit_parse_int(Emitter *e, const Typed *node, Code place) {
    Code text = operand(e, node, 0), radix = operand(e, node, 1);
    place = place_for(e, node, place);
    require(e, node, "formic_parse_int(ctx, %s, %s, %s)", text, bare(e, radix), code_address(e->arena, place));
    return place;
}

Code emit_checksum(Emitter *e, const Typed *node, Code place) {
    Code data = hold(e, node, 0);
    require(e, node, "formic_spend_on_bytes(ctx, %s)", member(e, data, "len"));
    return keep(e, node, place, CODE(e, "formic_%s(%s)", prim_row(node->prim)->name, data));
}

Code emit_huffman(Emitter *e, const Typed *node, Code place) {
    (void)place;
    const Type *type = node->children[0]->type;
    Code lengths = hold(e, node, 0);
    here(e);
    Code call = CODE(e, "formic_huffman(ctx, %s, %s, %s)", items_of(e, type, lengths), member(e, lengths, "len"),
                     item_size(e, type));
    Code table = body_declare(&e->body, ctype(e->unit, node->type), "table", call);
    require(e, node, "%s", table);
    return table;
}
