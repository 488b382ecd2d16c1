/* walk_force.c: reads the lazy values in a value, depth first, before any of it is written. */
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

/* A walk that starts with no context takes that of the first lazy value that it reads. */
typedef struct {
    formic_ctx *ctx;
    size_t earlier_warnings; /* how many it then had */
} formic_forcing;

static bool start_forcing(formic_forcing *forcing, formic_walk *walk, formic_value value) {
    const formic_layout *layout = value.layout;
    formic_ctx *ctx = forcing->ctx;
    if (!layout->infinite && !layout->holds_lazy)
        return true;
    if (ctx && layout->infinite && !formic_step_down(ctx, formic_walk_level(walk), false))
        return false;
    /* The items of an infinite type pay as they are stepped into. */
    if (ctx && !layout->infinite && layout->kind == FORMIC_KIND_SEQ && !formic_spend(ctx, formic_items_of(value).len))
        return false;
    if (layout->kind == FORMIC_KIND_LAZY && formic_lazy_of(value)->read) {
        ctx = formic_lazy_of(value)->ctx;
        if (!forcing->ctx)
            *forcing = (formic_forcing){ctx, ctx->warnings.len};
        if (!formic_force_one(value))
            return false;
    }
    return formic_walk_enter(walk, value) || (ctx && formic_out_of_memory(ctx));
}

/* Puts the field or the item that was visited last on the path of what went wrong in it. */
static void place_outcome(const formic_forcing *forcing, const formic_visit *visit, bool ok) {
    const formic_layout *layout = visit->whole.layout;
    size_t first = visit->warnings < forcing->earlier_warnings ? forcing->earlier_warnings : visit->warnings;
    if (visit->next > 0 && (layout->kind == FORMIC_KIND_RECORD || layout->kind == FORMIC_KIND_SEQ))
        formic_within(forcing->ctx, layout->kind == FORMIC_KIND_SEQ ? NULL : layout->parts[visit->next - 1].name,
                      visit->next - 1, first, ok);
}

static bool force_value(formic_forcing *forcing, formic_value value) {
    formic_walk walk;
    formic_walk_open(&walk);
    bool ok = start_forcing(forcing, &walk, value);
    while (walk.depth > 0) {
        formic_visit *visit = &walk.visits[walk.depth - 1];
        size_t warnings = forcing->ctx ? forcing->ctx->warnings.len : 0;
        if (forcing->ctx && (!ok || warnings > visit->warnings))
            place_outcome(forcing, visit, ok);
        visit->warnings = warnings;
        if (ok && visit->next < visit->end)
            ok = start_forcing(forcing, &walk, formic_visit_next(visit));
        else
            walk.depth--;
    }
    formic_walk_close(&walk);
    return ok;
}

bool formic_force_all(formic_ctx *ctx, formic_value value) {
    return force_value(&(formic_forcing){.ctx = ctx}, value);
}

bool formic_prepare(formic_ctx *ctx, formic_value value) {
    return formic_conclude(ctx, formic_force_all(ctx, value) && formic_weigh(ctx, value));
}

/* Until forcing has met a context, it is the first weighing that bounds it. */
bool formic_write_json(const formic_layout *layout, const void *at, FILE *out) {
    formic_value value = {layout, at};
    formic_forcing forcing = {.ctx = NULL};
    bool fits = formic_weigh(NULL, value) && (!layout->holds_lazy || force_value(&forcing, value));
    if (forcing.ctx)
        fits = formic_conclude(forcing.ctx, fits && formic_weigh(forcing.ctx, value));
    return fits && formic_print_json(value, out);
}

#endif
