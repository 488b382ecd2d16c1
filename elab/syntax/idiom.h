/* idiom.h: recognises what was written in the way of another language, and says how Formic writes it.
 *
 * Each idiom is a row of idioms.def: a pattern over tokens, the text that replaces them, and a line of help. */
#ifndef FORMIC_SYNTAX_IDIOM_H
#define FORMIC_SYNTAX_IDIOM_H

#include "elab/syntax/parse.h"

/* Tokens to search, of which the last is the end of the text. */
typedef struct {
    Arena *arena;
    Tokens tokens;
    size_t *partner; /* of each bracket, the index of the other one; else the token's own */
} IdiomText;

IdiomText idiom_text(Arena *arena, Tokens tokens);

/* A name that a fix changes wherever it is used. */
typedef struct {
    const char *from, *to;
} Rename;

typedef struct {
    const char *help;
    Edit edit;     /* with no replacement if the idiom has only help */
    Rename rename; /* or zeroed */
} Rewrite;

/* Finds the next idiom, from row `*row` on, that explains an error with this code at token `at`. */
bool idiom_find(const IdiomText *text, DiagCode code, size_t at, size_t *row, Rewrite *rewrite);

/* Gives the help and the fix of an idiom to each error that one explains. The parser sees to its own errors. */
void idioms_explain(const Context *context);

/* Adds an edit for each use of a name inside a span, but for those that another edit covers. A span of more than 100 KB
 * is passed over. */
void fix_rename(const Context *context, Diag *diag, Span within, Rename rename);

#endif
