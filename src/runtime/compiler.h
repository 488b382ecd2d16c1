/* compiler.h: hints and built-ins of gcc and clang, each with a plain C11 stand-in. Define FORMIC_PORTABLE to use only
 * the stand-ins, and no vector code: the results are the same. */
#ifndef FORMIC_RUNTIME_COMPILER_H
#define FORMIC_RUNTIME_COMPILER_H

#include <string.h>

#include "src/runtime/formic.h"

#if defined(__GNUC__) && !defined(FORMIC_PORTABLE)
#define FORMIC_GNU 1
#else
#define FORMIC_GNU 0
#endif

#if FORMIC_GNU && defined(__x86_64__)
#define FORMIC_X86 1
#else
#define FORMIC_X86 0
#endif

#if FORMIC_GNU
#define FORMIC_COLD __attribute__((cold))
#define FORMIC_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define FORMIC_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#else
#define FORMIC_COLD
#define FORMIC_LIKELY(condition) (condition)
#define FORMIC_UNLIKELY(condition) (condition)
#endif

/* For functions that are handed the address of a cursor, which stays in a register only if they are inlined. */
#if FORMIC_GNU && defined(__OPTIMIZE__)
#define FORMIC_INLINE inline __attribute__((always_inline, unused))
#elif defined(__GNUC__)
#define FORMIC_INLINE inline __attribute__((unused))
#else
#define FORMIC_INLINE inline
#endif

/* The index of the lowest set bit of a word that has one. */
static FORMIC_INLINE unsigned formic_lowest_bit(uint64_t word) {
#if FORMIC_GNU
    return (unsigned)__builtin_ctzll(word);
#else
    unsigned index = 0;
    for (; !(word & 1); word >>= 1)
        index++;
    return index;
#endif
}

/* The index of the highest set bit, likewise. */
static FORMIC_INLINE unsigned formic_highest_bit(uint64_t word) {
#if FORMIC_GNU
    return 63 ^ (unsigned)__builtin_clzll(word);
#else
    unsigned index = 0;
    while (word >>= 1)
        index++;
    return index;
#endif
}

static FORMIC_INLINE bool formic_product_overflows(uint64_t a, uint64_t b, uint64_t *product) {
#if FORMIC_GNU
    return __builtin_mul_overflow(a, b, product);
#else
    *product = a * b;
    return a != 0 && b > UINT64_MAX / a;
#endif
}

static FORMIC_INLINE bool formic_host_is_little_endian(void) {
    const uint16_t one = 1;
    uint8_t first;
    memcpy(&first, &one, 1);
    return first == 1;
}

#endif
