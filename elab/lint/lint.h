/* lint.h: warnings about a spec that is valid, and most likely not what its author meant.
 *
 * Each warning comes with a way to write what the text does mean, so there is no switch that turns one off. */
#ifndef FORMIC_LINT_LINT_H
#define FORMIC_LINT_LINT_H

#include "elab/infer/infer.h"
#include "elab/syntax/load.h"

/* Looks at each definition that was inferred without an error, in the user's files in Formic's own language. */
void lint(Loader *loader, const Infer *infer);

#endif
