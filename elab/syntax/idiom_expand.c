/* Fills in the templates of an idiom. Each filter turns the tokens of a capture into text. */
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "elab/syntax/foreign.h"
#include "elab/syntax/idiom_match.h"
#include "gen/parser.h"

typedef struct {
    const IdiomText *text;
    Arena *arena;
    const Token *tokens;
    TokenRange range;
    Rename *rename;
} Filtered;

static const char *text_of(const Filtered *f, size_t first, size_t end) {
    return span_text(f->arena, range_span(f->text, (TokenRange){first, end}));
}

static const char *as_written(const Filtered *f) {
    return text_of(f, f->range.first, f->range.end);
}

static bool is_group(const Filtered *f, int opener) {
    return f->tokens[f->range.first].kind == opener && f->text->partner[f->range.first] + 1 == f->range.end;
}

static const char *renamed(const Filtered *f, const char *to) {
    if (strcmp(as_written(f), to) != 0)
        *f->rename = (Rename){as_written(f), to};
    return to;
}

static const char *lower(const Filtered *f) {
    return renamed(f, snake_case(f->arena, as_written(f)));
}

static const char *hidden(const Filtered *f) {
    const char *name = snake_case(f->arena, as_written(f));
    return renamed(f, arena_printf(f->arena, "_%s", name + (name[0] == '_')));
}

static const char *upper(const Filtered *f) {
    return camel_case(f->arena, as_written(f));
}

static const char *foreign(const Filtered *f, Namespace space) {
    const char *text = as_written(f), *ours = foreign_name(f->arena, space, text);
    const Token *last = &f->tokens[f->range.end - 1];
    return ours ? ours : last->name && !strpbrk(text, ".:(") ? snake_case(f->arena, last->name) : text;
}

static const char *format(const Filtered *f) {
    return foreign(f, NAMESPACE_FORMAT);
}

static const char *type(const Filtered *f) {
    return foreign(f, NAMESPACE_TYPE);
}

/* The last field before the capture that is named like a count, and is not used yet; or NULL. */
static Name unused_count(const Filtered *f) {
    Map used = {0};
    for (size_t at = f->range.first; at-- > 1;) {
        Name name = f->tokens[at].name;
        if (name && !map_get(&used, name) && f->tokens[at + 1].kind == ':' && names_count(name) &&
            at + 3 < f->range.first)
            return name;
        if (name)
            map_put(f->arena, &used, name, name);
    }
    return NULL;
}

static const char *many(const Filtered *f) {
    Name count = unused_count(f);
    return count ? arena_printf(f->arena, "[%s; %s]", format(f), count)
                 : arena_printf(f->arena, "repeat(%s)", format(f));
}

static const char *bare(const Filtered *f) {
    return is_group(f, '(') ? text_of(f, f->range.first + 1, f->range.end - 1) : as_written(f);
}

static const char *tight(const Filtered *f) {
    for (size_t at = f->range.first; at < f->range.end; at = f->text->partner[at] + 1) {
        const Token *token = &f->tokens[at];
        if (token->kind == TOKEN_AS ||
            !(token->name || token->literal || token->kind == '.' || f->text->partner[at] > at))
            return arena_printf(f->arena, "(%s)", as_written(f));
    }
    return as_written(f);
}

/* Braces that only group a value go, with any `return` and `;`. Those of a record stay. */
static const char *body(const Filtered *f) {
    size_t first = f->range.first + 1, end = f->range.end - 1;
    if (!is_group(f, '{') || first == end)
        return as_written(f);
    bool is_value = token_is(&f->tokens[first], "return") || f->tokens[first].kind == TOKEN_LET;
    first += token_is(&f->tokens[first], "return");
    end -= f->tokens[end - 1].kind == ';' || f->tokens[end - 1].kind == ',';
    for (size_t at = first; !is_value && at < end; at = f->text->partner[at] + 1) {
        int kind = f->tokens[at].kind;
        if (kind == ':' || kind == '=' || kind == ',' || kind == ';' ||
            (at == first && kind <= TOKEN_LABEL && f->tokens[at].name && f->tokens[at + 1].kind == TOKEN_NAME))
            return as_written(f);
    }
    return text_of(f, first, end);
}

/* Python's `range(b)` and `range(a, b)`. */
static const char *range(const Filtered *f) {
    size_t open = f->range.first + 1, close = f->range.end - 1, comma = open + 1;
    if (!token_is(&f->tokens[open - 1], "range") || f->text->partner[open] != close || close <= open)
        return as_written(f);
    while (comma < close && f->tokens[comma].kind != ',')
        comma = f->text->partner[comma] + 1;
    return comma < close ? arena_printf(f->arena, "%s..%s", text_of(f, open + 1, comma), text_of(f, comma + 1, close))
                         : arena_printf(f->arena, "0..%s", text_of(f, open + 1, close));
}

static const char *moved(const Filtered *f, uint64_t by) {
    uint64_t value = f->tokens[f->range.first].literal->magnitude + by;
    return arena_printf(f->arena, string_starts_with(as_written(f), "0x") ? "0x%02" PRIx64 : "%" PRIu64, value);
}

static const char *next(const Filtered *f) {
    return moved(f, 1);
}

static const char *previous(const Filtered *f) {
    return moved(f, UINT64_MAX);
}

/* The opening of a call that decodes text, for arguments such as `("latin-1")`, or for the string alone. */
static const char *encoding(const Filtered *f) {
    size_t at = f->range.first + is_group(f, '(');
    const Literal *name = f->tokens[at].literal;
    if (!name || name->kind != LITERAL_STRING)
        return "utf8(";
    Text plain = {.arena = f->arena};
    for (const char *c = name->data; *c; c++)
        if (isalnum((unsigned char)*c))
            text_append(&plain, &(char){(char)tolower((unsigned char)*c)}, 1);
    if (find_word("ascii utf8 latin1 utf16le utf16be", text_string(&plain)) >= 0)
        return arena_printf(f->arena, "%s(", text_string(&plain));
    return arena_printf(f->arena, "iconv(%s, ", text_of(f, at, at + 1));
}

static const char *unquoted(const Filtered *f) {
    return snake_case(f->arena, f->tokens[f->range.first].literal->data);
}

static const char *imported(const Filtered *f) {
    const char *path = f->tokens[f->range.first].literal->data, *file = path_file_name(path);
    return path[word_size(path)] ? arena_printf(f->arena, "%s as %.*s", as_written(f), (int)word_size(file), file)
                                 : path;
}

static const char *apply_filter(const Filtered *f, const char *name) {
    static const struct {
        const char *name;
        const char *(*apply)(const Filtered *f);
    } filters[] = {{"lower(", lower},       {"hidden(", hidden},     {"upper(", upper},      {"format(", format},
                   {"type(", type},         {"many(", many},         {"bare(", bare},        {"tight(", tight},
                   {"body(", body},         {"range(", range},       {"next(", next},        {"previous(", previous},
                   {"unquoted(", unquoted}, {"imported(", imported}, {"encoding(", encoding}};
    for (size_t i = 0; i < COUNT_OF(filters); i++)
        if (string_starts_with(name, filters[i].name))
            return filters[i].apply(f);
    abort();
}

const char *idiom_expand(const IdiomMatch *m, const char *template, bool is_brief, Rename *rename) {
    Arena *arena = m->text->arena;
    Text out = {.arena = arena};
    for (const char *at = template; *at;) {
        if (*at != '$') {
            text_append(&out, at++, 1);
        } else if (string_starts_with(at, "$ITEMS")) {
            text_add(&out, starts_item(m->text, m->replaced.first) ? "items: " : "");
            at += strlen("$ITEMS");
        } else {
            bool has_filter = islower((unsigned char)*++at);
            const char *name = has_filter ? at + word_size(at) + 1 : at;
            Filtered f = {m->text, arena, m->text->tokens.items, idiom_capture(m, name)->range, rename};
            const char *text = has_filter ? apply_filter(&f, at) : as_written(&f);
            size_t size = strlen(text);
            text_add(&out, is_brief ? span_excerpt(arena, (Span){source_new(arena, "", text, size), 0, (uint32_t)size})
                                    : text);
            at = name + word_size(name) + has_filter;
        }
    }
    return text_string(&out);
}
