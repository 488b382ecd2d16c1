/* output.h: the bytes that `emit` and its kin append. Each returns false once it has recorded a failure. */
#ifndef FORMIC_RUNTIME_OUTPUT_H
#define FORMIC_RUNTIME_OUTPUT_H

#include "src/runtime/digest.h"
#include "src/runtime/read.h"

/* Where the bytes go that an output does not keep. */
typedef struct {
    uint64_t window; /* how many it does keep */
    formic_hasher *hash;
    bool sinks;
    formic_digest digest; /* its size counts the bytes that have gone */
} formic_drain;

/* To backtrack, keep `len` and put it back. Nothing backtracks in an output that drains. */
typedef struct {
    uint8_t *data;
    size_t len, capacity;
    uint64_t window; /* as the spec states it */
    formic_drain *drain;
} formic_output;

/* A copy may write this far past its end, so that it can move whole words. */
enum { FORMIC_COPY_SLACK = 32 };

/* `hash` may be NULL. */
static FORMIC_INLINE formic_drain formic_drain_open(uint64_t window, formic_hasher *hash, bool sinks) {
    return (formic_drain){window, hash, sinks, {0, {0}}};
}

/* `drain` may be NULL. */
static FORMIC_INLINE formic_output formic_output_open(uint64_t window, formic_drain *drain) {
    return (formic_output){formic_nothing(), 0, 0, window, drain};
}

/* Drains the rest. What it gives has the length of all the bytes, and is otherwise only for formic_digest_of. */
FORMIC_API bool formic_drain_close(formic_ctx *ctx, formic_output output, formic_bytes *drained);

static FORMIC_INLINE uint64_t formic_digest_of(formic_bytes drained) {
    uint64_t checksum;
    memcpy(&checksum, drained.data, sizeof checksum);
    return checksum;
}

static FORMIC_INLINE formic_bytes formic_output_close(formic_ctx *ctx, const formic_output *output) {
    formic_trim(ctx, output->data, output->len, output->capacity, 1);
    return (formic_bytes){output->data, output->len};
}

/* The output, with room for `size` more bytes; or one with no data, after a failure. It goes by value, so that the
 * caller's may stay in registers. */
FORMIC_API formic_output formic_output_grow(formic_ctx *ctx, formic_output output, uint64_t size);

static FORMIC_INLINE bool formic_output_reserve(formic_ctx *ctx, formic_output *output, uint64_t size) {
    if (FORMIC_LIKELY(size <= output->capacity - output->len))
        return true;
    formic_output grown = formic_output_grow(ctx, *output, size);
    if (!grown.data)
        return false;
    *output = grown;
    return true;
}

static FORMIC_INLINE bool formic_within_window(formic_ctx *ctx, const formic_output *output, uint64_t distance) {
    return FORMIC_LIKELY(distance <= output->window) ||
           (formic_invalid(ctx, "expected a distance within the window of $a byte$p, found $b", output->window,
                           distance),
            false);
}

static FORMIC_INLINE bool formic_emit(formic_ctx *ctx, formic_output *output, uint8_t byte) {
    if (!formic_output_reserve(ctx, output, 1))
        return false;
    output->data[output->len++] = byte;
    return true;
}

/* Moves fewer than FORMIC_COPY_SLACK bytes with no branch. It reads them all first, and no more lines than it must. */
static FORMIC_INLINE void formic_move_block(uint8_t *to, const uint8_t *from, size_t length) {
    uint8_t first[16], second[16];
    memcpy(first, from, 16);
    memcpy(second, from + (length & 16), 16);
    memcpy(to, first, 16);
    memcpy(to + (length & 16), second, 16);
}

static FORMIC_INLINE bool formic_fits_block(const formic_output *output, uint64_t length) {
    return FORMIC_HOSTED && length < FORMIC_COPY_SLACK && output->capacity - output->len >= FORMIC_COPY_SLACK;
}

/* `is_padded` says that FORMIC_COPY_SLACK bytes may be read from their start. */
static FORMIC_INLINE bool formic_emit_padded(formic_ctx *ctx, formic_output *output, formic_bytes bytes,
                                             bool is_padded) {
    if (FORMIC_LIKELY(is_padded && formic_fits_block(output, bytes.len)))
        formic_move_block(output->data + output->len, bytes.data, bytes.len);
    else if (!formic_output_reserve(ctx, output, bytes.len) || !formic_spend_on_bytes(ctx, bytes.len))
        return false;
    else if (bytes.len > 0)
        memcpy(output->data + output->len, bytes.data, bytes.len);
    output->len += bytes.len;
    return true;
}

static FORMIC_INLINE bool formic_emit_bytes(formic_ctx *ctx, formic_output *output, formic_bytes bytes) {
    return formic_emit_padded(ctx, output, bytes, formic_is_padded(ctx, bytes.data));
}

/* For bytes that are a part of `whole`. */
static FORMIC_INLINE bool formic_emit_part(formic_ctx *ctx, formic_output *output, formic_bytes part,
                                           formic_bytes whole) {
    return formic_emit_padded(ctx, output, part, whole.len - (size_t)(part.data - whole.data) >= FORMIC_COPY_SLACK);
}

/* Writes `length` bytes at `to`, each the same as the one `distance` before it. */
FORMIC_API void formic_repeat_bytes(uint8_t *to, size_t distance, size_t length);

static FORMIC_INLINE bool formic_emit_copy(formic_ctx *ctx, formic_output *output, uint64_t distance, uint64_t length) {
    if (FORMIC_UNLIKELY(distance - 1 >= output->len)) {
        formic_invalid(ctx, "expected a distance within the $a byte$p of output, found $b",
                       output->len + (output->drain ? output->drain->digest.size : 0), distance);
        return false;
    }
    if (FORMIC_LIKELY(distance >= length && formic_fits_block(output, length)))
        formic_move_block(output->data + output->len, output->data + output->len - distance, (size_t)length);
    else if (formic_output_reserve(ctx, output, length) && formic_spend_on_bytes(ctx, length))
        formic_repeat_bytes(output->data + output->len, (size_t)distance, (size_t)length);
    else
        return false;
    output->len += (size_t)length;
    return true;
}

#endif
