/* each.h: what the passes for streams share. Private to this folder. */
#ifndef FORMIC_PASSES_EACH_H
#define FORMIC_PASSES_EACH_H

#include "elab/passes/pass.h"

/* An Expr that follows a path through a value that is there already, and puts a `marker` node around each part that it
 * leads to. It yields `()`. */
Typed *walk_value(TreeBuilder *b, Prim marker, Local *value, const ValuePath *path);

/* Whether a reader can keep such a value from one element to the next. It must be able to move all that it keeps. */
static inline bool is_movable(const Type *type) {
    return !(type->holds & (HOLDS_LAZY | HOLDS_EXTERN));
}

bool hands_over(const Typed *node);
/* Whether a step may end inside it, which puts it on the spine: it hands something over, or lets go of bytes. */
bool may_end_step(const Typed *node);
/* Fills in what the goal's reader must keep, and why, unless an obstacle is known already. */
void find_obstacles(const Program *program, Goal *goal);

#endif
