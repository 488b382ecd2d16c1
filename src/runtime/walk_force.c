/* walk_force.c: reads the lazy values in a value, depth first, before any of it is written. */
#include "src/runtime/walk.h"

#if FORMIC_HOSTED

uint64_t formic_deepest_walk(const formic_ctx *ctx) {
    size_t levels = (ctx && ctx->stack_size ? ctx->stack_size : (size_t)4 << 20) / 256;
    return levels < FORMIC_DEEPEST_VALUE ? levels : FORMIC_DEEPEST_VALUE;
}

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

static bool force_value(formic_forcing *forcing, formic_value value, uint64_t level);

static bool force_parts(formic_forcing *forcing, formic_value value, uint64_t level) {
    const formic_layout *layout = value.layout;
    bool is_sequence = layout->kind == FORMIC_KIND_SEQ;
    /* The items of an infinite type pay as they are stepped into. */
    bool ok =
        !is_sequence || layout->infinite || !forcing->ctx || formic_spend(forcing->ctx, formic_items_of(value).len);
    for (size_t i = 0, count = is_sequence ? formic_items_of(value).len : formic_shown(layout); ok && i < count; i++) {
        size_t first = forcing->ctx ? forcing->ctx->warnings.len : 0;
        ok = force_value(forcing, is_sequence ? formic_item_of(value, i) : formic_part_of(value, i), level);
        first = first < forcing->earlier_warnings ? forcing->earlier_warnings : first;
        if (forcing->ctx && layout->kind != FORMIC_KIND_TUPLE && (!ok || forcing->ctx->warnings.len > first))
            formic_within(forcing->ctx, is_sequence ? NULL : layout->parts[i].name, i, first, ok);
    }
    return ok;
}

static bool force_lazy(formic_forcing *forcing, formic_value value, uint64_t level) {
    const formic_lazy *head = formic_lazy_of(value);
    if (head->read && !forcing->ctx)
        *forcing = (formic_forcing){head->ctx, head->ctx->warnings.len};
    return formic_force_one(value) && force_value(forcing, formic_part_of(value, 0), level);
}

static bool force_value(formic_forcing *forcing, formic_value value, uint64_t level) {
    const formic_layout *layout = value.layout;
    if (!layout || !(layout->infinite || layout->holds_lazy))
        return true;
    if (layout->infinite && forcing->ctx && !formic_step_down(forcing->ctx, level))
        return false;
    level += layout->infinite;
    if (layout->kind == FORMIC_KIND_UNION)
        return force_value(forcing, formic_part_of(value, formic_tag_of(value)), level);
    if (layout->kind == FORMIC_KIND_OPTION)
        return !formic_is_present(value) || force_value(forcing, formic_part_of(value, 0), level);
    return layout->kind == FORMIC_KIND_LAZY ? force_lazy(forcing, value, level) : force_parts(forcing, value, level);
}

bool formic_force_all(formic_ctx *ctx, formic_value value) {
    return force_value(&(formic_forcing){.ctx = ctx}, value, 0);
}

bool formic_prepare(formic_ctx *ctx, formic_value value) {
    return formic_conclude(ctx, formic_force_all(ctx, value) && formic_weigh(ctx, value));
}

/* Until forcing has met a context, it is the first weighing that bounds it. */
bool formic_write_json(const formic_layout *layout, const void *at, FILE *out) {
    formic_value value = {layout, at};
    formic_forcing forcing = {.ctx = NULL};
    bool fits = formic_weigh(NULL, value) && (!layout->holds_lazy || force_value(&forcing, value, 0));
    if (forcing.ctx)
        fits = formic_conclude(forcing.ctx, fits && formic_weigh(forcing.ctx, value));
    return fits && formic_print_json(value, out);
}

#endif
