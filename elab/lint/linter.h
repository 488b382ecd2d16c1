/* linter.h: what the lints share. Each file holds the lints of one code of warning, or of one subject. */
#ifndef FORMIC_LINT_LINTER_H
#define FORMIC_LINT_LINTER_H

#include "elab/lint/lint.h"

enum { NEARBY = 16 }; /* how far up from a node a lint looks */

typedef struct {
    Arena *arena; /* freed when the lints end */
    Diags *diags;
    Loader *loader;
    const Infer *infer;
    const Def *def;
    Map used;   /* the Bindings of the definition that are used */
    Map ranged; /* those that are matched, or compared by order */
    Map fields; /* from a name to the last FIELD of that name so far, in the definition */
} Linter;

/* A node, and the way up from it to the body of its definition. */
typedef struct Ancestry Ancestry;
struct Ancestry {
    const Node *node;
    const Ancestry *up; /* NULL for the body */
};

/* The prim of the parent, or PRIM_COUNT. */
Prim parent_prim(const Ancestry *at);
UType *lint_type(const Linter *l, const Node *node);
const char *lint_text(const Linter *l, const Node *node);
const char *lint_excerpt(const Linter *l, const Node *node);
/* What the field that a name stands for is read or computed with, or NULL. */
const Node *field_value(const Linter *l, const Node *name);
/* Whether a binary operator is written inside parentheses. */
bool is_parenthesised(const Node *node);
/* The value of an integer literal, or of the format that is one byte, if it is written in decimal; or else -1. */
int64_t decimal_value(const Node *node);
/* Whether it is an integer literal that is not negative. */
bool is_integer(const Node *node);
/* Whether it reads one number of a fixed size. */
bool reads_number(const Node *node);
/* Whether both are uses of one local name. */
bool is_same_name(const Node *a, const Node *b);
/* Whether the type of some arithmetic is one that the spec asks for. */
bool is_type_chosen(const Linter *l, const Node *node);
/* Whether a name or a message holds one of these words, which are in lower case and separated by spaces. */
bool has_word(const char *text, const char *words);

/* Each looks at one node. */
void lint_dropped(Linter *l, const Ancestry *at);
void lint_reads_nothing(Linter *l, const Ancestry *at);
void lint_lookalike(Linter *l, const Ancestry *at);
void lint_always_fails(Linter *l, const Ancestry *at);
void lint_conditions(Linter *l, const Ancestry *at);
void lint_hidden_branch(Linter *l, const Ancestry *at);
void lint_underflow(Linter *l, const Ancestry *at);

/* The upper bounds of numbers, which are carried from one definition to the next. */
typedef struct {
    Linter *linter;
    Map of_name;      /* from a Binding, a Def or the name of a field to a uint64_t */
    uint64_t peak;    /* the greatest value that overflows in the arithmetic at hand, or 0 */
    const Node *call; /* whose callee is being walked, or NULL */
    BaseType generic; /* what that call makes of the callee's generic numbers */
} Extremes;

void lint_overflow(Extremes *bounds, const Def *def);

#endif
