/* verify.h: a checker of the typed tree that shares nothing with inference but the table of primitives. It holds each
 * node's type to its children's, and each name to its scope, and sees that nothing is left open in what a caller can
 * run. Every spec that checks goes through it. It finds faults in the compiler, never in a spec. */
#ifndef FORMIC_ANALYSIS_VERIFY_H
#define FORMIC_ANALYSIS_VERIFY_H

#include "elab/syntax/rule.h"
#include "elab/tree/typed.h"

/* Returns the first node that is ill-typed, or NULL. The spec must have had no errors. */
const Typed *verify(const Program *program, Rules *rules);
/* Rather than let a back end run on a wrong tree. `stage` names what made it. */
void verify_or_abort(const Program *program, Rules *rules, const char *stage);

#endif
