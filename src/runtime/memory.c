/* memory.c: small values are cut from chunks. A large one has a block of its own, so that realloc can grow it without
 * leaving a copy behind. formic_reset keeps both kinds in the order of their use, which a similar input will repeat. */
#include "src/runtime/memory.h"

#if FORMIC_HOSTED

#include <stdlib.h>

struct formic_block {
    formic_block *previous, *next;
    size_t size;
    size_t used;      /* what was asked for, which is what counts against the limit */
    bool is_live;     /* during a sweep */
    bool is_released; /* it became spare during this decode */
    uint64_t data[];
};

enum { FORMIC_FIRST_CHUNK = 4 << 10, FORMIC_LAST_CHUNK = 16 << 20, FORMIC_LARGE = 64 << 10 };

/* A chunk leaves room for its header and malloc's, which would otherwise spill into one more page. */
enum { FORMIC_HEADERS = 64 };

bool formic_out_of_memory(formic_ctx *ctx) {
    return formic_fail(ctx, FORMIC_LIMIT, &(formic_message){.format = "out of memory"});
}

static void *memory_limit_reached(formic_ctx *ctx) {
    formic_message full = {.format = "the memory limit of $a byte$p was reached; raise it with `memory_size`",
                           .a = ctx->memory_size};
    if (ctx->memory && ctx->memory_size < ctx->active.memory)
        formic_fail(ctx, FORMIC_LIMIT, &full);
    else
        formic_limit_reached(ctx, "memory", "byte", ctx->active.memory);
    return NULL;
}

static uint64_t memory_left(const formic_ctx *ctx) {
    uint64_t left = ctx->arena.limit > ctx->arena.used ? ctx->arena.limit - ctx->arena.used : 0;
    return (left < PTRDIFF_MAX / 2 ? left : PTRDIFF_MAX / 2) & ~(uint64_t)7;
}

/* ---- Pools ---- */

static void pool_link(formic_pool *pool, formic_block *block) {
    *(block->previous ? &block->previous->next : &pool->first) = block;
    *(block->next ? &block->next->previous : &pool->last) = block;
}

/* A spare block for `size` bytes, or NULL once as many have been freed. A far larger one that this decode has filled is
 * not fit: its memory would stay in use, and not count against the limit. */
static formic_block *pool_reuse(formic_pool *pool, size_t size) {
    for (size_t freed = 0; pool->spare && freed < size;) {
        formic_block *block = pool->spare;
        pool->spare = block->next;
        if (block->size >= size && !(block->is_released && block->size / 4 > size))
            return block;
        freed += block->size;
        free(block);
    }
    return NULL;
}

static void *pool_take(formic_ctx *ctx, formic_pool *pool, size_t size) {
    formic_block *block = pool_reuse(pool, size);
    if (!block) {
        if (!(block = malloc(sizeof *block + size))) {
            formic_out_of_memory(ctx);
            return NULL;
        }
        block->size = size;
        if (ctx->on_new_block)
            ctx->on_new_block(block, size);
    }
    block->used = size;
    block->is_released = false;
    block->previous = pool->last;
    block->next = NULL;
    pool_link(pool, block);
    ctx->arena.used += size;
    return block->data;
}

static void *pool_resize(formic_ctx *ctx, formic_pool *pool, void *data, size_t size) {
    formic_block *block = (void *)((uint8_t *)data - offsetof(formic_block, data));
    block->used = size;
    if (block->size >= size)
        return data;
    if (!(block = realloc(block, sizeof *block + size))) {
        formic_out_of_memory(ctx);
        return NULL;
    }
    block->size = size;
    pool_link(pool, block);
    return block->data;
}

/* What was in use becomes spare, and what stayed spare since the last time is freed. */
static void pool_recycle(formic_pool *pool) {
    for (formic_block *block = pool->spare, *next; block; block = next) {
        next = block->next;
        free(block);
    }
    *pool = (formic_pool){.spare = pool->first};
}

/* ---- The arena ---- */

static uint8_t *arena_start(const formic_ctx *ctx) {
    size_t skipped = (size_t)(0 - (uintptr_t)ctx->memory) & 7;
    return ctx->memory && ctx->memory_size > skipped ? (uint8_t *)ctx->memory + skipped : formic_nothing();
}

void formic_arena_begin(formic_ctx *ctx) {
    formic_arena *arena = &ctx->arena;
    if (!arena->next)
        arena->end = arena->next = arena_start(ctx);
    uint64_t allocated = formic_allocated(ctx), allowed = ctx->active.memory & ~(uint64_t)7;
    if (ctx->memory && ctx->memory_size > 7)
        arena->end = arena->next + ((size_t)((uint8_t *)ctx->memory + ctx->memory_size - arena->next) & ~(size_t)7);
    if ((size_t)(arena->end - arena->next) > allowed)
        arena->end = arena->next + allowed;
    arena->used = allocated + (size_t)(arena->end - arena->next);
    arena->limit = allowed < UINT64_MAX - allocated ? allocated + allowed : UINT64_MAX;
}

void formic_reset(formic_ctx *ctx) {
    pool_recycle(&ctx->arena.chunks);
    pool_recycle(&ctx->arena.blocks);
    ctx->arena = (formic_arena){.chunks = ctx->arena.chunks, .blocks = ctx->arena.blocks};
    ctx->warnings.items = NULL;
    ctx->warnings.len = ctx->warning_capacity = ctx->warnings_finished = 0;
}

/* The first reset makes every block spare, and the second frees those. */
void formic_free(formic_ctx *ctx) {
    formic_reset(ctx);
    formic_reset(ctx);
}

void *formic_alloc_slowly(formic_ctx *ctx, uint64_t count, size_t item_size) {
    formic_arena *arena = &ctx->arena;
    uint64_t wanted, left = memory_left(ctx);
    if (ctx->memory || formic_product_overflows(count, item_size, &wanted) || wanted > left)
        return memory_limit_reached(ctx);
    size_t size = formic_round_up((size_t)wanted);
    if (size >= FORMIC_LARGE)
        return pool_take(ctx, &arena->blocks, size);

    /* All of a chunk counts against the limit, so it takes only a small share of what is left. */
    if (!arena->chunk_size || (arena->chunk_size < FORMIC_LAST_CHUNK && arena->chunk_size < left / 16))
        arena->chunk_size = arena->chunk_size ? 2 * arena->chunk_size : FORMIC_FIRST_CHUNK;
    size_t usual = arena->chunk_size - FORMIC_HEADERS;
    size_t chunk_size = size > usual ? size : usual < left ? usual : (size_t)left;
    uint8_t *chunk = pool_take(ctx, &arena->chunks, chunk_size);
    if (chunk) {
        arena->next = chunk + size;
        arena->end = chunk + chunk_size;
    }
    return chunk;
}

void *formic_allocate(formic_ctx *ctx, size_t size) {
    return formic_alloc(ctx, size, 1);
}

/* ---- Sequences ---- */

/* Twice the capacity if that is enough, and leaves room for other things. */
static uint64_t next_capacity(const formic_ctx *ctx, size_t capacity, uint64_t needed, size_t item_size) {
    uint64_t room = (memory_left(ctx) + (size_t)(ctx->arena.end - ctx->arena.next)) / 2 / item_size;
    if (ctx->memory)
        room = (size_t)(ctx->arena.end - ctx->arena.next) / 2 / item_size;
    uint64_t more = capacity ? capacity : item_size < 16 ? 64 / item_size : 4;
    uint64_t ample = capacity + (more < room ? more : room);
    return ample > needed ? ample : needed;
}

void *formic_grow(formic_ctx *ctx, void *items, size_t *capacity, uint64_t needed, size_t item_size) {
    formic_arena *arena = &ctx->arena;
    uint64_t count = next_capacity(ctx, *capacity, needed, item_size), wanted;
    if (formic_product_overflows(count, item_size, &wanted) || wanted > PTRDIFF_MAX / 2)
        return memory_limit_reached(ctx);
    size_t old_size = formic_round_up(*capacity * item_size), size = formic_round_up((size_t)wanted);
    bool is_large = size >= FORMIC_LARGE && !ctx->memory;
    void *grown = items;
    if (is_large && old_size >= FORMIC_LARGE) {
        if (size - old_size > memory_left(ctx))
            return memory_limit_reached(ctx);
        arena->used += size - old_size;
        grown = pool_resize(ctx, &arena->blocks, items, size);
    } else if (!is_large && old_size > 0 && (uint8_t *)items + old_size == arena->next &&
               size - old_size <= (size_t)(arena->end - arena->next))
        arena->next += size - old_size;
    else {
        grown = is_large ? formic_alloc_slowly(ctx, size, 1) : formic_alloc(ctx, size, 1);
        if (grown && old_size > 0)
            memcpy(grown, items, *capacity * item_size);
    }
    if (grown)
        *capacity = (size_t)count;
    return grown;
}

/* ---- Taking memory back ---- */

/* In the tests, a use of memory that was taken back must not pass unseen. */
static void spoil(void *start, size_t size) {
#ifdef FORMIC_STRESS
    if (size > 0)
        memset(start, 0xdb, size < FORMIC_FIRST_CHUNK ? size : FORMIC_FIRST_CHUNK);
#else
    (void)start, (void)size;
#endif
}

/* The block becomes spare, and is the next to be used. */
static void pool_release(formic_pool *pool, formic_block *block) {
    *(block->previous ? &block->previous->next : &pool->first) = block->next;
    *(block->next ? &block->next->previous : &pool->last) = block->previous;
    block->next = pool->spare;
    block->is_released = true;
    pool->spare = block;
    spoil(block->data, block->used);
}

void formic_shrink_to(formic_ctx *ctx, const formic_extent *extent) {
    formic_arena *arena = &ctx->arena;
    spoil(extent->next, (size_t)((arena->chunks.last == extent->chunk ? arena->next : extent->end) - extent->next));
    for (; arena->chunks.last != extent->chunk; pool_release(&arena->chunks, arena->chunks.last))
        arena->chunk_size = arena->chunk_size > FORMIC_FIRST_CHUNK ? arena->chunk_size / 2 : 0;
    while (arena->blocks.last != extent->block)
        pool_release(&arena->blocks, arena->blocks.last);
    arena->next = extent->next;
    arena->end = extent->end;
    arena->used = extent->used;
}

uint64_t formic_settle(formic_ctx *ctx, formic_extent *extent) {
    if (!extent->next) {
        uint8_t *first = arena_start(ctx);
        *extent = (formic_extent){.next = first, .end = ctx->memory ? ctx->arena.end : first};
        extent->used = (size_t)(extent->end - first);
    }
    return extent->used - (size_t)(extent->end - extent->next);
}

bool formic_next_chunk(const formic_ctx *ctx, formic_extent *extent) {
    formic_block *chunk = extent->chunk ? extent->chunk->next : ctx->arena.chunks.first;
    if (chunk) {
        extent->chunk = chunk;
        extent->next = (uint8_t *)chunk->data;
        extent->end = extent->next + chunk->used;
        extent->used += chunk->used;
    }
    return chunk != NULL;
}

uint64_t formic_sweep_blocks(formic_ctx *ctx, formic_extent *extent,
                             bool (*is_live)(const void *context, const uint8_t *start, const uint8_t *end),
                             const void *context) {
    formic_pool *pool = &ctx->arena.blocks;
    uint64_t kept = 0;
    for (formic_block *block = extent->block ? extent->block->next : pool->first; block; block = block->next) {
        block->is_live = is_live(context, (uint8_t *)block->data, (uint8_t *)block->data + block->used);
        kept += block->is_live ? block->used : 0;
    }
    for (formic_block *block = pool->last, *previous; block != extent->block; block = previous) {
        previous = block->previous;
        if (!block->is_live)
            pool_release(pool, block);
    }
    extent->block = pool->last;
    extent->used += kept;
    return kept;
}

#endif
