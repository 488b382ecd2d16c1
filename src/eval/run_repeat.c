/* The evaluators of the formats that run a child many times. */
#include "src/eval/sequence.h"

static FORMIC_INLINE bool give_up(Machine *m, const Op *op) {
    blame(m, op);
    return false;
}

/* Adds an item that has just been run, or else blames it. `warnings` is how many there were before it. */
static FORMIC_INLINE bool add_item(Machine *m, const Op *op, Builder *items, size_t warnings, Value item) {
    if ((failed(item) || FORMIC_UNLIKELY(m->ctx->warnings.len != warnings)) && op->node->sort == SORT_FORMAT)
        within_item(m, items->len, warnings, item);
    if (failed(item))
        return false;
    return builder_push(m, items, item) || give_up(m, op);
}

static FORMIC_INLINE bool read_item(Machine *m, const Op *op, Builder *items, const Op *item) {
    size_t warnings = m->ctx->warnings.len;
    return add_item(m, op, items, warnings, builder_run(m, op, items, item));
}

static FORMIC_INLINE bool take_turn(Machine *m, const Op *op) {
    return formic_spend(m->ctx, 1) || give_up(m, op);
}

Value run_list(Machine *m, const Op *op) {
    Builder items = builder_open(op);
    if (!builder_expect(m, &items, op->count))
        return blame(m, op);
    for (size_t i = 0; i < op->count; i++)
        if (!read_item(m, op, &items, op->children[i]))
            return FAILED;
    return builder_close(m, &items);
}

/* ---- By a count ---- */

static bool has_room_for(Machine *m, const Op *item, uint64_t count) {
    uint64_t least = item->node->facts->width.least;
    if (m->in_bits)
        return !least || formic_need_bit_items(m->ctx, &m->cursor, count, least);
    return least < 8 || formic_need_items(m->ctx, m->cursor.at, m->cursor.end, count, least / 8);
}

static Value read_in_bulk(Machine *m, const Op *op, const Op *number, uint64_t count) {
    const uint8_t *at = m->cursor.at;
    void *items = number->index == 1 ? (void *)at : formic_alloc(m->ctx, count, number->index);
    if (!items)
        return blame(m, op);
    if (number->index > 1)
        formic_load_array(items, at, (size_t)count, number->index, number->big);
    m->cursor.at += count * number->index;
    return value_sequence(items, count);
}

Value run_replicate(Machine *m, const Op *op) {
    const Op *item = op->children[0];
    TRY(count, child(m, op, 1));
    if (!has_room_for(m, item, count.as.integer))
        return blame(m, op);
    if (is_read_in_bulk(op))
        return read_in_bulk(m, op, item, count.as.integer);
    Builder items = builder_open_reading(m, op, item);
    /* The input does not vouch for the count of items that may be empty, so they are stored as they come. */
    bool is_vouched_for = item->node->facts->width.least > 0;
    if (is_vouched_for ? !builder_expect(m, &items, count.as.integer) : !formic_spend(m->ctx, count.as.integer))
        return blame(m, op);
    while (items.len < count.as.integer)
        if (!read_item(m, op, &items, item))
            return FAILED;
    return builder_close(m, &items);
}

Value run_for(Machine *m, const Op *op) {
    Elements elements;
    if (!elements_open(m, op->children[1], &elements))
        return FAILED;
    Builder items = builder_open(op);
    if (!elements.is_range && !builder_expect(m, &items, elements.sequence.len))
        return blame(m, op);
    while (items.len < elements.sequence.len)
        if ((elements.is_range && !take_turn(m, op)) || !must_match(m, op, elements_get(&elements, items.len)) ||
            !read_item(m, op, &items, op->children[2]))
            return FAILED;
    return builder_close(m, &items);
}

/* ---- By the input ---- */

static FORMIC_INLINE bool may_start(const Machine *m, const Op *item) {
    return (m->cursor.at < m->cursor.end || m->cursor.count) && !(item->node->facts->guard && is_ruled_out(m, item));
}

static Value repeat_between(Machine *m, const Op *op, uint64_t least, uint64_t most) {
    const Op *item = op->children[op->count - 1];
    bool may_stick = op->prim != PRIM_REPEAT_BETWEEN && !item->node->facts->width.least;
    Builder items = builder_open_reading(m, op, item);
    while (items.len < least || (items.len < most && may_start(m, item))) {
        if (!take_turn(m, op))
            return FAILED;
        size_t warnings = m->ctx->warnings.len;
        uint64_t left = formic_bits_left(&m->cursor);
        Value value = builder_run(m, op, &items, item);
        if (may_stick && !failed(value) && left == formic_bits_left(&m->cursor)) {
            formic_stuck(m->ctx);
            value = blame(m, op);
        }
        if (!add_item(m, op, &items, warnings, value))
            return FAILED;
    }
    return builder_close(m, &items);
}

Value run_repeat(Machine *m, const Op *op) {
    if (op->prim != PRIM_REPEAT_BETWEEN)
        return repeat_between(m, op, op->prim == PRIM_REPEAT1, UINT64_MAX);
    TRY(least, child(m, op, 0));
    TRY(most, child(m, op, 1));
    if (least.as.integer <= most.as.integer)
        return repeat_between(m, op, least.as.integer, most.as.integer);
    formic_bad_bounds(m->ctx, least.as.integer, most.as.integer);
    return blame(m, op);
}

Value run_repeat_until(Machine *m, const Op *op) {
    Builder items = builder_open_reading(m, op, op->children[0]);
    for (Value is_last = value_integer(false); !is_last.as.integer;) {
        if (!take_turn(m, op))
            return FAILED;
        size_t warnings = m->ctx->warnings.len;
        Value item = builder_run(m, op, &items, op->children[0]);
        is_last = failed(item) ? FAILED : apply(m, op->children[1], item, UNIT);
        if (!add_item(m, op, &items, warnings, failed(is_last) ? FAILED : item))
            return FAILED;
    }
    return builder_close(m, &items);
}

Value run_until(Machine *m, const Op *op) {
    Builder items = builder_open_reading(m, op, op->children[1]);
    while (take_turn(m, op)) {
        bool caught;
        if (!failed(attempt(m, op->children[0], &caught)))
            return builder_close(m, &items);
        if (!caught || !read_item(m, op, &items, op->children[1]))
            break;
    }
    return FAILED;
}

/* ---- By a state ---- */

Value run_loop(Machine *m, const Op *op) {
    Value state = child(m, op, 0);
    while (!failed(state)) {
        TRY(goes_on, apply(m, op->children[1], state, UNIT));
        if (!goes_on.as.integer)
            break;
        state = take_turn(m, op) ? keep(m, op, apply(m, op->children[2], state, UNIT)) : FAILED;
    }
    return state;
}

/* Runs the step of an UNFOLD or a SCAN, adds its item, and yields the next state. */
static Value step(Machine *m, const Op *op, Builder *items, Value state, Value element) {
    size_t warnings = m->ctx->warnings.len;
    Value pair = apply(m, op->children[2], state, element);
    const formic_part *parts = op->children[2]->children[0]->layout->parts;
    if (!add_item(m, op, items, warnings, failed(pair) ? FAILED : value_part(&parts[1], pair)))
        return FAILED;
    return keep(m, op->children[op->prim == PRIM_SCAN], value_part(&parts[0], pair));
}

Value run_unfold(Machine *m, const Op *op) {
    Builder items = builder_open(op);
    Value state = child(m, op, 0);
    while (!failed(state)) {
        TRY(goes_on, apply(m, op->children[1], state, UNIT));
        if (!goes_on.as.integer)
            return builder_close(m, &items);
        state = take_turn(m, op) ? step(m, op, &items, state, UNIT) : FAILED;
    }
    return FAILED;
}

Value run_scan(Machine *m, const Op *op) {
    Elements elements;
    if (!elements_open(m, op->children[0], &elements))
        return FAILED;
    TRY(state, child(m, op, 1));
    Builder items = builder_open(op);
    if (!builder_expect(m, &items, elements.sequence.len))
        return blame(m, op);
    while (items.len < elements.sequence.len && !failed(state))
        state = step(m, op, &items, state, elements_get(&elements, items.len));
    return failed(state) ? FAILED : builder_close(m, &items);
}
