/* generated.h: what only generated decoders call. The interpreter has its own ways to do the same. */
#ifndef FORMIC_RUNTIME_GENERATED_H
#define FORMIC_RUNTIME_GENERATED_H

#include "src/runtime/number.h"
#include "src/runtime/reader.h"
#include "src/runtime/region.h"
#include "src/runtime/sites.h"
#include "src/runtime/text.h"

/* A spec may well test what cannot be otherwise, such as `x == x`: that is no fault in its decoder. */
#ifdef __GNUC__
#define FORMIC_ALLOW_FOREGONE_TESTS                                                                                    \
    _Pragma("GCC diagnostic ignored \"-Wtautological-compare\"") _Pragma("GCC diagnostic ignored \"-Wtype-limits\"")
#else

#define FORMIC_ALLOW_FOREGONE_TESTS
#endif

/* For the work of a spec in which that is linear in the input. It needs no limit, but a hosted caller may set one. */
static FORMIC_INLINE bool formic_tally(formic_ctx *ctx, uint64_t steps) {
    return !FORMIC_HOSTED || formic_spend(ctx, steps);
}

static FORMIC_INLINE bool formic_tally_bytes(formic_ctx *ctx, uint64_t size) {
    return !FORMIC_HOSTED || formic_spend_on_bytes(ctx, size);
}

/* formic_alloc, after a step of work for each item. */
static FORMIC_INLINE void *formic_alloc_paid(formic_ctx *ctx, uint64_t count, size_t item_size) {
    return formic_spend(ctx, count) ? formic_alloc(ctx, count, item_size) : NULL;
}

static FORMIC_INLINE void *formic_alloc_tallied(formic_ctx *ctx, uint64_t count, size_t item_size) {
    return formic_tally(ctx, count) ? formic_alloc(ctx, count, item_size) : NULL;
}

/* ---- Tables ---- */

#define FORMIC_TWICE(...) __VA_ARGS__, __VA_ARGS__

/* For those of layout.h. FORMIC_DESCRIBE(name, kind, type, further fields...) defines one. */
#define FORMIC_DESCRIBE(name, what, type, ...)                                                                         \
    static FORMIC_UNUSED const formic_layout name = {FORMIC_KIND_##what, .size = sizeof(type), __VA_ARGS__}
#define FORMIC_LAYOUT(kind) (&formic_layouts[FORMIC_KIND_##kind])
#define FORMIC_ROWS(field, type, ...)                                                                                  \
    .count = sizeof((const type[]){__VA_ARGS__}) / sizeof(type), .field = (const type[]) {                             \
        __VA_ARGS__                                                                                                    \
    }
#define FORMIC_PARTS(...) FORMIC_ROWS(parts, formic_part, __VA_ARGS__)
#define FORMIC_MEMBERS(...) FORMIC_ROWS(members, formic_member, __VA_ARGS__)
#define FORMIC_ITEMS(layout) FORMIC_PARTS({NULL, layout, 0, false}), .holds_pointers = true
/* A part that is not boxed, and has the name of its member. */
#define FORMIC_FIELD(type, name, layout)                                                                               \
    { #name, layout, offsetof(type, name), false }

/* ---- Guards ---- */

/* What a guard answers when it selects no branch. */
enum { FORMIC_CONTRADICTED = -1, FORMIC_INPUT_ENDS = -2 };

/* What a guard answers where the input does not start with `magic`. */
static FORMIC_INLINE int formic_no_magic(const uint8_t *at, const uint8_t *end, const void *magic, size_t len) {
    size_t left = formic_left(at, end);
    return left < len && formic_agree(at, magic, left) ? FORMIC_INPUT_ENDS : FORMIC_CONTRADICTED;
}

/* ---- Runs of fields that share one bounds check ---- */

static FORMIC_INLINE bool formic_lacks(const uint8_t *at, const uint8_t *end, size_t size) {
    return FORMIC_UNLIKELY(formic_left(at, end) < size);
}

static FORMIC_INLINE int8_t formic_i8(const uint8_t *at) {
    return (int8_t)formic_sign_extend(*at, 8);
}

static FORMIC_INLINE uint64_t formic_u40be(const uint8_t *at) {
    return (uint64_t)formic_u32be(at) << 8 | at[4];
}

static FORMIC_INLINE uint64_t formic_u40le(const uint8_t *at) {
    return (uint64_t)at[4] << 32 | formic_u32le(at);
}

/* ---- Tests of values, and hints ---- */

static FORMIC_INLINE bool formic_str_is(formic_str text, const char *literal, size_t len) {
    return formic_same_bytes(text.data, text.len, literal, len);
}

static FORMIC_INLINE bool formic_bytes_is(formic_bytes bytes, const char *literal, size_t len) {
    return formic_same_bytes(bytes.data, bytes.len, literal, len);
}

/* Where the next record starts is known only once this one has been read, so the processor cannot look ahead alone.
 * This fetches as many bytes as a record is likely to have, if none has fewer than `least`. */
static FORMIC_INLINE void formic_look_ahead(const uint8_t *at, size_t least) {
#if FORMIC_GNU && FORMIC_HOSTED
    enum { DISTANCE = 1024, LINE = 64, STRIDE = 4 * LINE, MOST = 2048 };
    uintptr_t ahead = (uintptr_t)at + DISTANCE;
    /* NOLINTBEGIN(performance-no-int-to-ptr): these may lie past the input, where pointer arithmetic may not go. */
    for (size_t i = 0; i / 4 < least && i < MOST; i += STRIDE) {
        __builtin_prefetch((const void *)(ahead + i));
        __builtin_prefetch((const void *)(ahead + i + LINE));
        __builtin_prefetch((const void *)(ahead + i + LINE + LINE));
        __builtin_prefetch((const void *)(ahead + i + LINE + LINE + LINE));
    }
    /* NOLINTEND(performance-no-int-to-ptr) */
#else
    (void)at, (void)least;
#endif
}

/* ---- Numbers and sequences ---- */

static FORMIC_INLINE int64_t formic_low_bits(uint64_t word, unsigned bits) {
    return formic_sign_extend(word & formic_unsigned_max(bits), bits);
}

/* Joins `count` sequences, each a pointer and a size_t. Returns their items, or NULL. */
FORMIC_API void *formic_concat(formic_ctx *ctx, const void *parts, size_t count, size_t item_size, size_t *len);

/* ---- Depth, streams and lazy values ---- */

/* A function that recurs starts with this, and calls formic_enter only if it does go deeper. */
static FORMIC_INLINE bool formic_has_depth(formic_ctx *ctx) {
    return FORMIC_HOLDS(ctx->depth_left > 0, formic_too_deep(ctx));
}

/* Returns the stream that there was. */
FORMIC_API const formic_stream *formic_switch_stream(formic_ctx *ctx, const formic_stream *stream);

/* Allocates `size` bytes that start with the head of a lazy value, or returns NULL. */
FORMIC_API void *formic_defer(formic_ctx *ctx, size_t size, bool (*read)(formic_ctx *, formic_lazy *),
                              const uint8_t *at, const uint8_t *end);
/* Ends the `read` of a lazy value, which stopped at `at` or failed, and gives its verdict. */
FORMIC_API bool formic_resumed(formic_lazy *lazy, const formic_stream *outer, const uint8_t *at);

#endif
