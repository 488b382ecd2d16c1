/* coverage.h: which branches and arms the cases of a run have reached, over all specs and instances. */
#ifndef FORMIC_RUNNER_COVERAGE_H
#define FORMIC_RUNNER_COVERAGE_H

#include <stdio.h>

#include "elab/base/map.h"
#include "elab/base/source.h"
#include "elab/base/text.h"

typedef struct {
    const char *path;
    Position position;
    const char *text;
    bool reached;
} Branch;

/* Start one with `Coverage coverage = {.arena = arena}`. */
typedef struct {
    Arena *arena;
    VEC(Branch *) branches;
    size_t reached;
    Table by_position;
} Coverage;

/* A branch is reached if any that is added for its position is. The strings must last as long as the arena. */
void coverage_add(Coverage *coverage, Branch branch);
/* Lists what was not reached, the count for each file, and the total. */
void coverage_print(Coverage *coverage, FILE *out);
/* The share of the branches that were reached. With no branches it is 100. */
double coverage_percent(const Coverage *coverage);
/* An lcov tracefile. A line counts if a branch starts on it, and is hit if one of those was reached. */
Text coverage_lcov(Coverage *coverage);

#endif
