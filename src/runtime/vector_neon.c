/* vector_neon.c: every AArch64 processor has NEON. Whether it has the CRC instructions is asked at run time. */
#include "src/runtime/vector.h"

#if FORMIC_NEON

#include <arm_neon.h>

#ifdef __ARM_FEATURE_CRC32
#define FORMIC_HAS_CRC true
#elif defined(__linux__)
#include <sys/auxv.h>
#define FORMIC_HAS_CRC (getauxval(AT_HWCAP) & HWCAP_CRC32)
#else
#define FORMIC_HAS_CRC false
#endif

static inline uint8x16_t bytes_equal(uint8x16_t block, uint8_t byte) {
    return vceqq_u8(block, vdupq_n_u8(byte));
}

static inline uint8x16_t bytes_from(uint8x16_t block, uint8_t least) {
    return vcgeq_u8(block, vdupq_n_u8(least));
}

size_t formic_vector_swap(uint8_t *to, const uint8_t *from, size_t size, size_t width) {
    static const uint8_t in_order[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    uint8x16_t order = vld1q_u8(in_order) ^ vdupq_n_u8((uint8_t)(width - 1));
    size_t i = 0;
    for (; size - i >= 32; i += 32) {
        uint8x16_t first = vld1q_u8(from + i), second = vld1q_u8(from + i + 16);
        vst1q_u8(to + i, vqtbl1q_u8(first, order));
        vst1q_u8(to + i + 16, vqtbl1q_u8(second, order));
    }
    return i;
}

size_t formic_vector_ascii(const uint8_t *data, size_t size) {
    size_t i = 0;
    while (size - i >= 32 && vmaxvq_u8(vld1q_u8(data + i) | vld1q_u8(data + i + 16)) < 0x80)
        i += 32;
    return i;
}

/* Holds each of 16 bytes to the three before it. */
static inline bool is_utf8_block(uint8x16_t before, uint8x16_t here) {
    uint8x16_t lead = vextq_u8(before, here, 15), third = vextq_u8(before, here, 13);
    if (vmaxvq_u8(here | third) < 0x80)
        return true;
    uint8x16_t must_continue =
        bytes_from(lead, 0xc0) | bytes_from(vextq_u8(before, here, 14), 0xe0) | bytes_from(third, 0xf0);
    uint8x16_t continues = bytes_equal(here & vdupq_n_u8(0xc0), 0x80);
    uint8x16_t from_90 = bytes_from(here, 0x90), from_a0 = bytes_from(here, 0xa0);
    uint8x16_t overlong = bytes_equal(here & vdupq_n_u8(0xfe), 0xc0) | (bytes_equal(lead, 0xe0) & ~from_a0) |
                          (bytes_equal(lead, 0xf0) & ~from_90);
    uint8x16_t surrogate = bytes_equal(lead, 0xed) & from_a0;
    uint8x16_t too_large = bytes_from(here, 0xf5) | (bytes_equal(lead, 0xf4) & from_90);
    return vmaxvq_u8((must_continue ^ continues) | overlong | surrogate | too_large) == 0;
}

size_t formic_vector_utf8(const uint8_t *data, size_t size) {
    size_t i = 0;
    for (uint8x16_t before = vdupq_n_u8(0); size - i >= 16 && is_utf8_block(before, vld1q_u8(data + i)); i += 16)
        before = vld1q_u8(data + i);
    /* The last character may go on past the last block. */
    while (i > 0 && (data[--i] & 0xc0) == 0x80)
        continue;
    return i;
}

size_t formic_vector_search(const uint8_t *data, size_t places, formic_bytes opening) {
    size_t i = 0, last = opening.len - 1;
    for (; places - i >= 16; i += 16) {
        uint8x16_t found = bytes_equal(vld1q_u8(data + i), opening.data[0]) &
                           bytes_equal(vld1q_u8(data + i + last), opening.data[last]);
        uint64_t nibbles = vget_lane_u64(vreinterpret_u64_u8(vshrn_n_u16(vreinterpretq_u16_u8(found), 4)), 0);
        if (nibbles)
            return i + formic_lowest_bit(nibbles) / 4;
    }
    return i;
}

/* A state that is added to the next bytes has the same effect as it would have had by itself. */
size_t formic_vector_crc32(const uint8_t *data, size_t size, uint32_t state, uint8_t folded[16]) {
    if (size < 16 || !FORMIC_HAS_CRC)
        return 0;
    size_t i = 0;
    for (uint64_t word; size - i >= 24; i += 8) {
        memcpy(&word, data + i, 8);
        __asm__ volatile(".arch_extension crc\n\tcrc32x %w0, %w0, %x1" : "+r"(state) : "r"(word));
    }
    vst1q_u8(folded, vld1q_u8(data + i) ^ vreinterpretq_u8_u32(vsetq_lane_u32(state, vdupq_n_u32(0), 0)));
    return i + 16;
}

/* Each byte counts in the high sum once for each place from it to the end. */
size_t formic_vector_adler32(const uint8_t *data, size_t size, uint32_t *low, uint32_t *high) {
    static const uint8_t places[] = {16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1};
    uint8x16_t weights = vld1q_u8(places);
    uint32x4_t sums = vdupq_n_u32(0), earlier_sums = sums, weighted = sums;
    size = size < FORMIC_ADLER_RUN ? size / 16 * 16 : FORMIC_ADLER_RUN;
    for (size_t i = 0; i < size; i += 16) {
        uint8x16_t block = vld1q_u8(data + i);
        earlier_sums += sums;
        sums = vpadalq_u16(sums, vpaddlq_u8(block));
        weighted =
            vpadalq_u16(weighted, vmlal_high_u8(vmull_u8(vget_low_u8(block), vget_low_u8(weights)), block, weights));
    }
    *high += *low * (uint32_t)size + 16 * vaddvq_u32(earlier_sums) + vaddvq_u32(weighted);
    *low += vaddvq_u32(sums);
    return size;
}

#endif
