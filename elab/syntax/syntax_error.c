/* Words the errors of the grammar and the scanner. The fix for one of the grammar comes from mend.c. */
#include <string.h>

#include "elab/syntax/foreign.h"
#include "elab/syntax/idiom.h"
#include "gen/parser.h"

enum { END = TOKEN_YYEOF };

static const char *describe_expected(Arena *arena, const Expected *e) {
    static const struct {
        int kind;
        const char *text;
    } tokens[] = {{TOKEN_THEN, "`then`"}, {TOKEN_IN, "`in`"}, {TOKEN_DO, "`do`"}, {TOKEN_FAT_ARROW, "`=>`"},
                  {'=', "`=`"},           {',', "`,`"},       {'{', "`{`"},       {'}', "`}`"},
                  {')', "`)`"},           {']', "`]`"}};
    if (e->count == 0)
        return "the rest of this definition";
    if (expected_has(e, TOKEN_MATCH))
        return "a format or an expression";
    if (expected_has(e, TOKEN_FORALL))
        return "a type";
    if (expected_has(e, TOKEN_TRUE))
        return expected_has(e, '[') ? "a pattern" : "a literal";
    if (expected_has(e, END))
        return expected_has(e, TOKEN_FORMAT) ? "a definition" : "the end of the text";
    if (expected_has(e, TOKEN_NAME) && !expected_has(e, ':') && !expected_has(e, '!'))
        return "a name";
    if (expected_has(e, TOKEN_LABEL))
        return "a label";
    Text text = {.arena = arena};
    for (size_t i = 0; i < COUNT_OF(tokens); i++)
        if (expected_has(e, tokens[i].kind))
            text_printf(&text, "%s%s", text.len ? " or " : "", tokens[i].text);
    if (text.len)
        return text_string(&text);
    return expected_has(e, ':')        ? "`:`"
           : expected_has(e, '(')      ? "`(`"
           : expected_has(e, TOKEN_AS) ? "`as`"
                                       : "something else";
}

/* The innermost bracket of the definition that is open at a token, or NULL. */
static const Token *open_bracket(const Parser *p, size_t at) {
    size_t closed = 0;
    while (at-- > p->def_start) {
        const Token *token = &p->tokens.items[at];
        closed += token->kind == ')' || token->kind == ']' || token->kind == '}';
        if ((token->kind == '(' || token->kind == '[' || token->kind == '{') && closed-- == 0)
            return token;
    }
    return NULL;
}

void report_unexpected(const Parser *p, size_t at, size_t next_def, const Expected *expected) {
    const Token *token = &p->tokens.items[at], *next = &p->tokens.items[next_def];
    const char *found = token->kind == END ? "the text ends"
                                           : arena_printf(p->arena, "found `%s`", span_excerpt(p->arena, token->span));
    Diag *diag = diag_error(p->context->diags, DIAG_SYNTAX, token->span, "expected %s, but %s",
                            describe_expected(p->arena, expected), found);
    const Token *open = at == next_def ? open_bracket(p, at) : NULL;
    if (open)
        diag_note(diag, open->span, "this `%c` is never closed", open->kind);
    Span definition = {p->source, p->tokens.items[p->def_start].span.start,
                       next->kind == END ? p->source->size : next->span.start};
    /* What goes on after a definition that seemed whole may belong to it. */
    const Decl *previous = p->decls.len && at == p->def_start ? p->decls.items[p->decls.len - 1] : NULL;
    if (previous && !previous->broken)
        definition.start = previous->span.start;
    if (diags_want_advice(p->context->diags))
        mend_definition(p->context, diag, definition);
}

/* The word that a text starts with, after any blanks and opening quotes. It moves `*text` past that. */
static const char *take_word(Arena *arena, const char **text) {
    const char *word = *text + strspn(*text, " \t<\"");
    *text = word + word_size(word);
    return arena_copy(arena, word, word_size(word));
}

/* The scanner takes the rest of the line with a `#`. */
static void explain_hash(const Parser *p, Diag *diag) {
    Span line = p->span;
    line.end -= p->source->text[line.end - 1] == '\r';
    const char *rest = p->source->text + line.start + 1;
    bool is_directive = word_size(rest) > 0;
    const char *directive = take_word(p->arena, &rest), *name = take_word(p->arena, &rest);
    if (is_directive && strcmp(directive, "define") == 0 && *name && *rest != '(') {
        const char *lower = snake_case(p->arena, name);
        diag_help(diag, "a constant is written `const name = value`");
        diag_fix(diag, (Span){line.source, line.start, (uint32_t)(rest - p->source->text)}, "const %s =", lower);
        if (!p->is_attempt && diags_want_advice(p->context->diags))
            fix_rename(p->context, diag, (Span){line.source, line.end, p->source->size}, (Rename){name, lower});
    } else if (is_directive && strcmp(directive, "define") == 0) {
        diag_help(diag, "a function is written `fn name(x) = value`");
    } else if (is_directive && strcmp(directive, "include") == 0 && !string_starts_with(rest, ".h")) {
        diag_help(diag, "another spec is brought in with `import name`");
        diag_fix(diag, line, "import %s", name);
    } else if (is_directive && strcmp(directive, "pragma") == 0 && strcmp(name, "endian") == 0) {
        diag_help(diag, "a byte order is set around a format, as in `format main = big_endian({ ... })`");
    } else if (p->source->text[line.start + 1] == '[' ||
               (is_directive && find_word("include pragma", directive) >= 0)) {
        diag_help(diag,
                  "a spec needs no header, pragma or attribute: fields are read one after another, with no padding");
        diag_fix(diag, line, "%s", "");
    } else {
        diag_help(diag, "a comment starts with `//`");
        diag_fix(diag, diag->span, "//");
    }
}

void report_stray_character(const Parser *p) {
    const char *text = p->source->text + p->span.start;
    uint32_t code;
    Span span = p->span;
    span.end = span.start + (uint32_t)utf8_decode(text, span.end - span.start, &code);
    if (p->tokens.len && p->tokens.items[p->tokens.len - 1].kind == TOKEN_INVALID)
        return;
    const char *shown = code > ' ' && code < 0x7f ? arena_printf(p->arena, "`%c`", (int)code)
                                                  : arena_printf(p->arena, "the character U+%04X", code);
    Diag *diag = diag_error(p->context->diags, DIAG_SYNTAX, span, "%s has no meaning here", shown);
    if (code == '#') {
        explain_hash(p, diag);
    } else if (code == '@') {
        diag_help(diag, "to read at an offset, write `at(offset, item)`; decoding starts at `format main = ...`");
    } else if (code == '$') {
        diag_help(diag, "the offset in the input is `pos`, and a hexadecimal number starts with `0x`");
    } else if (code >= 0x2018 && code <= 0x201f) {
        diag_help(diag, "this is a typographic quote: strings go in plain `\"`");
        diag_fix(diag, span, "\"");
    } else if (code == 0xa0 || code == 0x2212 || code == 0x2013 || code == 0xd7) {
        diag_help(diag, "this only looks like a plain character");
        diag_fix(diag, span, "%s", code == 0xa0 ? " " : code == 0xd7 ? "*" : "-");
    } else if (code >= 0x80) {
        diag_help(diag, "a name with such characters goes in backquotes");
    }
}
