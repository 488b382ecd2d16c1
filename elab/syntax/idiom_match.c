/* Matches the pattern of an idiom against tokens, by backtracking. */
#include "elab/syntax/idiom_match.h"

#include <ctype.h>
#include <string.h>

#include "elab/syntax/foreign.h"
#include "gen/parser.h"

enum { LONGEST_RUN = 200, LONGEST_TYPE = 4 };

static const Token *token_at(const IdiomText *text, size_t at) {
    return &text->tokens.items[at < text->tokens.len ? at : text->tokens.len - 1];
}

static int kind_at(const IdiomText *text, size_t at) {
    return token_at(text, at)->kind;
}

static bool is_one_of(int kind, const char *marks) {
    return kind > 0 && kind < 128 && strchr(marks, kind);
}

static bool is_keyword(int kind) {
    return kind >= TOKEN_IF && kind <= TOKEN_FORALL;
}

static bool is_operand(const Token *token) {
    return token->literal || token->kind == TOKEN_TRUE || token->kind == TOKEN_FALSE ||
           (token->name && !is_keyword(token->kind));
}

static bool is_spelt(const Token *token, const char *spelling, size_t size) {
    return token->span.end - token->span.start == size &&
           memcmp(token->span.source->text + token->span.start, spelling, size) == 0;
}

bool token_is(const Token *token, const char *spelling) {
    return is_spelt(token, spelling, strlen(spelling));
}

Span range_span(const IdiomText *text, TokenRange range) {
    if (range.first < range.end)
        return span_join(token_at(text, range.first)->span, token_at(text, range.end - 1)->span);
    return range.first ? span_after(token_at(text, range.first - 1)->span) : span_before(token_at(text, 0)->span);
}

static bool starts_line(const IdiomText *text, size_t at) {
    Span gap = span_between(token_at(text, at - (at > 0))->span, token_at(text, at)->span);
    return at == 0 || (gap.start < gap.end && memchr(gap.source->text + gap.start, '\n', gap.end - gap.start));
}

bool starts_item(const IdiomText *text, size_t at) {
    if (at == 0 || !is_one_of(kind_at(text, at - 1), "{,;"))
        return false;
    for (size_t steps = 0; at-- > 0 && steps < LONGEST_RUN; steps++) {
        if (is_one_of(kind_at(text, at), "([{"))
            return kind_at(text, at) == '{';
        at = text->partner[at];
    }
    return at != SIZE_MAX;
}

static bool ends_item(const IdiomText *text, size_t at) {
    int kind = kind_at(text, at);
    return kind == TOKEN_YYEOF || is_one_of(kind, ",;)]}") || kind == TOKEN_WHERE ||
           (starts_line(text, at) && kind != TOKEN_ELSE && kind != '{');
}

/* ---- Classes: each gives the end of a match that goes one step past `at`, or 0 if there is none ---- */

static size_t step_any(const IdiomText *text, size_t first, size_t at) {
    (void)first;
    int kind = kind_at(text, at);
    if (is_one_of(kind, "([{"))
        return text->partner[at] > at ? text->partner[at] + 1 : 0;
    return kind == TOKEN_YYEOF || is_one_of(kind, ")]}") ? 0 : at + 1;
}

static size_t step_term(const IdiomText *text, size_t first, size_t at) {
    int kind = kind_at(text, at);
    bool is_whole = at > first && (is_operand(token_at(text, at - 1)) || is_one_of(kind_at(text, at - 1), ")]}"));
    if (is_one_of(kind, ",;:=") || kind == TOKEN_FAT_ARROW || kind == TOKEN_WHERE ||
        (at > first && kind_at(text, first) == '{') ||
        (is_whole && starts_line(text, at) &&
         (is_operand(token_at(text, at)) || kind == TOKEN_IF || kind == TOKEN_FOR)))
        return 0;
    return step_any(text, first, at);
}

static size_t step_expr(const IdiomText *text, size_t first, size_t at) {
    const Token *token = token_at(text, at);
    bool is_stop = (is_keyword(token->kind) && token->kind != TOKEN_AS && !is_operand(token)) || token->kind == '?';
    return is_stop || token_is(token, "return") ? 0 : step_term(text, first, at);
}

static size_t step_atom(const IdiomText *text, size_t first, size_t at) {
    int kind = kind_at(text, at);
    if (at == first && at > 0 && (kind_at(text, at - 1) == '.' || kind_at(text, at - 1) == TOKEN_SCOPE))
        return 0;
    if (at == first)
        return is_operand(token_at(text, at)) ? at + 1 : is_one_of(kind, "([{") ? step_any(text, first, at) : 0;
    if (kind == '.' || kind == TOKEN_SCOPE)
        return is_operand(token_at(text, at + 1)) ? at + 2 : 0;
    return is_one_of(kind, "([") ? step_any(text, first, at) : 0;
}

static size_t step_word(const IdiomText *text, size_t first, size_t at) {
    return at == first && token_at(text, at)->name && !is_keyword(kind_at(text, at)) ? at + 1 : 0;
}

static size_t step_type(const IdiomText *text, size_t first, size_t at) {
    return at - first < LONGEST_TYPE && (at == first || !starts_line(text, at)) ? step_word(text, at, at) : 0;
}

static size_t step_name(const IdiomText *text, size_t first, size_t at) {
    return kind_at(text, at) == TOKEN_LABEL ? 0 : step_word(text, first, at);
}

static size_t step_order(const IdiomText *text, size_t first, size_t at) {
    Name name = token_at(text, at)->name;
    return name && find_word("msb_first lsb_first big_endian little_endian", name) >= 0 ? step_word(text, first, at)
                                                                                        : 0;
}

static size_t step_keyword(const IdiomText *text, size_t first, size_t at) {
    return at == first && is_keyword(kind_at(text, at)) ? at + 1 : 0;
}

static const struct {
    const char *name;
    size_t (*step)(const IdiomText *text, size_t first, size_t at);
    int kind; /* if not 0, it is one token or group, which starts with this */
} CLASSES[] = {
    {"NAME", step_name, 0},
    {"WORD", step_word, 0},
    {"KEYWORD", step_keyword, 0},
    {"TYPE", step_type, 0},
    {"FORMAT", step_type, 0},
    {"ATOM", step_atom, 0},
    {"EXPR", step_expr, 0},
    {"TERM", step_term, 0},
    {"ANY", step_any, 0},
    {"LABEL", step_any, TOKEN_LABEL},
    {"INT", step_any, TOKEN_INTEGER},
    {"STRING", step_any, TOKEN_STRING},
    {"PARENS", step_any, '('},
    {"BLOCK", step_any, '{'},
    {"ORDER", step_order, 0},
    {"LITERAL", step_any, TOKEN_LITERAL},
};

/* ---- Patterns ---- */

static bool match_from(IdiomMatch *m, const char *pattern, size_t at, bool met_error);

const IdiomCapture *idiom_capture(const IdiomMatch *m, const char *name) {
    for (size_t i = 0; i < m->count; i++)
        if (word_size(m->captures[i].name) == word_size(name) &&
            strncmp(m->captures[i].name, name, word_size(name)) == 0)
            return &m->captures[i];
    return NULL;
}

static const char *excerpt(const IdiomMatch *m, TokenRange range) {
    return span_excerpt(m->text->arena, range_span(m->text, range));
}

static bool match_capture(IdiomMatch *m, const char *word, TokenRange range, const char *rest, bool met_error) {
    const IdiomCapture *earlier = idiom_capture(m, word);
    if (earlier && strcmp(excerpt(m, range), excerpt(m, earlier->range)) != 0)
        return false;
    if (string_starts_with(word, "FORMAT") && !foreign_name(m->text->arena, NAMESPACE_FORMAT, excerpt(m, range)))
        return false;
    if (string_starts_with(word, "TYPE") || string_starts_with(word, "FORMAT"))
        met_error |= range.first <= m->at && m->at < range.end;
    size_t count = m->count;
    if (!earlier)
        m->captures[m->count++] = (IdiomCapture){word, range};
    if (match_from(m, rest, range.end, met_error))
        return true;
    m->count = count;
    return false;
}

/* ANY takes as little as it can, and the other classes as much. */
static bool match_class(IdiomMatch *m, size_t class, const char *word, const char *rest, size_t first, bool met_error) {
    size_t ends[LONGEST_RUN], count = 0, at = first;
    if (CLASSES[class].kind && kind_at(m->text, first) != CLASSES[class].kind)
        return false;
    if (string_starts_with(word, "ANY")) {
        while (!match_capture(m, word, (TokenRange){first, at}, rest, met_error))
            if (!(at = step_any(m->text, first, at)) || m->steps == 0)
                return false;
        return true;
    }
    while (count < (CLASSES[class].kind ? 1 : LONGEST_RUN) && (at = CLASSES[class].step(m->text, first, at)))
        ends[count++] = at;
    while (count > 0)
        if (match_capture(m, word, (TokenRange){first, ends[--count]}, rest, met_error))
            return true;
    return false;
}

static bool is_among(const Token *token, const char *word, size_t size) {
    for (size_t at = 0, length; at < size; at += length + 1) {
        for (length = 1; at + length < size && word[at + length] != '/';)
            length++;
        if (is_spelt(token, word + at, length))
            return true;
    }
    return false;
}

static bool match_from(IdiomMatch *m, const char *pattern, size_t at, bool met_error) {
    met_error |= at == m->at;
    if (m->steps == 0 || (at > m->at && !met_error))
        return false;
    m->steps--;
    if (!*pattern) {
        m->replaced.end = m->replaced.end == SIZE_MAX ? at : m->replaced.end;
        return met_error;
    }
    size_t size = strcspn(pattern, " ");
    const char *rest = pattern + size + (pattern[size] == ' ');
    if (string_starts_with(pattern, "[[") || string_starts_with(pattern, "]]")) {
        *(*pattern == '[' ? &m->replaced.first : &m->replaced.end) = at;
        return match_from(m, rest, at, met_error);
    }
    if (*pattern == '@' || string_starts_with(pattern, "START") || string_starts_with(pattern, "END") ||
        string_starts_with(pattern, "LINE")) {
        bool holds = *pattern == '@'   ? at == m->at
                     : *pattern == 'S' ? starts_item(m->text, at)
                     : *pattern == 'E' ? ends_item(m->text, at)
                                       : starts_line(m->text, at);
        return holds && match_from(m, rest, at, met_error);
    }
    if (string_starts_with(pattern, "UPTO"))
        return at <= m->at && match_from(m, rest, m->at, true);
    size_t class = 0;
    while (class < COUNT_OF(CLASSES) &&
           !(isupper((unsigned char)*pattern) && string_starts_with(pattern, CLASSES[class].name)))
        class ++;
    bool is_optional = size > 1 && pattern[size - 1] == '?' && pattern[size - 2] != '?';
    if (class < COUNT_OF(CLASSES)
            ? match_class(m, class, pattern, rest, at, met_error)
            : is_among(token_at(m->text, at), pattern, size - is_optional) && match_from(m, rest, at + 1, met_error))
        return true;
    return is_optional && match_from(m, rest, at, met_error);
}

bool idiom_match(IdiomMatch *m, const char *pattern, size_t first) {
    m->count = 0;
    m->replaced = (TokenRange){first, SIZE_MAX};
    return match_from(m, pattern, first, false);
}
