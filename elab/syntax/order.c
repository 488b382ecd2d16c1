/* Puts definitions in order of dependency. */
#include <stdlib.h>

#include "elab/base/components.h"
#include "elab/syntax/resolve.h"

typedef struct {
    Arena *arena;
    Groups groups;
} Ordering;

static bool next_use(void *context, void *from, size_t index, void **to) {
    (void)context;
    const Def *def = from;
    if (index == def->uses.len)
        return false;
    *to = def->uses.items[index]->group ? NULL : def->uses.items[index];
    return true;
}

static int compare_places(const void *left, const void *right) {
    const Def *a = *(Def *const *)left, *b = *(Def *const *)right;
    return (a->span.start > b->span.start) - (a->span.start < b->span.start);
}

static void add_group(void *context, void *const *members, size_t count, bool is_cyclic) {
    Ordering *ordering = context;
    Group *group = NEW(ordering->arena, Group);
    group->is_recursive = is_cyclic;
    VEC_RESERVE(ordering->arena, &group->defs, count);
    for (size_t i = 0; i < count; i++) {
        Def *def = members[i];
        def->group = group;
        VEC_PUSH(ordering->arena, &group->defs, def);
    }
    if (count > 1)
        qsort(group->defs.items, count, sizeof(Def *), compare_places);
    VEC_PUSH(ordering->arena, &ordering->groups, group);
}

Groups order_defs(Arena *arena, Defs defs) {
    Arena scratch = {0};
    Ordering ordering = {.arena = arena};
    VEC_RESERVE(arena, &ordering.groups, defs.len);
    Components graph = {.arena = &scratch, .context = &ordering, .edge = next_use, .found = add_group};
    VEC_EACH (i, defs)
        components_from(&graph, defs.items[i]);
    arena_free(&scratch);
    return ordering.groups;
}
