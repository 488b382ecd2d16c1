/* The depth-first search keeps its own path, so that a long chain cannot exhaust the stack. */
#include "elab/base/components.h"

struct Visit {
    void *vertex;
    size_t index, lowest; /* places on the stack: its own, and the lowest that it reaches */
    size_t next_edge;
    bool is_open, has_loop;
};

static void enter(Components *graph, void *vertex) {
    Visit *visit = NEW(graph->arena, Visit);
    *visit = (Visit){.vertex = vertex, .index = graph->stack.len, .lowest = graph->stack.len, .is_open = true};
    map_put(graph->arena, &graph->visits, vertex, visit);
    VEC_PUSH(graph->arena, &graph->stack, vertex);
    VEC_PUSH(graph->arena, &graph->path, visit);
}

static void leave(Components *graph, const Visit *visit) {
    graph->path.len--;
    if (visit->lowest < visit->index) {
        Visit *parent = graph->path.items[graph->path.len - 1];
        if (visit->lowest < parent->lowest)
            parent->lowest = visit->lowest;
        return;
    }
    size_t count = graph->stack.len - visit->index;
    void *const *members = graph->stack.items + visit->index;
    for (size_t i = 0; i < count; i++)
        ((Visit *)map_get(&graph->visits, members[i]))->is_open = false;
    graph->found(graph->context, members, count, count > 1 || visit->has_loop);
    graph->stack.len = visit->index;
}

void components_from(Components *graph, void *start) {
    if (!map_get(&graph->visits, start))
        enter(graph, start);
    while (graph->path.len > 0) {
        Visit *visit = graph->path.items[graph->path.len - 1];
        void *to = NULL;
        if (!graph->edge(graph->context, visit->vertex, visit->next_edge++, &to)) {
            leave(graph, visit);
            continue;
        }
        const Visit *target = to ? map_get(&graph->visits, to) : NULL;
        visit->has_loop |= target == visit;
        if (to && !target)
            enter(graph, to);
        else if (target && target->is_open && target->index < visit->lowest)
            visit->lowest = target->index;
    }
}
