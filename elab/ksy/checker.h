/* checker.h: what the files that give each expression its Kaitai type share. */
#ifndef FORMIC_KSY_CHECKER_H
#define FORMIC_KSY_CHECKER_H

#include "elab/ksy/spec.h"

/* Where an expression stands. */
typedef struct {
    Class *class;
    const DataType *current; /* of `_`, or NULL */
    bool has_index;
    bool is_query; /* of `--select`, which needs no casts */
} TypeEnv;

typedef struct {
    Formula *cast;
    TypeEnv env;
} WaitingCast;

typedef struct {
    Spec *spec;
    Arena *arena;
    VEC(WaitingCast) casts; /* whose operands are checked last, since a cast is how a value may depend on itself */
    size_t depth;
} Checker;

/* ---- check_formula.c ---- */

/* Sets the type of a formula and of its parts, and returns it. */
const DataType *check_formula(Checker *c, TypeEnv env, Formula *formula);
/* Checks a formula that must be of one kind, unless it is NULL. `what` is, for example, "`size`". */
void check_kind(Checker *c, TypeEnv env, Formula *formula, DataKind kind, const char *what);
/* Reports values that cannot be compared, for their order or just for equality. */
void check_comparable(Checker *c, Span span, const DataType *a, const DataType *b, bool for_order);
void check_casts(Checker *c);

/* ---- check_name.c ---- */

/* A NAME, a DOT, a LABEL and a SIZEOF. Those that give a size become an INTEGER. */
const DataType *check_name(Checker *c, TypeEnv env, Formula *formula);
const DataType *check_dot(Checker *c, TypeEnv env, Formula *formula);
const DataType *check_label(Checker *c, TypeEnv env, Formula *formula);
const DataType *check_sizeof(Checker *c, TypeEnv env, Formula *formula);
/* The type of a member, which for a value or a parent is worked out now. */
const DataType *check_member_type(Checker *c, Member *member);

#endif
