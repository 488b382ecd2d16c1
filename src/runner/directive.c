/* Steps through the text by a rough idea of its tokens, which is enough to tell a comment from a string. */
#include "src/runner/directive.h"

#include <ctype.h>
#include <string.h>

#include "elab/syntax/load.h"

static const char *trimmed(Arena *arena, const char *text, size_t size) {
    while (size && isspace((unsigned char)*text))
        text++, size--;
    while (size && isspace((unsigned char)text[size - 1]))
        size--;
    return arena_copy(arena, text, size);
}

/* Splits `text` at the first `separator`. With none, it is all `*before`, and the result is NULL. */
static const char *split(Arena *arena, const char *text, const char *separator, const char **before) {
    const char *at = strstr(text, separator);
    *before = trimmed(arena, text, at ? (size_t)(at - text) : strlen(text));
    if (!at)
        return NULL;
    at += strlen(separator);
    return trimmed(arena, at, strlen(at));
}

static bool parse_hex(Arena *arena, const char *text, Case *c) {
    uint8_t *data = arena_alloc(arena, strlen(text) / 2 + 1);
    size_t digits = 0;
    for (; *text; text++) {
        int digit = tolower((unsigned char)*text);
        if (isspace(digit))
            continue;
        if (!isxdigit(digit))
            return false;
        data[digits / 2] = (uint8_t)(data[digits / 2] << 4 | (isdigit(digit) ? digit - '0' : digit - 'a' + 10));
        digits++;
    }
    c->data = data;
    c->size = digits / 2;
    return digits % 2 == 0;
}

static const char *unquoted(Arena *arena, const char *text) {
    size_t size = strlen(text);
    return size >= 2 && text[0] == '"' && text[size - 1] == '"' ? arena_copy(arena, text + 1, size - 2) : text;
}

/* A directive may end in a comment of its own. */
static size_t size_before_comment(const char *text, size_t size) {
    bool is_quoted = false;
    for (size_t i = 0; i + 2 < size; i++) {
        if (!is_quoted && isspace((unsigned char)text[i]) && text[i + 1] == '/' && text[i + 2] == '/')
            return i;
        is_quoted ^= text[i] == '"';
        i += is_quoted && text[i] == '\\';
    }
    return size;
}

/* Reads what follows a directive's first word, and returns whether it has the right form. */
static bool parse_operands(Arena *arena, const char *text, Case *c) {
    const char *hex = NULL;
    switch (c->kind) {
    case CASE_TYPE:
    case CASE_EFFECTS: c->expected = split(arena, text, ":", &c->subject); return c->expected && *c->subject;
    case CASE_DECODE: c->expected = split(arena, text, "=>", &hex); return c->expected && parse_hex(arena, hex, c);
    case CASE_REJECT:
        c->expected = split(arena, text, "@", &hex);
        return (!c->expected || *c->expected) && parse_hex(arena, hex, c);
    case CASE_ERROR: c->expected = text; return *text != '\0';
    case CASE_SAMPLE: c->expected = unquoted(arena, text); return *c->expected != '\0';
    case CASE_CHECKS:
    case CASE_INVALID: break;
    }
    return false;
}

Case case_invalid(Case c, const char *why) {
    return (Case){.kind = CASE_INVALID, .line = c.line, .title = c.title, .expected = why};
}

static Case parse_directive(Arena *arena, Span span) {
    static const struct {
        const char *word;
        CaseKind kind;
        const char *form;
    } directives[] = {
        {"type", CASE_TYPE, "NAME : TYPE"},
        {"effects", CASE_EFFECTS, "NAME : EFFECT, ..."},
        {"decode", CASE_DECODE, "HEX => JSON`, with two digits to a byte in `HEX"},
        {"reject", CASE_REJECT, "HEX [@ PATH]`, with two digits to a byte in `HEX"},
        {"error", CASE_ERROR, "CODE"},
        {"sample", CASE_SAMPLE, "GLOB"},
    };
    Case c = {.line = source_position(span.source, span.start).line};
    const char *title = span_excerpt(arena, span);
    c.title = trimmed(arena, title, strlen(title));
    const char *line = span.source->text + span.start;
    const char *text = trimmed(arena, line, size_before_comment(line, span.end - span.start));
    size_t size = strcspn(text, " \t");
    Suggestion suggestion = {.wanted = arena_copy(arena, text, size)};
    for (size_t i = 0; i < COUNT_OF(directives); i++) {
        suggestion_offer(&suggestion, directives[i].word);
        if (strcmp(directives[i].word, suggestion.wanted) != 0)
            continue;
        c.kind = directives[i].kind;
        if (parse_operands(arena, text + size + strspn(text + size, " \t"), &c))
            return c;
        return case_invalid(c,
                            arena_printf(arena, "write it as `%s %s %s`", path_is_ksy(span.source->path) ? "#!" : "//!",
                                         directives[i].word, directives[i].form));
    }
    const char *hint = suggestion.best ? arena_printf(arena, "did you mean `%s`?", suggestion.best)
                                       : "they are type, effects, decode, reject, error and sample";
    return case_invalid(c, arena_printf(arena, "there is no directive `%s`; %s", suggestion.wanted, hint));
}

/* Steps over one comment, quoted token or character. */
static const char *skip_token(const char *at) {
    if (at[0] == '/' && at[1] == '/')
        return at + strcspn(at, "\n");
    if (at[0] == '/' && at[1] == '*') {
        const char *end = strstr(at + 2, "*/");
        return end ? end + 2 : at + 2;
    }
    if (*at == '"' || *at == '\'' || *at == '`')
        for (const char *end = at + 1; *end && *end != '\n'; end += end[0] == '\\' && end[1] ? 2 : 1)
            if (*end == *at)
                return end + 1;
    return at + 1;
}

/* Steps over one YAML comment or word, with the blank after it. A `#` inside a word starts no comment. */
static const char *skip_yaml_token(const char *at) {
    at += strcspn(at, *at == '#' ? "\n" : " \t\n");
    return at + 1;
}

Cases directives_find(Arena *arena, const Source *source) {
    Cases cases = {0};
    bool is_ksy = path_is_ksy(source->path);
    const char *marker = is_ksy ? "#! " : "//!";
    for (const char *at = source->text; at < source->text + source->size;
         at = (is_ksy ? skip_yaml_token : skip_token)(at))
        if (strncmp(at, marker, 3) == 0) {
            uint32_t start = (uint32_t)(at - source->text);
            Span span = {source, start + 3, start + (uint32_t)strcspn(at, "\n")};
            VEC_PUSH(arena, &cases, parse_directive(arena, span));
        }
    return cases;
}
