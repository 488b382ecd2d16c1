/* integer.h: counting and turning the bits of an integer that is `bits` wide. A signed one may come sign-extended. */
#ifndef FORMIC_RUNTIME_INTEGER_H
#define FORMIC_RUNTIME_INTEGER_H

#include "src/runtime/number.h"

/* Whether LOG2, which is formic_highest_bit, has a value. */
static FORMIC_INLINE bool formic_has_log2(formic_ctx *ctx, uint64_t word, bool is_signed) {
    return FORMIC_HOLDS(is_signed ? (int64_t)word > 0 : word > 0,
                        formic_invalid(ctx, "expected a positive number for `log2`, found $A", word, 0));
}

static FORMIC_INLINE uint8_t formic_leading_zeros(uint64_t word, unsigned bits) {
    word &= formic_unsigned_max(bits);
    return (uint8_t)(word ? bits - 1 - formic_highest_bit(word) : bits);
}

static FORMIC_INLINE uint8_t formic_trailing_zeros(uint64_t word, unsigned bits) {
    return (uint8_t)(word ? formic_lowest_bit(word) : bits);
}

static FORMIC_INLINE uint8_t formic_count_ones(uint64_t word, unsigned bits) {
    word &= formic_unsigned_max(bits);
    word -= word >> 1 & 0x5555555555555555;
    word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
    return (uint8_t)(((word + (word >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56);
}

static FORMIC_INLINE uint64_t formic_rotate_left(uint64_t word, uint64_t by, unsigned bits) {
    return (word << by % bits | word >> (0 - by) % bits) & formic_unsigned_max(bits);
}

static FORMIC_INLINE uint64_t formic_rotate_right(uint64_t word, uint64_t by, unsigned bits) {
    return formic_rotate_left(word, 0 - by, bits);
}

#endif
