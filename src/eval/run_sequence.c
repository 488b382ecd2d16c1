/* The evaluators of the functions of sequences and of text. */
#include "src/eval/machine.h"
#include "src/runtime/generated.h"

/* ---- Building ---- */

Value run_fill(Machine *m, const Op *op) {
    TRY(item, child(m, op, 0));
    TRY(count, child(m, op, 1));
    size_t size = op->item->size;
    uint8_t *items = formic_alloc(m->ctx, count.as.integer, size);
    if (!items || !formic_spend_on_bytes(m->ctx, count.as.integer * size))
        return blame(m, op);
    for (uint64_t i = 0; i < count.as.integer; i++)
        value_store(op->item, items + i * size, item);
    return value_sequence(items, count.as.integer);
}

Value run_append(Machine *m, const Op *op) {
    TRY(xs, child(m, op, 0));
    TRY(ys, child(m, op, 1));
    void *items = (op->node->facts->is_in_place ? formic_append : formic_join)(
        m->ctx, xs.as.data, (size_t)xs.len * op->item->size, ys.as.data, (size_t)ys.len * op->item->size);
    return items ? value_sequence(items, xs.len + ys.len) : blame(m, op);
}

Value run_push(Machine *m, const Op *op) {
    TRY(xs, child(m, op, 0));
    TRY(x, child(m, op, 1));
    size_t size = (size_t)xs.len * op->item->size;
    uint8_t *items = formic_extend(m->ctx, xs.as.data, size, op->item->size);
    if (!items)
        return blame(m, op);
    value_store(op->item, items + size, x);
    return value_sequence(items, xs.len + 1);
}

Value run_concat(Machine *m, const Op *op) {
    TRY(parts, child(m, op, 0));
    size_t len = 0;
    void *items = formic_concat(m->ctx, parts.as.data, (size_t)parts.len, op->item->size, &len);
    return items ? value_sequence(items, len) : blame(m, op);
}

Value run_share(Machine *m, const Op *op) {
    TRY(xs, child(m, op, 0));
    formic_share(m->ctx, xs.as.data);
    return UNIT;
}

Value run_set(Machine *m, const Op *op) {
    TRY(xs, child(m, op, 0));
    TRY(index, child(m, op, 1));
    TRY(item, child(m, op, 2));
    if (!formic_has_index(m->ctx, index.as.integer, (size_t)xs.len))
        return blame(m, op);
    size_t size = (size_t)xs.len * op->item->size;
    uint8_t *items = op->node->facts->is_in_place ? formic_own(m->ctx, xs.as.data, size)
                                                  : formic_join(m->ctx, xs.as.data, size, NULL, 0);
    if (!items)
        return blame(m, op);
    value_store(op->item, items + index.as.integer * op->item->size, item);
    return value_sequence(items, xs.len);
}

/* ---- Looking inside ---- */

Value run_index(Machine *m, const Op *op) {
    TRY(xs, child(m, op, 0));
    TRY(index, child(m, op, 1));
    if (!formic_has_index(m->ctx, index.as.integer, (size_t)xs.len))
        return blame(m, op);
    return value_item(op->layout, xs, index.as.integer);
}

Value run_subsequence(Machine *m, const Op *op) {
    TRY(xs, child(m, op, 0));
    TRY(from, child(m, op, 1));
    TRY(to, child(m, op, 2));
    if (!formic_has_range(m->ctx, from.as.integer, to.as.integer, (size_t)xs.len))
        return blame(m, op);
    if (op->node->facts->is_in_place)
        formic_shorten(m->ctx, xs.as.data, (size_t)to.as.integer * op->item->size);
    return value_sequence(xs.as.data + from.as.integer * op->item->size, to.as.integer - from.as.integer);
}

/* ---- Text, checksums and codes ---- */

Value run_from_chars(Machine *m, const Op *op) {
    TRY(chars, child(m, op, 0));
    formic_str text;
    if (!formic_from_chars(m->ctx, (const uint32_t *)chars.as.data, (size_t)chars.len, &text))
        return blame(m, op);
    return value_sequence(text.data, text.len);
}

Value run_parse_int(Machine *m, const Op *op) {
    TRY(text, child(m, op, 0));
    TRY(radix, child(m, op, 1));
    int64_t number;
    return formic_parse_int(m->ctx, value_str(text), radix.as.integer, &number) ? value_integer((uint64_t)number)
                                                                                : blame(m, op);
}
