/* json.c: each writer makes room in the buffer, and then fills it in place. */
#include "elab/runtime/json.h"

#include <math.h>

#include "elab/runtime/decimal.h"
#include "elab/runtime/text.h"

static const char hex_digits[] = "0123456789abcdef";

bool formic_json_flush(formic_json *json) {
    json->failed = json->failed || fwrite(json->buffer, 1, json->len, json->file) != json->len;
    json->len = 0;
    return !json->failed;
}

static char *json_room(formic_json *json, size_t size) {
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

static void json_real(formic_json *json, const char *text, size_t len, bool finite) {
    (finite ? formic_json_raw : formic_json_string)(json, text, len);
}

void formic_json_f32(formic_json *json, float value) {
    char text[FORMIC_DECIMAL_SIZE];
    json_real(json, text, formic_decimal_f32(text, value), isfinite(value));
}

void formic_json_f64(formic_json *json, double value) {
    char text[FORMIC_DECIMAL_SIZE];
    json_real(json, text, formic_decimal_f64(text, value), isfinite(value));
}

static void json_escape(formic_json *json, uint8_t code) {
    static const char plain[] = "\"\\\n\r\t", letters[] = "\"\\nrt";
    const char *known = memchr(plain, code, sizeof plain - 1);
    char escape[] = {'\\', 'u', '0', '0', hex_digits[code >> 4], hex_digits[code & 15]};
    if (known)
        escape[1] = letters[known - plain];
    formic_json_raw(json, escape, known ? 2 : sizeof escape);
}

void formic_json_string(formic_json *json, const char *text, size_t len) {
    const uint8_t *bytes = (const uint8_t *)text;
    formic_json_put(json, '"');
    for (size_t i = 0; i < len; i++)
        if (bytes[i] < 0x20 || bytes[i] == '"' || bytes[i] == '\\' || bytes[i] == 0x7f)
            json_escape(json, bytes[i]);
        else if (bytes[i] == 0xc2 && i + 1 < len && bytes[i + 1] < 0xa0)
            json_escape(json, bytes[++i]);
        else
            formic_json_put(json, text[i]);
    formic_json_put(json, '"');
}

void formic_json_char(formic_json *json, uint32_t code) {
    char text[4];
    formic_json_string(json, text, formic_utf8_put(text, code));
}

void formic_json_hex(formic_json *json, const uint8_t *data, size_t len) {
    formic_json_put(json, '"');
    for (size_t part; len > 0; data += part, len -= part) {
        part = len < FORMIC_JSON_BUFFER / 4 ? len : FORMIC_JSON_BUFFER / 4;
        char *to = json_room(json, 2 * part);
        for (size_t i = 0; i < part; i++) {
            to[2 * i] = hex_digits[data[i] >> 4];
            to[2 * i + 1] = hex_digits[data[i] & 15];
        }
        json->len += 2 * part;
    }
    formic_json_put(json, '"');
}
