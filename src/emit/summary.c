/* Traits go up from children and callees; being caught goes down from whatever catches. */
#include "src/emit/summary.h"

#include "elab/analysis/graph.h"

enum { TRAITS_OF_CHILDREN = TRAIT_WARNS | TRAIT_DESCENDS | TRAIT_READS_BITS | TRAIT_ESCAPES };

typedef struct {
    Arena *arena;
    Summary summary;
    Groups groups;
    unsigned *group_traits;
    VEC(const Typed *) deferred; /* the body of each `lazy` */
    VEC(const Typed *) caught;   /* still to be marked */
    bool catches_force;
} Summariser;

static bool defers(const Typed *node) {
    return prim_row(node->prim)->flags & RULE_DEFERS;
}

static bool warns(const Typed *node) {
    return prim_row(node->prim)->flags & RULE_WARNS;
}

/* Whether it may read a lazy value that it is given. */
static bool forces(const Typed *node) {
    bool looks_inside = node->prim == PRIM_FORCE || prim_row(node->prim)->flags & RULE_COMPARES;
    return looks_inside && node->children[0]->type->holds & HOLDS_LAZY;
}

static bool catches(const Typed *node, size_t child) {
    const PrimRow *row = prim_row(node->prim);
    switch (node->prim) {
    case PRIM_NOT:
    case PRIM_SEARCH:
    case PRIM_SEARCH_BACK: return true;
    case PRIM_UNTIL: return child == 0;
    default:
        return row->handles & EFFECT_FAIL && !defers(node) &&
               (child + 1 < node->count || !(row->flags & RULE_KEEPS_LAST));
    }
}

static void take_stock(Summariser *s, const Typed *node) {
    s->summary.warns |= warns(node);
    if (node->prim == PRIM_SET)
        s->summary.sets = s->summary.is_set[node->type->id] = true;
    if (defers(node))
        VEC_PUSH(s->arena, &s->deferred, typed_last(node));
    for (size_t i = 0; i < node->count; i++) {
        if (catches(node, i))
            VEC_PUSH(s->arena, &s->caught, node->children[i]);
        take_stock(s, node->children[i]);
    }
}

static unsigned find_traits(Summariser *s, const Typed *node) {
    unsigned traits = prim_row(node->prim)->effects & EFFECT_BITS ? TRAIT_READS_BITS : 0;
    if (warns(node))
        traits |= TRAIT_WARNS;
    if (forces(node))
        traits |= TRAIT_DESCENDS | (s->summary.warns ? TRAIT_WARNS : 0);
    if (forces(node) || node->prim == PRIM_SUPPLY || (node->prim == PRIM_CALL && !node->as.instance->body))
        traits |= TRAIT_ESCAPES;
    if (node->prim == PRIM_CALL)
        traits |= s->group_traits[s->groups.group[node->as.instance->id]] |
                  (is_recursive(node->as.instance) ? TRAIT_DESCENDS : 0);
    for (size_t i = 0; i < node->count; i++) {
        unsigned inner = find_traits(s, node->children[i]);
        traits |= defers(node) ? 0 : inner & TRAITS_OF_CHILDREN;
    }
    return s->summary.traits[node->id] = traits;
}

static void mark_caught(Summariser *s, const Typed *node) {
    if (has_trait(&s->summary, node, TRAIT_CAUGHT))
        return;
    s->summary.traits[node->id] |= TRAIT_CAUGHT;
    if (node->prim == PRIM_CALL && node->as.instance->body)
        VEC_PUSH(s->arena, &s->caught, node->as.instance->body);
    if (forces(node) && !s->catches_force) {
        s->catches_force = true;
        VEC_EACH (i, s->deferred)
            VEC_PUSH(s->arena, &s->caught, s->deferred.items[i]);
    }
    for (size_t i = 0; i < node->count && !defers(node); i++)
        mark_caught(s, node->children[i]);
}

static void find_reached(Summariser *s, const Program *program, Instances roots) {
    Calls *calls = NEW_ARRAY(s->arena, Calls, program->instances.len);
    bool *reached = NEW_ARRAY(s->arena, bool, program->instances.len);
    Instances pending = {0};
    VEC_EACH (i, roots)
        VEC_PUSH(s->arena, &pending, roots.items[i]);
    VEC_EACH (i, pending) {
        const Instance *instance = pending.items[i];
        if (reached[instance->id])
            continue;
        reached[instance->id] = true;
        calls_collect(s->arena, &calls[instance->id], instance->body);
        VEC_EACH (j, calls[instance->id]) {
            const Instance *callee = calls[instance->id].items[j]->as.instance;
            s->summary.call_sites[callee->id]++;
            VEC_PUSH(s->arena, &pending, callee);
        }
    }
    s->groups = groups_find(s->arena, program, calls);
    VEC_EACH (i, program->instances)
        if (reached[s->groups.order[i]->id])
            VEC_PUSH(s->arena, &s->summary.reached, s->groups.order[i]);
}

Summary summarise_program(const Program *program, Instances roots) {
    Arena *arena = program->arena;
    Summariser s = {.arena = arena, .group_traits = NEW_ARRAY(arena, unsigned, program->instances.len + 1)};
    s.summary.traits = NEW_ARRAY(arena, unsigned, program->node_count);
    s.summary.call_sites = NEW_ARRAY(arena, size_t, program->instances.len);
    s.summary.is_set = NEW_ARRAY(arena, bool, program->types->all.len);
    find_reached(&s, program, roots);
    Instances reached = s.summary.reached;
    VEC_EACH (i, reached)
        if (reached.items[i]->body)
            take_stock(&s, reached.items[i]->body);
    /* The first round settles each group, and the second gives that to the calls inside it. */
    for (int round = 0; round < 2; round++)
        VEC_EACH (i, reached)
            if (reached.items[i]->body)
                s.group_traits[s.groups.group[reached.items[i]->id]] |= find_traits(&s, reached.items[i]->body);
    VEC_EACH (i, s.caught)
        mark_caught(&s, s.caught.items[i]);
    return s.summary;
}
