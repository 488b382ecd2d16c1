/* analyses.h: the analyses, one file each, in the order in which `analyse` runs them. Private to this folder. */
#ifndef FORMIC_ANALYSIS_ANALYSES_H
#define FORMIC_ANALYSIS_ANALYSES_H

#include "elab/analysis/graph.h"
#include "elab/base/diag.h"
#include "elab/tree/facts.h"

typedef struct {
    Program *program;
    Diags *diags;
    Arena *scratch; /* freed when the analyses end */
    Calls *calls;   /* by instance id */
    CallGroups groups;
    bool *left_recursive; /* by instance id: its group has been reported */
} Analysis;

/* Sets `known` and `value` of one node from its children's, and from the constant that it calls. */
void known_fold(Typed *node);
/* Sets `width`, `never_succeeds` and `is_holed`. */
void widths_find(Analysis *analysis);
/* Reports `no-progress`, and fills Analysis.left_recursive. */
void progress_check(Analysis *analysis);
/* Sets `guard` and `selector`, and reports `overlap`. */
void guards_find(Analysis *analysis);
/* Reports `non-exhaustive` and `unreachable`. */
void matches_check(Analysis *analysis);
/* Sets the `cost` of each instance. */
void costs_find(Analysis *analysis);

#endif
