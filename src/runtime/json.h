/* json.h: a buffered writer of JSON's scalars. The caller writes the punctuation, and no spaces. */
#ifndef FORMIC_RUNTIME_JSON_H
#define FORMIC_RUNTIME_JSON_H

#include "src/runtime/compiler.h"

#if FORMIC_HOSTED

enum { FORMIC_JSON_BUFFER = 16 << 10, FORMIC_JSON_NAMES = 128 };

/* A name from a layout, which is looked through for escapes only once. */
typedef struct {
    const char *name;
    size_t plain;
} formic_json_name;

typedef struct {
    FILE *file;
    bool failed; /* a write did, so nothing more is written */
    size_t len;
    formic_json_name names[FORMIC_JSON_NAMES]; /* by address */
    char buffer[FORMIC_JSON_BUFFER];
} formic_json;

static FORMIC_INLINE void formic_json_open(formic_json *json, FILE *file) {
    json->file = file;
    json->failed = false;
    json->len = 0;
    memset(json->names, 0, sizeof json->names);
}

/* Hands the buffer to the file. Returns false if any write has failed. */
FORMIC_API bool formic_json_flush(formic_json *json);

static FORMIC_INLINE void formic_json_put(formic_json *json, char c) {
    if (FORMIC_UNLIKELY(json->len == FORMIC_JSON_BUFFER))
        formic_json_flush(json);
    json->buffer[json->len++] = c;
}

/* Writes text as it is. */
FORMIC_API void formic_json_raw(formic_json *json, const char *text, size_t len);
FORMIC_API void formic_json_unsigned(formic_json *json, uint64_t value);
FORMIC_API void formic_json_signed(formic_json *json, int64_t value);
FORMIC_API void formic_json_f32(formic_json *json, float value);
FORMIC_API void formic_json_f64(formic_json *json, double value);
/* These write a string, with its quotes. Every control character is escaped. */
FORMIC_API void formic_json_string(formic_json *json, const char *text, size_t len);
FORMIC_API void formic_json_char(formic_json *json, uint32_t code);
FORMIC_API void formic_json_hex(formic_json *json, const uint8_t *data, size_t len);

#endif
#endif
