/* json.c: each writer makes room in the buffer, and then fills it in place. */
#include "src/runtime/json.h"

#include "src/runtime/decimal.h"
#include "src/runtime/read.h"
#include "src/runtime/text.h"

#if FORMIC_HOSTED

#include <math.h>

static const char hex_digits[] = "0123456789abcdef";

bool formic_json_flush(formic_json *json) {
    json->failed = json->failed || fwrite(json->buffer, 1, json->len, json->file) != json->len;
    json->len = 0;
    return !json->failed;
}

static FORMIC_INLINE char *json_room(formic_json *json, size_t size) {
    if (FORMIC_JSON_BUFFER - json->len < size)
        formic_json_flush(json);
    return json->buffer + json->len;
}

void formic_json_raw(formic_json *json, const char *text, size_t len) {
    for (size_t part; len > 0; text += part, len -= part) {
        part = len < FORMIC_JSON_BUFFER ? len : FORMIC_JSON_BUFFER;
        memcpy(json_room(json, part), text, part);
        json->len += part;
    }
}

void formic_json_unsigned(formic_json *json, uint64_t value) {
    size_t len = formic_decimal_unsigned(json_room(json, FORMIC_DECIMAL_SIZE), value);
    json->len += len;
}

void formic_json_signed(formic_json *json, int64_t value) {
    size_t len = formic_decimal_signed(json_room(json, FORMIC_DECIMAL_SIZE), value);
    json->len += len;
}

/* What is not finite is a string. */
static void json_real(formic_json *json, size_t len, bool finite) {
    char *text = json->buffer + json->len;
    if (!finite) {
        memmove(text + 1, text, len);
        text[0] = text[len + 1] = '"';
    }
    json->len += finite ? len : len + 2;
}

void formic_json_f32(formic_json *json, float value) {
    json_real(json, formic_decimal_f32(json_room(json, FORMIC_DECIMAL_SIZE), value), isfinite(value));
}

void formic_json_f64(formic_json *json, double value) {
    json_real(json, formic_decimal_f64(json_room(json, FORMIC_DECIMAL_SIZE), value), isfinite(value));
}

static void json_escape(formic_json *json, uint8_t code) {
    static const char plain[] = "\"\\\n\r\t", letters[] = "\"\\nrt";
    const char *known = memchr(plain, code, sizeof plain - 1);
    char escape[] = {'\\', 'u', '0', '0', hex_digits[code >> 4], hex_digits[code & 15]};
    if (known)
        escape[1] = letters[known - plain];
    formic_json_raw(json, escape, known ? 2 : sizeof escape);
}

/* Whether a byte is a quote, a backslash or a control character, or may start one. */
static FORMIC_INLINE bool is_special(uint8_t byte) {
    static const bool special[256] = {1, 1, 1, 1, 1, 1, 1, 1, 1,         1,          1,          1,
                                      1, 1, 1, 1, 1, 1, 1, 1, 1,         1,          1,          1,
                                      1, 1, 1, 1, 1, 1, 1, 1, ['"'] = 1, ['\\'] = 1, [0x7f] = 1, [0xc2] = 1};
    return special[byte];
}

void formic_json_string(formic_json *json, const char *text, size_t len) {
    const uint8_t *bytes = (const uint8_t *)text;
    formic_json_put(json, '"');
    for (size_t i = 0; i < len;) {
        size_t most = len - i < FORMIC_JSON_BUFFER / 4 ? len - i : FORMIC_JSON_BUFFER / 4, plain = 0;
        for (char *to = json_room(json, most); plain < most && !is_special(bytes[i + plain]); plain++)
            to[plain] = text[i + plain];
        json->len += plain;
        i += plain;
        if (plain == most)
            continue;
        if (bytes[i] != 0xc2)
            json_escape(json, bytes[i]);
        else if (i + 1 < len && bytes[i + 1] < 0xa0)
            json_escape(json, bytes[++i]);
        else
            formic_json_put(json, text[i]);
        i++;
    }
    formic_json_put(json, '"');
}

void formic_json_char(formic_json *json, uint32_t code) {
    char text[4];
    formic_json_string(json, text, formic_utf8_put(text, code));
}

/* The eight digits of four bytes, the first lowest. */
static FORMIC_INLINE uint64_t hex_lanes(uint64_t bytes) {
    const uint64_t each = UINT64_C(0x0101010101010101);
    bytes = (bytes | bytes << 16) & UINT64_C(0x0000ffff0000ffff);
    bytes = (bytes | bytes << 8) & UINT64_C(0x00ff00ff00ff00ff);
    uint64_t digits = (bytes >> 4 | bytes << 8) & 15 * each, letters = (digits + 6 * each) >> 4 & each;
    return digits + '0' * each + ('a' - '0' - 10) * letters;
}

void formic_json_hex(formic_json *json, const uint8_t *data, size_t len) {
    formic_json_put(json, '"');
    for (size_t part; len > 0; data += part, len -= part) {
        part = len < FORMIC_JSON_BUFFER / 4 ? len : FORMIC_JSON_BUFFER / 4;
        char *to = json_room(json, 2 * part);
        size_t i = 0;
        for (; i + 4 <= part; i += 4)
            formic_store_u64le(to + 2 * i, hex_lanes(formic_u32le(data + i)));
        for (; i < part; i++) {
            to[2 * i] = hex_digits[data[i] >> 4];
            to[2 * i + 1] = hex_digits[data[i] & 15];
        }
        json->len += 2 * part;
    }
    formic_json_put(json, '"');
}

#endif
