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

static NOT_INLINED HANDLER(open_region) {
    start_region(m, ITERATION, i->op);
    return go(m, i + 1, frame);
}

static FORMIC_INLINE const Instruction *first_turn(Machine *m, const Instruction *i, Value *frame, uint8_t *items) {
    Iteration *it = ITERATION;
    it->count = A;
    it->item = value_pointer(it->items = items);
    it->index = it->has_item = value_integer(0);
    it->kept = it->capacity = 0;
    if (it->count == 0)
        return go(m, i->target, frame);
    return i->op->lifetime == LASTS_FOR_GOOD ? go(m, i + 1, frame) : open_region(m, i, frame);
}

static NOT_INLINED HANDLER(open_any) {
    const Loop *plan = &i->op->node->as.loop;
    if (plan->payment == PAYS_FIRST && !formic_spend(m->ctx, A))
        return do_blame(m, i, frame);
    uint8_t *items = plan->result == YIELDS_INPUT ? (uint8_t *)m->cursor.at : NULL;
    if (i->bias && !(items = formic_alloc(m->ctx, plan->result == YIELDS_SIZED ? A : 0, (size_t)i->bias)))
        return do_blame(m, i, frame);
    return first_turn(m, i, frame, items);
}

/* For a loop that stores no items. */
static HANDLER(open_plain) {
    uint64_t cost = i->limit ? 0 : A;
    if (FORMIC_UNLIKELY(cost > m->ctx->work_left))
        return open_any(m, i, frame);
    m->ctx->work_left -= cost;
    return first_turn(m, i, frame, (uint8_t *)m->cursor.at);
}

Handler *handler_to_open(const Op *loop) {
    LoopResult result = loop->node->as.loop.result;
    return result == YIELDS_STATE || result == YIELDS_INPUT ? open_plain : open_any;
}

static NOT_INLINED HANDLER(grow_items) {
    Iteration *it = ITERATION;
    size_t len = length_of(it, i->op);
    if (!(it->items = formic_grow_by_one(m->ctx, it->items, &it->capacity, (size_t)i->bias)))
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
    if (ITERATION->index.as.integer < ITERATION->count && A)
        return i->target;
    return go(m, i->table[0], frame);
}

static FORMIC_COLD NOT_INLINED HANDLER(collect_garbage) {
    Iteration *it = ITERATION;
    Scalar room;
    const formic_layout *layout = i->op->children[LOOP_START]->layout;
    formic_value state = value_in_memory(layout, it->state, &room);
    size_t first = i->op->parts_slot, parts = first ? layout->count : 0;
    for (size_t n = 0; n < parts; n++)
        value_store_part(m->ctx, &layout->parts[n], (void *)state.at, frame[first + n]);
    formic_roots items = {i->bias ? i->op->item : NULL, it->items, length_of(it, i->op)};
    formic_collect(m->ctx, &it->region, output_capacity(m), (formic_roots){state.layout, (void *)state.at, 1}, items);
    it->state = value_load(state.layout, state.at);
    for (size_t n = 0; n < parts; n++)
        frame[first + n] = value_part(&layout->parts[n], it->state);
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

static bool has_two_states(const Op *loop) {
    return layout_is_aggregate(loop->children[LOOP_START]->layout) && !loop->parts_slot;
}

static HANDLER(turn_of_filter) {
    bool has_item = ITERATION->has_item.as.integer;
    ITERATION->has_item.as.integer = false;
    ITERATION->kept += has_item;
    return end_turn(m, i, frame, has_item, has_two_states(i->op), i->op->lifetime);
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
    return loop->node->as.loop.is_filter ? turn_of_filter : turns[loop->lifetime][has_two_states(loop)];
}

HANDLER(do_close_loop) {
    Iteration *it = ITERATION;
    size_t len = length_of(it, i->op);
    formic_trim(m->ctx, it->items, len, it->capacity, (size_t)i->bias);
    it->item = value_sequence(it->items, len);
    return go(m, i + 1, frame);
}
