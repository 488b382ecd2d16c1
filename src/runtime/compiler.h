/* compiler.h: hints and built-ins of gcc and clang, each with a plain C11 stand-in. Define FORMIC_PORTABLE to use only
 * the stand-ins, and no vector code: the results are the same. */
#ifndef FORMIC_RUNTIME_COMPILER_H
#define FORMIC_RUNTIME_COMPILER_H

#include <limits.h>

#include "src/runtime/formic.h"

#if defined(__GNUC__) && !defined(FORMIC_PORTABLE)
#define FORMIC_GNU 1
#else
#define FORMIC_GNU 0
#endif

#if INT_MAX < 0x7fffffff
#error "a Formic decoder needs an `int` of at least 32 bits"
#endif

/* All that a freestanding build takes from the C library. There, only a built-in is inlined. */
#if FORMIC_HOSTED
#include <string.h>
#elif defined(__GNUC__)
#undef memcpy
#undef memset
#undef memcmp
#undef memmove
#define memcpy __builtin_memcpy
#define memset __builtin_memset
#define memcmp __builtin_memcmp
#define memmove __builtin_memmove
#else
void *memcpy(void *to, const void *from, size_t size);
void *memset(void *to, int byte, size_t size);
int memcmp(const void *a, const void *b, size_t size);
void *memmove(void *to, const void *from, size_t size);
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

/* FORMIC_PRIVATE is for a function in a header that is not worth inlining. FORMIC_UNUSED is for what may not be needed.
 */
#ifdef __GNUC__
#define FORMIC_UNUSED __attribute__((unused))
#define FORMIC_PRIVATE static __attribute__((noinline, unused))
#else
#define FORMIC_UNUSED
#define FORMIC_PRIVATE static inline
#endif

/* For a function that records a failure. A freestanding build keeps no message, so once such a function is inlined,
 * its words and whatever it was given for them are gone. */
#if FORMIC_HOSTED
#define FORMIC_RECORDER FORMIC_PRIVATE FORMIC_COLD
#else
#define FORMIC_RECORDER static FORMIC_INLINE
#endif

/* The first `byte` among `size`, or NULL. */
static FORMIC_INLINE const uint8_t *formic_find_byte(const uint8_t *at, uint8_t byte, size_t size) {
#if FORMIC_HOSTED
    return memchr(at, byte, size);
#else
    for (; size > 0; size--, at++)
        if (*at == byte)
            return at;
    return NULL;
#endif
}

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
    if (!FORMIC_HOSTED && (a | b) <= UINT16_MAX) { /* Ranges often show this, and then no wide product is left. */
        *product = (uint32_t)a * (uint32_t)b;
        return false;
    }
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
