/* Finds the fix for a syntax error. An idiom counts only if the parser gets further once it is applied. The search then
 * goes on from the next fault, so that one fix mends a whole definition, such as a `struct` that was pasted from C. */
#include <string.h>

#include "elab/syntax/foreign.h"
#include "elab/syntax/idiom.h"
#include "gen/parser.h"

/* The parsing for one error is bounded by the size of its definition, and a spare that later errors get less of. */
enum { SPARE_BYTES = 400000, TRIES_OF_ANY_SIZE = 4 };

/* One parse of a definition's text. */
typedef struct {
    Arena arena;
    Diags diags;
    Parser parser;
    size_t left; /* tokens from the first fault on; 0 if there is none */
} Reparse;

typedef struct {
    const Context *context;
    Arena *arena;
    size_t budget; /* bytes that may still be parsed */
    const char *help;
    VEC(Rename) renames;
} Mender;

static Reparse *attempt(Mender *m, const char *text) {
    size_t size = strlen(text);
    m->budget -= size < m->budget ? size : m->budget;
    Reparse *a = NEW(m->arena, Reparse);
    a->diags.arena = &a->arena;
    Context quiet = {&a->arena, m->context->names, &a->diags, .max_depth = m->context->max_depth};
    parse_attempt(&a->parser, &quiet, source_new(&a->arena, "", text, size));
    const Token *fault = a->parser.first_failure;
    a->left = fault ? a->parser.tokens.len - (size_t)(fault - a->parser.tokens.items) : 0;
    return a;
}

static const char *rewritten(const Mender *m, const Source *source, Rewrite rewrite) {
    Diag edits = {.arena = m->arena};
    Span whole = {source, 0, source->size};
    diag_fix(&edits, rewrite.edit.span, "%s", rewrite.edit.replacement);
    /* A name that becomes hidden is known only after its place. */
    if (rewrite.rename.from)
        fix_rename(m->context, &edits,
                   rewrite.rename.to[0] == '_' ? span_join(span_after(rewrite.edit.span), whole) : whole,
                   rewrite.rename);
    Edit all = edits_join(m->arena, edits.fix.items, edits.fix.len);
    return arena_printf(m->arena, "%.*s%s%s", (int)all.span.start, source->text, all.replacement,
                        source->text + all.span.end);
}

/* Returns the next attempt, if the rewrite gets further. */
static Reparse *try_rewrite(Mender *m, const Reparse *a, Rewrite rewrite) {
    Reparse *next = attempt(m, rewritten(m, a->parser.source, rewrite));
    /* Brackets are closed one at a time, at the end of the text. */
    bool closes = a->left == 1 && next->left == 1 && next->parser.open_brackets < a->parser.open_brackets;
    if (next->left >= a->left && !closes) {
        arena_free(&next->arena);
        return NULL;
    }
    m->help = m->help ? m->help : rewrite.help;
    if (rewrite.rename.from && rewrite.rename.to[0] != '_')
        VEC_PUSH(m->arena, &m->renames, rewrite.rename);
    return next;
}

/* The faults that idioms cannot see: those of the scanner, and a division that was taken for a comment. */
static Reparse *mend_characters(Mender *m, const Reparse *a, const Token *fault) {
    VEC_EACH (i, a->diags.list) {
        const Diag *diag = a->diags.list.items[i];
        if (span_contains(fault->span, diag->span) && diag->fix.len)
            return try_rewrite(m, a, (Rewrite){.edit = diag->fix.items[0]});
    }
    if (fault == a->parser.tokens.items || !comment_as_divisor(fault[-1].span))
        return NULL;
    return try_rewrite(m, a,
                       (Rewrite){"`//` starts a comment; `/` divides integers, and drops the fraction",
                                 .edit = {comment_opening(fault[-1].span), "/"}});
}

static Reparse *mend_fault(Mender *m, const Reparse *a) {
    const Token *fault = a->parser.first_failure;
    Reparse *next = mend_characters(m, a, fault);
    IdiomText text = idiom_text(m->arena, a->parser.tokens);
    Rewrite rewrite;
    for (size_t row = 0; !next && m->budget && fault->kind != TOKEN_INVALID &&
                         idiom_find(&text, DIAG_SYNTAX, (size_t)(fault - text.tokens.items), &row, &rewrite);) {
        if (!rewrite.edit.replacement) {
            m->help = m->help ? m->help : rewrite.help;
            break;
        }
        next = try_rewrite(m, a, rewrite);
    }
    return next;
}

static bool splits_word(const char *text, size_t at) {
    return at > 0 && (utf8_continues(text[at]) || (word_size((char[]){text[at - 1], text[at], 0}) == 2));
}

/* The smallest edit of whole words that turns a span into `text`. */
static void fix_difference(Diag *diag, Span span, const char *text) {
    const char *old = span.source->text + span.start;
    size_t size = span.end - span.start, new_size = strlen(text), head = 0, tail = 0;
    while (head < size && head < new_size && old[head] == text[head])
        head++;
    while (splits_word(old, head) || splits_word(text, head))
        head--;
    while (head + tail < size && head + tail < new_size && old[size - 1 - tail] == text[new_size - 1 - tail])
        tail++;
    while (tail > 0 && (splits_word(old, size - tail) || splits_word(text, new_size - tail)))
        tail--;
    diag_fix(diag, (Span){span.source, span.start + (uint32_t)head, span.end - (uint32_t)tail}, "%.*s",
             (int)(new_size - head - tail), text + head);
}

void mend_definition(const Context *context, Diag *diag, Span definition) {
    Arena scratch = {0};
    Mender m = {context, &scratch,
                .budget = SPARE_BYTES / (context->diags->list.len + 1) +
                          TRIES_OF_ANY_SIZE * (size_t)(definition.end - definition.start)};
    Reparse *first = attempt(&m, span_text(&scratch, definition)), *last = first;
    for (Reparse *next; last->left && m.budget && (next = mend_fault(&m, last)); last = next)
        arena_free(&last->arena);
    if (m.help)
        diag_help(diag, "%s", m.help);
    if (last != first)
        fix_difference(diag, definition, last->parser.source->text);
    const Source *source = definition.source;
    for (size_t i = 0; i < m.renames.len && source->size * i < SPARE_BYTES; i++) {
        fix_rename(context, diag, (Span){source, 0, definition.start}, m.renames.items[i]);
        fix_rename(context, diag, (Span){source, definition.end, source->size}, m.renames.items[i]);
    }
    arena_free(&last->arena);
    arena_free(&scratch);
}
