/* components.h: the strongly connected components of a graph, by Tarjan's algorithm, with no recursion. */
#ifndef FORMIC_BASE_COMPONENTS_H
#define FORMIC_BASE_COMPONENTS_H

#include "elab/base/map.h"
#include "elab/base/vec.h"

typedef struct Visit Visit;

/* Set the first four members, and zero the rest. */
typedef struct {
    Arena *arena;
    void *context;
    /* Sets `*to` to the target of an edge, or to NULL for one to ignore. Returns false past the last edge. */
    bool (*edge)(void *context, void *from, size_t index, void **to);
    /* Takes each component after all those that it reaches. It is cyclic if its members reach themselves. */
    void (*found)(void *context, void *const *members, size_t count, bool is_cyclic);

    Map visits;
    VEC(void *) stack;
    VEC(Visit *) path;
} Components;

/* Finds those that `start` reaches and that no earlier call found. */
void components_from(Components *graph, void *start);

#endif
