/* output.c: growing and draining, and copies that are long or that overlap what they write. */
#include "src/runtime/output.h"

/* In bytes: the least that an output which drains gathers, beyond its window, before it moves that. */
#ifdef FORMIC_STRESS
#define FORMIC_LEAST_DRAINED 32ul
#else
#define FORMIC_LEAST_DRAINED (FORMIC_HOSTED ? 256ul << 10 : 256ul)
#endif

static bool formic_drain_bytes(formic_ctx *ctx, formic_drain *drain, formic_bytes bytes, uint64_t *checksum) {
    if (drain->hash && !formic_spend_on_bytes(ctx, bytes.len))
        return false;
    *checksum = drain->hash ? drain->hash(&drain->digest, bytes) : 0;
    drain->digest.size += bytes.len;
    return !drain->sinks || formic_pour(ctx, bytes);
}

formic_output formic_output_grow(formic_ctx *ctx, formic_output output, uint64_t size) {
    uint64_t window = output.drain ? output.drain->window : UINT64_MAX, checksum;
    uint64_t full = window > UINT64_MAX / 2 ? UINT64_MAX : window + window / 2 + FORMIC_LEAST_DRAINED;
    if (output.capacity >= full && output.len > window) {
        size_t gone = (output.len - (size_t)window) / FORMIC_DIGEST_UNIT * FORMIC_DIGEST_UNIT;
        if (!formic_drain_bytes(ctx, output.drain, (formic_bytes){output.data, gone}, &checksum))
            return (formic_output){0};
        memmove(output.data, output.data + gone, output.len -= gone);
    }
    if (size > output.capacity - output.len) {
        uint64_t needed = size > INT64_MAX ? size : output.len + size;
        output.data = formic_grow(ctx, output.data, &output.capacity, needed, 1);
        output.capacity = output.capacity > full && needed <= full ? (size_t)full : output.capacity;
    }
    return output;
}

bool formic_drain_close(formic_ctx *ctx, formic_output output, formic_bytes *drained) {
    uint64_t checksum;
    if (!formic_drain_bytes(ctx, output.drain, (formic_bytes){output.data, output.len}, &checksum))
        return false;
    formic_trim(ctx, output.data, 0, output.capacity, 1);
    *drained = (formic_bytes){NULL, (size_t)output.drain->digest.size};
    if (drained->len != output.drain->digest.size)
        return formic_out_of_memory(ctx);
    void *place = output.drain->hash ? formic_alloc(ctx, 1, sizeof checksum) : NULL;
    drained->data = place ? memcpy(place, &checksum, sizeof checksum) : NULL;
    return place || !output.drain->hash;
}

/* What has been written repeats too, so each copy can be twice as long as the last. */
void formic_repeat_bytes(uint8_t *to, size_t distance, size_t length) {
    const uint8_t *from = to - distance;
    for (; length > distance; distance *= 2) {
        memcpy(to, from, distance);
        to += distance;
        length -= distance;
    }
    memcpy(to, from, length);
}
