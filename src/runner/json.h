/* json.h: JSON as tests need it: compared exactly, and laid out for review.
 *
 * A value keeps its own text. JSON libraries hold numbers as doubles or signed integers, and so cannot tell one large
 * `u64` from the next. */
#ifndef FORMIC_RUNNER_JSON_H
#define FORMIC_RUNNER_JSON_H

#include "elab/base/text.h"

typedef enum { JSON_WORD, JSON_NUMBER, JSON_STRING, JSON_ARRAY, JSON_OBJECT } JsonKind;

typedef struct Json Json;
struct Json {
    JsonKind kind;
    const char *text;
    size_t size;
    const Json *key;          /* in an object */
    const Json *first, *next; /* its first member, and the member after it */
};

/* Returns NULL, with `*stop` at the first byte that makes no sense, unless `text` is one value. The value points
 * into `text`. */
const Json *json_parse(Arena *arena, const char *text, size_t *stop);

typedef struct {
    const char *path;             /* such as "chunks[1].crc", or "" for the whole */
    const char *expected, *found; /* cut short if they are long */
    size_t shared;                /* of two long strings, how many bytes they start with alike; else 0 */
} JsonDifference;

/* Finds the first place where two values differ. Spacing, the spelling of strings and numbers, and the order of an
 * object's members make no difference. The result's `path` is NULL if there is none. */
JsonDifference json_difference(Arena *arena, const Json *expected, const Json *found);

/* Appends the value on one line, and gives up once `out` is longer than `most`. */
void json_on_one_line(Text *out, const Json *json, size_t most);
/* Appends the value with one member a line, but for what fits on a line whole. */
void json_lay_out(Text *out, const Json *json);

#endif
