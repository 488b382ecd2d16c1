/* Walks each body backward, so that every use of a local is seen before its binding. */
#include "src/emit/demand.h"

typedef struct {
    bool *wanted; /* by node id */
    bool *used;   /* by slot */
} Demand;

static bool any_used(const Demand *demand, Locals locals) {
    VEC_EACH (i, locals)
        if (demand->used[locals.items[i]->slot])
            return true;
    return false;
}

static bool pattern_wants(const Demand *demand, const Typed *pattern) {
    return pattern->prim == PRIM_IS_BOUND ? demand->used[pattern->as.local->slot] : pattern->prim != PRIM_IS_ANY;
}

static bool item_is_wanted(const Demand *demand, const Typed *block, const Typed *item, bool wanted) {
    bool builds_record = wanted && !block_result(block);
    switch (item->prim) {
    case PRIM_FIELD:
        return item->count > 1 || demand->used[item->as.field.local->slot] || (builds_record && item->as.field.kept);
    case PRIM_SPREAD: return builds_record || any_used(demand, item->as.locals);
    case PRIM_RESULT: return wanted;
    default: return false;
    }
}

/* A primitive that is not listed wants all its children, which is always safe. */
static bool child_is_wanted(const Demand *demand, const Typed *node, size_t i, bool wanted) {
    bool is_last = i + 1 == node->count;
    switch (node->prim) {
    case PRIM_TUPLE:
    case PRIM_LIST:
    case PRIM_VARIANT:
    case PRIM_SOME:
    case PRIM_PROJECT:
    case PRIM_SPREAD:
    case PRIM_RESULT:
    case PRIM_YIELD:
    case PRIM_BIG_ENDIAN:
    case PRIM_LITTLE_ENDIAN:
    case PRIM_MSB_FIRST:
    case PRIM_LSB_FIRST:
    case PRIM_ALIGNED:
    case PRIM_CHOICE:
    case PRIM_FIRST:
    case PRIM_RECOVER:
    case PRIM_PEEK:
    case PRIM_SEARCH: return wanted;
    case PRIM_ARM:
    case PRIM_FOR:
    case PRIM_REPEAT:
    case PRIM_REPEAT1:
    case PRIM_REPEAT_BETWEEN:
    case PRIM_SEARCH_BACK:
    case PRIM_SLICE:
    case PRIM_STREAM:
    case PRIM_DECODE:
    case PRIM_AT: return wanted || !is_last;
    case PRIM_FIELD:
    case PRIM_REPLICATE: return wanted || i > 0;
    case PRIM_IF:
    case PRIM_MATCH: return wanted || i == 0;
    case PRIM_NOT:
    case PRIM_OUTPUT: return false;
    case PRIM_UNTIL: return wanted && is_last;
    case PRIM_BLOCK: return item_is_wanted(demand, node, node->children[i], wanted);
    case PRIM_LET: return is_last ? wanted : i == 0 || pattern_wants(demand, node->children[0]);
    case PRIM_REPEAT_UNTIL: return wanted || is_last || any_used(demand, typed_last(node)->as.locals);
    case PRIM_CONVERT: return wanted || node->type->kind != TYPE_UNION;
    default: return true;
    }
}

static void walk(const Demand *demand, const Typed *node, bool wanted) {
    demand->wanted[node->id] = wanted;
    if (node->prim == PRIM_LOCAL && wanted)
        demand->used[node->as.local->slot] = true;
    if (node->prim == PRIM_LAZY && !wanted)
        return;
    for (size_t i = node->count; i-- > 0;)
        walk(demand, node->children[i], child_is_wanted(demand, node, i, wanted));
}

void demand_find(Arena *arena, bool *wanted, const Instance *instance, bool result_is_wanted) {
    walk(&(Demand){wanted, NEW_ARRAY(arena, bool, instance->locals.len)}, instance->body, result_is_wanted);
}
