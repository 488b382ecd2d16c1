/* The instructions of an ITERATE, which is every loop of the spec. `to` is where its Iteration is. */
#include "src/eval/code.h"

#define ITERATION ((Iteration *)&SLOT(i->to))

static FORMIC_INLINE size_t output_capacity(const Machine *m) {
    return m->output ? m->output->capacity : 0;
}

/* The number of items so far. */
static FORMIC_INLINE size_t length_of(const Iteration *it, const Op *loop) {
    return loop->node->as.loop.is_filter ? it->kept : (size_t)it->index.as.integer;
}

static FORMIC_INLINE void start_region(Machine *m, Iteration *it, const Op *loop) {
    if (loop->lifetime != LASTS_FOR_GOOD)
        it->region = formic_region_here(m->ctx, output_capacity(m), length_of(it, loop));
}

HANDLER(do_open_loop) {
    Iteration *it = ITERATION;
    const Loop *plan = &i->op->node->as.loop;
    uint64_t count = A;
    if (plan->payment == PAYS_FIRST && !formic_spend(m->ctx, count))
        return do_blame(m, i, frame);
    it->items = plan->result == YIELDS_INPUT ? (uint8_t *)m->cursor.at : NULL;
    if (i->bias && !(it->items = formic_alloc(m->ctx, plan->result == YIELDS_SIZED ? count : 0, (size_t)i->bias)))
        return do_blame(m, i, frame);
    it->item = value_pointer(it->items);
    it->index = it->has_item = value_integer(0);
    it->count = count;
    it->kept = it->capacity = 0;
    start_region(m, it, i->op);
    if (count == 0)
        return go(m, i->target, frame);
    return go(m, i + 1, frame);
}

static FORMIC_COLD HANDLER(grow_items) {
    Iteration *it = ITERATION;
    size_t len = length_of(it, i->op);
    if (!(it->items = formic_grow(m->ctx, it->items, &it->capacity, len + 1, (size_t)i->bias)))
        return do_blame(m, i, frame);
    it->item = value_pointer(it->items + len * i->bias);
    start_region(m, it, i->op);
    return go(m, i + 1, frame);
}

HANDLER(do_make_room) {
    if (FORMIC_UNLIKELY(ITERATION->item.as.data == ITERATION->items + ITERATION->capacity * i->bias))
        return grow_items(m, i, frame);
    return go(m, i + 1, frame);
}

/* ---- The end of a turn ---- */

static FORMIC_INLINE void swap_states(Iteration *it) {
    uint64_t state = it->state.as.integer;
    it->state.as.integer = it->next_state.as.integer;
    it->next_state.as.integer = state;
}

static FORMIC_INLINE const Instruction *turn_again(Machine *m, const Instruction *i, Value *frame) {
    if (!formic_spend(m->ctx, i->limit))
        return do_blame(m, i, frame);
    if (ITERATION->index.as.integer < ITERATION->count)
        return i->target;
    return go(m, i->table[0], frame);
}

HANDLER(do_turn) {
    ITERATION->item.as.integer += i->bias;
    ITERATION->index.as.integer++;
    return turn_again(m, i, frame);
}

HANDLER(do_turn_with_aggregate) {
    swap_states(ITERATION);
    ITERATION->item.as.integer += i->bias;
    ITERATION->index.as.integer++;
    return turn_again(m, i, frame);
}

static FORMIC_COLD void collect_garbage(Machine *m, Iteration *it, const Op *loop, bool has_items) {
    Scalar room;
    formic_value state = value_in_memory(loop->children[LOOP_START]->layout, it->state, &room);
    formic_roots items = {has_items ? loop->item : NULL, it->items, length_of(it, loop)};
    formic_collect(m->ctx, &it->region, output_capacity(m), (formic_roots){state.layout, (void *)state.at, 1}, items);
    it->state = value_load(state.layout, state.at);
}

HANDLER(do_any_turn) {
    Iteration *it = ITERATION;
    const Op *loop = i->op;
    if (loop->children[LOOP_START]->destination.slot)
        swap_states(it);
    bool has_item = !loop->node->as.loop.is_filter || it->has_item.as.integer;
    it->has_item.as.integer = false;
    it->item.as.integer += has_item ? i->bias : 0;
    it->kept += has_item;
    it->index.as.integer++;
    if (loop->lifetime == LASTS_FOR_A_TURN)
        formic_release(m->ctx, &it->region, output_capacity(m));
    else if (loop->lifetime == LASTS_WHILE_HELD && formic_region_is_full(m->ctx, &it->region))
        collect_garbage(m, it, loop, i->bias);
    return turn_again(m, i, frame);
}

HANDLER(do_close_loop) {
    Iteration *it = ITERATION;
    size_t len = length_of(it, i->op);
    formic_trim(m->ctx, it->items, len, it->capacity, (size_t)i->bias);
    it->item = value_sequence(it->items, len);
    return go(m, i + 1, frame);
}
