/* checksum.c: the portable loops, which finish what the vector ones leave. */
#include "src/runtime/checksum.h"

#include "src/runtime/read.h"
#include "src/runtime/vector.h"

/* A CRC is linear, so the entry for a byte is the sum of those for its bits, and eight of them make a table. */
#define FORMIC_CRC_4(x, a, b) x, x ^ a, x ^ b, x ^ a ^ b
#define FORMIC_CRC_16(x, a, b, c, d)                                                                                   \
    FORMIC_CRC_4(x, a, b), FORMIC_CRC_4(x ^ c, a, b), FORMIC_CRC_4(x ^ d, a, b), FORMIC_CRC_4(x ^ c ^ d, a, b)
#define FORMIC_CRC_64(x, a, b, c, d, e, f)                                                                             \
    FORMIC_CRC_16(x, a, b, c, d), FORMIC_CRC_16(x ^ e, a, b, c, d), FORMIC_CRC_16(x ^ f, a, b, c, d),                  \
        FORMIC_CRC_16(x ^ e ^ f, a, b, c, d)
#define FORMIC_CRC_256(x, a, b, c, d, e, f, g, h)                                                                      \
    FORMIC_CRC_64(x, a, b, c, d, e, f), FORMIC_CRC_64(x ^ g, a, b, c, d, e, f),                                        \
        FORMIC_CRC_64(x ^ h, a, b, c, d, e, f), FORMIC_CRC_64(x ^ g ^ h, a, b, c, d, e, f)

#if FORMIC_HOSTED
/* Table n gives the state after a byte, and then n bytes of zero. */
static const uint32_t formic_crc_tables[8][256] = {
    {FORMIC_CRC_256(0u, 0x77073096u, 0xee0e612cu, 0x076dc419u, 0x0edb8832u, 0x1db71064u, 0x3b6e20c8u, 0x76dc4190u,
                    0xedb88320u)},
    {FORMIC_CRC_256(0u, 0x191b3141u, 0x32366282u, 0x646cc504u, 0xc8d98a08u, 0x4ac21251u, 0x958424a2u, 0xf0794f05u,
                    0x3b83984bu)},
    {FORMIC_CRC_256(0u, 0x01c26a37u, 0x0384d46eu, 0x0709a8dcu, 0x0e1351b8u, 0x1c26a370u, 0x384d46e0u, 0x709a8dc0u,
                    0xe1351b80u)},
    {FORMIC_CRC_256(0u, 0xb8bc6765u, 0xaa09c88bu, 0x8f629757u, 0xc5b428efu, 0x5019579fu, 0xa032af3eu, 0x9b14583du,
                    0xed59b63bu)},
    {FORMIC_CRC_256(0u, 0x3d6029b0u, 0x7ac05360u, 0xf580a6c0u, 0x30704bc1u, 0x60e09782u, 0xc1c12f04u, 0x58f35849u,
                    0xb1e6b092u)},
    {FORMIC_CRC_256(0u, 0xcb5cd3a5u, 0x4dc8a10bu, 0x9b914216u, 0xec53826du, 0x03d6029bu, 0x07ac0536u, 0x0f580a6cu,
                    0x1eb014d8u)},
    {FORMIC_CRC_256(0u, 0xa6770bb4u, 0x979f1129u, 0xf44f2413u, 0x33ef4e67u, 0x67de9cceu, 0xcfbd399cu, 0x440b7579u,
                    0x8816eaf2u)},
    {FORMIC_CRC_256(0u, 0xccaa009eu, 0x4225077du, 0x844a0efau, 0xd3e51bb5u, 0x7cbb312bu, 0xf9766256u, 0x299dc2edu,
                    0x533b85dau)},
};

static uint32_t formic_crc_update(uint32_t state, const uint8_t *data, size_t from, size_t to) {
    for (; to - from >= 8; from += 8) {
        uint32_t low = formic_u32le(data + from) ^ state, high = formic_u32le(data + from + 4);
        state = formic_crc_tables[7][low & 0xff] ^ formic_crc_tables[6][low >> 8 & 0xff] ^
                formic_crc_tables[5][low >> 16 & 0xff] ^ formic_crc_tables[4][low >> 24] ^
                formic_crc_tables[3][high & 0xff] ^ formic_crc_tables[2][high >> 8 & 0xff] ^
                formic_crc_tables[1][high >> 16 & 0xff] ^ formic_crc_tables[0][high >> 24];
    }
    for (; from < to; from++)
        state = state >> 8 ^ formic_crc_tables[0][(state ^ data[from]) & 0xff];
    return state;
}

uint64_t formic_crc32_step(formic_digest *digest, formic_bytes bytes) {
    uint8_t folded[16];
    uint32_t state = ~(uint32_t)digest->sums[0];
    size_t done = FORMIC_WORTH_VECTORS(bytes.len) ? formic_vector_crc32(bytes.data, bytes.len, state, folded) : 0;
    return digest->sums[0] = ~formic_crc_update(done ? formic_crc_update(0, folded, 0, sizeof folded) : state,
                                                bytes.data, done, bytes.len);
}
#else
/* Half a byte at a time, as the tables above take 8 KiB. */
uint64_t formic_crc32_step(formic_digest *digest, formic_bytes bytes) {
    static const uint32_t table[16] = {FORMIC_CRC_16(0u, 0x1db71064u, 0x3b6e20c8u, 0x76dc4190u, 0xedb88320u)};
    uint32_t state = ~(uint32_t)digest->sums[0];
    for (size_t i = 0; i < bytes.len; i++) {
        state ^= bytes.data[i];
        state = state >> 4 ^ table[state & 15];
        state = state >> 4 ^ table[state & 15];
    }
    return digest->sums[0] = ~state;
}
#endif

uint64_t formic_adler32_step(formic_digest *digest, formic_bytes bytes) {
    enum { MODULUS = 65521 };
    uint32_t low = digest->size ? digest->sums[0] & 0xffff : 1, high = (uint32_t)digest->sums[0] >> 16;
    for (size_t i = 0; i < bytes.len; low %= MODULUS, high %= MODULUS) {
        size_t end = bytes.len - i < FORMIC_ADLER_RUN ? bytes.len : i + FORMIC_ADLER_RUN;
        uint32_t sums[] = {low, high};
        if (FORMIC_WORTH_VECTORS(end - i))
            i += formic_vector_adler32(bytes.data + i, end - i, &sums[0], &sums[1]);
        for (low = sums[0], high = sums[1]; i < end; i++) {
            low += bytes.data[i];
            high += low;
        }
    }
    return digest->sums[0] = high << 16 | low;
}

/* A word holds four sums of 16 bits, which 32 words cannot overflow even together. */
uint64_t formic_sum_words(formic_bytes bytes) {
    const uint64_t even = 0x00ff00ff00ff00ff;
    uint64_t sum = 0;
    for (size_t i = 0; bytes.len - i >= 8;) {
        uint64_t sums = 0;
        for (size_t end = bytes.len - i >= 256 ? i + 256 : bytes.len - 7; i < end; i += 8)
            sums += (formic_u64le(bytes.data + i) & even) + (formic_u64le(bytes.data + i) >> 8 & even);
        sum += sums * 0x0001000100010001 >> 48;
    }
    return sum;
}

#if FORMIC_HOSTED
/* Whether the entry for a byte is the sum of those for its bits, as in the table of any CRC. */
static bool formic_is_linear(const uint64_t table[256]) {
    uint64_t wrong = table[0];
    for (size_t bit = 1; bit < 256; bit *= 2)
        for (size_t below = 0; below < bit; below++)
            wrong |= table[bit + below] ^ table[bit] ^ table[below];
    return wrong == 0;
}

/* Takes eight bytes at a time. Table n gives the state after a byte, and then n bytes of zero. */
FORMIC_PRIVATE uint64_t formic_sliced_crc(const uint64_t table[256], uint64_t state, const uint8_t *at, size_t words) {
    uint64_t tables[8][256];
    memcpy(tables[0], table, sizeof tables[0]);
    for (size_t n = 1; n < 8; n++)
        for (size_t i = 0; i < 256; i++)
            tables[n][i] = tables[n - 1][i] >> 8 ^ table[tables[n - 1][i] & 0xff];
    for (; words > 0; words--, at += 8) {
        uint64_t word = state ^ formic_u64le(at);
        uint32_t low = (uint32_t)word, high = (uint32_t)(word >> 32);
        state = tables[7][low & 0xff] ^ tables[6][low >> 8 & 0xff] ^ tables[5][low >> 16 & 0xff] ^
                tables[4][low >> 24] ^ tables[3][high & 0xff] ^ tables[2][high >> 8 & 0xff] ^
                tables[1][high >> 16 & 0xff] ^ tables[0][high >> 24];
    }
    return state;
}
#endif

bool formic_table_crc(formic_ctx *ctx, const uint64_t *table, size_t len, uint64_t state, formic_bytes bytes,
                      uint64_t *out) {
    if (len != 256)
        return formic_invalid(ctx, "expected a table of 256 entries, found one of $a", len, 0);
    if (!formic_spend_on_bytes(ctx, bytes.len))
        return false;
    size_t i = 0;
#if FORMIC_HOSTED
    enum { LEAST_SLICED = 1024 };
    if (bytes.len >= LEAST_SLICED && formic_is_linear(table)) {
        state = formic_sliced_crc(table, state, bytes.data, bytes.len / 8);
        i = bytes.len / 8 * 8;
    }
#endif
    for (; i < bytes.len; i++)
        state = state >> 8 ^ table[(state ^ bytes.data[i]) & 0xff];
    *out = state;
    return true;
}
