/* Finds where two JSON values differ, and quotes each side there. */
#include "src/json/json.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SHOWN = 20, LONGEST_SHOWN = 100, SHOWN_BEFORE = 24 };

static bool same_text(const Json *a, const Json *b) {
    return a->size == b->size && memcmp(a->text, b->text, a->size) == 0;
}

static bool same_string(const Json *a, const Json *b) {
    if (same_text(a, b))
        return true;
    if (!memchr(a->text, '\\', a->size) && !memchr(b->text, '\\', b->size))
        return false;
    json_t *x = json_loadb(a->text, a->size, JSON_DECODE_ANY | JSON_ALLOW_NUL, NULL);
    json_t *y = json_loadb(b->text, b->size, JSON_DECODE_ANY | JSON_ALLOW_NUL, NULL);
    bool same = json_equal(x, y);
    json_decref(x);
    json_decref(y);
    return same;
}

static bool is_integer(const Json *number) {
    return strspn(number->text, "-0123456789") >= number->size;
}

/* A long double tells all 64-bit integers apart, where a double would not. */
static bool same_number(const Json *a, const Json *b) {
    if (is_integer(a) && is_integer(b))
        return same_text(a, b);
    long double x = strtold(a->text, NULL), y = strtold(b->text, NULL);
    return x == y && !signbit(x) == !signbit(y);
}

static const Json *member_named(const Json *object, const Json *key) {
    const Json *member = object->first;
    while (member && !same_string(member->key, key))
        member = member->next;
    return member;
}

const Json *json_member(Arena *arena, const Json *object, const char *name) {
    Json key = {JSON_KIND_STRING, .text = arena_printf(arena, "\"%s\"", name), .size = strlen(name) + 2};
    return object->kind == JSON_KIND_OBJECT ? member_named(object, &key) : NULL;
}

/* How many bytes after the opening quote two strings have alike, if the first is too long to show whole. */
static size_t shared_by_long_strings(const Json *json, const Json *other) {
    if (!json || !other || json->kind != JSON_KIND_STRING || other->kind != JSON_KIND_STRING ||
        json->size <= LONGEST_SHOWN)
        return 0;
    size_t end = 1;
    while (end < json->size && end < other->size && json->text[end] == other->text[end])
        end++;
    return end - 1;
}

/* A long string is shown from just before the first byte in which it differs from `other`. */
static const char *shown(Arena *arena, const Json *json, const Json *other) {
    if (!json)
        return "nothing";
    Text text = {.arena = arena};
    json_on_one_line(&text, json, LONGEST_SHOWN);
    size_t shared = shared_by_long_strings(json, other), start = shared > SHOWN_BEFORE ? shared - SHOWN_BEFORE : 0;
    while (utf8_continues(text.data[start]))
        start--;
    size_t end = text.len - start > LONGEST_SHOWN ? start + LONGEST_SHOWN : text.len;
    while (end < text.len && utf8_continues(text.data[end]))
        end++;
    return arena_printf(arena, "%s%.*s%s", start ? "..." : "", (int)(end - start), text.data + start,
                        end < text.len ? "..." : "");
}

typedef struct {
    Text *out;
    const char *what;
    Text path;
    size_t count;
} JsonDiff;

static void add_difference(JsonDiff *c, const Json *expected, const Json *found) {
    if (++c->count > MOST_SHOWN)
        return;
    text_printf(c->out, "%s differs%s%.*s", c->what, c->path.len ? " at " : "", (int)c->path.len,
                text_string(&c->path));
    size_t shared = shared_by_long_strings(expected, found);
    if (shared)
        text_printf(c->out, ", after %zu bytes of its JSON string", shared);
    const char *wanted = shown(c->out->arena, expected, found), *got = shown(c->out->arena, found, expected);
    text_printf(c->out, "\n  expected: %s\n  found:    %s\n", wanted, got);
}

static void compare(JsonDiff *c, const Json *expected, const Json *found);

/* Either member may be missing. With no key, they are the elements at `index`. */
static void compare_member(JsonDiff *c, const Json *expected, const Json *found, const Json *key, size_t index) {
    if (expected && found && same_text(expected, found))
        return;
    size_t len = c->path.len;
    if (key)
        text_printf(&c->path, "%s%.*s", len ? "." : "", (int)key->size - 2, key->text + 1);
    else
        text_printf(&c->path, "[%zu]", index);
    compare(c, expected, found);
    c->path.len = len;
}

static void compare_elements(JsonDiff *c, const Json *expected, const Json *found) {
    size_t index = 0;
    for (const Json *a = expected->first, *b = found->first; a || b; a = a ? a->next : NULL, b = b ? b->next : NULL)
        compare_member(c, a, b, NULL, index++);
}

static void compare_fields(JsonDiff *c, const Json *expected, const Json *found) {
    for (const Json *a = expected->first; a; a = a->next)
        compare_member(c, a, member_named(found, a->key), a->key, 0);
    for (const Json *b = found->first; b; b = b->next)
        if (!member_named(expected, b->key))
            compare_member(c, NULL, b, b->key, 0);
}

static void compare(JsonDiff *c, const Json *expected, const Json *found) {
    bool same = false;
    if (expected && found && expected->kind == found->kind)
        switch (expected->kind) {
        case JSON_KIND_WORD: same = same_text(expected, found); break;
        case JSON_KIND_NUMBER: same = same_number(expected, found); break;
        case JSON_KIND_STRING: same = same_string(expected, found); break;
        case JSON_KIND_ARRAY: compare_elements(c, expected, found); return;
        case JSON_KIND_OBJECT: compare_fields(c, expected, found); return;
        }
    if (!same)
        add_difference(c, expected, found);
}

size_t json_differences(Text *out, const char *what, const Json *expected, const Json *found) {
    JsonDiff c = {.out = out, .what = what, .path = {.arena = out->arena}};
    compare(&c, expected, found);
    if (c.count > MOST_SHOWN)
        text_printf(out, "and %zu more difference%s\n", c.count - MOST_SHOWN, c.count == MOST_SHOWN + 1 ? "" : "s");
    return c.count;
}
