/* bits.c: the slow paths of bit mode. */
#include "src/runtime/bits.h"

uint64_t formic_last_bytes(const uint8_t *at, size_t size, bool msb) {
    uint8_t padded[8] = {0};
    memcpy(padded, at, size);
    return msb ? formic_u64be(padded) : formic_u64le(padded);
}

uint64_t formic_count_zeros(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, bool msb) {
    size_t size = 0;
    while (size < formic_left(at, end) && at[size] == 0)
        size++;
    if (!formic_spend_on_bytes(ctx, size))
        return UINT64_MAX;
    if (size < formic_left(at, end))
        return 8 * (uint64_t)size + (msb ? 7 - formic_highest_bit(at[size]) : formic_lowest_bit(at[size]));
    formic_run_out(ctx, end, &(formic_message){.format = "expected a bit that is one, found $e"});
    return UINT64_MAX;
}

bool formic_reverse_bytes(formic_ctx *ctx, formic_bytes bytes, formic_bytes *out) {
    uint8_t *reversed = formic_spend_on_bytes(ctx, bytes.len) ? formic_alloc(ctx, bytes.len, 1) : NULL;
    if (!reversed)
        return false;
    size_t i = 0;
    for (; FORMIC_HOSTED && bytes.len - i >= 8; i += 8) {
        const uint8_t *at = bytes.data + bytes.len - i - 8;
        uint64_t word = formic_host_is_little_endian() ? formic_u64be(at) : formic_u64le(at);
        memcpy(reversed + i, &word, sizeof word);
    }
    for (; i < bytes.len; i++)
        reversed[i] = bytes.data[bytes.len - 1 - i];
    *out = (formic_bytes){reversed, bytes.len};
    return true;
}
