/* read.h: reading bytes. The cursor is two pointers, `at` and `end`, which is the end of the current slice. A function
 * that takes `at` by address advances it if it succeeds, and else leaves it alone and records the failure. */
#ifndef FORMIC_RUNTIME_READ_H
#define FORMIC_RUNTIME_READ_H

#include "src/runtime/memory.h"

enum { FORMIC_PADDING = 64 };

/* Whether a place is in the input, with FORMIC_PADDING more bytes after it. */
static FORMIC_INLINE bool formic_is_padded(const formic_ctx *ctx, const uint8_t *at) {
#if FORMIC_GNU
    if (__builtin_object_size(at, 0) < FORMIC_PADDING) /* A short literal, of which gcc would warn. */
        return false;
#endif
#if FORMIC_HOSTED
    return (uintptr_t)at - ctx->padded_start < ctx->padded_size;
#else
    (void)ctx, (void)at;
    return false;
#endif
}

/* ---- Loads, which check nothing ---- */

static FORMIC_INLINE uint16_t formic_u16be(const uint8_t *at) {
    return (uint16_t)(at[0] << 8 | at[1]);
}

static FORMIC_INLINE uint16_t formic_u16le(const uint8_t *at) {
    return (uint16_t)(at[1] << 8 | at[0]);
}

static FORMIC_INLINE uint32_t formic_u24be(const uint8_t *at) {
    return (uint32_t)formic_u16be(at) << 8 | at[2];
}

static FORMIC_INLINE uint32_t formic_u24le(const uint8_t *at) {
    return (uint32_t)at[2] << 16 | formic_u16le(at);
}

static FORMIC_INLINE uint32_t formic_u32be(const uint8_t *at) {
    return (uint32_t)at[0] << 24 | (uint32_t)at[1] << 16 | (uint32_t)at[2] << 8 | at[3];
}

static FORMIC_INLINE uint32_t formic_u32le(const uint8_t *at) {
    uint32_t word;
    memcpy(&word, at, sizeof word);
    return formic_host_is_little_endian() ? word : (uint32_t)formic_u16le(at + 2) << 16 | formic_u16le(at);
}

static FORMIC_INLINE uint64_t formic_u64be(const uint8_t *at) {
    return (uint64_t)formic_u32be(at) << 32 | formic_u32be(at + 4);
}

static FORMIC_INLINE uint64_t formic_u64le(const uint8_t *at) {
    uint64_t word;
    memcpy(&word, at, sizeof word);
    return formic_host_is_little_endian() ? word : (uint64_t)formic_u32le(at + 4) << 32 | formic_u32le(at);
}

/* The low 1 to 64 `bits` of a word whose other bits are clear, in two's complement. */
static FORMIC_INLINE int64_t formic_sign_extend(uint64_t word, unsigned bits) {
    uint64_t sign = UINT64_C(1) << (bits - 1);
    return (int64_t)((word ^ sign) - sign);
}

/* The same, for 0 to 64 bits. */
static FORMIC_INLINE int64_t formic_signed_field(uint64_t word, uint64_t bits) {
    return bits ? formic_sign_extend(word, (unsigned)bits) : 0;
}

#define FORMIC_SAME_BITS(type, name, word_type, load)                                                                  \
    static FORMIC_INLINE type name(const uint8_t *at) {                                                                \
        word_type word = load(at);                                                                                     \
        type value;                                                                                                    \
        memcpy(&value, &word, sizeof value);                                                                           \
        return value;                                                                                                  \
    }
FORMIC_SAME_BITS(int16_t, formic_i16be, uint16_t, formic_u16be)
FORMIC_SAME_BITS(int16_t, formic_i16le, uint16_t, formic_u16le)
FORMIC_SAME_BITS(int32_t, formic_i32be, uint32_t, formic_u32be)
FORMIC_SAME_BITS(int32_t, formic_i32le, uint32_t, formic_u32le)
FORMIC_SAME_BITS(int64_t, formic_i64be, uint64_t, formic_u64be)
FORMIC_SAME_BITS(int64_t, formic_i64le, uint64_t, formic_u64le)
FORMIC_SAME_BITS(float, formic_f32be, uint32_t, formic_u32be)
FORMIC_SAME_BITS(float, formic_f32le, uint32_t, formic_u32le)
FORMIC_SAME_BITS(double, formic_f64be, uint64_t, formic_u64be)
FORMIC_SAME_BITS(double, formic_f64le, uint64_t, formic_u64le)
#undef FORMIC_SAME_BITS

static FORMIC_INLINE int32_t formic_i24be(const uint8_t *at) {
    return (int32_t)formic_sign_extend(formic_u24be(at), 24);
}

static FORMIC_INLINE int32_t formic_i24le(const uint8_t *at) {
    return (int32_t)formic_sign_extend(formic_u24le(at), 24);
}

FORMIC_API void formic_load_swapped(void *to, const uint8_t *at, size_t count, size_t width);

/* Loads `count` numbers of 1, 2, 4 or 8 bytes each. */
static FORMIC_INLINE void formic_load_array(void *to, const uint8_t *at, size_t count, size_t width, bool big_endian) {
    if (width == 1 || big_endian != formic_host_is_little_endian())
        memcpy(to, at, count * width);
    else
        formic_load_swapped(to, at, count, width);
}

/* ---- Bounds ---- */

static FORMIC_INLINE size_t formic_left(const uint8_t *at, const uint8_t *end) {
    return (size_t)(end - at);
}

FORMIC_RECORDER bool formic_cut_short(formic_ctx *ctx, const uint8_t *end, const char *format, uint64_t a, uint64_t b) {
    return formic_run_out(ctx, end, &(formic_message){.format = format, .a = a, .b = b});
}

static FORMIC_INLINE const char *formic_too_few_words(uint64_t left) {
    return left ? "expected $a byte$p, found only $b$E" : "expected $a byte$p, found $e";
}

FORMIC_RECORDER bool formic_too_few_bytes(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint64_t wanted) {
    size_t left = formic_left(at, end);
    formic_cut_short(ctx, end, formic_too_few_words(left), wanted, left);
    formic_needs(ctx, wanted - left);
    return false;
}

/* For AWAIT. `size` is how many bytes would do, or 0 if that is not known. */
static FORMIC_INLINE bool formic_await(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint64_t size) {
    if (FORMIC_LIKELY(!formic_is_open(ctx)))
        return true;
    formic_cut_short(ctx, ctx->input.end, "this depends on the input that is still to come", 0, 0);
    formic_needs(ctx, size > formic_left(at, end) ? size - formic_left(at, end) : 1);
    return false;
}

FORMIC_RECORDER bool formic_too_few_bits(formic_ctx *ctx, const uint8_t *end, uint64_t wanted, uint64_t left) {
    if (wanted > 64)
        return formic_invalid(ctx, "expected a field of at most 64 bits, found one of $a", wanted, 0);
    formic_message message = {.a = wanted, .b = left};
    message.format = left ? "expected $a bit$p, found only $b$E" : "expected $a bit$p, found $e";
    return formic_run_out(ctx, end, &message);
}

FORMIC_RECORDER bool formic_too_many_items(formic_ctx *ctx, const uint8_t *end, uint64_t count, uint64_t left,
                                           const char *unit) {
    formic_message message = {.a = count, .b = left, .text = unit};
    message.format = left == 0   ? "expected $a item$p, found $e"
                     : left == 1 ? "expected $a item$p, found only $b $t$E"
                                 : "expected $a item$p, found only $b $ts$E";
    return formic_run_out(ctx, end, &message);
}

static FORMIC_INLINE bool formic_need(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint64_t size) {
    if (FORMIC_LIKELY(size <= formic_left(at, end)))
        return true;
    formic_too_few_bytes(ctx, at, end, size);
    return false;
}

/* Whether every byte that is left is 0. What it looks at is work, but the limit is left to strike later. */
static FORMIC_INLINE bool formic_only_zeros(formic_ctx *ctx, const uint8_t *at, const uint8_t *end) {
    const uint8_t *start = at;
    while (at < end && *at == 0)
        at++;
    size_t steps = formic_left(start, at) / 16;
    ctx->work_left -= steps < ctx->work_left ? steps : ctx->work_left;
    return at == end;
}

/* Whether there is room for `count` items of at least `width` bytes, which is above 0. */
static FORMIC_INLINE bool formic_need_items(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint64_t count,
                                            uint64_t width) {
    uint64_t size;
    if (FORMIC_LIKELY(!formic_product_overflows(count, width, &size) && size <= formic_left(at, end)))
        return true;
    formic_too_many_items(ctx, end, count, formic_left(at, end), "byte");
    formic_needs(ctx, formic_product_overflows(count, width, &size) ? UINT64_MAX : size - formic_left(at, end));
    return false;
}

/* For LIMITED: gives the end for its body. */
static FORMIC_INLINE const uint8_t *formic_limit(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint64_t size,
                                                 bool may_be_cut) {
    if (size > formic_left(at, end) || (may_be_cut && size == formic_left(at, end)))
        return end;
    ctx->is_confined = true;
    return at + (size_t)size;
}

/* A reader sets `ctx->owed` to this once it knows that the input ends before what was promised. */
#define FORMIC_NEVER_PAID ((formic_count)-1)

/* For PROMISE. Until those bytes are there, the end of the buffer decides nothing, even if no more will come. */
static FORMIC_INLINE bool formic_promise(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint64_t read,
                                         uint64_t count, uint64_t item_size) {
    uint64_t size, found = read + formic_left(at, end);
    if (formic_product_overflows(count, item_size ? item_size : 1, &size))
        size = UINT64_MAX;
    if (size <= found)
        return true;
    if (FORMIC_UNLIKELY(ctx->owed == FORMIC_NEVER_PAID))
        return item_size ? formic_too_many_items(ctx, end, count, found, "byte")
                         : formic_cut_short(ctx, end, formic_too_few_words(found), count, found);
    if (size - found > ctx->owed)
        ctx->owed = size - found < FORMIC_NEVER_PAID / 2 ? (formic_count)(size - found) : FORMIC_NEVER_PAID / 2;
    ctx->more = true;
    return true;
}

/* On a small machine a loop takes less flash than memcmp does. */
static FORMIC_INLINE bool formic_agree(const uint8_t *at, const void *bytes, size_t len) {
    if (FORMIC_HOSTED)
        return memcmp(at, bytes, len) == 0;
    while (len > 0 && at[len - 1] == ((const uint8_t *)bytes)[len - 1])
        len--;
    return len == 0;
}

static FORMIC_INLINE bool formic_starts_with(const uint8_t *at, const uint8_t *end, const void *magic, size_t len) {
    return formic_left(at, end) >= len && formic_agree(at, magic, len);
}

static FORMIC_INLINE bool formic_starts_between(const uint8_t *at, const uint8_t *end, uint8_t low, uint8_t high) {
    return at < end && *at >= low && *at <= high;
}

/* ---- Formats ---- */

/* Record why MAGIC, BYTE_SET and END do not match here: the input is invalid, or is right as far as it goes. */
FORMIC_RECORDER bool formic_wrong_magic(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, const void *magic,
                                        size_t len) {
    size_t found = formic_left(at, end) < len ? formic_left(at, end) : len;
    formic_message message = {.format = "expected $x, found $y", .x = {magic, len}, .y = {at, found}};
    message.is_provisional = found < len && formic_is_open(ctx);
    if (!formic_agree(at, magic, found))
        return formic_fail(ctx, FORMIC_INVALID, &message);
    message.format = found ? "expected $x, found $y and then $e" : "expected $x, found $e";
    return formic_run_out(ctx, end, &message);
}

FORMIC_RECORDER bool formic_wrong_byte(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint8_t low,
                                       uint8_t high) {
    if (at == end)
        return formic_too_few_bytes(ctx, at, end, 1);
    formic_message message = {.a = low, .b = high, .x = {at, 1}};
    message.format = low == high ? "expected the byte $h, found $x" : "expected a byte from $h to $H, found $x";
    return formic_fail(ctx, FORMIC_INVALID, &message);
}

FORMIC_RECORDER bool formic_not_at_end(formic_ctx *ctx, const uint8_t *at, const uint8_t *end) {
    const size_t most_counted = 1ul << 20; /* The reader of a stream holds all that is counted. */
    bool is_counted = formic_left(at, end) <= most_counted;
    formic_message message = {.a = formic_left(at, end), .edge = formic_edge(ctx, end)};
    message.format = is_counted ? "expected $e, found $a more byte$p" : "expected $e, found more than 1 MiB before it";
    message.is_provisional = is_counted && formic_is_open(ctx);
    return formic_fail(ctx, FORMIC_INVALID, &message);
}

/* These do not advance. UINT and INT read `size` bytes; BYTES_UNTIL one more than it yields; ALIGN what it gives. */
FORMIC_API bool formic_uint_slowly(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint64_t size,
                                   bool big_endian, uint64_t *out);

static FORMIC_INLINE bool formic_uint(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint64_t size,
                                      bool big_endian, uint64_t *out) {
    if (!FORMIC_HOSTED || FORMIC_UNLIKELY(size - 1 >= 8 || formic_left(at, end) < 8))
        return formic_uint_slowly(ctx, at, end, size, big_endian, out);
    unsigned unused = 64 - 8 * (unsigned)size;
    *out = (big_endian ? formic_u64be(at) : formic_u64le(at) << unused) >> unused;
    return true;
}

static FORMIC_INLINE bool formic_int(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint64_t size,
                                     bool big_endian, int64_t *out) {
    uint64_t word = 0;
    if (!formic_uint(ctx, at, end, size, big_endian, &word))
        return false;
    *out = size ? formic_sign_extend(word, 8 * (unsigned)size) : 0;
    return true;
}

FORMIC_API bool formic_bytes_until(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint8_t terminator,
                                   formic_bytes *out);
FORMIC_API bool formic_padded(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint64_t size, uint8_t padding,
                              formic_bytes *out);
FORMIC_API bool formic_align(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint64_t unit, size_t *gap);

/* A varint has at most ten bytes. Each returns where it ends, or NULL. */
FORMIC_API const uint8_t *formic_uleb128_slowly(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint64_t *out);
FORMIC_API const uint8_t *formic_sleb128_slowly(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, int64_t *out);
FORMIC_API const uint8_t *formic_vlq_slowly(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, uint64_t *out);

/* Packs the low seven bits of each byte of a word. */
static FORMIC_INLINE uint64_t formic_pack_groups(uint64_t word) {
    word = (word & UINT64_C(0x007f007f007f007f)) | (word >> 1 & UINT64_C(0x3f803f803f803f80));
    word = (word & UINT64_C(0x00003fff00003fff)) | (word >> 2 & UINT64_C(0x0fffc0000fffc000));
    return (word & UINT64_C(0x000000000fffffff)) | (word >> 4 & UINT64_C(0x00fffffff0000000));
}

/* Reads a varint of up to eight bytes with no branch on its length, which it returns; or else returns 0. */
static FORMIC_INLINE unsigned formic_short_leb128(const uint8_t *at, const uint8_t *end, uint64_t *groups) {
    if (!FORMIC_HOSTED || FORMIC_UNLIKELY(formic_left(at, end) < 8))
        return 0;
    uint64_t word = formic_u64le(at), stops = ~word & UINT64_C(0x8080808080808080);
    if (FORMIC_UNLIKELY(stops == 0))
        return 0;
    unsigned size = (formic_lowest_bit(stops) + 1) / 8; /* first, since the next read waits for it */
    *groups = formic_pack_groups(word & (stops ^ (stops - 1)));
    return size;
}

static FORMIC_INLINE bool formic_advance_to(const uint8_t **at, const uint8_t *next) {
    if (next)
        *at = next;
    return next != NULL;
}

static FORMIC_INLINE bool formic_uleb128(formic_ctx *ctx, const uint8_t **at, const uint8_t *end, uint64_t *out) {
    unsigned size = formic_short_leb128(*at, end, out);
    if (FORMIC_LIKELY(size > 0)) {
        *at += size;
        return true;
    }
    uint64_t value = 0;
    const uint8_t *next = formic_uleb128_slowly(ctx, *at, end, &value);
    *out = value;
    return formic_advance_to(at, next);
}

static FORMIC_INLINE bool formic_sleb128(formic_ctx *ctx, const uint8_t **at, const uint8_t *end, int64_t *out) {
    uint64_t groups = 0;
    unsigned size = formic_short_leb128(*at, end, &groups);
    if (FORMIC_LIKELY(size > 0)) {
        *out = formic_sign_extend(groups, 7 * size);
        *at += size;
        return true;
    }
    int64_t value = 0;
    const uint8_t *next = formic_sleb128_slowly(ctx, *at, end, &value);
    *out = value;
    return formic_advance_to(at, next);
}

static FORMIC_INLINE bool formic_vlq(formic_ctx *ctx, const uint8_t **at, const uint8_t *end, uint64_t *out) {
    if (FORMIC_LIKELY(*at < end && **at < 0x80)) {
        *out = *(*at)++;
        return true;
    }
    uint64_t value = 0;
    const uint8_t *next = formic_vlq_slowly(ctx, *at, end, &value);
    *out = value;
    return formic_advance_to(at, next);
}

/* Passes bytes to the caller's sink. Like a limit, its refusal cannot be caught. */
static FORMIC_INLINE bool formic_pour(formic_ctx *ctx, formic_bytes bytes) {
#if FORMIC_HOSTED
    if (bytes.len == 0 || ctx->sink.write(ctx->sink.user, bytes.data, bytes.len))
        return true;
#else
    (void)bytes;
#endif
    formic_fail(ctx, FORMIC_LIMIT, &(formic_message){.format = "the bytes could not be written"});
    return false;
}

/* ---- Streams. Point `ctx->stream` at a new one for as long as its body is read. ---- */

static FORMIC_INLINE uint64_t formic_pos(const formic_ctx *ctx, const uint8_t *at) {
    return ctx->stream->base + (formic_count)formic_left(ctx->stream->start, at);
}

static FORMIC_INLINE bool formic_since(formic_ctx *ctx, const uint8_t *at, uint64_t start, formic_bytes *out) {
    uint64_t pos = formic_pos(ctx, at);
    formic_count size = (formic_count)(pos - start); /* too large, if `start` is later */
    if (FORMIC_UNLIKELY(size > formic_left(ctx->stream->start, at) || start != (formic_count)start)) {
        formic_invalid(ctx, "expected an offset no later than $a, found $b", pos, start);
        return false;
    }
    *out = (formic_bytes){at - (size_t)size, (size_t)size};
    return true;
}

/* For STREAM: the next `size` bytes, which are there. */
static FORMIC_INLINE formic_stream formic_substream(const formic_ctx *ctx, const uint8_t *at, size_t size) {
    formic_stream stream = *ctx->stream;
    stream.start = at;
    stream.end = at + size;
    stream.base = 0;
    return stream;
}

/* For a DECODE that stands at `at`. */
FORMIC_API formic_stream formic_decoded_stream(const formic_ctx *ctx, const uint8_t *at, formic_bytes data);
/* For AT: a place in the current stream, its very end included, or NULL. The slice then ends where the stream does. */
FORMIC_API const uint8_t *formic_seek(formic_ctx *ctx, uint64_t offset);

#endif
