/* memory_fixed.c: the arena of a freestanding build, which is the caller's memory and no more. */
#include "src/runtime/memory.h"

#if !FORMIC_HOSTED

void formic_reset(formic_ctx *ctx) {
    ctx->arena = (formic_arena){NULL, NULL, NULL};
    ctx->warnings.items = NULL;
    ctx->warnings.len = ctx->warning_capacity = 0;
}

void formic_free(formic_ctx *ctx) {
    formic_reset(ctx);
}

void *formic_allocate(formic_ctx *ctx, size_t size) {
    formic_arena *arena = &ctx->arena;
    size_t skipped = (size_t)(0 - (uintptr_t)ctx->memory) & 7, room = ctx->memory_size;
    if (!arena->next && ctx->memory && room > skipped) {
        room = ctx->limits.memory && ctx->limits.memory < room - skipped ? (size_t)ctx->limits.memory : room - skipped;
        arena->next = (uint8_t *)ctx->memory + skipped;
        arena->end = arena->next + (room & ~(size_t)7);
    }
    uint8_t *items = arena->next;
    if (size > (uintptr_t)arena->end - (uintptr_t)items) {
        formic_out_of_memory(ctx);
        return NULL;
    }
    if (!items)
        return arena; /* Somewhere for an empty sequence to point. */
    arena->next += formic_round_up(size);
    return items;
}

/* The last thing in the arena grows where it is. Anything else moves, to twice its size if there is room for that. */
void *formic_grow(formic_ctx *ctx, void *items, size_t *capacity, uint64_t needed, size_t item_size) {
    formic_arena *arena = &ctx->arena;
    size_t old_size = *capacity * item_size;
    bool is_last = old_size > 0 && (uint8_t *)items + formic_round_up(old_size) == arena->next;
    if (is_last)
        arena->next = items;
    else if (needed < 2 * *capacity && old_size <= ((uintptr_t)arena->end - (uintptr_t)arena->next) / 4)
        needed = 2 * *capacity;
    void *grown = formic_alloc(ctx, needed, item_size);
    if (!grown && is_last)
        arena->next += formic_round_up(old_size);
    if (grown && !is_last && old_size > 0)
        memcpy(grown, items, old_size);
    if (grown)
        *capacity = (size_t)needed;
    return grown;
}

void formic_shrink_to(formic_ctx *ctx, const formic_extent *extent) {
    ctx->arena.next = extent->next;
    ctx->arena.end = extent->end;
}

#endif
