/* unknown.h: inference on a draft, where a constraint has three answers: yes, no and not yet.
 *
 * A gap has the unknown type, which binds nothing. What it meets becomes undecided, since text that is still to come
 * may decide it: such a variable takes no default, and such a union may gain variants. An undecided variable still
 * gathers what is certain, so it cannot be both a number and a `bool`; but whether two integer types unify or widen
 * depends on what is known first, so it never learns which integer type it is. "Not yet" lets the walk go on as "yes"
 * does, and only "no" is reported. */
#ifndef FORMIC_INFER_UNKNOWN_H
#define FORMIC_INFER_UNKNOWN_H

#include "elab/infer/report.h"

typedef enum { ANSWER_NO, ANSWER_NOT_YET, ANSWER_YES } Answer;

/* Whether the type is the unknown one, or a variable that is undecided. */
bool utype_is_unknown(UType *type);
/* Marks all that a type holds. */
void leave_undecided(Infer *in, UType *type);
/* Records that the definition at hand depends on text that is still to come. */
void note_undecided(Infer *in);
/* One that names what is still to come may be named by it in turn, and so be inferred with it. */
void leave_group_undecided(Infer *in, const Group *group);
/* A later definition can reach the unions of any other. */
void leave_module_undecided(Infer *in, const Module *module);
/* It counts as written, so it flows to the parts of a term. */
UType *unknown_type(Infer *in);
/* What an undecided variable becomes in place of a default. */
UType *unknown_for(Infer *in, const UType *var);

/* Unification, where one side is undecided. "Yes" means that it should go on as usual. */
Answer meet_undecided(Infer *in, UType *found, UType *wanted);
/* The type in which terms join, where the one of `lead` would do if none of them were unknown. */
UType *join_undecided(Infer *in, const Node *const *nodes, size_t count, const Node *lead);

/* Marks a term whose place may yet ask for a written type, and the parts that such a type would flow to. */
void loosen(Infer *in, const Node *node);
/* What is certain of the type of such a term. */
UType *loose_type(Infer *in, const Node *node, UType *own);

UType *infer_gap(Infer *in, const Node *node, Expect expect);
void infer_gap_pattern(Infer *in, const Pattern *pattern, UType *subject);

/* Whether a term of one type would fit where the other is expected, changing neither. With `any_integer`, every
 * integer type counts as the same. */
Answer utype_would_fit(UType *found, UType *wanted, bool any_integer);

#endif
