/* generated.c: the parts of generated.h that are too long or too rare to inline. */
#include "src/runtime/generated.h"

/* Every sequence is laid out as a formic_bytes is. */
static formic_bytes concat_part(const void *parts, size_t index) {
    formic_bytes part;
    memcpy(&part, (const uint8_t *)parts + index * sizeof part, sizeof part);
    return part;
}

void *formic_concat(formic_ctx *ctx, const void *parts, size_t count, size_t item_size, size_t *len) {
    uint64_t total = 0;
    for (size_t i = 0; i < count && total <= INT64_MAX; i++)
        total += concat_part(parts, i).len;
    uint8_t *items = formic_spend(ctx, count) ? formic_alloc(ctx, total, item_size) : NULL, *next = items;
    if (!items || !formic_spend_on_bytes(ctx, total * item_size))
        return NULL;
    for (size_t i = 0; i < count; i++) {
        formic_bytes part = concat_part(parts, i);
        if (part.len > 0)
            memcpy(next, part.data, part.len * item_size);
        next += part.len * item_size;
    }
    *len = (size_t)total;
    return items;
}

const formic_stream *formic_switch_stream(formic_ctx *ctx, const formic_stream *stream) {
    const formic_stream *outer = ctx->stream;
    ctx->stream = stream;
    return outer;
}

void *formic_defer(formic_ctx *ctx, size_t size, bool (*read)(formic_ctx *, formic_lazy *), const uint8_t *at,
                   const uint8_t *end) {
    formic_lazy *lazy = formic_alloc(ctx, 1, size);
    if (lazy)
        *lazy = (formic_lazy){read, ctx, at, end, *ctx->stream, ctx->is_confined};
    return lazy;
}

bool formic_resumed(formic_lazy *lazy, const formic_stream *outer, const uint8_t *at) {
    lazy->ctx->stream = outer;
    if (at) {
        formic_leave(lazy->ctx);
        lazy->read = NULL;
    }
    return at != NULL;
}
