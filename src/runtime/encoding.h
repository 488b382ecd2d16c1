/* encoding.h: what an encoder does to its output, beside appending bytes. Each returns false once it has recorded a
 * failure. In bit mode an encoder emits a byte for each bit, and packs them at the end. */
#ifndef FORMIC_RUNTIME_ENCODING_H
#define FORMIC_RUNTIME_ENCODING_H

#include "src/runtime/output.h"
#include "src/runtime/text.h"

enum { FORMIC_ENCODING_DEPTH = 8000 };

/* An encoder has no input to scale its limits by, and takes a few calls for each level of a value. So by default only
 * its depth is limited. */
static inline const uint8_t *formic_begin_encoding(formic_ctx *ctx, const void *data, size_t size) {
    const formic_count unlimited = (formic_count)-1 / 4;
    formic_limits given = ctx->limits;
    ctx->limits.depth = given.depth ? given.depth : FORMIC_ENCODING_DEPTH;
    ctx->limits.work = given.work ? given.work : unlimited;
#if FORMIC_HOSTED
    ctx->limits.memory = given.memory ? given.memory : unlimited;
#endif
    const uint8_t *start = formic_begin_counting(ctx, data, size);
    ctx->limits = given;
    return start;
}

typedef enum {
    FORMIC_FORM_BIG, /* in `size` bytes, as is the next */
    FORMIC_FORM_LITTLE,
    FORMIC_FORM_ULEB128, /* in as few bytes as it takes, as are the next two */
    FORMIC_FORM_SLEB128,
    FORMIC_FORM_VLQ,
    FORMIC_FORM_MSB_BITS, /* in `size` bits, as is the next */
    FORMIC_FORM_LSB_BITS,
    FORMIC_FORM_FILL /* its low byte, `size` times */
} formic_number_form;

typedef enum {
    FORMIC_PACK_MSB, /* from a byte for each bit */
    FORMIC_PACK_LSB,
    FORMIC_UNPACK_MSB, /* to a byte for each bit */
    FORMIC_UNPACK_LSB,
    FORMIC_TO_ASCII, /* from UTF-8, as are the rest */
    FORMIC_TO_LATIN1,
    FORMIC_TO_UTF16BE,
    FORMIC_TO_UTF16LE
} formic_recoding;

FORMIC_API bool formic_emit_varint(formic_ctx *ctx, formic_output *output, uint64_t value, uint64_t form);

static FORMIC_INLINE void formic_put_number(uint8_t *to, uint64_t value, uint64_t size, uint64_t form) {
    for (size_t i = 0; i < size; i++) {
        size_t place = form == FORMIC_FORM_BIG || form == FORMIC_FORM_MSB_BITS ? (size_t)size - 1 - i : i;
        to[i] = (uint8_t)(form <= FORMIC_FORM_LITTLE ? value >> 8 * place : value >> place & 1);
    }
}

/* Generated code passes a constant `form`, and mostly a constant `size`, so little of this is left. */
static FORMIC_INLINE bool formic_emit_number(formic_ctx *ctx, formic_output *output, uint64_t value, uint64_t size,
                                             uint64_t form) {
    if (form >= FORMIC_FORM_ULEB128 && form <= FORMIC_FORM_VLQ)
        return formic_emit_varint(ctx, output, value, form);
    if (!formic_output_reserve(ctx, output, size) || (form == FORMIC_FORM_FILL && !formic_spend_on_bytes(ctx, size)))
        return false;
    uint8_t *to = output->data + output->len;
    output->len += (size_t)size;
    if (form != FORMIC_FORM_FILL)
        formic_put_number(to, value, size, form);
    else if (size > 0)
        memset(to, (uint8_t)value, (size_t)size);
    return true;
}

/* Moves at most eight bytes, and gives them as a word. */
static FORMIC_INLINE uint64_t formic_move_word(uint8_t *to, const uint8_t *from, size_t at, size_t size) {
    uint64_t word = 0;
    memcpy(&word, from + at, size);
    memcpy(to + at, &word, size);
    return word;
}

/* Moves 1 to 32 bytes in words that overlap, and says whether all were ASCII. It branches only once on their number,
 * which is hard to foresee. There must be room for 4. */
static FORMIC_INLINE bool formic_move_ascii(uint8_t *to, const uint8_t *from, size_t len) {
    static const uint8_t none[4] = {0};
    uint64_t all;
    if (len >= 8) {
        size_t last = len - 8, second = last < 8 ? last : 8;
        all = formic_move_word(to, from, 0, 8) | formic_move_word(to, from, second, 8) |
              formic_move_word(to, from, last - second, 8) | formic_move_word(to, from, last, 8);
    } else {
        const uint8_t *const sources[] = {none, from}, *words = sources[len / 4];
        all = formic_move_word(to, words, 0, 4);
        all |= formic_move_word(to, words, len / 4 * (len - 4), 4);
        all |= formic_move_word(to, from, 0, 1) | formic_move_word(to, from, len / 2, 1) |
               formic_move_word(to, from, len - 1, 1);
    }
    return !(all & UINT64_C(0x8080808080808080));
}

FORMIC_API bool formic_emit_any_text(formic_ctx *ctx, formic_output *output, formic_bytes text);

/* Appends bytes, which must be UTF-8. */
static FORMIC_INLINE bool formic_emit_text(formic_ctx *ctx, formic_output *output, formic_bytes text) {
    if (FORMIC_UNLIKELY(!formic_fits_block(output, text.len - 1) ||
                        !formic_move_ascii(output->data + output->len, text.data, text.len)))
        return formic_emit_any_text(ctx, output, text);
    output->len += text.len;
    return true;
}

/* Puts a number in bytes that have been emitted. */
static FORMIC_INLINE bool formic_emit_over(formic_ctx *ctx, formic_output *output, uint64_t at, uint64_t value,
                                           uint64_t size, uint64_t form) {
    (void)ctx;
    formic_put_number(output->data + at, value, size, form);
    return true;
}

FORMIC_API void formic_shift_and_splice(formic_output *output, size_t from, size_t to, size_t tail);

/* Puts the bytes from `tail` to the end in the place of those from `from` up to `to`, which lie before them. */
static FORMIC_INLINE bool formic_emit_splice(formic_ctx *ctx, formic_output *output, uint64_t from, uint64_t to,
                                             uint64_t tail) {
    size_t size = output->len - (size_t)tail;
    if (size == 1 && to - from == 1) {
        output->data[from] = output->data[--output->len];
        return true;
    }
    if (size != to - from && !formic_output_reserve(ctx, output, size))
        return false;
    formic_shift_and_splice(output, (size_t)from, (size_t)to, (size_t)tail);
    return true;
}

/* A copy, in the arena. */
FORMIC_API bool formic_emitted_bytes(formic_ctx *ctx, const formic_output *output, uint64_t from, uint64_t to,
                                     formic_bytes *out);
/* Converts the bytes from `from` to the end. */
FORMIC_API bool formic_emit_recode(formic_ctx *ctx, formic_output *output, uint64_t from, uint64_t recoding);

static FORMIC_INLINE uint64_t formic_bits_of_f32(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static FORMIC_INLINE uint64_t formic_bits_of_f64(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

#endif
