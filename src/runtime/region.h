/* region.h: takes back the memory that the turns of a loop no longer need.
 *
 * A region is all that the arena has given out since some moment. If nothing that a turn passes on can point into it,
 * formic_release takes it all back. Otherwise formic_collect keeps what the loop's state and items reach, and moves
 * that together, with the warnings. The bytes of an `output` and what a lazy value has read lie in the arena too, and
 * no root reaches them. If there are more of either, the region is kept whole and a new one starts, as one does after
 * the warnings that formic_release keeps. For that, each function takes the capacity of the nearest output, or 0.
 * Neither can fail. */
#ifndef FORMIC_RUNTIME_REGION_H
#define FORMIC_RUNTIME_REGION_H

#include "src/runtime/buffer.h"
#include "src/runtime/layout.h"

/* In bytes: the least that is allocated between two collections. The tests have them come as often as they can. */
#ifdef FORMIC_STRESS
enum { FORMIC_LEAST_GARBAGE = 1 };
#else
#define FORMIC_LEAST_GARBAGE (FORMIC_HOSTED ? 64ul << 10 : 256ul)
#endif

typedef struct {
    formic_extent start;
    const formic_buffer *buffer;
    size_t warnings, warning_capacity, output_capacity, forced;
    size_t old_items; /* of the loop's, which point only to older memory */
    uint64_t due;     /* what formic_allocated will give when it is time to collect */
    unsigned pause, pauses_left;
} formic_region;

static FORMIC_INLINE formic_region formic_region_here(const formic_ctx *ctx, size_t output_capacity, size_t old_items) {
    return (formic_region){
        .start = formic_extent_of(ctx),
        .buffer = ctx->arena.buffer,
        .warnings = ctx->warnings.len,
        .warning_capacity = ctx->warning_capacity,
        .output_capacity = output_capacity,
        .forced = ctx->forced,
        .old_items = old_items,
        .due = formic_allocated(ctx) + formic_allowance(ctx, FORMIC_LEAST_GARBAGE),
    };
}

FORMIC_API void formic_release_slowly(formic_ctx *ctx, formic_region *region, size_t output_capacity);

static FORMIC_INLINE void formic_release(formic_ctx *ctx, formic_region *region, size_t output_capacity) {
    if (!formic_extent_is_current(ctx, &region->start))
        formic_release_slowly(ctx, region, output_capacity);
}

static FORMIC_INLINE bool formic_region_is_full(const formic_ctx *ctx, const formic_region *region) {
    return FORMIC_UNLIKELY(formic_allocated(ctx) >= region->due);
}

/* Values that lie outside the region, and may point into it. There are none if `layout` is NULL. */
typedef struct {
    const formic_layout *layout;
    void *values;
    size_t count;
} formic_roots;

typedef struct {
    uint64_t cost; /* as a number of bytes */
    bool was_in_vain;
} formic_compaction;

/* Keeps of a region only what the roots reach. `has_state` says that what they reach now may die later. */
FORMIC_API formic_compaction formic_compact(formic_ctx *ctx, formic_region *region, const formic_roots *roots,
                                            size_t count, bool has_state);
/* What formic_allocated will give once enough has been allocated to pay for another such compaction. */
FORMIC_API uint64_t formic_next_due(const formic_ctx *ctx, uint64_t cost);

/* Its time is paid for by what has been allocated since it last ran. No root may hold a lazy value. */
FORMIC_API FORMIC_COLD void formic_collect(formic_ctx *ctx, formic_region *region, size_t output_capacity,
                                           formic_roots state, formic_roots items);

#endif
