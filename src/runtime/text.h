/* text.h: bytes as text. Each returns false once it has recorded a failure. Text that is UTF-8 is not copied. */
#ifndef FORMIC_RUNTIME_TEXT_H
#define FORMIC_RUNTIME_TEXT_H

#include "src/runtime/read.h"

/* Reads one code point from `size` > 0 bytes and returns its length, or 0 if they are not UTF-8. */
FORMIC_API size_t formic_utf8_next(const uint8_t *data, size_t size, uint32_t *code);
/* Whether a character could steer a terminal, end a line, or reorder the text around it. */
static FORMIC_INLINE bool formic_is_harmful(uint32_t code) {
    return code < 0x20 || (code >= 0x7f && code < 0xa0) || code == 0x61c || code == 0x200e || code == 0x200f ||
           (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
}

/* Writes one code point and returns its length, at most 4. */
FORMIC_API size_t formic_utf8_put(char *to, uint32_t code);

FORMIC_API bool formic_check_ascii(formic_ctx *ctx, formic_bytes bytes);
FORMIC_API bool formic_check_utf8(formic_ctx *ctx, formic_bytes bytes);

/* Tests short text in the input with no branch on its length, by loading more and leaving out what is past its end. */
#if FORMIC_GNU && defined(__SSE2__)
static FORMIC_INLINE uint64_t formic_top_bits(const uint8_t *at) {
    char __attribute__((vector_size(16))) block;
    memcpy(&block, at, sizeof block);
    return (unsigned)__builtin_ia32_pmovmskb128(block);
}

static FORMIC_INLINE bool formic_is_short_ascii(const formic_ctx *ctx, formic_bytes bytes) {
    const uint8_t *at = bytes.data;
    if (FORMIC_UNLIKELY(bytes.len >= 64 || !formic_is_padded(ctx, at)))
        return false;
    uint64_t tops = formic_top_bits(at) | formic_top_bits(at + 16) << 16 | formic_top_bits(at + 32) << 32 |
                    formic_top_bits(at + 48) << 48;
    return (tops & ((UINT64_C(1) << bytes.len) - 1)) == 0;
}
#else
static FORMIC_INLINE bool formic_is_short_ascii(const formic_ctx *ctx, formic_bytes bytes) {
    static const uint8_t masks[64] = {128, 128, 128, 128, 128, 128, 128, 128, 128, 128, 128, 128, 128, 128, 128, 128,
                                      128, 128, 128, 128, 128, 128, 128, 128, 128, 128, 128, 128, 128, 128, 128, 128};
    if (FORMIC_UNLIKELY(bytes.len > 32 || !formic_is_padded(ctx, bytes.data)))
        return false;
    const uint8_t *at = bytes.data, *mask = masks + 32 - bytes.len;
    return !((formic_u64le(at) & formic_u64le(mask)) | (formic_u64le(at + 8) & formic_u64le(mask + 8)) |
             (formic_u64le(at + 16) & formic_u64le(mask + 16)) | (formic_u64le(at + 24) & formic_u64le(mask + 24)));
}
#endif

static FORMIC_INLINE formic_str formic_as_str(formic_bytes bytes) {
    return (formic_str){(const char *)bytes.data, bytes.len};
}

static FORMIC_INLINE formic_bytes formic_to_bytes(formic_str text) {
    return (formic_bytes){(const uint8_t *)text.data, text.len};
}

/* The encodings, each under its own name. FROM_UTF8 is formic_utf8. */
static FORMIC_INLINE bool formic_ascii(formic_ctx *ctx, formic_bytes bytes, formic_str *out) {
    *out = formic_as_str(bytes);
    if (FORMIC_HOSTED)
        return FORMIC_LIKELY(formic_is_short_ascii(ctx, bytes)) || formic_check_ascii(ctx, bytes);
    size_t len = 0;
    while (len < bytes.len && bytes.data[len] < 0x80)
        len++;
    return formic_spend_on_bytes(ctx, len) && (len == bytes.len || formic_invalid(ctx, "expected ASCII", 0, 0));
}

static FORMIC_INLINE bool formic_utf8(formic_ctx *ctx, formic_bytes bytes, formic_str *out) {
    *out = formic_as_str(bytes);
    return FORMIC_LIKELY(formic_is_short_ascii(ctx, bytes)) || formic_check_utf8(ctx, bytes);
}

FORMIC_API bool formic_utf8_lossy(formic_ctx *ctx, formic_bytes bytes, formic_str *out);
FORMIC_API bool formic_latin1(formic_ctx *ctx, formic_bytes bytes, formic_str *out);
FORMIC_API bool formic_utf16be(formic_ctx *ctx, formic_bytes bytes, formic_str *out);
FORMIC_API bool formic_utf16le(formic_ctx *ctx, formic_bytes bytes, formic_str *out);

FORMIC_API bool formic_from_chars(formic_ctx *ctx, const uint32_t *chars, size_t count, formic_str *out);
/* Takes a sign before the digits, and spaces, tabs and line ends around them. */
FORMIC_API bool formic_parse_int(formic_ctx *ctx, formic_str text, uint64_t radix, int64_t *out);

static FORMIC_INLINE bool formic_same_bytes(const void *a, size_t a_len, const void *b, size_t b_len) {
    return a_len == b_len && (b_len == 0 || memcmp(a, b, b_len) == 0);
}

#endif
