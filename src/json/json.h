/* json.h: JSON as tests and encoders need it: read and compared exactly, and laid out for review.
 *
 * A value keeps its own text. Jansson reads and writes the strings, but cannot hold the rest: it refuses an integer
 * of 2^63 or more, and nesting past 2,048 levels. */
#ifndef FORMIC_JSON_JSON_H
#define FORMIC_JSON_JSON_H

#include "elab/base/text.h"

typedef enum { JSON_KIND_WORD, JSON_KIND_NUMBER, JSON_KIND_STRING, JSON_KIND_ARRAY, JSON_KIND_OBJECT } JsonKind;

typedef struct Json Json;
struct Json {
    JsonKind kind;
    const char *text;
    size_t size;
    const Json *key;          /* in an object */
    const Json *first, *next; /* its first member, and the member after it */
};

/* Returns NULL, and sets `*why`, unless `text` is one value. `name` says there what the text is. The value points into
 * `text`. */
const Json *json_parse(Arena *arena, const char *name, const char *text, const char **why);
/* What a string stands for, which need not end in a NUL, and may hold some. */
const char *json_string_text(Arena *arena, const Json *string, size_t *size);
/* Returns NULL unless it is an object with that member. */
const Json *json_member(Arena *arena, const Json *object, const char *name);

/* Appends some lines for each difference, up to a bound, and returns how many there are. `what` names the value.
 * Spacing, the spelling of strings and numbers, and the order of an object's members make no difference. */
size_t json_differences(Text *out, const char *what, const Json *expected, const Json *found);

/* Appends UTF-8 as a JSON string. */
void json_add_string(Text *out, const char *string);
/* Appends the value on one line, and gives up once `out` is longer than `most`. */
void json_on_one_line(Text *out, const Json *json, size_t most);
/* Appends the value with one member a line, but for what fits on a line whole. */
void json_lay_out(Text *out, const Json *json);

#endif
