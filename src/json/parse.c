/* A recursive descent over JSON, which checks each scalar and leaves it as text. */
#include "src/json/json.h"

#include <ctype.h>
#include <jansson.h>
#include <string.h>

#include "elab/base/source.h"

enum { DEEPEST = 20000 };

typedef struct {
    Arena *arena;
    const char *at;
    size_t depth;
    bool too_deep;
} JsonParser;

static char peek(JsonParser *p) {
    p->at += strspn(p->at, " \t\r\n");
    return *p->at;
}

static bool eat(JsonParser *p, char c) {
    return peek(p) == c && *p->at++;
}

static bool skip_digits(JsonParser *p) {
    size_t digits = strspn(p->at, "0123456789");
    p->at += digits;
    return digits > 0;
}

static bool skip_number(JsonParser *p) {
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

static bool skip_string(JsonParser *p) {
    const char *start = p->at;
    bool has_escape = false;
    for (p->at++; *p->at != '"'; p->at += *p->at == '\\' && p->at[1] ? 2 : 1) {
        if ((unsigned char)*p->at < ' ')
            return false;
        has_escape |= *p->at == '\\';
    }
    p->at++;
    json_t *string =
        has_escape ? json_loadb(start, (size_t)(p->at - start), JSON_DECODE_ANY | JSON_ALLOW_NUL, NULL) : json_null();
    bool is_valid = string != NULL;
    json_decref(string);
    return is_valid;
}

static bool skip_word(JsonParser *p) {
    static const char *const words[] = {"true", "false", "null"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (string_starts_with(p->at, words[i])) {
            p->at += strlen(words[i]);
            return true;
        }
    return false;
}

static Json *parse_value(JsonParser *p);

static bool parse_members(JsonParser *p, Json *json) {
    char close = json->kind == JSON_KIND_OBJECT ? '}' : ']';
    p->at++;
    if (eat(p, close))
        return true;
    const Json **link = &json->first;
    do {
        const Json *key = NULL;
        if (json->kind == JSON_KIND_OBJECT) {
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
    } while (eat(p, ','));
    return eat(p, close);
}

static Json *parse_value(JsonParser *p) {
    char c = peek(p);
    Json *json = NEW(p->arena, Json);
    json->text = p->at;
    bool parsed = false;
    if (c == '{' || c == '[') {
        json->kind = c == '{' ? JSON_KIND_OBJECT : JSON_KIND_ARRAY;
        p->too_deep = ++p->depth > DEEPEST;
        parsed = !p->too_deep && parse_members(p, json);
        p->depth--;
    } else if (c == '"') {
        json->kind = JSON_KIND_STRING;
        parsed = skip_string(p);
    } else {
        json->kind = isalpha((unsigned char)c) ? JSON_KIND_WORD : JSON_KIND_NUMBER;
        parsed = json->kind == JSON_KIND_WORD ? skip_word(p) : skip_number(p);
    }
    json->size = (size_t)(p->at - json->text);
    return parsed ? json : NULL;
}

/* The usual reasons why the parser stops where it does. */
static const char *likely_cause(const char *text, const char *at) {
    const char *before = at;
    while (before > text && isspace((unsigned char)before[-1]))
        before--;
    if (!*at)
        return before == text ? ": it is empty" : ": it ends early";
    if (before > text && before[-1] == ',' && (*at == ']' || *at == '}'))
        return ": no comma may follow the last item";
    if (*at == '/' || *at == '#')
        return ": it may have no comments";
    if (*at == '\'')
        return ": strings and keys take double quotes";
    if (string_starts_with(at, "NaN") || string_starts_with(at, "Infinity"))
        return ": write \"NaN\", \"Infinity\" and \"-Infinity\" as strings";
    return *at == 'x' && at > text && at[-1] == '0' ? ": numbers are decimal" : "";
}

const Json *json_parse(Arena *arena, const char *name, const char *text, const char **why) {
    JsonParser p = {.arena = arena, .at = text};
    const Json *json = parse_value(&p);
    if (json && peek(&p) == '\0')
        return json;
    if (p.too_deep) {
        *why = arena_printf(arena, "%s is nested more than %d levels deep, which is the limit", name, DEEPEST);
        return NULL;
    }
    Position at = source_position(source_new(arena, name, text, strlen(text)), (uint32_t)(p.at - text));
    *why = arena_printf(arena, "%s is not JSON, from its line %u, column %u%s", name, at.line, at.column,
                        likely_cause(text, p.at));
    return NULL;
}

const char *json_string_text(Arena *arena, const Json *string, size_t *size) {
    *size = string->size - 2;
    if (!memchr(string->text, '\\', string->size))
        return string->text + 1;
    json_t *decoded = json_loadb(string->text, string->size, JSON_DECODE_ANY | JSON_ALLOW_NUL, NULL);
    *size = json_string_length(decoded);
    const char *text = arena_copy(arena, decoded ? json_string_value(decoded) : "", *size);
    json_decref(decoded);
    return text;
}
