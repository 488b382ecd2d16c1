/* vector_avx2.c: each kernel is compiled for its own instructions, so the rest of a decoder runs on any x86-64. */
#include "src/runtime/vector.h"

#if FORMIC_AVX2

#include <immintrin.h>

#define FORMIC_KERNEL __attribute__((target("avx2,pclmul")))
#define FORMIC_WIDE_CLMUL __attribute__((target("avx2,pclmul,vpclmulqdq")))
#define FORMIC_RUN_KERNEL(call) (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("pclmul") ? call : 0)

FORMIC_KERNEL static inline __m256i block_at(const uint8_t *at) {
    return _mm256_loadu_si256((const void *)at);
}

FORMIC_KERNEL static inline __m256i block_of(uint8_t byte) {
    return _mm256_set1_epi8((char)byte);
}

FORMIC_KERNEL static inline __m256i bytes_equal(__m256i block, uint8_t byte) {
    return _mm256_cmpeq_epi8(block, block_of(byte));
}

FORMIC_KERNEL static inline __m256i bytes_from(__m256i block, uint8_t least) {
    return _mm256_cmpeq_epi8(_mm256_max_epu8(block, block_of(least)), block);
}

FORMIC_KERNEL static size_t swap_blocks(uint8_t *to, const uint8_t *from, size_t size, size_t width) {
    __m128i in_order = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    __m256i order = _mm256_broadcastsi128_si256(in_order) ^ block_of((uint8_t)(width - 1));
    bool streams = size >= FORMIC_VECTOR_STREAMED && (uintptr_t)to % width == 0;
    size_t i = 0;
    for (size_t end = streams ? 64 : size; end - i >= 64; i += 64) {
        __m256i first = block_at(from + i), second = block_at(from + i + 32);
        _mm256_storeu_si256((void *)(to + i), _mm256_shuffle_epi8(first, order));
        _mm256_storeu_si256((void *)(to + i + 32), _mm256_shuffle_epi8(second, order));
    }
    if (!streams)
        return i;
    for (i -= (uintptr_t)to % 64; size - i >= 64; i += 64) {
        __m256i first = block_at(from + i), second = block_at(from + i + 32);
        _mm256_stream_si256((void *)(to + i), _mm256_shuffle_epi8(first, order));
        _mm256_stream_si256((void *)(to + i + 32), _mm256_shuffle_epi8(second, order));
    }
    _mm_sfence();
    return i;
}

FORMIC_KERNEL static size_t ascii_blocks(const uint8_t *data, size_t size) {
    size_t i = 0;
    while (size - i >= 64 && !_mm256_movemask_epi8(block_at(data + i) | block_at(data + i + 32)))
        i += 64;
    return i;
}

/* Holds each of 32 bytes to the three before it. */
FORMIC_KERNEL static inline bool is_utf8_block(const uint8_t *at) {
    __m256i here = block_at(at), lead = block_at(at - 1), third = block_at(at - 3);
    if (!_mm256_movemask_epi8(here | third))
        return true;
    __m256i must_continue = bytes_from(lead, 0xc0) | bytes_from(block_at(at - 2), 0xe0) | bytes_from(third, 0xf0);
    __m256i continues = bytes_equal(here & block_of(0xc0), 0x80);
    __m256i from_90 = bytes_from(here, 0x90), from_a0 = bytes_from(here, 0xa0);
    __m256i overlong = bytes_equal(here & block_of(0xfe), 0xc0) | (bytes_equal(lead, 0xe0) & ~from_a0) |
                       (bytes_equal(lead, 0xf0) & ~from_90);
    __m256i surrogate = bytes_equal(lead, 0xed) & from_a0;
    __m256i too_large = bytes_from(here, 0xf5) | (bytes_equal(lead, 0xf4) & from_90);
    return !_mm256_movemask_epi8((must_continue ^ continues) | overlong | surrogate | too_large);
}

FORMIC_KERNEL static size_t utf8_blocks(const uint8_t *data, size_t size) {
    uint8_t first[3 + 32] = {0};
    if (size < 32 || !is_utf8_block(memcpy(first + 3, data, 32)))
        return 0;
    size_t i = 32;
    while (size - i >= 32 && is_utf8_block(data + i))
        i += 32;
    /* The last character may go on past the last block. */
    do
        i--;
    while ((data[i] & 0xc0) == 0x80);
    return i;
}

FORMIC_KERNEL static size_t search_blocks(const uint8_t *data, size_t places, formic_bytes opening) {
    size_t i = 0, last = opening.len - 1;
    for (; places - i >= 32; i += 32) {
        __m256i found = bytes_equal(block_at(data + i), opening.data[0]) &
                        bytes_equal(block_at(data + i + last), opening.data[last]);
        uint32_t mask = (uint32_t)_mm256_movemask_epi8(found);
        if (mask)
            return i + formic_lowest_bit(mask);
    }
    return i;
}

/* ---- CRC-32. Multiplying by x^n, modulo its polynomial, moves 16 bytes n bits onward without changing the result, so
 * they can be added to the bytes that are there. A pair of factors is x^(n + 31) and x^(n - 33), bit-reversed. ---- */

FORMIC_KERNEL static inline __m128i crc_lane_at(const uint8_t *at) {
    return _mm_loadu_si128((const void *)at);
}

FORMIC_KERNEL static inline __m128i crc_fold(__m128i lane, __m128i factors, const uint8_t *onto) {
    return _mm_clmulepi64_si128(lane, factors, 0x00) ^ _mm_clmulepi64_si128(lane, factors, 0x11) ^ crc_lane_at(onto);
}

FORMIC_WIDE_CLMUL static inline __m256i crc_fold_pair(__m256i lanes, __m256i factors, const uint8_t *onto) {
    return _mm256_clmulepi64_epi128(lanes, factors, 0x00) ^ _mm256_clmulepi64_epi128(lanes, factors, 0x11) ^
           block_at(onto);
}

/* These fold `window`, which stands for the first 128 bytes, onto each further 128. */
FORMIC_WIDE_CLMUL static void crc_slide_wide(uint8_t *window, const uint8_t *at, const uint8_t *end, __m128i pair) {
    __m256i factors = _mm256_broadcastsi128_si256(pair);
    __m256i lanes[] = {block_at(window), block_at(window + 32), block_at(window + 64), block_at(window + 96)};
    for (; at < end; at += 128)
#pragma GCC unroll 4
        for (size_t i = 0; i < 4; i++)
            lanes[i] = crc_fold_pair(lanes[i], factors, at + 32 * i);
    memcpy(window, lanes, sizeof lanes);
}

FORMIC_KERNEL static void crc_slide(uint8_t *window, const uint8_t *at, const uint8_t *end, __m128i factors) {
    __m128i lanes[8];
    memcpy(lanes, window, sizeof lanes);
    for (; at < end; at += 128)
#pragma GCC unroll 8
        for (size_t i = 0; i < 8; i++)
            lanes[i] = crc_fold(lanes[i], factors, at + 16 * i);
    memcpy(window, lanes, sizeof lanes);
}

FORMIC_KERNEL static size_t crc_blocks(const uint8_t *data, size_t size, uint32_t state, uint8_t folded[16]) {
    enum { LEAST_FOR_WIDE = 1024 };
    const __m128i by_128_bytes = _mm_set_epi64x(0x910eeec1, 0x33fff533);
    const __m128i by_16_bytes = _mm_set_epi64x(0xccaa009e, 0xae689191);
    if (size < 16)
        return 0;
    __m128i lane = crc_lane_at(data) ^ _mm_cvtsi32_si128((int)state);
    size_t i = 16;
    if (size >= 256) {
        uint8_t window[128];
        memcpy(window, &lane, 16);
        memcpy(window + 16, data + 16, 112);
        i = size / 128 * 128;
        bool wide = size >= LEAST_FOR_WIDE && __builtin_cpu_supports("vpclmulqdq");
        (wide ? crc_slide_wide : crc_slide)(window, data + 128, data + i, by_128_bytes);
        lane = crc_lane_at(window);
        for (size_t j = 16; j < 128; j += 16)
            lane = crc_fold(lane, by_16_bytes, window + j);
    }
    for (; size - i >= 16; i += 16)
        lane = crc_fold(lane, by_16_bytes, data + i);
    memcpy(folded, &lane, 16);
    return i;
}

/* ---- Adler-32. Each byte counts in the high sum once for each place from it to the end. ---- */

FORMIC_KERNEL static inline uint32_t lanes_total(__m256i lanes) {
    uint32_t words[8], total = 0;
    memcpy(words, &lanes, sizeof words);
    for (size_t i = 0; i < 8; i++)
        total += words[i];
    return total;
}

FORMIC_KERNEL static size_t adler_blocks(const uint8_t *data, size_t size, uint32_t *low, uint32_t *high) {
    const __m256i weights = _mm256_setr_epi8(32, 31, 30, 29, 28, 27, 26, 25, 24, 23, 22, 21, 20, 19, 18, 17, 16, 15, 14,
                                             13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1);
    const __m256i zero = _mm256_setzero_si256(), ones = _mm256_set1_epi16(1);
    __m256i sums = zero, earlier_sums = zero, weighted = zero;
    size = size < FORMIC_ADLER_RUN ? size / 32 * 32 : FORMIC_ADLER_RUN;
    for (size_t i = 0; i < size; i += 32) {
        __m256i block = block_at(data + i);
        earlier_sums = _mm256_add_epi32(earlier_sums, sums);
        sums = _mm256_add_epi32(sums, _mm256_sad_epu8(block, zero));
        weighted = _mm256_add_epi32(weighted, _mm256_madd_epi16(_mm256_maddubs_epi16(block, weights), ones));
    }
    *high += *low * (uint32_t)size + 32 * lanes_total(earlier_sums) + lanes_total(weighted);
    *low += lanes_total(sums);
    return size;
}

size_t formic_vector_swap(uint8_t *to, const uint8_t *from, size_t size, size_t width) {
    return FORMIC_RUN_KERNEL(swap_blocks(to, from, size, width));
}

size_t formic_vector_ascii(const uint8_t *data, size_t size) {
    return FORMIC_RUN_KERNEL(ascii_blocks(data, size));
}

size_t formic_vector_utf8(const uint8_t *data, size_t size) {
    return FORMIC_RUN_KERNEL(utf8_blocks(data, size));
}

size_t formic_vector_search(const uint8_t *data, size_t places, formic_bytes opening) {
    return FORMIC_RUN_KERNEL(search_blocks(data, places, opening));
}

size_t formic_vector_crc32(const uint8_t *data, size_t size, uint32_t state, uint8_t folded[16]) {
    return FORMIC_RUN_KERNEL(crc_blocks(data, size, state, folded));
}

size_t formic_vector_adler32(const uint8_t *data, size_t size, uint32_t *low, uint32_t *high) {
    return FORMIC_RUN_KERNEL(adler_blocks(data, size, low, high));
}

#endif
