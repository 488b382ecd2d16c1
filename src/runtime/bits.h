/* bits.h: bit mode. `msb` says that the most significant bit of each byte comes first. A function
 * that returns false has recorded the failure, and has consumed nothing.
 *
 * In bit mode, `pos` and `remaining` count from the byte that holds the next bit. */
#ifndef FORMIC_RUNTIME_BITS_H
#define FORMIC_RUNTIME_BITS_H

#include "src/runtime/read.h"

/* `buffer` holds the `count` bits before `at`, at its top if `msb` and else at its bottom. Its other bits are zeros, or
 * the bits that come next. To backtrack, keep a copy. */
typedef struct {
    uint64_t buffer;
    size_t count;
    const uint8_t *at, *end;
} formic_bits;

static FORMIC_INLINE formic_bits formic_bits_open(const uint8_t *at, const uint8_t *end) {
    return (formic_bits){0, 0, at, end};
}

/* Where bytes go on, once the rest of a part-read byte is dropped. */
static FORMIC_INLINE const uint8_t *formic_bits_close(const formic_bits *bits) {
    return bits->at - bits->count / 8;
}

/* The byte that holds the next bit. */
static FORMIC_INLINE const uint8_t *formic_bits_byte(const formic_bits *bits) {
    return bits->at - (bits->count + 7) / 8;
}

static FORMIC_INLINE uint64_t formic_bits_left(const formic_bits *bits) {
    return 8 * (uint64_t)formic_left(bits->at, bits->end) + bits->count;
}

/* The `size` bytes that are left, fewer than 8, as the start of a word. */
FORMIC_API uint64_t formic_last_bytes(const uint8_t *at, size_t size, bool msb);

/* Tops the buffer up to at least 56 bits, or to all that are left. */
static FORMIC_INLINE void formic_refill(formic_bits *bits, bool msb) {
    size_t left = formic_left(bits->at, bits->end), taken = (63 - bits->count) / 8;
    if (FORMIC_LIKELY(left >= 8)) {
        bits->buffer |= msb ? formic_u64be(bits->at) >> bits->count : formic_u64le(bits->at) << bits->count;
        bits->count |= 56;
    } else {
        uint64_t word = formic_last_bytes(bits->at, left, msb);
        bits->buffer |= msb ? word >> bits->count : word << bits->count;
        taken = left < taken ? left : taken;
        bits->count += 8 * taken;
    }
    bits->at += taken;
}

/* Takes `n` bits that the buffer holds. */
static FORMIC_INLINE uint64_t formic_take(formic_bits *bits, size_t n, bool msb) {
    uint64_t before = bits->buffer;
    bits->buffer = msb ? before << n : before >> n;
    bits->count -= n;
    return msb ? (before << n | before >> (0 - n) % 64) ^ bits->buffer : before & ((UINT64_C(1) << n) - 1);
}

/* BITS and FLAG. */
static FORMIC_INLINE bool formic_read_bits(formic_ctx *ctx, formic_bits *bits, uint64_t n, bool msb, uint64_t *out) {
    if (FORMIC_UNLIKELY(n > bits->count)) {
        if (n > 64 || n > formic_bits_left(bits)) {
            formic_too_few_bits(ctx, bits->end, n, formic_bits_left(bits));
            return false;
        }
        formic_refill(bits, msb);
        if (n > 56) {
            uint64_t first = formic_take(bits, 32, msb);
            formic_refill(bits, msb);
            uint64_t second = formic_take(bits, (size_t)n - 32, msb);
            *out = msb ? first << (n - 32) | second : second << 32 | first;
            return true;
        }
    }
    *out = formic_take(bits, (size_t)n, msb);
    return true;
}

static FORMIC_INLINE bool formic_read_signed_bits(formic_ctx *ctx, formic_bits *bits, uint64_t n, bool msb,
                                                  int64_t *out) {
    uint64_t word = 0;
    if (!formic_read_bits(ctx, bits, n, msb, &word))
        return false;
    *out = formic_signed_field(word, n);
    return true;
}

/* Counts the bits of zero from `at` up to a one. Returns UINT64_MAX after a failure. */
FORMIC_API uint64_t formic_count_zeros(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, bool msb);

/* How many zeros a buffer starts with, up to 63. */
static FORMIC_INLINE unsigned formic_opening_zeros(uint64_t buffer, bool msb) {
    return msb ? 63 - formic_highest_bit(buffer | 1) : formic_lowest_bit(buffer | UINT64_C(1) << 63);
}

static FORMIC_INLINE bool formic_unary(formic_ctx *ctx, formic_bits *bits, bool msb, uint64_t *out) {
    uint64_t zeros = formic_opening_zeros(bits->buffer, msb);
    if (FORMIC_LIKELY(zeros < bits->count)) {
        formic_take(bits, (size_t)zeros + 1, msb);
    } else {
        uint64_t beyond = formic_count_zeros(ctx, bits->at, bits->end, msb);
        if (beyond == UINT64_MAX)
            return false;
        zeros = bits->count + beyond;
        *bits = formic_bits_open(bits->at + beyond / 8, bits->end);
        formic_refill(bits, msb);
        formic_take(bits, (size_t)(beyond % 8) + 1, msb);
    }
    *out = zeros;
    return true;
}

/* A copy of some bytes from last to first, as for bits that are read backwards. */
FORMIC_API bool formic_reverse_bytes(formic_ctx *ctx, formic_bytes bytes, formic_bytes *out);

/* Whether there is room for `count` items of at least `width` bits, which is above 0. */
static FORMIC_INLINE bool formic_need_bit_items(formic_ctx *ctx, const formic_bits *bits, uint64_t count,
                                                uint64_t width) {
    uint64_t size;
    if (FORMIC_LIKELY(!formic_product_overflows(count, width, &size) && size <= formic_bits_left(bits)))
        return true;
    formic_too_many_items(ctx, bits->end, count, formic_bits_left(bits), "bit");
    return false;
}

#endif
