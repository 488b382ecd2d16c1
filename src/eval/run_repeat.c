/* The evaluators of the rows that stand in and around a loop. */
#include "src/eval/machine.h"

Value run_may_start(Machine *m, const Op *op) {
    return value_integer((m->cursor.at < m->cursor.end || m->cursor.count) &&
                         !(op->node->facts->guard && is_ruled_out(m, op)));
}

Value run_only_zeros(Machine *m, const Op *op) {
    (void)op;
    return value_integer(formic_only_zeros(m->ctx, m->cursor.at, m->cursor.end));
}

Value run_advancing(Machine *m, const Op *op) {
    uint64_t left = formic_bits_left(&m->cursor);
    TRY(value, child(m, op, 0));
    if (left != formic_bits_left(&m->cursor))
        return value;
    formic_stuck(m->ctx);
    return blame(m, op);
}

Value run_need_items(Machine *m, const Op *op) {
    TRY(count, child(m, op, 0));
    uint64_t bits = op->node->children[1]->as.literal.integer;
    bool has_room =
        m->in_bits ? formic_need_bit_items(m->ctx, &m->cursor, count.as.integer, bits)
                   : bits < 8 || formic_need_items(m->ctx, m->cursor.at, m->cursor.end, count.as.integer, bits / 8);
    return has_room ? UNIT : blame(m, op);
}

Value run_bounds(Machine *m, const Op *op) {
    TRY(least, child(m, op, 0));
    TRY(most, child(m, op, 1));
    if (least.as.integer <= most.as.integer)
        return UNIT;
    formic_bad_bounds(m->ctx, least.as.integer, most.as.integer);
    return blame(m, op);
}

Value run_numbers(Machine *m, const Op *op) {
    TRY(count, child(m, op, 0));
    const uint8_t *at = m->cursor.at;
    size_t len = (size_t)count.as.integer, size = op->item->size;
    void *items = (void *)at;
    if (!op->node->facts->is_unused && op->layout->kind != FORMIC_KIND_BYTES) {
        if (!formic_spend(m->ctx, len) || !(items = formic_alloc(m->ctx, len, size)))
            return blame(m, op);
        formic_load_array(items, at, len, size, op->big);
    }
    m->cursor.at += len * size;
    return value_sequence(items, len);
}
