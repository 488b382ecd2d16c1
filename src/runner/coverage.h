/* coverage.h: which branches and arms the cases of a run have reached, over all specs and instances. */
#ifndef FORMIC_RUNNER_COVERAGE_H
#define FORMIC_RUNNER_COVERAGE_H

#include <stdio.h>

#include "elab/base/map.h"
#include "elab/base/source.h"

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
    Table by_place;
} Coverage;

/* A branch is reached if any that is added for its place is. The strings must last as long as the arena. */
void coverage_add(Coverage *coverage, Branch branch);
/* Lists what was not reached, and a total for each file. */
void coverage_print(Coverage *coverage, FILE *out);

#endif
