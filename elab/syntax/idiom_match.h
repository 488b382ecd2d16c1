/* idiom_match.h: the patterns and the templates of idioms.def, which describes both. */
#ifndef FORMIC_SYNTAX_IDIOM_MATCH_H
#define FORMIC_SYNTAX_IDIOM_MATCH_H

#include "elab/syntax/idiom.h"

/* The tokens from `first` up to `end`. */
typedef struct {
    size_t first, end;
} TokenRange;

typedef struct {
    const char *name; /* in the pattern, and so not ended by a NUL */
    TokenRange range;
} IdiomCapture;

enum { MOST_CAPTURES = 8 };

typedef struct {
    const IdiomText *text;
    size_t at; /* the token that the error is at */
    TokenRange replaced;
    IdiomCapture captures[MOST_CAPTURES];
    size_t count;
    size_t steps; /* that are left for backtracking */
} IdiomMatch;

/* Whether the pattern matches from token `first` on. Set `text`, `at` and `steps`; this sets the rest. */
bool idiom_match(IdiomMatch *m, const char *pattern, size_t first);
/* The capture whose name `name` starts with, or NULL. */
const IdiomCapture *idiom_capture(const IdiomMatch *m, const char *name);
/* Fills in a template. If that changes a name, it sets `*rename`. */
const char *idiom_expand(const IdiomMatch *m, const char *template, bool is_brief, Rename *rename);

/* The place of some tokens; of none, the end of the one before. */
Span range_span(const IdiomText *text, TokenRange range);
bool token_is(const Token *token, const char *spelling);
/* Whether a token is where an item of a block may start. */
bool starts_item(const IdiomText *text, size_t at);

#endif
