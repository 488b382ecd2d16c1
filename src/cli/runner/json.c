#include "src/cli/runner/json.h"

#include <ctype.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { DEEPEST = 20000, LINE_WIDTH = 100, LONGEST_SHOWN = 100, SHOWN_BEFORE = 24 };

typedef enum { JSON_WORD, JSON_NUMBER, JSON_STRING, JSON_ARRAY, JSON_OBJECT } JsonKind;

struct Json {
    JsonKind kind;
    const char *text;
    size_t size;
    const Json *key; /* in an object */
    const Json *first, *next;
    size_t count;
};

/* ---- Parsing ---- */

typedef struct {
    Arena *arena;
    const char *at;
    size_t depth;
} Parser;

static char peek(Parser *p) {
    p->at += strspn(p->at, " \t\r\n");
    return *p->at;
}

static bool eat(Parser *p, char c) {
    return peek(p) == c && *p->at++;
}

static bool skip_digits(Parser *p) {
    size_t digits = strspn(p->at, "0123456789");
    p->at += digits;
    return digits > 0;
}

static bool skip_number(Parser *p) {
    p->at += *p->at == '-';
    if (!skip_digits(p))
        return false;
    if (*p->at == '.' && (p->at++, !skip_digits(p)))
        return false;
    if (*p->at != 'e' && *p->at != 'E')
        return true;
    p->at += p->at[1] == '-' || p->at[1] == '+' ? 2 : 1;
    return skip_digits(p);
}

static bool is_hex4(const char *at) {
    return isxdigit((unsigned char)at[0]) && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2]) &&
           isxdigit((unsigned char)at[3]);
}

static bool skip_string(Parser *p) {
    for (p->at++; *p->at != '"'; p->at++) {
        if ((unsigned char)*p->at < ' ')
            return false;
        if (*p->at != '\\')
            continue;
        p->at++;
        if (*p->at == 'u' ? !is_hex4(p->at + 1) : !*p->at || !strchr("\"\\/bfnrt", *p->at))
            return false;
    }
    p->at++;
    return true;
}

static bool skip_word(Parser *p) {
    static const char *const words[] = {"true", "false", "null"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strncmp(p->at, words[i], strlen(words[i])) == 0) {
            p->at += strlen(words[i]);
            return true;
        }
    return false;
}

static Json *parse_value(Parser *p);

static bool parse_members(Parser *p, Json *json) {
    char close = json->kind == JSON_OBJECT ? '}' : ']';
    p->at++;
    if (eat(p, close))
        return true;
    const Json **link = &json->first;
    do {
        const Json *key = NULL;
        if (json->kind == JSON_OBJECT) {
            key = peek(p) == '"' ? parse_value(p) : NULL;
            if (!key || !eat(p, ':'))
                return false;
        }
        Json *member = parse_value(p);
        if (!member)
            return false;
        member->key = key;
        *link = member;
        link = &member->next;
        json->count++;
    } while (eat(p, ','));
    return eat(p, close);
}

static Json *parse_value(Parser *p) {
    char c = peek(p);
    Json *json = NEW(p->arena, Json);
    json->text = p->at;
    bool parsed = false;
    if (c == '{' || c == '[') {
        json->kind = c == '{' ? JSON_OBJECT : JSON_ARRAY;
        parsed = ++p->depth <= DEEPEST && parse_members(p, json);
        p->depth--;
    } else if (c == '"') {
        json->kind = JSON_STRING;
        parsed = skip_string(p);
    } else {
        json->kind = isalpha((unsigned char)c) ? JSON_WORD : JSON_NUMBER;
        parsed = json->kind == JSON_WORD ? skip_word(p) : skip_number(p);
    }
    json->size = (size_t)(p->at - json->text);
    return parsed ? json : NULL;
}

const Json *json_parse(Arena *arena, const char *text, size_t *stop) {
    Parser p = {.arena = arena, .at = text};
    const Json *json = parse_value(&p);
    bool whole = json && peek(&p) == '\0';
    *stop = (size_t)(p.at - text);
    return whole ? json : NULL;
}

/* ---- Comparing ---- */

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

static bool is_continuation(char c) {
    return (c & 0xc0) == 0x80;
}

static void add_on_one_line(Text *out, const Json *json, size_t most);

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
    add_on_one_line(&text, json, LONGEST_SHOWN);
    size_t shared = shared_by_long_strings(json, other), start = shared > SHOWN_BEFORE ? shared - SHOWN_BEFORE : 0;
    while (is_continuation(text.data[start]))
        start--;
    size_t end = text.len - start > LONGEST_SHOWN ? start + LONGEST_SHOWN : text.len;
    while (end < text.len && is_continuation(text.data[end]))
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

/* ---- Laying out ---- */

static void add_key(Text *out, const Json *member) {
    if (member->key)
        text_printf(out, "%.*s: ", (int)member->key->size, member->key->text);
}

/* Gives up once `out` is longer than `most`. */
static void add_on_one_line(Text *out, const Json *json, size_t most) {
    if (json->kind != JSON_ARRAY && json->kind != JSON_OBJECT) {
        text_append(out, json->text, json->size);
        return;
    }
    text_append(out, json->text, 1);
    for (const Json *member = json->first; member && out->len <= most; member = member->next) {
        add_key(out, member);
        add_on_one_line(out, member, most);
        text_add(out, member->next ? ", " : "");
    }
    text_append(out, json->text + json->size - 1, 1);
}

static void lay_out(Text *out, const Json *json, int indent, size_t line_start) {
    size_t start = out->len;
    add_on_one_line(out, json, line_start + LINE_WIDTH);
    if (!json->first || out->len <= line_start + LINE_WIDTH)
        return;
    out->len = start + 1;
    bool after_number = false;
    for (const Json *member = json->first; member; member = member->next) {
        bool is_number = member->kind == JSON_NUMBER && !member->key;
        if (is_number && after_number && out->len + member->size < line_start + LINE_WIDTH) {
            text_add(out, " ");
        } else {
            line_start = out->len + 1;
            text_printf(out, "\n%*s", indent + 2, "");
        }
        add_key(out, member);
        lay_out(out, member, indent + 2, line_start);
        text_add(out, member->next ? "," : "");
        after_number = is_number;
    }
    text_printf(out, "\n%*s%c", indent, "", json->text[json->size - 1]);
}

void json_lay_out(Text *out, const Json *json) {
    lay_out(out, json, 0, out->len);
    text_add(out, "\n");
}
