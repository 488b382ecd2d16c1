/* vector.h: loops over long runs of bytes, for the processors that turn out to have AVX2 or NEON.
 *
 * Each takes as many whole blocks as it can and returns how many bytes that was, which is 0 on any other processor.
 * Its caller goes on from there in portable code, which also finds and reports every error. */
#ifndef FORMIC_RUNTIME_VECTOR_H
#define FORMIC_RUNTIME_VECTOR_H

#include "src/runtime/compiler.h"

/* Without optimisation the loops would be slow, and their headers are slow to compile, so they are then left out. */
#if FORMIC_GNU && FORMIC_HOSTED && defined(__OPTIMIZE__) &&                                                            \
    ((defined(__clang__) && __clang_major__ >= 10) || __GNUC__ >= 11)
#define FORMIC_VECTORS 1
#else
#define FORMIC_VECTORS 0
#endif

#if FORMIC_VECTORS && defined(__x86_64__) && defined(__SSE2__)
#define FORMIC_AVX2 1
#else
#define FORMIC_AVX2 0
#endif

#if FORMIC_VECTORS && defined(__AARCH64EL__) && defined(__ARM_NEON)
#define FORMIC_NEON 1
#else
#define FORMIC_NEON 0
#endif

/* A shorter run is not worth the call. */
enum { FORMIC_VECTOR_LEAST = 64 };
#define FORMIC_WORTH_VECTORS(size) (FORMIC_HOSTED && (size) >= FORMIC_VECTOR_LEAST)
/* Output of this size would not stay in the cache, so it is written past it, which spares reading each line first. */
enum { FORMIC_VECTOR_STREAMED = 8 << 20 };

/* Copies numbers of 2, 4 or 8 bytes, and reverses each. */
FORMIC_API size_t formic_vector_swap(uint8_t *to, const uint8_t *from, size_t size, size_t width);
/* These stop before the first block that has a wrong byte. The second starts and stops between characters. */
FORMIC_API size_t formic_vector_ascii(const uint8_t *data, size_t size);
FORMIC_API size_t formic_vector_utf8(const uint8_t *data, size_t size);
/* Of `places` places, passes those that lack the first or the last byte of `opening`. All of it may be read at each. */
FORMIC_API size_t formic_vector_search(const uint8_t *data, size_t places, formic_bytes opening);
/* Writes 16 bytes that have the CRC-32 of all that it took, if they start from a state of 0, and it from `state`. */
FORMIC_API size_t formic_vector_crc32(const uint8_t *data, size_t size, uint32_t state, uint8_t folded[16]);
/* Adds to the two sums of Adler-32. It takes at most FORMIC_ADLER_RUN bytes, so neither overflows. */
FORMIC_API size_t formic_vector_adler32(const uint8_t *data, size_t size, uint32_t *low, uint32_t *high);
enum { FORMIC_ADLER_RUN = 5536 };

#endif
