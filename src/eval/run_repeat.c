/* The evaluators of ITERATE, which is every loop of the spec, and of the rows that stand in and around one.
 *
 * A loop's slot says where the item of this turn goes. A COLLECT builds it there, and sets the slot's `len` to 1. */
#include "src/eval/machine.h"
#include "src/runtime/region.h"

/* A loop that is running. */
typedef struct {
    const Op *op;
    Value state;
    uint8_t *items;
    size_t len, capacity;
    formic_region region;
} Iteration;

static FORMIC_INLINE size_t output_capacity(const Machine *m) {
    return m->output ? m->output->capacity : 0;
}

static FORMIC_INLINE bool stores_items(const Loop *plan) {
    return plan->result == YIELDS_ITEMS || plan->result == YIELDS_SIZED;
}

/* An aggregate is copied to the loop's own place for it, which outlasts the turn. */
static FORMIC_INLINE void set_state(Machine *m, Iteration *it, Value state) {
    const Op *op = it->op;
    if (op->state.slot) {
        uint8_t *at = (uint8_t *)m->frame[op->state.slot].as.data + op->state.offset;
        value_store(op->state_layout, at, state);
        state.as.data = at;
    }
    m->frame[op->table[LOOP_STATE]] = it->state = state;
}

static bool make_room(Machine *m, Iteration *it) {
    it->items = formic_grow(m->ctx, it->items, &it->capacity, it->len + 1, it->op->item->size);
    it->region = formic_region_here(m->ctx, output_capacity(m), it->len);
    return it->items != NULL;
}

static FORMIC_COLD void collect_garbage(Machine *m, Iteration *it) {
    const Op *op = it->op;
    Scalar room;
    formic_value state = value_in_memory(op->state_layout, it->state, &room);
    formic_roots items = {stores_items(&op->node->as.loop) ? op->item : NULL, it->items, it->len};
    formic_collect(m->ctx, &it->region, output_capacity(m), (formic_roots){state.layout, (void *)state.at, 1}, items);
    set_state(m, it, value_load(state.layout, state.at));
}

static FORMIC_INLINE bool take_turn(Machine *m, Iteration *it) {
    const Op *op = it->op;
    const Loop *plan = &op->node->as.loop;
    if ((plan->payment == PAYS_EACH_TURN && !formic_spend(m->ctx, 1)) ||
        (plan->result == YIELDS_ITEMS && it->len == it->capacity && !make_room(m, it)))
        return !failed(blame(m, op));
    m->frame[op->index] = value_pointer(stores_items(plan) ? it->items + it->len * op->item->size : NULL);
    Value next = child(m, op, LOOP_STEP);
    if (failed(next))
        return false;
    set_state(m, it, next);
    it->len += plan->is_filter ? (size_t)m->frame[op->index].len : 1;
    if (op->lifetime == LASTS_FOR_A_TURN)
        formic_release(m->ctx, &it->region, output_capacity(m));
    else if (op->lifetime == LASTS_WHILE_HELD && formic_region_is_full(m->ctx, &it->region))
        collect_garbage(m, it);
    return true;
}

Value run_iterate(Machine *m, const Op *op) {
    const Loop *plan = &op->node->as.loop;
    TRY(count, child(m, op, LOOP_COUNT));
    TRY(start, child(m, op, LOOP_START));
    uint64_t most = op->children[LOOP_COUNT]->bits ? count.as.integer : UINT64_MAX, index = 0;
    Iteration it = {op, .items = plan->result == YIELDS_INPUT ? (uint8_t *)m->cursor.at : NULL};
    if (plan->payment == PAYS_FIRST && !formic_spend(m->ctx, most))
        return blame(m, op);
    if (stores_items(plan) &&
        !(it.items = formic_alloc(m->ctx, plan->result == YIELDS_SIZED ? most : 0, op->item->size)))
        return blame(m, op);
    set_state(m, &it, start);
    if (op->lifetime != LASTS_FOR_GOOD)
        it.region = formic_region_here(m->ctx, output_capacity(m), 0);

    for (; index < most; index++) {
        m->frame[op->table[LOOP_INDEX]] = value_integer(index);
        TRY(goes_on, child(m, op, LOOP_CONDITION));
        if (!goes_on.as.integer)
            break;
        if (!take_turn(m, &it))
            return FAILED;
    }
    if (plan->payment == PAYS_LAST && !formic_spend(m->ctx, index))
        return blame(m, op);
    if (it.capacity)
        formic_trim(m->ctx, it.items, it.len, it.capacity, op->item->size);
    return plan->result == YIELDS_STATE ? it.state : value_sequence(it.items, it.len);
}

Value run_collect(Machine *m, const Op *op) {
    TRY(item, child(m, op, 0));
    value_store(op->layout, (uint8_t *)m->frame[op->index].as.data, item);
    m->frame[op->index].len = 1;
    return item;
}

Value run_indexed(Machine *m, const Op *op) {
    size_t warnings = m->ctx->warnings.len;
    Value value = child(m, op, 1);
    if (failed(value) || FORMIC_UNLIKELY(m->ctx->warnings.len != warnings))
        within_item(m, child(m, op, 0).as.integer, warnings, value);
    return value;
}

/* ---- Tests of the input ---- */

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
