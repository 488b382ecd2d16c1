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

/* The same, for one that is full. Most are short, so their first room is found inline. */
static FORMIC_INLINE void *formic_grow_by_one(formic_ctx *ctx, void *items, size_t *capacity, size_t item_size) {
    size_t count = item_size < 16 ? 64 / item_size : 4;
    bool has_room = item_size <= 1024 && 2 * count * item_size <= (size_t)(ctx->arena.end - ctx->arena.next);
    if (!has_room || !FORMIC_HOSTED || *capacity > 0)
        return formic_grow(ctx, items, capacity, (uint64_t)*capacity + 1, item_size);
#if FORMIC_GNU && FORMIC_HOSTED
    /* Such sequences often come by the thousand, each on memory that is not in the cache. */
    for (size_t ahead = 1024; ahead < 1024 + 192; ahead += 64)
        /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
        __builtin_prefetch((const void *)((uintptr_t)ctx->arena.next + ahead), 1);
#endif
    *capacity = count;
    return formic_alloc(ctx, count, item_size);
}

/* Once such a sequence is complete, takes back the room that it did not use, where that is possible. */
static FORMIC_INLINE void formic_trim(formic_ctx *ctx, void *items, size_t len, size_t capacity, size_t item_size) {
    if (capacity > 0 && (uint8_t *)items + formic_round_up(capacity * item_size) == ctx->arena.next)
        ctx->arena.next = (uint8_t *)items + formic_round_up(len * item_size);
}

/* ---- For region.h ---- */

/* How far the arena has got: the room that is left in a chunk, and in a hosted build the last large block. */
typedef struct {
    uint8_t *next;
#if FORMIC_HOSTED
    uint64_t used; /* Here it keeps `next`, which has often just been stored, from a wider load that would stall. */
    formic_block *chunk, *block;
#endif
    uint8_t *end;
} formic_extent;

/* Takes back all that was allocated after it. */
FORMIC_API void formic_shrink_to(formic_ctx *ctx, const formic_extent *extent);

#if FORMIC_HOSTED
static FORMIC_INLINE formic_extent formic_extent_of(const formic_ctx *ctx) {
    const formic_arena *arena = &ctx->arena;
    return (formic_extent){arena->next, arena->used, arena->chunks.last, arena->blocks.last, arena->end};
}

static FORMIC_INLINE bool formic_extent_is_current(const formic_ctx *ctx, const formic_extent *extent) {
    return ctx->arena.next == extent->next && ctx->arena.used == extent->used;
}

/* In bytes, since the last formic_reset. */
static FORMIC_INLINE uint64_t formic_allocated(const formic_ctx *ctx) {
    return ctx->arena.used - (size_t)(ctx->arena.end - ctx->arena.next);
}

/* What formic_allocated gave at an extent. A zeroed one becomes the very start of the arena. */
FORMIC_API uint64_t formic_settle(formic_ctx *ctx, formic_extent *extent);

static FORMIC_INLINE uint64_t formic_memory_left(const formic_ctx *ctx) {
    const formic_arena *arena = &ctx->arena;
    return (ctx->memory || arena->used > arena->limit ? 0 : arena->limit - arena->used) +
           (size_t)(arena->end - arena->next);
}

/* Moves an extent on to the start of the chunk after its own, if there is one. */
FORMIC_API bool formic_next_chunk(const formic_ctx *ctx, formic_extent *extent);
/* Of the large blocks after an extent, keeps those of which `is_live` holds, and moves the extent past them. Returns
 * their size. */
FORMIC_API uint64_t formic_sweep_blocks(formic_ctx *ctx, formic_extent *extent,
                                        bool (*is_live)(const void *context, const uint8_t *start, const uint8_t *end),
                                        const void *context);
#else
static FORMIC_INLINE formic_extent formic_extent_of(const formic_ctx *ctx) {
    return (formic_extent){ctx->arena.next, ctx->arena.end};
}

static FORMIC_INLINE bool formic_extent_is_current(const formic_ctx *ctx, const formic_extent *extent) {
    return ctx->arena.next == extent->next;
}

static FORMIC_INLINE size_t formic_allocated(const formic_ctx *ctx) {
    return ctx->arena.next ? (size_t)(ctx->arena.next - (uint8_t *)ctx->memory) : 0;
}

static FORMIC_INLINE size_t formic_settle(formic_ctx *ctx, formic_extent *extent) {
    if (!extent->next)
        *extent = (formic_extent){(uint8_t *)ctx->memory + ((0 - (uintptr_t)ctx->memory) & 7), ctx->arena.end};
    return (size_t)(extent->next - (uint8_t *)ctx->memory);
}

static FORMIC_INLINE size_t formic_memory_left(const formic_ctx *ctx) {
    return ctx->memory_size - formic_allocated(ctx);
}

static FORMIC_INLINE bool formic_next_chunk(const formic_ctx *ctx, formic_extent *extent) {
    (void)ctx, (void)extent;
    return false;
}
#endif

/* `wanted` bytes, or a share of the memory that is left if that is less; but never none. */
static FORMIC_INLINE uint64_t formic_allowance(const formic_ctx *ctx, uint64_t wanted) {
    uint64_t share = formic_memory_left(ctx) / 4 + 1;
    return wanted < share ? wanted : share;
}

#endif
