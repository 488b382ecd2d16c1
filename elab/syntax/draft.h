/* draft.h: a spec that is still being written.
 *
 * A draft goes through the same stages as any spec, and each reports only what no further text could mend. The parser
 * closes what is open with tokens that it makes up (cut.c). The resolver turns those, the terms that may still grow and
 * the names that may still be defined into gaps (resolve_gap.c). Inference gives a gap the unknown type (unknown.c). */
#ifndef FORMIC_SYNTAX_DRAFT_H
#define FORMIC_SYNTAX_DRAFT_H

#include "elab/syntax/node.h"

/* What a name at the cursor would stand for. */
typedef enum {
    COMPLETION_NONE, /* no name can come next, or only a new one */
    COMPLETION_TERM, /* a Format, an Expr or a Pattern */
    COMPLETION_FIELD,
    COMPLETION_TYPE,
    COMPLETION_IMPORT,
    COMPLETION_EFFECT,
} CompletionKind;

typedef struct {
    CompletionKind kind;
    const Term *name; /* with any qualifiers that stand before the cursor */
    const Node *node; /* the gap, for a term or a field */
    const Def *def;   /* the innermost */
    BaseSet types;    /* those that a type may be, or all bits if it may be any */
    bool takes_args;  /* a format with parameters belongs there */
    bool either_sort; /* it is in an argument of a format that is not defined yet */
} CompletionContext;

typedef enum {
    DRAFT_PREFIX, /* the text goes on at its end, perhaps in the middle of a token */
    DRAFT_CURSOR, /* one name is to be written at `cursor`, and text may follow it */
    /* The text is whole, and its errors are reported as usual. But if its first syntax error is that something is left
     * out, that definition is typed as far as it goes. */
    DRAFT_EDITED,
} DraftKind;

/* Set the first two members. */
typedef struct Draft {
    DraftKind kind;
    uint32_t cursor;
    const Source *source;

    /* What the parser finds. */
    bool has_cut;     /* if not, the text is no draft after all */
    bool stops_early; /* it had to make up tokens */
    bool is_too_deep;
    Span word;                  /* at the cursor, which the name replaces; it may be empty */
    Name at_cursor;             /* the made-up name there */
    VEC(const char *) keywords; /* those that the grammar allows there */

    /* What the resolver finds. */
    CompletionContext place;
} Draft;

/* Whether the parser made this name up. */
static inline bool name_is_missing(Name name) {
    return name && !*name;
}

/* Whether a word is a keyword that can be a name only in backquotes. */
bool word_is_reserved(const char *word);

/* The source, or if it stops inside a UTF-8 sequence, a copy in which that is a whole character. */
const Source *draft_source(Arena *arena, const Source *source);

#endif
