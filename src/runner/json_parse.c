/* A recursive descent over JSON, which checks each scalar and leaves it as text. */
#include "src/runner/json.h"

#include <ctype.h>
#include <string.h>

enum { DEEPEST = 20000 };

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
        if (string_starts_with(p->at, words[i])) {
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
