/* Tarjan's algorithm for strongly connected components. */
#include "elab/analysis/graph.h"

#define UNPLACED SIZE_MAX

typedef struct {
    const Calls *calls;
    Groups groups;
    size_t *visited; /* by instance id: when it was first seen, from 1 */
    Instance **stack;
    size_t clock, height, placed;
} Search;

void calls_collect(Arena *arena, Calls *calls, Typed *node) {
    if (!node)
        return;
    if (node->prim == PRIM_CALL)
        VEC_PUSH(arena, calls, node);
    for (size_t i = 0; i < node->count; i++)
        calls_collect(arena, calls, node->children[i]);
}

/* Returns the earliest time at which an instance that this one reaches, and that has no group yet, was seen. */
static size_t visit(Search *search, Instance *instance) {
    size_t id = instance->id, earliest = search->visited[id] = ++search->clock, base = search->height;
    search->groups.group[id] = UNPLACED;
    search->stack[search->height++] = instance;
    VEC_EACH (i, search->calls[id]) {
        Instance *callee = search->calls[id].items[i]->as.instance;
        size_t seen = search->visited[callee->id] ? search->visited[callee->id] : visit(search, callee);
        if (search->groups.group[callee->id] == UNPLACED && seen < earliest)
            earliest = seen;
    }
    while (earliest == search->visited[id] && search->height > base) {
        Instance *member = search->stack[--search->height];
        search->groups.group[member->id] = id;
        search->groups.order[search->placed++] = member;
    }
    return earliest;
}

Groups groups_find(Arena *arena, const Program *program, const Calls *calls) {
    size_t count = program->instances.len;
    Search search = {
        .calls = calls,
        .groups = {.group = NEW_ARRAY(arena, size_t, count), .order = NEW_ARRAY(arena, Instance *, count)},
        .visited = NEW_ARRAY(arena, size_t, count),
        .stack = NEW_ARRAY(arena, Instance *, count),
    };
    for (size_t id = 0; id < count; id++)
        if (!search.visited[id])
            visit(&search, program->instances.items[id]);
    return search.groups;
}
