/* text.c: checks and converts encodings. */
#include "src/runtime/text.h"

#include "src/runtime/read.h"
#include "src/runtime/vector.h"

/* The length of the sequence that starts here, if it is UTF-8. If not, 0, and `*prefix` bytes of it were right. */
static size_t utf8_measure(const uint8_t *data, size_t size, size_t *prefix) {
    uint8_t lead = data[0];
    *prefix = 1;
    if (lead < 0x80)
        return 1;
    if (lead < 0xc2 || lead > 0xf4)
        return 0;
    size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    /* The second byte rules out overlong forms, surrogates and all above U+10FFFF. */
    uint8_t low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    uint8_t high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    for (; *prefix < length; ++*prefix, low = 0x80, high = 0xbf)
        if (*prefix == size || data[*prefix] < low || data[*prefix] > high)
            return 0;
    return length;
}

size_t formic_utf8_next(const uint8_t *data, size_t size, uint32_t *code) {
    size_t prefix, length = utf8_measure(data, size, &prefix);
    *code = length > 1 ? data[0] & 0x7fu >> length : data[0];
    for (size_t i = 1; i < length; i++)
        *code = *code << 6 | (data[i] & 0x3fu);
    return length;
}

size_t formic_utf8_put(char *to, uint32_t code) {
    static const uint8_t leads[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        to[i] = (char)(0x80 | (code & 0x3f));
    to[0] = (char)(leads[length] | code);
    return length;
}

/* The index of the first byte from `i` on that is not ASCII, or the length. */
static size_t skip_ascii(formic_bytes bytes, size_t i) {
    const uint64_t high = UINT64_C(0x8080808080808080);
    for (const uint8_t *at = bytes.data; FORMIC_HOSTED && bytes.len - i >= 32; i += 32)
        if ((formic_u64le(at + i) | formic_u64le(at + i + 8) | formic_u64le(at + i + 16) | formic_u64le(at + i + 24)) &
            high)
            break;
    for (; FORMIC_HOSTED && bytes.len - i >= 8; i += 8)
        if (formic_u64le(bytes.data + i) & high)
            return i + formic_lowest_bit(formic_u64le(bytes.data + i) & high) / 8;
    while (i < bytes.len && bytes.data[i] < 0x80)
        i++;
    return i;
}

/* These give the length of the text, as far as it is right. */
static size_t ascii_length(formic_bytes bytes) {
    return skip_ascii(bytes, FORMIC_WORTH_VECTORS(bytes.len) ? formic_vector_ascii(bytes.data, bytes.len) : 0);
}

static size_t utf8_length(formic_bytes bytes) {
    size_t i = FORMIC_WORTH_VECTORS(bytes.len / 2) ? formic_vector_utf8(bytes.data, bytes.len) : 0;
    while ((i = skip_ascii(bytes, i)) < bytes.len)
        do {
            size_t prefix, length = utf8_measure(bytes.data + i, bytes.len - i, &prefix);
            if (length == 0)
                return i;
            i += length;
        } while (i < bytes.len && bytes.data[i] >= 0x80);
    return i;
}

FORMIC_RECORDER bool bad_text(formic_ctx *ctx, const char *encoding, uint64_t found, size_t index) {
    formic_message message = {.format = "expected $t, found $h at byte $b of the text", .a = found, .b = index};
    message.text = encoding;
    return formic_fail(ctx, FORMIC_INVALID, &message);
}

static FORMIC_INLINE bool valid_up_to(formic_ctx *ctx, formic_bytes bytes, size_t valid, const char *encoding) {
    return formic_spend_on_bytes(ctx, valid) &&
           (valid == bytes.len || bad_text(ctx, encoding, bytes.data[valid], valid));
}

bool formic_check_ascii(formic_ctx *ctx, formic_bytes bytes) {
    return valid_up_to(ctx, bytes, ascii_length(bytes), "ASCII");
}

/* For text with nothing after it that may be read: a few loads, which overlap. */
static bool is_brief_ascii(formic_bytes bytes) {
    const uint8_t *at = bytes.data;
    if (!FORMIC_HOSTED || bytes.len == 0 || bytes.len > 32)
        return false;
    if (bytes.len < 4)
        return (at[0] | at[bytes.len / 2] | at[bytes.len - 1]) < 0x80;
    if (bytes.len < 8)
        return !((formic_u32le(at) | formic_u32le(at + bytes.len - 4)) & 0x80808080);
    size_t last = bytes.len - 8, step = (last + 2) / 3;
    return !((formic_u64le(at) | formic_u64le(at + step) | formic_u64le(at + last - step) | formic_u64le(at + last)) &
             UINT64_C(0x8080808080808080));
}

bool formic_check_utf8(formic_ctx *ctx, formic_bytes bytes) {
    return valid_up_to(ctx, bytes, is_brief_ascii(bytes) ? bytes.len : utf8_length(bytes), "UTF-8");
}

/* Room for `count` units of at most `most` bytes each. text_close takes back what was not used. */
static char *text_open(formic_ctx *ctx, size_t count, size_t most) {
    return formic_spend(ctx, count / 4) ? formic_alloc(ctx, count, most) : NULL;
}

static bool text_close(formic_ctx *ctx, char *text, size_t len, size_t capacity, formic_str *out) {
    formic_trim(ctx, text, len, capacity, 1);
    *out = (formic_str){text, len};
    return true;
}

bool formic_utf8_lossy(formic_ctx *ctx, formic_bytes bytes, formic_str *out) {
    *out = formic_as_str(bytes);
    if (utf8_length(bytes) == bytes.len)
        return formic_spend_on_bytes(ctx, bytes.len);
    char *text = text_open(ctx, bytes.len, 3);
    if (!text)
        return false;
    size_t len = 0;
    for (size_t i = 0, prefix; i < bytes.len; i += prefix)
        if (utf8_measure(bytes.data + i, bytes.len - i, &prefix)) {
            memcpy(text + len, bytes.data + i, prefix);
            len += prefix;
        } else
            len += formic_utf8_put(text + len, 0xfffd);
    return text_close(ctx, text, len, 3 * bytes.len, out);
}

bool formic_latin1(formic_ctx *ctx, formic_bytes bytes, formic_str *out) {
    *out = formic_as_str(bytes);
    if (ascii_length(bytes) == bytes.len)
        return formic_spend_on_bytes(ctx, bytes.len);
    char *text = text_open(ctx, bytes.len, 2);
    if (!text)
        return false;
    size_t len = 0;
    for (size_t i = 0; i < bytes.len; i++)
        len += formic_utf8_put(text + len, bytes.data[i]);
    return text_close(ctx, text, len, 2 * bytes.len, out);
}

static uint32_t utf16_unit(const uint8_t *at, bool big_endian) {
    return big_endian ? formic_u16be(at) : formic_u16le(at);
}

static bool from_utf16(formic_ctx *ctx, formic_bytes bytes, bool big_endian, formic_str *out) {
    if (bytes.len % 2)
        return formic_invalid(ctx, "expected UTF-16, found an odd number of bytes ($a)", bytes.len, 0);
    char *text = text_open(ctx, bytes.len / 2, 3);
    if (!text)
        return false;
    size_t len = 0;
    for (size_t i = 0; i < bytes.len; i += 2) {
        uint32_t code = utf16_unit(bytes.data + i, big_endian);
        if (code >= 0xd800 && code <= 0xdfff) {
            uint32_t low = bytes.len - i >= 4 ? utf16_unit(bytes.data + i + 2, big_endian) : 0;
            if (code >= 0xdc00 || low < 0xdc00 || low > 0xdfff)
                return bad_text(ctx, "UTF-16", code, i);
            code = 0x10000 + ((code - 0xd800) << 10 | (low - 0xdc00));
            i += 2;
        }
        len += formic_utf8_put(text + len, code);
    }
    return text_close(ctx, text, len, bytes.len / 2 * 3, out);
}

bool formic_utf16be(formic_ctx *ctx, formic_bytes bytes, formic_str *out) {
    return from_utf16(ctx, bytes, true, out);
}

bool formic_utf16le(formic_ctx *ctx, formic_bytes bytes, formic_str *out) {
    return from_utf16(ctx, bytes, false, out);
}

bool formic_from_chars(formic_ctx *ctx, const uint32_t *chars, size_t count, formic_str *out) {
    char *text = text_open(ctx, count, 4);
    if (!text)
        return false;
    size_t len = 0;
    for (size_t i = 0; i < count; i++)
        len += formic_utf8_put(text + len, chars[i]);
    return text_close(ctx, text, len, 4 * count, out);
}

static bool is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

static unsigned digit_value(char c) {
    if (c >= '0' && c <= '9')
        return (unsigned)(c - '0');
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z' ? (unsigned)((c | 0x20) - 'a') + 10 : 36;
}

FORMIC_RECORDER bool bad_number(formic_ctx *ctx, const char *format, formic_str text, uint64_t radix) {
    return formic_fail(ctx, FORMIC_INVALID,
                       &(formic_message){.format = format, .a = radix, .x = formic_to_bytes(text)});
}

bool formic_parse_int(formic_ctx *ctx, formic_str text, uint64_t radix, int64_t *out) {
    if (radix < 2 || radix > 36)
        return formic_invalid(ctx, "expected a radix from 2 to 36, found $a", radix, 0);
    if (!formic_spend_on_bytes(ctx, text.len))
        return false;
    size_t i = 0, end = text.len;
    while (i < end && is_blank(text.data[i]))
        i++;
    while (i < end && is_blank(text.data[end - 1]))
        end--;
    bool negative = i < end && text.data[i] == '-';
    i += negative || (i < end && text.data[i] == '+');
    uint64_t magnitude = 0, most = (uint64_t)INT64_MAX + negative;
    do {
        unsigned digit = i < end ? digit_value(text.data[i]) : 36;
        if (digit >= radix)
            return bad_number(ctx, "expected an integer in base $a, found $x", text, radix);
        if (magnitude >> 57 && magnitude > (most - digit) / radix) /* The first test spares the division. */
            return bad_number(ctx, "$x does not fit in i64", text, radix);
        magnitude = magnitude * radix + digit;
    } while (++i < end);
    *out = (int64_t)(negative ? 0 - magnitude : magnitude);
    return true;
}
