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
    uintptr_t start = (uintptr_t)ctx->memory, end = (start + ctx->memory_size) & ~(uintptr_t)7;
    uintptr_t next = arena->next ? (uintptr_t)arena->next : (start + 7) & ~(uintptr_t)7;
    if (size == 0)
        return arena; /* Somewhere for an empty sequence to point. */
    if (next > end || size > end - next) {
        formic_out_of_memory(ctx);
        return NULL;
    }
    uint8_t *items = (uint8_t *)ctx->memory + (next - start);
    arena->next = items + formic_round_up(size);
    arena->end = items + (end - next);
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
