/* walk.h: the walk over nodes. Each `infer_` function gives a node's own type, and uses what is expected of it where
 * that helps; `infer` then makes the two fit. */
#ifndef FORMIC_INFER_WALK_H
#define FORMIC_INFER_WALK_H

#include "elab/infer/report.h"

#define SYNTHESISE ((Expect){0})

/* ---- walk.c ---- */

Typing *typing_of(Infer *in, const Node *node);
/* Checks a Format or an Expr, or with SYNTHESISE finds its type. Returns the type that its parent sees. */
UType *infer(Infer *in, const Node *node, Expect expect);
/* Gives a node a variable of its own, linked to `type`, if it has none. Most nodes do without. */
void assign_var(Infer *in, const Node *node, UType *type);
/* Records a node's own type, and returns it as its parent sees it. */
UType *assign(Infer *in, const Node *node, UType *type);
/* These report a failure at the node. */
void require_equal(Infer *in, const Node *node, UType *found, Expect expect);
void require_in(Infer *in, const Node *node, UType *found, Elem elem, Expect why);
/* The same expectation, of a part. */
Expect expect_part(Expect whole, UType *part);
/* Whether a written type that a node is checked against reaches this child. */
bool flows_to(Infer *in, const Node *node, size_t index);
UType *infer_literal(Infer *in, const Node *node, UType *hint);

/* ---- numbers.c ---- */

/* The one type of several terms that are already inferred, widening integers. `why.origin` is filled in. */
UType *join(Infer *in, const Node *const *nodes, size_t count, Expect why);
/* Converts a term that is already inferred to a wider integer type, at which its arithmetic is then worked out. */
void widen_to(Infer *in, const Node *node, UType *wide);
void check_count(Infer *in, const Node *node);
/* Infers both sides of a comparison in 64 bits and returns true, if it compares arithmetic on known integers. */
bool infer_wide_comparison(Infer *in, const Node *node);
UType *infer_conversion(Infer *in, const Node *node);

/* ---- apply.c ---- */

/* Applies the node's row. For a Pattern, `expect` holds its subject. */
UType *infer_by_rule(Infer *in, const Node *node, Expect expect);
UType *infer_call(Infer *in, const Node *node);
UType *infer_lambda(Infer *in, const Node *node, Expect expect);

/* ---- forms.c, records.c, patterns.c ---- */

/* The expectation, if it flows to a branch or a body. */
Expect flowing(Expect expect);
void check_condition(Infer *in, const Node *node);
/* The type of a part of `from`, which `node` needs. */
UType *project(Infer *in, const Node *node, UType *from, Key key, Span cause);
UType *infer_block(Infer *in, const Node *node, Expect expect);
UType *infer_form(Infer *in, const Node *node, Expect expect);
void infer_pattern(Infer *in, const Pattern *pattern, UType *subject);

#endif
