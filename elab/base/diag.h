/* diag.h: errors and warnings in a spec. A stage records one and carries on; the caller prints them all at the end. */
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
    DIAG_UNBOUNDED,
    DIAG_UNWRITABLE,
    /* Warnings: the spec is valid, and most likely not what was meant. */
    DIAG_DROPPED,
    DIAG_READS_NOTHING,
    DIAG_OVERFLOW,
    DIAG_LOOKALIKE,
    DIAG_ALWAYS_FAILS,
} DiagCode;

enum { DIAG_CODE_COUNT = DIAG_ALWAYS_FAILS + 1 };

static inline bool diag_is_warning(DiagCode code) {
    return code >= DIAG_DROPPED;
}

typedef struct {
    Span span; /* may be no place */
    const char *message;
} DiagNote;

/* `span`, which may be empty, becomes `replacement`. */
typedef struct {
    Span span;
    const char *replacement;
} Edit;

typedef struct {
    Arena *arena;
    DiagCode code;
    Span span;
    const char *message;
    VEC(DiagNote) notes;
    const char *help; /* or NULL */
    VEC(Edit) fix;    /* the edits that together likely mend it, in the order of one file; or none */
} Diag;

typedef VEC(Diag *) DiagList;

/* Start one with `Diags diags = {.arena = arena}`. */
typedef struct {
    Arena *arena;
    DiagList list; /* the errors */
    DiagList warnings;
    Table seen;
    size_t reports; /* calls of diag_error, repeats included: it grows whenever a stage meets an error */
} Diags;

/* Records an error. A second one with the same code and place is dropped, so that each instance of a definition may
 * report what it finds; the result can be added to all the same. */
Diag *diag_error(Diags *diags, DiagCode code, Span span, const char *format, ...) PRINTF_LIKE(4, 5);
/* Likewise for a warning, which stops no stage and changes no exit status. */
Diag *diag_warning(Diags *diags, DiagCode code, Span span, const char *format, ...) PRINTF_LIKE(4, 5);
/* Points at another place that takes part, such as the other side of a conflict. */
void diag_note(Diag *diag, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
void diag_help(Diag *diag, const char *format, ...) PRINTF_LIKE(2, 3);
/* Adds an edit to the fix, unless it overlaps one that is there. */
void diag_fix(Diag *diag, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
/* `count` > 0 edits of a fix as one, which keeps the text between them. */
Edit edits_join(Arena *arena, const Edit *edits, size_t count);
/* Adds "did you mean" and its fix. Does nothing, and returns false, if `name` is NULL. */
bool diag_suggest(Diag *diag, Span span, const char *name);

enum { MOST_ADVISED = 100 };

/* Whether a fix is still worth a search through every name. Past a point, nobody reads that far. */
bool diags_want_advice(const Diags *diags);

/* The code as messages and test directives spell it, such as "no-field". */
const char *diag_code_name(DiagCode code);
/* Puts the errors, and the warnings, in order of file and place. */
void diags_sort(Diags *diags);
/* The errors, and then the warnings. */
DiagList diags_all(const Diags *diags);
/* Prints each of those with its source and carets. */
void diags_print(const Diags *diags, FILE *out, bool colour);

#endif
