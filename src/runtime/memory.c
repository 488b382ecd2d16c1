/* memory.c: small values are cut from chunks. A large one has a block of its own, so that realloc can grow it without
 * leaving a copy behind. formic_reset keeps both kinds in the order of their use, which a similar input will repeat. */
#include "src/runtime/memory.h"

#if FORMIC_HOSTED

#include <stdlib.h>

struct formic_block {
    formic_block *previous, *next;
    size_t size;
    uint64_t data[];
};

enum { FORMIC_FIRST_CHUNK = 4 << 10, FORMIC_LAST_CHUNK = 16 << 20, FORMIC_LARGE = 64 << 10 };

/* A chunk leaves room for its header and malloc's, which would otherwise spill into one more page. */
enum { FORMIC_HEADERS = 64 };

bool formic_out_of_memory(formic_ctx *ctx) {
    return formic_fail(ctx, FORMIC_LIMIT, &(formic_message){.format = "out of memory"});
}

static void *memory_limit_reached(formic_ctx *ctx, uint64_t limit) {
    formic_fail(ctx, FORMIC_LIMIT,
                &(formic_message){.format = "the memory limit of $a byte$p was reached", .a = limit});
    return NULL;
}

static uint64_t memory_left(const formic_ctx *ctx) {
    uint64_t left = ctx->active.memory - ctx->arena.used;
    return (left < PTRDIFF_MAX / 2 ? left : PTRDIFF_MAX / 2) & ~(uint64_t)7;
}

/* ---- Pools ---- */

static void pool_link(formic_pool *pool, formic_block *block) {
    *(block->previous ? &block->previous->next : &pool->first) = block;
    *(block->next ? &block->next->previous : &pool->last) = block;
}

static void *pool_take(formic_ctx *ctx, formic_pool *pool, size_t size) {
    formic_block *block = pool->spare;
    if (block)
        pool->spare = block->next;
    if (!block || block->size < size) {
        free(block);
        if (!(block = malloc(sizeof *block + size))) {
            formic_out_of_memory(ctx);
            return NULL;
        }
        block->size = size;
        if (ctx->on_new_block)
            ctx->on_new_block(block, size);
    }
    block->previous = pool->last;
    block->next = NULL;
    pool_link(pool, block);
    ctx->arena.used += size;
    return block->data;
}

static void *pool_resize(formic_ctx *ctx, formic_pool *pool, void *data, size_t size) {
    formic_block *block = (void *)((uint8_t *)data - offsetof(formic_block, data));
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

void formic_arena_begin(formic_ctx *ctx) {
    formic_arena *arena = &ctx->arena;
    if (!arena->next) {
        size_t skipped = (size_t)(0 - (uintptr_t)ctx->memory) & 7;
        arena->next = ctx->memory && ctx->memory_size > skipped ? (uint8_t *)ctx->memory + skipped : formic_nothing();
        arena->end = arena->next;
    }
    if (ctx->memory && ctx->memory_size > 7)
        arena->end = arena->next + ((size_t)((uint8_t *)ctx->memory + ctx->memory_size - arena->next) & ~(size_t)7);
    arena->used = 0;
    if ((size_t)(arena->end - arena->next) > memory_left(ctx))
        arena->end = arena->next + memory_left(ctx);
    arena->used = (size_t)(arena->end - arena->next);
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
    if (ctx->memory)
        return memory_limit_reached(ctx, ctx->memory_size < ctx->active.memory ? ctx->memory_size : ctx->active.memory);
    if (formic_product_overflows(count, item_size, &wanted) || wanted > left)
        return memory_limit_reached(ctx, ctx->active.memory);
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
        return memory_limit_reached(ctx, ctx->active.memory);
    size_t old_size = formic_round_up(*capacity * item_size), size = formic_round_up((size_t)wanted);
    bool is_large = size >= FORMIC_LARGE && !ctx->memory;
    void *grown = items;
    if (is_large && old_size >= FORMIC_LARGE) {
        if (size - old_size > memory_left(ctx))
            return memory_limit_reached(ctx, ctx->active.memory);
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

static void forget_tails(formic_arena *arena, const void *start, size_t size) {
    for (formic_tail *tail = arena->tails; tail < arena->tails + FORMIC_TAILS; tail++)
        if ((uintptr_t)tail->start - (uintptr_t)start <= size)
            *tail = (formic_tail){.owned = false};
}

/* The blocks after `last` become spare, and are the next to be used. */
static void pool_rewind(formic_arena *arena, formic_pool *pool, formic_block *last) {
    while (pool->last != last) {
        formic_block *block = pool->last;
        forget_tails(arena, block->data, block->size);
        pool->last = block->previous;
        block->next = pool->spare;
        pool->spare = block;
    }
    *(last ? &last->next : &pool->first) = NULL;
}

void formic_scratch_end(formic_ctx *ctx, const formic_scratch *scratch) {
    formic_arena *arena = &ctx->arena;
    bool is_untouched = arena->next == scratch->next && arena->used == scratch->used;
    if (is_untouched || ctx->warnings.len != scratch->warnings || ctx->warning_capacity != scratch->warning_capacity)
        return;
    forget_tails(arena, scratch->next, (size_t)(scratch->end - scratch->next));
    pool_rewind(arena, &arena->chunks, scratch->last_chunk);
    pool_rewind(arena, &arena->blocks, scratch->last_block);
    arena->next = scratch->next;
    arena->end = scratch->end;
    arena->used = scratch->used;
    arena->chunk_size = scratch->chunk_size;
}

static formic_tail *tail_of(formic_arena *arena, const void *items, size_t size) {
    for (formic_tail *tail = arena->tails; tail < arena->tails + FORMIC_TAILS && size > 0; tail++)
        if (tail->start == items && (size_t)(tail->next - tail->start) == size)
            return tail;
    return NULL;
}

/* The tails are a cache, and losing one costs a copy of its sequence. So each is worth its size, above a floor that
 * rises to the worth of each one that is evicted: a long sequence outlasts many short ones, but not for ever. */
static formic_tail *tail_evict(formic_arena *arena) {
    formic_tail *cheapest = arena->tails;
    for (formic_tail *tail = arena->tails; tail < arena->tails + FORMIC_TAILS; tail++)
        if (tail->worth < cheapest->worth)
            cheapest = tail;
    arena->tail_floor = cheapest->worth;
    return cheapest;
}

/* Copies a sequence into `tail`, or into a new one if that is NULL. */
static formic_tail *tail_copy(formic_ctx *ctx, formic_tail *tail, const void *items, size_t size, uint64_t capacity) {
    uint8_t *start = formic_spend_on_bytes(ctx, size) ? formic_alloc(ctx, capacity, 1) : NULL;
    if (!start)
        return NULL;
    if (size > 0)
        memcpy(start, items, size);
    tail = tail ? tail : tail_evict(&ctx->arena);
    *tail = (formic_tail){.start = start, .next = start + size, .end = start + capacity, .owned = true};
    return tail;
}

static void *tail_use(const formic_arena *arena, formic_tail *tail) {
    tail->worth = arena->tail_floor + (size_t)(tail->next - tail->start);
    return tail->start;
}

void *formic_append(formic_ctx *ctx, const void *xs, size_t xs_len, const void *ys, size_t ys_len, size_t item_size) {
    size_t head = xs_len * item_size, added = ys_len * item_size;
    uint64_t size = (uint64_t)head + added;
    formic_tail *tail = tail_of(&ctx->arena, xs, head);
    if (!tail || added > (size_t)(tail->end - tail->next))
        tail = tail_copy(ctx, tail, xs, head, tail ? 2 * size : added < head ? size + size / 4 : size);
    if (!tail || !formic_spend_on_bytes(ctx, added))
        return NULL;
    if (added > 0)
        memcpy(tail->next, ys, added);
    tail->next += added;
    return tail_use(&ctx->arena, tail);
}

void *formic_own(formic_ctx *ctx, const void *items, size_t len, size_t item_size) {
    size_t size = len * item_size;
    formic_tail *tail = tail_of(&ctx->arena, items, size);
    if (!tail || !tail->owned)
        tail = tail_copy(ctx, tail, items, size, size);
    return tail ? tail_use(&ctx->arena, tail) : NULL;
}

void formic_share(formic_ctx *ctx, const void *items) {
    for (formic_tail *tail = ctx->arena.tails; tail < ctx->arena.tails + FORMIC_TAILS; tail++)
        if (!items || (uintptr_t)items - (uintptr_t)tail->start < (uintptr_t)tail->next - (uintptr_t)tail->start)
            tail->owned = false;
}

#endif
