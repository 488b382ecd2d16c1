/* Finds where two JSON values first differ, and quotes each side from there. */
#include "src/runner/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_SHOWN = 100, SHOWN_BEFORE = 24 };

static bool same_text(const Json *a, const Json *b) {
    return a->size == b->size && memcmp(a->text, b->text, a->size) == 0;
}

static uint32_t hex4(const char *at) {
    return (uint32_t)strtoul((char[]){at[0], at[1], at[2], at[3], '\0'}, NULL, 16);
}

static Text unescaped(Arena *arena, const Json *string) {
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    Text text = {.arena = arena};
    for (const char *at = string->text + 1; *at != '"'; at++) {
        if (*at != '\\') {
            text_append(&text, at, 1);
        } else if (*++at != 'u') {
            text_append(&text, &meanings[strchr(letters, *at) - letters], 1);
        } else {
            uint32_t code = hex4(at + 1);
            at += 4;
            if ((code & 0xfc00) == 0xd800 && at[1] == '\\' && at[2] == 'u' && (hex4(at + 3) & 0xfc00) == 0xdc00) {
                code = 0x10000 + ((code & 0x3ff) << 10) + (hex4(at + 3) & 0x3ff);
                at += 6;
            }
            text_add_char(&text, code);
        }
    }
    return text;
}

static bool same_string(Arena *arena, const Json *a, const Json *b) {
    if (same_text(a, b))
        return true;
    if (!memchr(a->text, '\\', a->size) && !memchr(b->text, '\\', b->size))
        return false;
    Text x = unescaped(arena, a), y = unescaped(arena, b);
    return x.len == y.len && memcmp(text_string(&x), text_string(&y), x.len) == 0;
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

static const Json *member_named(Arena *arena, const Json *object, const Json *key) {
    const Json *member = object->first;
    while (member && !same_string(arena, member->key, key))
        member = member->next;
    return member;
}

/* How many bytes after the opening quote two strings have alike, if the first is too long to show whole. */
static size_t shared_by_long_strings(const Json *json, const Json *other) {
    if (!json || !other || json->kind != JSON_STRING || other->kind != JSON_STRING || json->size <= LONGEST_SHOWN)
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
    Arena *arena;
    Text path;
    JsonDifference difference;
} Comparison;

static bool same_value(Comparison *c, const Json *expected, const Json *found);

/* Either member may be missing. With no key, they are the elements at `index`. */
static bool same_member(Comparison *c, const Json *expected, const Json *found, const Json *key, size_t index) {
    size_t len = c->path.len;
    if (key)
        text_printf(&c->path, "%s%.*s", len ? "." : "", (int)key->size - 2, key->text + 1);
    else
        text_printf(&c->path, "[%zu]", index);
    bool same = same_value(c, expected, found);
    c->path.len = len;
    return same;
}

static bool same_elements(Comparison *c, const Json *expected, const Json *found) {
    size_t index = 0;
    for (const Json *a = expected->first, *b = found->first; a || b; a = a->next, b = b->next)
        if (!same_member(c, a, b, NULL, index++) || !a || !b)
            return false;
    return true;
}

static bool same_fields(Comparison *c, const Json *expected, const Json *found) {
    for (const Json *a = expected->first; a; a = a->next)
        if (!same_member(c, a, member_named(c->arena, found, a->key), a->key, 0))
            return false;
    for (const Json *b = found->first; b; b = b->next)
        if (!member_named(c->arena, expected, b->key))
            return same_member(c, NULL, b, b->key, 0);
    return true;
}

static bool same_value(Comparison *c, const Json *expected, const Json *found) {
    bool same = false;
    if (expected && found && expected->kind == found->kind)
        switch (expected->kind) {
        case JSON_WORD: same = same_text(expected, found); break;
        case JSON_NUMBER: same = same_number(expected, found); break;
        case JSON_STRING: same = same_string(c->arena, expected, found); break;
        case JSON_ARRAY: return same_elements(c, expected, found);
        case JSON_OBJECT: return same_fields(c, expected, found);
        }
    if (!same)
        c->difference =
            (JsonDifference){arena_copy(c->arena, text_string(&c->path), c->path.len), shown(c->arena, expected, found),
                             shown(c->arena, found, expected), shared_by_long_strings(expected, found)};
    return same;
}

JsonDifference json_difference(Arena *arena, const Json *expected, const Json *found) {
    Comparison c = {.arena = arena, .path = {.arena = arena}};
    same_value(&c, expected, found);
    return c.difference;
}
