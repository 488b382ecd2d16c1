/* graph.h: calls between instances, and the recursive groups that they form. */
#ifndef FORMIC_ANALYSIS_GRAPH_H
#define FORMIC_ANALYSIS_GRAPH_H

#include "elab/tree/typed.h"

typedef VEC(Typed *) Calls;

typedef struct {
    size_t *group;    /* by instance id: two instances have the same exactly when each reaches the other */
    Instance **order; /* every instance, each group together, and callees' groups first */
} CallGroups;

/* Appends each CALL at or below `node`, which may be NULL. */
void calls_collect(Arena *arena, Calls *calls, Typed *node);
/* Finds the groups of the graph that has the edges `calls[id]` from each instance. */
CallGroups groups_find(Arena *arena, const Program *program, const Calls *calls);
/* The instances that the roots may call, themselves included, in the order of CallGroups. */
Instances instances_reached(Arena *arena, const Program *program, Instances roots);

#endif
