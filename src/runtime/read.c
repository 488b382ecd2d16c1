/* read.c: the byte formats that are too long or too rare to inline, and the messages of all of them. */
#include "src/runtime/read.h"

#include "src/runtime/vector.h"

bool formic_uint_slowly(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint64_t size, bool big_endian,
                        uint64_t *out) {
    if (size > 8)
        return formic_invalid(ctx, "expected an integer of at most 8 bytes, found one of $a", size, 0);
    if (!formic_need(ctx, at, end, size))
        return false;
    *out = 0;
    for (size_t i = 0; i < size; i++)
        *out = *out << 8 | at[big_endian ? i : size - 1 - i];
    return true;
}

static bool bytes_before(formic_ctx *ctx, const uint8_t *at, size_t size, uint8_t stop, formic_bytes *out) {
    const uint8_t *found = formic_find_byte(at, stop, size);
    *out = (formic_bytes){at, found ? (size_t)(found - at) : size};
    return formic_spend_on_bytes(ctx, out->len);
}

bool formic_bytes_until(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint8_t terminator, formic_bytes *out) {
    return bytes_before(ctx, at, formic_left(at, end), terminator, out) &&
           (at + out->len < end || formic_cut_short(ctx, end, "expected the terminator $h, found $e", terminator, 0));
}

bool formic_padded(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint64_t size, uint8_t padding,
                   formic_bytes *out) {
    return formic_need(ctx, at, end, size) && bytes_before(ctx, at, (size_t)size, padding, out);
}

bool formic_align(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint64_t unit, size_t *gap) {
    if (unit == 0)
        return formic_invalid(ctx, "cannot align to a multiple of 0", 0, 0);
    uint64_t size = (unit - formic_pos(ctx, at) % unit) % unit;
    *gap = (size_t)size;
    return formic_need(ctx, at, end, size);
}

/* ---- Varints ---- */

static const uint8_t *varint_overflows(formic_ctx *ctx) {
    formic_invalid(ctx, "the varint does not fit in 64 bits", 0, 0);
    return NULL;
}

/* Finds the end of a varint. */
static const uint8_t *varint_end(formic_ctx *ctx, const uint8_t *at, const uint8_t *end) {
    for (size_t i = 0; i < 10; i++) {
        if (at + i == end) {
            formic_cut_short(ctx, end, i ? "expected the rest of a varint, found $e" : "expected a varint, found $e", 0,
                             0);
            return NULL;
        }
        if (at[i] < 0x80)
            return at + i + 1;
    }
    return varint_overflows(ctx);
}

static uint64_t groups_low_first(const uint8_t *at, const uint8_t *next) {
    uint64_t value = 0;
    while (next > at)
        value = value << 7 | (*--next & 0x7fu);
    return value;
}

const uint8_t *formic_uleb128_slowly(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint64_t *out) {
    const uint8_t *next = varint_end(ctx, at, end);
    if (!next)
        return NULL;
    *out = groups_low_first(at, next);
    return next - at == 10 && at[9] > 1 ? varint_overflows(ctx) : next;
}

const uint8_t *formic_sleb128_slowly(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, int64_t *out) {
    const uint8_t *next = varint_end(ctx, at, end);
    if (!next)
        return NULL;
    unsigned size = (unsigned)(next - at);
    *out = formic_sign_extend(groups_low_first(at, next), size == 10 ? 64 : 7 * size);
    return size == 10 && at[9] != 0 && at[9] != 0x7f ? varint_overflows(ctx) : next;
}

const uint8_t *formic_vlq_slowly(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint64_t *out) {
    const uint8_t *next = varint_end(ctx, at, end);
    if (!next)
        return NULL;
    *out = 0;
    for (const uint8_t *group = at; group < next; group++)
        *out = *out << 7 | (*group & 0x7fu);
    return next - at == 10 && at[0] > 0x81 ? varint_overflows(ctx) : next;
}

/* ---- Streams ---- */

formic_stream formic_decoded_stream(const formic_ctx *ctx, const uint8_t *at, formic_bytes data) {
    const formic_stream *outer = ctx->stream;
    const uint8_t *start = data.data ? data.data : formic_nothing();
    return (formic_stream){start, start + data.len, start, 0,
                           outer->anchor ? outer->anchor : (size_t)(at - outer->zero) + 1};
}

const uint8_t *formic_seek(formic_ctx *ctx, uint64_t offset) {
    size_t size = formic_left(ctx->stream->start, ctx->stream->end);
    if (offset <= size)
        return ctx->stream->start + offset;
    formic_cut_short(ctx, ctx->stream->end, "expected an offset within the $a byte$p of the stream, found $b", size,
                     offset);
    formic_needs(ctx, offset - size);
    return NULL;
}

/* ---- Arrays ---- */

static uint64_t swap_halves(uint64_t word, unsigned bits, uint64_t low_halves) {
    return (word & low_halves) << bits | (word >> bits & low_halves);
}

void formic_load_swapped(void *to, const uint8_t *at, size_t count, size_t width) {
    uint8_t *out = to;
    size_t size = count * width, i = FORMIC_WORTH_VECTORS(size) ? formic_vector_swap(out, at, size, width) : 0;
    for (; FORMIC_HOSTED && size - i >= 8; i += 8) {
        uint64_t word;
        memcpy(&word, at + i, sizeof word);
        word = swap_halves(word, 8, UINT64_C(0x00ff00ff00ff00ff));
        word = width > 2 ? swap_halves(word, 16, UINT64_C(0x0000ffff0000ffff)) : word;
        word = width > 4 ? swap_halves(word, 32, UINT32_MAX) : word;
        memcpy(out + i, &word, sizeof word);
    }
    for (; i < size; i++)
        out[i] = at[i ^ (width - 1)];
}
