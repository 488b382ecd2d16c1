/* The groups are the strongly connected components of the graph of calls. */
#include "elab/analysis/graph.h"
#include "elab/base/components.h"

typedef struct {
    const Calls *calls;
    CallGroups groups;
    size_t placed;
} GroupSearch;

void calls_collect(Arena *arena, Calls *calls, Typed *node) {
    if (!node)
        return;
    if (node->prim == PRIM_CALL)
        VEC_PUSH(arena, calls, node);
    for (size_t i = 0; i < node->count; i++)
        calls_collect(arena, calls, node->children[i]);
}

static bool next_callee(void *context, void *from, size_t index, void **to) {
    const GroupSearch *search = context;
    const Instance *caller = from;
    if (index == search->calls[caller->id].len)
        return false;
    *to = search->calls[caller->id].items[index]->as.instance;
    return true;
}

static void add_group(void *context, void *const *members, size_t count, bool is_cyclic) {
    (void)is_cyclic;
    GroupSearch *search = context;
    const Instance *first = members[0];
    for (size_t i = count; i-- > 0;) {
        Instance *member = members[i];
        search->groups.group[member->id] = first->id;
        search->groups.order[search->placed++] = member;
    }
}

CallGroups groups_find(Arena *arena, const Program *program, const Calls *calls) {
    size_t count = program->instances.len;
    GroupSearch search = {
        .calls = calls,
        .groups = {.group = NEW_ARRAY(arena, size_t, count), .order = NEW_ARRAY(arena, Instance *, count)},
    };
    Arena scratch = {0};
    Components graph = {.arena = &scratch, .context = &search, .edge = next_callee, .found = add_group};
    VEC_EACH (id, program->instances)
        components_from(&graph, program->instances.items[id]);
    arena_free(&scratch);
    return search.groups;
}

Instances instances_reached(Arena *arena, const Program *program, Instances roots) {
    Calls *calls = NEW_ARRAY(arena, Calls, program->instances.len);
    bool *is_reached = NEW_ARRAY(arena, bool, program->instances.len);
    Instances pending = {0}, reached = {0};
    VEC_EACH (i, roots)
        VEC_PUSH(arena, &pending, roots.items[i]);
    VEC_EACH (i, pending) {
        size_t id = pending.items[i]->id;
        if (is_reached[id])
            continue;
        is_reached[id] = true;
        calls_collect(arena, &calls[id], pending.items[i]->body);
        VEC_EACH (j, calls[id])
            VEC_PUSH(arena, &pending, calls[id].items[j]->as.instance);
    }
    CallGroups groups = groups_find(arena, program, calls);
    VEC_EACH (i, program->instances)
        if (is_reached[groups.order[i]->id])
            VEC_PUSH(arena, &reached, groups.order[i]);
    return reached;
}
