/* walk_weigh.c: charges the work of writing a value before any of it is written. A value that shares its parts takes
 * little to build, and may still be vast.
 *
 * With no context there is no work limit to charge, and the size of the input is not known. The default limit is then
 * worked out on the way, from the pages of memory that the value shows, each counted once. */
#include "src/runtime/walk.h"

#if FORMIC_HOSTED

enum {
    FORMIC_PAGE = 4096,
    FORMIC_PAGES_TOLD_APART = 1 << 16,
    FORMIC_STEPS_AT_FIRST = 1 << 24,
    FORMIC_STEPS_A_BYTE = 2048,    /* of bytes and text, which stand for the input */
    FORMIC_STEPS_A_BUILT_BYTE = 16 /* of what the decoder built */
};

typedef struct {
    formic_ctx *ctx;
    uint64_t steps_left; /* if there is no context... */
    uint8_t *seen;       /* ...and then a bit for each page */
} formic_scale;

static void earn_steps(formic_scale *scale, const void *start, size_t size, uint64_t steps_a_byte) {
    for (uintptr_t page = (uintptr_t)start / FORMIC_PAGE; size && page <= ((uintptr_t)start + size - 1) / FORMIC_PAGE;
         page++) {
        uint8_t *flags = &scale->seen[page % FORMIC_PAGES_TOLD_APART / 8], flag = (uint8_t)(1u << page % 8);
        scale->steps_left += *flags & flag ? 0 : FORMIC_PAGE * steps_a_byte;
        *flags |= flag;
    }
}

static bool charge(formic_scale *scale, uint64_t steps, const void *start, size_t size, uint64_t steps_a_byte) {
    if (scale->ctx)
        return formic_spend(scale->ctx, steps);
    earn_steps(scale, start, size, steps_a_byte);
    bool affordable = steps <= scale->steps_left;
    scale->steps_left -= affordable ? steps : 0;
    return affordable;
}

static bool needs_weighing(const formic_layout *layout) {
    return layout->holds_pointers;
}

static bool start_weighing(formic_scale *scale, formic_walk *walk, formic_value value) {
    const formic_layout *layout = value.layout;
    if (!needs_weighing(layout) || (layout->kind == FORMIC_KIND_LAZY && formic_lazy_of(value)->read))
        return true;
    /* With a context, forcing has paid for these steps, and has limited their depth. */
    if (layout->infinite && !scale->ctx &&
        (formic_walk_level(walk) >= FORMIC_DEEPEST_VALUE ||
         !charge(scale, 1, value.at, layout->size, FORMIC_STEPS_A_BUILT_BYTE)))
        return false;
    if (layout->kind == FORMIC_KIND_STR || layout->kind == FORMIC_KIND_BYTES) {
        formic_bytes bytes = formic_items_of(value);
        return charge(scale, bytes.len / 16, bytes.data, bytes.len, FORMIC_STEPS_A_BYTE);
    }
    if (layout->kind == FORMIC_KIND_SEQ) {
        const formic_layout *item = layout->parts[0].layout;
        formic_bytes items = formic_items_of(value);
        if (!charge(scale, items.len, items.data, items.len * item->size, FORMIC_STEPS_A_BUILT_BYTE))
            return false;
        if (!needs_weighing(item))
            return true;
    }
    return formic_walk_enter(walk, value) || (scale->ctx && formic_out_of_memory(scale->ctx));
}

static bool weigh_value(formic_scale *scale, formic_value value) {
    formic_walk walk;
    formic_walk_open(&walk);
    bool ok = start_weighing(scale, &walk, value);
    while (ok && walk.depth > 0) {
        formic_visit *visit = &walk.visits[walk.depth - 1];
        if (visit->next < visit->end)
            ok = start_weighing(scale, &walk, formic_visit_next(visit));
        else
            walk.depth--;
    }
    formic_walk_close(&walk);
    return ok;
}

bool formic_weigh(formic_ctx *ctx, formic_value value) {
    if (ctx)
        return weigh_value(&(formic_scale){.ctx = ctx}, value);
    uint8_t seen[FORMIC_PAGES_TOLD_APART / 8] = {0};
    return weigh_value(&(formic_scale){NULL, FORMIC_STEPS_AT_FIRST, seen}, value);
}

#endif
