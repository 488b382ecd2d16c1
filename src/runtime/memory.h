/* memory.h: the arena that holds decoded values. Memory is aligned to 8 bytes, is not cleared, and lasts until
 * formic_reset. A function that returns NULL has recorded the failure. No pointer to an empty sequence is NULL. */
#ifndef FORMIC_RUNTIME_MEMORY_H
#define FORMIC_RUNTIME_MEMORY_H

#include "src/runtime/failure.h"

/* Somewhere for an empty sequence to point. */
static FORMIC_INLINE void *formic_nothing(void) {
    static const uint64_t nothing[8] = {0};
    return (void *)nothing;
}

static FORMIC_INLINE size_t formic_round_up(size_t size) {
    return (size + 7) & ~(size_t)7;
}

#if FORMIC_HOSTED
FORMIC_API void formic_arena_begin(formic_ctx *ctx);
FORMIC_API void *formic_alloc_slowly(formic_ctx *ctx, uint64_t count, size_t item_size);

static FORMIC_INLINE void *formic_alloc(formic_ctx *ctx, uint64_t count, size_t item_size) {
    uint8_t *items = ctx->arena.next;
    uint64_t size;
    if (FORMIC_UNLIKELY(formic_product_overflows(count, item_size, &size) || size > (size_t)(ctx->arena.end - items)))
        return formic_alloc_slowly(ctx, count, item_size);
    ctx->arena.next = items + formic_round_up((size_t)size);
    return items;
}
#else
static FORMIC_INLINE void *formic_alloc(formic_ctx *ctx, uint64_t count, size_t item_size) {
    return formic_allocate(ctx, count > SIZE_MAX / item_size ? SIZE_MAX : (size_t)count * item_size);
}
#endif

/* Gives a sequence that is being built room for at least `needed` items, and returns where they now are. Start with a
 * capacity of 0. The old place may be freed, so nothing else may point there. */
FORMIC_API void *formic_grow(formic_ctx *ctx, void *items, size_t *capacity, uint64_t needed, size_t item_size);

/* Once such a sequence is complete, takes back the room that it did not use, where that is possible. */
static FORMIC_INLINE void formic_trim(formic_ctx *ctx, void *items, size_t len, size_t capacity, size_t item_size) {
    if (capacity > 0 && (uint8_t *)items + formic_round_up(capacity * item_size) == ctx->arena.next)
        ctx->arena.next = (uint8_t *)items + formic_round_up(len * item_size);
}

/* How far the arena had got, before something was read of which nothing is kept. */
typedef struct {
    uint8_t *next, *end;
    size_t warnings, warning_capacity;
#if FORMIC_HOSTED
    uint64_t used;
    size_t chunk_size;
    formic_block *last_chunk, *last_block;
#endif
} formic_scratch;

static FORMIC_INLINE formic_scratch formic_scratch_begin(const formic_ctx *ctx) {
    const formic_arena *arena = &ctx->arena;
#if FORMIC_HOSTED
    return (formic_scratch){arena->next, arena->end,        ctx->warnings.len,  ctx->warning_capacity,
                            arena->used, arena->chunk_size, arena->chunks.last, arena->blocks.last};
#else
    return (formic_scratch){arena->next, arena->end, ctx->warnings.len, ctx->warning_capacity};
#endif
}

/* Takes back all that has been allocated since, unless there have been warnings, which lie there too. */
FORMIC_API void formic_scratch_end(formic_ctx *ctx, const formic_scratch *scratch);

/* `xs ++ ys`, which never shares memory with `ys`. If `xs` is the result of a recent call, and nothing has been
 * appended to it yet, it grows in place: those who hold `xs` see no change. So appending in a loop is linear. */
FORMIC_API void *formic_append(formic_ctx *ctx, const void *xs, size_t xs_len, const void *ys, size_t ys_len,
                               size_t item_size);
/* For `set`: the items of a sequence, fit to be changed. They are a copy, unless formic_own or formic_append made them
 * and they have not been shared since. */
FORMIC_API void *formic_own(formic_ctx *ctx, const void *items, size_t len, size_t item_size);
/* Says that a second value now holds these items, or some of them. NULL stands for all sequences. */
FORMIC_API void formic_share(formic_ctx *ctx, const void *items);

#endif
