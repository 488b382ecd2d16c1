/* Tries the rows of idioms.def, in order, from each token near an error. */
#include "elab/syntax/idiom_match.h"

#include <string.h>

#include "elab/syntax/load.h"
#include "gen/parser.h"

enum { NEAR_IN_ONE_BRACKET = 24, MOST_STARTS = 64, MOST_STEPS = 20000, WIDEST_RENAME = 100000 };

static const struct {
    unsigned codes;
    const char *pattern, *replacement, *help;
} IDIOMS[] = {
#include "elab/syntax/idioms.def"
};

IdiomText idiom_text(Arena *arena, Tokens tokens) {
    IdiomText text = {arena, tokens, NEW_ARRAY(arena, size_t, tokens.len)};
    VEC(size_t) open = {0};
    VEC_EACH (i, tokens) {
        int kind = tokens.items[i].kind, opener = kind == ')' ? '(' : kind == ']' ? '[' : kind == '}' ? '{' : 0;
        text.partner[i] = i;
        if (kind == '(' || kind == '[' || kind == '{') {
            VEC_PUSH(arena, &open, i);
        } else if (opener && open.len && tokens.items[open.items[open.len - 1]].kind == opener) {
            text.partner[i] = open.items[--open.len];
            text.partner[text.partner[i]] = i;
        }
    }
    return text;
}

/* The tokens up to `at` that a pattern may start from, nearest first: the last few inside each bracket around it. */
static size_t find_starts(const IdiomText *text, size_t at, size_t starts[MOST_STARTS]) {
    size_t count = 0, near = 0;
    for (starts[count++] = at; at-- > 0 && count < MOST_STARTS;) {
        int kind = text->tokens.items[at].kind;
        if (kind == '(' || kind == '[' || kind == '{')
            near = 0;
        else
            at = text->partner[at];
        if (near++ < NEAR_IN_ONE_BRACKET)
            starts[count++] = at;
    }
    return count;
}

bool idiom_find(const IdiomText *text, DiagCode code, size_t at, size_t *row, Rewrite *rewrite) {
    size_t starts[MOST_STARTS], count = find_starts(text, at, starts);
    while (*row < COUNT_OF(IDIOMS)) {
        size_t index = (*row)++;
        IdiomMatch m = {text, at, .steps = MOST_STEPS};
        for (size_t i = count; (IDIOMS[index].codes >> code & 1) && i-- > 0;) {
            if (!idiom_match(&m, IDIOMS[index].pattern, starts[i]))
                continue;
            *rewrite = (Rewrite){idiom_expand(&m, IDIOMS[index].help, true, &(Rename){0}),
                                 .edit.span = range_span(text, m.replaced)};
            if (IDIOMS[index].replacement)
                rewrite->edit.replacement = idiom_expand(&m, IDIOMS[index].replacement, false, &rewrite->rename);
            return true;
        }
    }
    return false;
}

/* The tokens of a span, which are those of a source of their own, and then the end of the text. */
static Tokens scan_span(const Context *context, Arena *arena, Span span) {
    Diags ignored = {.arena = arena};
    Context quiet = {arena, context->names, &ignored, .max_depth = context->max_depth};
    const Source *source = source_new(arena, "", span.source->text + span.start, span.end - span.start);
    Tokens tokens = parse_tokens(&quiet, source);
    VEC_PUSH(arena, &tokens, (Token){TOKEN_YYEOF, .span = {source, source->size, source->size}});
    return tokens;
}

static Span shifted(Span part, Span whole) {
    return (Span){whole.source, whole.start + part.start, whole.start + part.end};
}

void fix_rename(const Context *context, Diag *diag, Span within, Rename rename) {
    if (within.end - within.start > WIDEST_RENAME)
        return;
    Arena scratch = {0};
    Tokens tokens = scan_span(context, &scratch, within);
    VEC_EACH (i, tokens) {
        int before = i ? tokens.items[i - 1].kind : 0;
        if (token_is(&tokens.items[i], rename.from) && before != TOKEN_SCOPE && (before != '.' || rename.to[0] != '_'))
            diag_fix(diag, shifted(tokens.items[i].span, within), "%s", rename.to);
    }
    arena_free(&scratch);
}

static void explain(const Context *context, Diag *diag) {
    enum { LINES_AROUND = 8, WIDEST_VIEW = 4000 };
    const Source *source = diag->span.source;
    uint32_t line = source_position(source, diag->span.start).line, last = line + LINES_AROUND;
    Span view = span_join(source_line(source, line > LINES_AROUND ? line - LINES_AROUND : 1),
                          source_line(source, last < source->lines.len ? last : (uint32_t)source->lines.len));
    if (view.end - view.start > WIDEST_VIEW)
        return;
    Arena scratch = {0};
    IdiomText text = idiom_text(&scratch, scan_span(context, &scratch, view));
    size_t at = 0, row = 0;
    while (at + 1 < text.tokens.len && view.start + text.tokens.items[at].span.start < diag->span.start)
        at++;
    Rewrite rewrite;
    if (idiom_find(&text, diag->code, at, &row, &rewrite)) {
        diag_help(diag, "%s", rewrite.help);
        diag->fix.len = 0;
        if (rewrite.edit.replacement)
            diag_fix(diag, shifted(rewrite.edit.span, view), "%s", rewrite.edit.replacement);
    }
    arena_free(&scratch);
}

void idioms_explain(const Context *context) {
    DiagList all = diags_all(context->diags);
    for (size_t i = 0; i < all.len && i < MOST_ADVISED; i++) {
        Diag *diag = all.items[i];
        if (diag->code != DIAG_SYNTAX && diag->span.source && !path_is_ksy(diag->span.source->path))
            explain(context, diag);
    }
}
