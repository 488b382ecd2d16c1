/* postpone.h: the part of the pass `lifetimes` that lets operands look at a sequence before another changes it. */
#ifndef FORMIC_PASSES_POSTPONE_H
#define FORMIC_PASSES_POSTPONE_H

#include "elab/passes/pass.h"

/* A Rewriter for a tree whose changes in place are marked. `values` is a Map from a Local to the node that it names. */
Typed *postpone_changes(TreeBuilder *b, Typed *node, void *values);

#endif
