/* checksum.h: CRCs and Adler-32. */
#ifndef FORMIC_RUNTIME_CHECKSUM_H
#define FORMIC_RUNTIME_CHECKSUM_H

#include "src/runtime/digest.h"
#include "src/runtime/failure.h"

/* The caller pays for these first, with formic_spend_on_bytes. */
FORMIC_API uint64_t formic_crc32_step(formic_digest *digest, formic_bytes bytes);
FORMIC_API uint64_t formic_adler32_step(formic_digest *digest, formic_bytes bytes);
/* Of those that make whole words. */
FORMIC_API uint64_t formic_sum_words(formic_bytes bytes);

static FORMIC_INLINE uint32_t formic_crc32(formic_bytes bytes) {
    return (uint32_t)formic_crc32_step(&(formic_digest){0}, bytes);
}

static FORMIC_INLINE uint32_t formic_adler32(formic_bytes bytes) {
    return (uint32_t)formic_adler32_step(&(formic_digest){0}, bytes);
}

static FORMIC_INLINE uint64_t formic_sum_bytes(formic_bytes bytes) {
    size_t i = FORMIC_HOSTED ? bytes.len / 8 * 8 : 0;
    uint64_t sum = i ? formic_sum_words(bytes) : 0;
    for (; i < bytes.len; i++)
        sum += bytes.data[i];
    return sum;
}

/* Returns false once it has recorded a failure. */
FORMIC_API bool formic_table_crc(formic_ctx *ctx, const uint64_t *table, size_t len, uint64_t state, formic_bytes bytes,
                                 uint64_t *out);

/* The same, given also the entries for each low and each high half of a byte. A small machine uses only those, so the
 * 2 KiB of `table` take no flash. */
static FORMIC_INLINE bool formic_linear_crc(formic_ctx *ctx, const uint64_t *table, const uint64_t *halves,
                                            uint64_t state, formic_bytes bytes, uint64_t *out) {
    if (FORMIC_HOSTED)
        return formic_table_crc(ctx, table, 256, state, bytes, out);
    if (!formic_spend_on_bytes(ctx, bytes.len))
        return false;
    for (size_t i = 0; i < bytes.len; i++) {
        uint8_t byte = (uint8_t)(state ^ bytes.data[i]);
        state = state >> 8 ^ halves[byte & 15] ^ halves[16 + (byte >> 4)];
    }
    *out = state;
    return true;
}

#endif
