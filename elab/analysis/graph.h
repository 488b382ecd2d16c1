/* graph.h: calls between instances, and the recursive groups that they form. */
#ifndef FORMIC_ANALYSIS_GRAPH_H
#define FORMIC_ANALYSIS_GRAPH_H

#include "elab/tree/typed.h"

typedef VEC(Typed *) Calls;

typedef struct {
    size_t *group;    /* by instance id: two instances have the same exactly when each reaches the other */
    Instance **order; /* every instance, each group together, and callees' groups first */
} Groups;

/* Appends each CALL at or below `node`, which may be NULL. */
void calls_collect(Arena *arena, Calls *calls, Typed *node);
/* Finds the groups of the graph that has the edges `calls[id]` from each instance. */
Groups groups_find(Arena *arena, const Program *program, const Calls *calls);

#endif
