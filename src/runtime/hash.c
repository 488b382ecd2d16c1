/* hash.c: written from the specification of xxHash, version 0.2.0, and from RFC 1321. */
#include "src/runtime/hash.h"

#include "src/runtime/read.h"

static FORMIC_INLINE uint32_t formic_rotate_32(uint32_t word, unsigned by) {
    return word << by | word >> (32 - by);
}

static FORMIC_INLINE uint64_t formic_rotate_64(uint64_t word, unsigned by) {
    return word << by | word >> (64 - by);
}

/* ---- xxHash ---- */

static const uint32_t formic_primes_32[] = {0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f, 0x165667b1};
static const uint64_t formic_primes_64[] = {0x9e3779b185ebca87, 0xc2b2ae3d27d4eb4f, 0x165667b19e3779f9,
                                            0x85ebca77c2b2ae63, 0x27d4eb2f165667c5};

static FORMIC_INLINE uint32_t formic_xxhash32_round(uint32_t sum, const uint8_t *lane) {
    sum = formic_rotate_32(sum + formic_u32le(lane) * formic_primes_32[1], 13) * formic_primes_32[0];
#if FORMIC_GNU
    __asm__("" : "+r"(sum)); /* Packed into a vector, the four sums are slower. */
#endif
    return sum;
}

uint64_t formic_xxhash32_step(formic_digest *digest, formic_bytes bytes) {
    const uint8_t *at = bytes.data;
    size_t left = bytes.len;
    uint32_t hash = formic_primes_32[4];
    if (digest->size + left >= 16) {
        uint64_t *sums = digest->sums;
        if (digest->size == 0)
            *digest = (formic_digest){
                0, {formic_primes_32[0] + formic_primes_32[1], formic_primes_32[1], 0, 0 - formic_primes_32[0]}};
        uint32_t a = (uint32_t)sums[0], b = (uint32_t)sums[1], c = (uint32_t)sums[2], d = (uint32_t)sums[3];
        for (; left >= 16; at += 16, left -= 16) {
            a = formic_xxhash32_round(a, at);
            b = formic_xxhash32_round(b, at + 4);
            c = formic_xxhash32_round(c, at + 8);
            d = formic_xxhash32_round(d, at + 12);
        }
        sums[0] = a, sums[1] = b, sums[2] = c, sums[3] = d;
        hash = formic_rotate_32(a, 1) + formic_rotate_32(b, 7) + formic_rotate_32(c, 12) + formic_rotate_32(d, 18);
    }
    hash += (uint32_t)(digest->size + bytes.len);
    for (; left >= 4; at += 4, left -= 4)
        hash = formic_rotate_32(hash + formic_u32le(at) * formic_primes_32[2], 17) * formic_primes_32[3];
    for (; left > 0; at++, left--)
        hash = formic_rotate_32(hash + *at * formic_primes_32[4], 11) * formic_primes_32[0];
    hash = (hash ^ hash >> 15) * formic_primes_32[1];
    hash = (hash ^ hash >> 13) * formic_primes_32[2];
    return hash ^ hash >> 16;
}

static FORMIC_INLINE uint64_t formic_xxhash64_round(uint64_t sum, uint64_t lane) {
    return formic_rotate_64(sum + lane * formic_primes_64[1], 31) * formic_primes_64[0];
}

static FORMIC_INLINE uint64_t formic_xxhash64_merge(uint64_t hash, uint64_t sum) {
    return (hash ^ formic_xxhash64_round(0, sum)) * formic_primes_64[0] + formic_primes_64[3];
}

uint64_t formic_xxhash64_step(formic_digest *digest, formic_bytes bytes) {
    const uint8_t *at = bytes.data;
    size_t left = bytes.len;
    uint64_t hash = formic_primes_64[4];
    if (digest->size + left >= 32) {
        uint64_t *sums = digest->sums;
        if (digest->size == 0)
            *digest = (formic_digest){
                0, {formic_primes_64[0] + formic_primes_64[1], formic_primes_64[1], 0, 0 - formic_primes_64[0]}};
        uint64_t a = sums[0], b = sums[1], c = sums[2], d = sums[3];
        for (; left >= 32; at += 32, left -= 32) {
            a = formic_xxhash64_round(a, formic_u64le(at));
            b = formic_xxhash64_round(b, formic_u64le(at + 8));
            c = formic_xxhash64_round(c, formic_u64le(at + 16));
            d = formic_xxhash64_round(d, formic_u64le(at + 24));
        }
        sums[0] = a, sums[1] = b, sums[2] = c, sums[3] = d;
        hash = formic_rotate_64(a, 1) + formic_rotate_64(b, 7) + formic_rotate_64(c, 12) + formic_rotate_64(d, 18);
        hash = formic_xxhash64_merge(formic_xxhash64_merge(formic_xxhash64_merge(formic_xxhash64_merge(hash, a), b), c),
                                     d);
    }
    hash += digest->size + bytes.len;
    for (; left >= 8; at += 8, left -= 8)
        hash = formic_rotate_64(hash ^ formic_xxhash64_round(0, formic_u64le(at)), 27) * formic_primes_64[0] +
               formic_primes_64[3];
    for (; left >= 4; at += 4, left -= 4)
        hash = formic_rotate_64(hash ^ formic_u32le(at) * formic_primes_64[0], 23) * formic_primes_64[1] +
               formic_primes_64[2];
    for (; left > 0; at++, left--)
        hash = formic_rotate_64(hash ^ *at * formic_primes_64[4], 11) * formic_primes_64[0];
    hash = (hash ^ hash >> 33) * formic_primes_64[1];
    hash = (hash ^ hash >> 29) * formic_primes_64[2];
    return hash ^ hash >> 32;
}

/* ---- MD5 ---- */

/* The first 32 bits after the point of |sin(1)|, |sin(2)| and so on. */
static const uint32_t formic_md5_sines[64] = {
    0xd76aa478, 0xe8c7b756, 0x242070db, 0xc1bdceee, 0xf57c0faf, 0x4787c62a, 0xa8304613, 0xfd469501,
    0x698098d8, 0x8b44f7af, 0xffff5bb1, 0x895cd7be, 0x6b901122, 0xfd987193, 0xa679438e, 0x49b40821,
    0xf61e2562, 0xc040b340, 0x265e5a51, 0xe9b6c7aa, 0xd62f105d, 0x02441453, 0xd8a1e681, 0xe7d3fbc8,
    0x21e1cde6, 0xc33707d6, 0xf4d50d87, 0x455a14ed, 0xa9e3e905, 0xfcefa3f8, 0x676f02d9, 0x8d2a4c8a,
    0xfffa3942, 0x8771f681, 0x6d9d6122, 0xfde5380c, 0xa4beea44, 0x4bdecfa9, 0xf6bb4b60, 0xbebfbc70,
    0x289b7ec6, 0xeaa127fa, 0xd4ef3085, 0x04881d05, 0xd9d4d039, 0xe6db99e5, 0x1fa27cf8, 0xc4ac5665,
    0xf4292244, 0x432aff97, 0xab9423a7, 0xfc93a039, 0x655b59c3, 0x8f0ccc92, 0xffeff47d, 0x85845dd1,
    0x6fa87e4f, 0xfe2ce6e0, 0xa3014314, 0x4e0811a1, 0xf7537e82, 0xbd3af235, 0x2ad7d2bb, 0xeb86d391};

static void formic_md5_block(uint32_t state[4], const uint8_t *block) {
    static const uint8_t turns[4][4] = {{7, 12, 17, 22}, {5, 9, 14, 20}, {4, 11, 16, 23}, {6, 10, 15, 21}};
    static const uint8_t firsts[4] = {0, 1, 5, 0}, strides[4] = {1, 5, 3, 7};
    uint32_t a = state[0], b = state[1], c = state[2], d = state[3];
#if FORMIC_GNU && !defined(__OPTIMIZE_SIZE__)
#pragma GCC unroll 64
#endif
    for (size_t i = 0; i < 64; i++) {
        size_t round = i / 16;
        uint32_t sum = a + formic_md5_sines[i] + formic_u32le(block + 4 * ((firsts[round] + strides[round] * i) % 16));
        switch (round) {
        case 0: sum += d ^ (b & (c ^ d)); break;
        case 1: sum += (c & ~d) + (b & d); break;
        case 2: sum += b ^ (c ^ d); break;
        default: sum += c ^ (b | ~d); break;
        }
        a = d;
        d = c;
        c = b;
        b += formic_rotate_32(sum, turns[round][i % 4]);
    }
    state[0] += a;
    state[1] += b;
    state[2] += c;
    state[3] += d;
}

bool formic_md5(formic_ctx *ctx, formic_bytes bytes, formic_bytes *out) {
    uint8_t *digest = formic_spend_on_bytes(ctx, (uint64_t)bytes.len + 128) ? formic_alloc(ctx, 16, 1) : NULL;
    if (!digest)
        return false;
    uint32_t state[4] = {0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476};
    size_t left = bytes.len % 64, whole = bytes.len - left, padded = left < 56 ? 64 : 128;
    for (size_t i = 0; i < whole; i += 64)
        formic_md5_block(state, bytes.data + i);

    uint8_t tail[128] = {0};
    if (left > 0)
        memcpy(tail, bytes.data + whole, left);
    tail[left] = 0x80;
    for (size_t i = 0; i < 8; i++)
        tail[padded - 8 + i] = (uint8_t)((uint64_t)bytes.len * 8 >> 8 * i);
    for (size_t i = 0; i < padded; i += 64)
        formic_md5_block(state, tail + i);
    for (size_t i = 0; i < 16; i++)
        digest[i] = (uint8_t)(state[i / 4] >> 8 * (i % 4));
    *out = (formic_bytes){digest, 16};
    return true;
}
