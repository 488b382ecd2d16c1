/* walk.c: the stack of a walk, which moves to the heap if a value is deep. */
#include "src/runtime/walk.h"

#if FORMIC_HOSTED
#include <stdlib.h>

void formic_walk_open(formic_walk *walk) {
    walk->visits = walk->first;
    walk->depth = 0;
    walk->capacity = FORMIC_FIRST_VISITS;
}

bool formic_walk_grow(formic_walk *walk) {
    formic_visit *visits = malloc(2 * walk->capacity * sizeof *visits);
    if (!visits)
        return false;
    memcpy(visits, walk->visits, walk->depth * sizeof *visits);
    formic_walk_close(walk);
    walk->visits = visits;
    walk->capacity *= 2;
    return true;
}

void formic_walk_close(formic_walk *walk) {
    if (walk->visits != walk->first)
        free(walk->visits);
}

#endif
