/* diag.h: errors in a spec. A stage records an error and carries on; the caller prints them all at the end. */
#ifndef FORMIC_BASE_DIAG_H
#define FORMIC_BASE_DIAG_H

#include <stdio.h>

#include "elab/base/map.h"
#include "elab/base/source.h"
#include "elab/base/text.h"

typedef enum {
    DIAG_SYNTAX,
    DIAG_UNKNOWN_NAME,
    DIAG_DUPLICATE,
    DIAG_ARITY,
    DIAG_WRONG_SORT,
    DIAG_MISMATCH,
    DIAG_NO_FIELD,
    DIAG_LITERAL_RANGE,
    DIAG_AMBIGUOUS_TYPE,
    DIAG_INFINITE_TYPE,
    DIAG_NON_EXHAUSTIVE,
    DIAG_UNREACHABLE,
    DIAG_UNKNOWN_LABEL,
    DIAG_OVERLAP,
    DIAG_NO_PROGRESS,
    DIAG_EFFECT,
    DIAG_FUNCTION_VALUE,
    DIAG_IMPORT,
    DIAG_LIMIT,
    DIAG_HOLE,
} DiagCode;

enum { DIAG_CODE_COUNT = DIAG_HOLE + 1 };

typedef struct {
    Span span; /* may be no place */
    const char *message;
} DiagNote;

/* An edit that likely mends the error: `span`, which may be empty, becomes `replacement`. */
typedef struct {
    Span span;
    const char *replacement;
} DiagFix;

typedef struct {
    Arena *arena;
    DiagCode code;
    Span span;
    const char *message;
    VEC(DiagNote) notes;
    const char *help; /* or NULL */
    DiagFix fix;      /* its replacement is NULL if there is none */
} Diag;

/* Start one with `Diags diags = {.arena = arena}`. */
typedef struct {
    Arena *arena;
    VEC(Diag *) list;
    Table seen;
    size_t reports; /* calls of diag_error, repeats included: it grows whenever a stage meets an error */
} Diags;

/* Records an error. A second one with the same code and place is dropped, so that each instance of a definition may
 * report what it finds; the result can be added to all the same. */
Diag *diag_error(Diags *diags, DiagCode code, Span span, const char *format, ...) PRINTF_LIKE(4, 5);
/* Points at another place that takes part, such as the other side of a conflict. */
void diag_note(Diag *diag, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
void diag_help(Diag *diag, const char *format, ...) PRINTF_LIKE(2, 3);
void diag_fix(Diag *diag, Span span, const char *replacement);
/* Adds "did you mean" and its fix. Does nothing, and returns false, if `name` is NULL. */
bool diag_suggest(Diag *diag, Span span, const char *name);

/* Whether a fix is still worth a search through every name. Past a point, nobody reads that far. */
bool diags_want_advice(const Diags *diags);

/* The code as messages and test directives spell it, such as "no-field". */
const char *diag_code_name(DiagCode code);
/* Puts the errors in order of file and place. */
void diags_sort(Diags *diags);
/* Prints each error with its source and carets. */
void diags_print(const Diags *diags, FILE *out, bool colour);

#endif
