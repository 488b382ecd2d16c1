/* walk_force.c: makes a value fit to show, before any of it is written. It reads the lazy values in it, depth first,
 * and may charge the work of writing it: a value that shares its parts takes little to build, and may still be vast.
 *
 * `_write_json` has no context, unless it meets a lazy value that has not been read. Until then the size of the input
 * is not known, so the default work limit is estimated from the pages of memory that the value shows, each counted
 * once. */
#include "src/runtime/walk.h"

#if FORMIC_HOSTED

bool formic_within(formic_ctx *ctx, const char *name, uint64_t index, size_t first, bool ok) {
    if (ctx->warnings.len > first && name)
        formic_warnings_in_field(ctx, first, name);
    else if (ctx->warnings.len > first)
        formic_warnings_within(ctx, first, "[#]", index);
    if (!ok && name)
        formic_blame_field(ctx, name);
    else if (!ok)
        formic_blame(ctx, NULL, NULL, "[#]", index);
    return ok;
}

enum {
    FORMIC_PAGE = 4096,
    FORMIC_PAGES_TOLD_APART = 1 << 16,
    FORMIC_STEPS_A_BUILT_BYTE = 16 /* of what the decoder built */
};

typedef struct {
    formic_ctx *ctx;
    bool weighs;
    size_t earlier_warnings; /* how many the context had, if it was met on the way */
    uint64_t steps_left;     /* while there is no context... */
    uint8_t *seen;           /* ...with a bit for each page */
    uint64_t shown;          /* how much of those is bytes and text, which stand for the input */
} formic_forcing;

static uint64_t steps_a_new_byte(formic_forcing *forcing, bool is_built) {
    if (is_built)
        return FORMIC_STEPS_A_BUILT_BYTE;
    forcing->shown += FORMIC_PAGE;
    return forcing->shown <= FORMIC_FIRST_BYTES ? FORMIC_STEPS_A_FIRST_BYTE : FORMIC_ADDED_BY_A_LATER_BYTE;
}

static bool spend_estimate(formic_forcing *forcing, uint64_t steps, formic_bytes memory, bool is_built) {
    uintptr_t first = (uintptr_t)memory.data / FORMIC_PAGE,
              last = ((uintptr_t)memory.data + memory.len - 1) / FORMIC_PAGE;
    for (uintptr_t page = first; forcing->seen && memory.len && page <= last; page++) {
        uint8_t *flags = &forcing->seen[page % FORMIC_PAGES_TOLD_APART / 8], flag = (uint8_t)(1u << page % 8);
        forcing->steps_left += *flags & flag ? 0 : FORMIC_PAGE * steps_a_new_byte(forcing, is_built);
        *flags |= flag;
    }
    bool affordable = steps <= forcing->steps_left;
    forcing->steps_left -= affordable ? steps : 0;
    return affordable;
}

static FORMIC_INLINE bool spend_on(formic_forcing *forcing, uint64_t steps, formic_bytes memory, bool is_built) {
    return forcing->ctx ? formic_spend(forcing->ctx, steps) : spend_estimate(forcing, steps, memory, is_built);
}

static FORMIC_INLINE bool needs_visit(const formic_forcing *forcing, const formic_layout *layout) {
    return layout->infinite || layout->holds_lazy || (forcing->weighs && layout->holds_pointers);
}

static FORMIC_INLINE bool step_into(formic_forcing *forcing, formic_value value, size_t level) {
    if (forcing->ctx)
        return formic_step_down(forcing->ctx, level, false);
    return level < FORMIC_DEEPEST_VALUE &&
           spend_estimate(forcing, 1, (formic_bytes){value.at, value.layout->size}, true);
}

static bool force_lazy(formic_forcing *forcing, formic_lazy *lazy) {
    if (lazy->read && !forcing->ctx) {
        forcing->ctx = lazy->ctx;
        forcing->earlier_warnings = lazy->ctx->warnings.len;
    }
    return formic_force(lazy);
}

/* A payload adds no step to a path, so it needs no visit. */
static FORMIC_INLINE bool start_forcing(formic_forcing *forcing, formic_walk *walk, formic_value value, size_t level) {
    const formic_layout *layout = value.layout;
    for (;; level += layout->infinite, layout = value.layout) {
        if (!layout || !needs_visit(forcing, layout) || layout->kind == FORMIC_KIND_CODE_TABLE)
            return true;
        if (layout->kind == FORMIC_KIND_STR || layout->kind == FORMIC_KIND_BYTES)
            return spend_on(forcing, formic_items_of(value).len / 16, formic_items_of(value), false);
        if (layout->infinite && !step_into(forcing, value, level))
            return false;
        if (layout->kind != FORMIC_KIND_UNION)
            break;
        value = formic_part_of(value, formic_tag_of(value));
    }
    /* The items of an infinite type pay as they are stepped into. */
    if (layout->kind == FORMIC_KIND_SEQ && !layout->infinite) {
        formic_bytes items = formic_items_of(value), memory = {items.data, items.len * layout->parts[0].layout->size};
        if (!spend_on(forcing, items.len, memory, true))
            return false;
        if (!needs_visit(forcing, layout->parts[0].layout))
            return true;
    }
    if (layout->kind == FORMIC_KIND_LAZY && !force_lazy(forcing, formic_lazy_of(value)))
        return false;
    return formic_walk_enter(walk, value, level) || (forcing->ctx && formic_out_of_memory(forcing->ctx));
}

/* Puts the field or the item that was visited last on the path of what went wrong in it. */
static void place_outcome(const formic_forcing *forcing, const formic_visit *visit, bool ok) {
    const formic_layout *layout = visit->whole.layout;
    size_t first = visit->warnings < forcing->earlier_warnings ? forcing->earlier_warnings : visit->warnings;
    if (visit->next > 0 && (layout->kind == FORMIC_KIND_RECORD || layout->kind == FORMIC_KIND_SEQ))
        formic_within(forcing->ctx, layout->kind == FORMIC_KIND_SEQ ? NULL : layout->parts[visit->next - 1].name,
                      visit->next - 1, first, ok);
}

static FORMIC_INLINE void pass_over_plain_fields(const formic_forcing *forcing, formic_visit *visit) {
    if (visit->whole.layout->kind != FORMIC_KIND_RECORD)
        return;
    const formic_part *parts = visit->whole.layout->parts;
    size_t next = visit->next;
    while (next < visit->end && !needs_visit(forcing, parts[next].layout))
        next++;
    visit->next = next;
}

static bool force_value(formic_forcing *forcing, formic_value value) {
    formic_walk walk;
    formic_walk_open(&walk);
    bool ok = start_forcing(forcing, &walk, value, 0);
    while (walk.depth > 0) {
        formic_visit *visit = &walk.visits[walk.depth - 1];
        size_t warnings = forcing->ctx ? forcing->ctx->warnings.len : 0;
        if (forcing->ctx && (!ok || warnings > visit->warnings))
            place_outcome(forcing, visit, ok);
        visit->warnings = warnings;
        pass_over_plain_fields(forcing, visit);
        if (ok && visit->next < visit->end)
            ok = start_forcing(forcing, &walk, formic_visit_next(visit), visit->level);
        else
            walk.depth--;
    }
    formic_walk_close(&walk);
    return ok;
}

bool formic_force_all(formic_ctx *ctx, formic_value value) {
    return force_value(&(formic_forcing){.ctx = ctx}, value);
}

bool formic_weigh(formic_ctx *ctx, formic_value value) {
    return force_value(&(formic_forcing){ctx, .weighs = true}, value);
}

bool formic_prepare(formic_ctx *ctx, formic_value value) {
    return formic_conclude(ctx, formic_weigh(ctx, value));
}

static bool prepare_alone(formic_value value) {
    uint8_t seen[FORMIC_PAGES_TOLD_APART / 8] = {0};
    formic_forcing forcing = {.weighs = true, .steps_left = FORMIC_LEAST_WORK, .seen = seen};
    bool fits = force_value(&forcing, value);
    return forcing.ctx ? formic_conclude(forcing.ctx, fits) : fits;
}

bool formic_write_json(const formic_layout *layout, const void *value, FILE *out) {
    return prepare_alone((formic_value){layout, value}) && formic_print_json((formic_value){layout, value}, out);
}

#endif
