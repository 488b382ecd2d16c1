/* analysis.h: the checks that need the typed tree, and the facts that they leave on it (facts.h). */
#ifndef FORMIC_ANALYSIS_ANALYSIS_H
#define FORMIC_ANALYSIS_ANALYSIS_H

#include "elab/base/diag.h"
#include "elab/tree/typed.h"

/* Gives every node of every instance its Facts, and reports `overlap`, `no-progress`, `non-exhaustive` and
 * `unreachable`. The effects of each instance must be known. A HOLE is an unknown format, and causes no error. */
void analyse(Program *program, Diags *diags);

#endif
