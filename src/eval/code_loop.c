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

static FORMIC_COLD NOT_INLINED HANDLER(grow_items) {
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

static FORMIC_COLD NOT_INLINED HANDLER(out_of_work) {
    formic_spend(m->ctx, i->limit);
    return do_blame(m, i, frame);
}

static FORMIC_INLINE const Instruction *turn_again(Machine *m, const Instruction *i, Value *frame) {
    if (FORMIC_UNLIKELY(i->limit > m->ctx->work_left))
        return out_of_work(m, i, frame);
    m->ctx->work_left -= i->limit;
    if (ITERATION->index.as.integer < ITERATION->count)
        return i->target;
    return go(m, i->table[0], frame);
}

static FORMIC_COLD NOT_INLINED HANDLER(collect_garbage) {
    Iteration *it = ITERATION;
    Scalar room;
    formic_value state = value_in_memory(i->op->children[LOOP_START]->layout, it->state, &room);
    formic_roots items = {i->bias ? i->op->item : NULL, it->items, length_of(it, i->op)};
    formic_collect(m->ctx, &it->region, output_capacity(m), (formic_roots){state.layout, (void *)state.at, 1}, items);
    it->state = value_load(state.layout, state.at);
    return turn_again(m, i, frame);
}

static NOT_INLINED HANDLER(release) {
    formic_release(m->ctx, &ITERATION->region, output_capacity(m));
    return turn_again(m, i, frame);
}

static FORMIC_INLINE const Instruction *end_turn(Machine *m, const Instruction *i, Value *frame, bool has_item,
                                                 bool swaps_states, Lifetime lifetime) {
    Iteration *it = ITERATION;
    if (swaps_states) {
        uint64_t state = it->state.as.integer;
        it->state.as.integer = it->next_state.as.integer;
        it->next_state.as.integer = state;
    }
    it->item.as.integer += has_item ? i->bias : 0;
    it->index.as.integer++;
    if (lifetime == LASTS_FOR_A_TURN && !formic_extent_is_current(m->ctx, &it->region.start))
        return release(m, i, frame);
    if (lifetime == LASTS_WHILE_HELD && formic_region_is_full(m->ctx, &it->region))
        return collect_garbage(m, i, frame);
    return turn_again(m, i, frame);
}

static HANDLER(turn_of_filter) {
    bool has_item = ITERATION->has_item.as.integer;
    ITERATION->has_item.as.integer = false;
    ITERATION->kept += has_item;
    return end_turn(m, i, frame, has_item, layout_is_aggregate(i->op->children[LOOP_START]->layout), i->op->lifetime);
}

#define TURNS(lifetime)                                                                                                \
    static HANDLER(turn_##lifetime) {                                                                                  \
        return end_turn(m, i, frame, true, false, LASTS_##lifetime);                                                   \
    }                                                                                                                  \
    static HANDLER(swap_##lifetime) {                                                                                  \
        return end_turn(m, i, frame, true, true, LASTS_##lifetime);                                                    \
    }
TURNS(FOR_GOOD)
TURNS(FOR_A_TURN)
TURNS(WHILE_HELD)

Handler *handler_to_turn(const Op *loop) {
    static Handler *const turns[][2] = {
        [LASTS_FOR_GOOD] = {turn_FOR_GOOD, swap_FOR_GOOD},
        [LASTS_FOR_A_TURN] = {turn_FOR_A_TURN, swap_FOR_A_TURN},
        [LASTS_WHILE_HELD] = {turn_WHILE_HELD, swap_WHILE_HELD},
    };
    bool swaps = layout_is_aggregate(loop->children[LOOP_START]->layout);
    return loop->node->as.loop.is_filter ? turn_of_filter : turns[loop->lifetime][swaps];
}

HANDLER(do_close_loop) {
    Iteration *it = ITERATION;
    size_t len = length_of(it, i->op);
    formic_trim(m->ctx, it->items, len, it->capacity, (size_t)i->bias);
    it->item = value_sequence(it->items, len);
    return go(m, i + 1, frame);
}
