/* region.c: a sliding collector. It lists the references of the roots, and moves what they point to toward the start of
 * the region, in order, so that nothing is overwritten before it has moved. A large block stays where it is. */
#include "src/runtime/references.h"

enum { FORMIC_LONGEST_PAUSE = 32, FORMIC_BYTES_A_STEP = 16 };

/* A list of warnings that is older than the region may be the block that it starts from, which realloc then moves. */
static bool region_is_pinned(const formic_ctx *ctx, const formic_region *region, size_t output_capacity) {
    bool may_have_moved = FORMIC_HOSTED && !ctx->memory && region->warning_capacity > 0 &&
                          ctx->warning_capacity != region->warning_capacity;
    return may_have_moved || output_capacity != region->output_capacity || ctx->forced != region->forced;
}

void formic_release_slowly(formic_ctx *ctx, formic_region *region, size_t output_capacity) {
    bool has_warned = ctx->warnings.len != region->warnings || ctx->warning_capacity != region->warning_capacity;
    bool is_pinned = region_is_pinned(ctx, region, output_capacity);
    if (FORMIC_HOSTED && has_warned && !is_pinned)
        formic_compact(ctx, region, NULL, 0, true);
    if (has_warned || is_pinned) {
        *region = formic_region_here(ctx, output_capacity, 0);
        return;
    }
    formic_buffers_forget(ctx, region->buffer);
    formic_shrink_to(ctx, &region->start);
}

/* Gives each run in the region its new place, and returns where they end. The first time, it changes the pointers; the
 * second, it moves the runs. */
static formic_extent region_slide(formic_ctx *ctx, formic_references *list, formic_extent start, bool moves) {
    formic_extent from = start, to = start;
    do {
        size_t first = formic_references_from(list, from.next), last = formic_references_from(list, from.end);
        for (size_t next; first < last; first = next) {
            formic_bytes run = formic_references_run(list, first, 8, &next);
            while (run.len > (size_t)(to.end - to.next))
                formic_next_chunk(ctx, &to);
            if (!moves)
                formic_references_move(list, first, next, run, to.next);
            else if (to.next != run.data)
                memmove(to.next, run.data, run.len);
            to.next += run.len;
        }
    } while (formic_next_chunk(ctx, &from));
    return to;
}

#if FORMIC_HOSTED
static bool region_reaches(const void *list, const uint8_t *start, const uint8_t *end) {
    return formic_references_from(list, start) < formic_references_from(list, end);
}
#endif

/* Returns about how many bytes it had to deal with. */
static uint64_t region_compact(formic_ctx *ctx, const formic_region *region, formic_references *list) {
    formic_buffers_forget(ctx, region->buffer);
    region_slide(ctx, list, region->start, false);
    formic_extent end = region_slide(ctx, list, region->start, true);
    for (size_t i = 0; i < list->len; i++) {
        const formic_reference *reference = &list->items[i];
        formic_buffer *buffer = (void *)(reference->moved ? reference->moved : reference->start);
        if (reference->is_buffer && !formic_buffer_find(ctx, formic_buffer_items(buffer)))
            formic_buffer_add(ctx, buffer);
    }
    uint64_t in_blocks = 0;
#if FORMIC_HOSTED
    in_blocks = formic_sweep_blocks(ctx, &end, region_reaches, list);
#endif
    formic_shrink_to(ctx, &end);
    return formic_allocated(ctx) - in_blocks;
}

/* Where only items point into the region, they live as long as the loop does. So what survives is never looked at
 * again, and while little of it is garbage, most of it is not looked at even once. */
static void region_advance(formic_ctx *ctx, formic_region *region, size_t output_capacity, size_t items) {
    formic_region old = *region;
    *region = formic_region_here(ctx, output_capacity, items);
    region->pause = old.pause;
    region->pauses_left = old.pauses_left ? old.pauses_left - 1 : old.pause;
}

/* A collection may take a step for every few bytes. But loops nest, and where their items leave little garbage each
 * would go over the same values, so such collections together get only a small share of the decode's time. */
static uint64_t region_budget(const formic_ctx *ctx, uint64_t size, bool has_state) {
    uint64_t steps = size / 4 + 64;
#if FORMIC_HOSTED && !defined(FORMIC_STRESS)
    uint64_t share = (16 << 10) + formic_allocated(ctx) / 1024;
    uint64_t left = share > ctx->arena.steps_in_vain ? share - ctx->arena.steps_in_vain : 0;
    return has_state || ctx->memory || steps < left ? steps : left;
#else
    (void)ctx, (void)has_state;
    return steps;
#endif
}

formic_compaction formic_compact(formic_ctx *ctx, formic_region *region, const formic_roots *roots, size_t count,
                                 bool has_state) {
    formic_extent top = formic_extent_of(ctx);
    formic_fault fault = ctx->fault;
    uint64_t base = formic_settle(ctx, &region->start), size = formic_allocated(ctx) - base, cost = size;
    formic_references list = {ctx, .most_steps = region_budget(ctx, size, has_state)};
    list.ignored = (formic_bytes){ctx->input.start, (size_t)(ctx->input.end - ctx->input.start)};
    bool is_listed = true;
    for (size_t i = 0; i < count && is_listed; i++)
        is_listed = formic_references_add(&list, roots[i]);
    if (is_listed && formic_references_add_warnings(&list, region->warnings) && formic_references_close(&list))
        cost = region_compact(ctx, region, &list) - base + FORMIC_BYTES_A_STEP * list.steps;
    else
        formic_shrink_to(ctx, &top);
    ctx->fault = fault;

    bool was_in_vain = formic_allocated(ctx) - base > size / 4 * 3;
#if FORMIC_HOSTED
    ctx->arena.steps_in_vain += was_in_vain && !has_state ? list.steps : 0;
#endif
    return (formic_compaction){was_in_vain ? 2 * cost : cost, was_in_vain};
}

uint64_t formic_next_due(const formic_ctx *ctx, uint64_t cost) {
    uint64_t wait = formic_allowance(ctx, cost > FORMIC_LEAST_GARBAGE ? cost : FORMIC_LEAST_GARBAGE);
    return formic_allocated(ctx) + (wait > cost / 8 ? wait : cost / 8);
}

void formic_collect(formic_ctx *ctx, formic_region *region, size_t output_capacity, formic_roots state,
                    formic_roots items) {
    size_t item_count = items.count;
    bool has_state = state.layout && state.layout->holds_pointers;
    const uint64_t little =
        16 * (uint64_t)FORMIC_LEAST_GARBAGE; /* Items seldom leave garbage that is worth a search. */
    if (!has_state && formic_allocated(ctx) < little && formic_allowance(ctx, little) == little) {
        region->due = little;
        return;
    }
    if (region->pauses_left || region_is_pinned(ctx, region, output_capacity)) {
        region_advance(ctx, region, output_capacity, item_count);
        return;
    }
    if (items.layout) {
        items.values = (uint8_t *)items.values + region->old_items * items.layout->size;
        items.count -= region->old_items;
    }
    formic_compaction done = formic_compact(ctx, region, (formic_roots[]){state, items}, 2, has_state);
    if (has_state) {
        region->due = formic_next_due(ctx, done.cost);
        return;
    }
    unsigned longer = region->pause < FORMIC_LONGEST_PAUSE ? 2 * region->pause + 1 : region->pause;
    region->pause = done.was_in_vain ? longer : 0;
    region_advance(ctx, region, output_capacity, item_count);
}
