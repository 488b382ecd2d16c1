/* Follows the value of `remaining` through locals, parameters and results, up to a fixed point. A record or a sequence
 * counts as a whole. */
#include "elab/passes/sizes.h"

bool comes_from_remaining(const Sizes *sizes, const Typed *node) {
    Prim prim = node->prim;
    if (type_is_unit(node->type) || type_in(node->type, BASE_BIT(BASE_BOOL)) || type_is_string(node->type))
        return false;
    if (prim == PRIM_REMAINING || prim == PRIM_LOCAL)
        return prim == PRIM_REMAINING || map_get(&sizes->derived, node->as.local);
    if (prim == PRIM_CALL)
        return map_get(&sizes->derived, node->as.instance);
    if (prim == PRIM_DECODE ||
        ((prim == PRIM_SLICE || prim == PRIM_STREAM) && !comes_from_remaining(sizes, node->children[0])))
        return false;
    bool yields_last = prim == PRIM_LET || prim == PRIM_ARM || (prim == PRIM_BLOCK && block_result(node)) ||
                       (node->count && prim_row(prim)->signature && typed_last(node)->sort == SORT_FORMAT &&
                        typed_first_branch(node) == node->count);
    bool comes = false;
    for (size_t i = yields_last ? node->count - 1 : prim == PRIM_MATCH; i < node->count && !comes; i++)
        comes = comes_from_remaining(sizes, node->children[i]);
    return comes;
}

static void note(Sizes *sizes, const void *key) {
    sizes->has_grown |= !map_get(&sizes->derived, key);
    map_put(sizes->arena, &sizes->derived, key, sizes->arena);
}

static void note_pattern(Sizes *sizes, const Typed *pattern) {
    if (pattern->prim == PRIM_IS_BOUND)
        note(sizes, pattern->as.local);
    for (size_t i = 0; i < pattern->count; i++)
        note_pattern(sizes, pattern->children[i]);
}

/* Notes what a node binds to the value of one of its children. */
static void note_flow(Sizes *sizes, Typed *node, size_t child) {
    switch (node->prim) {
    case PRIM_CALL:
        if (node->as.instance->body)
            note(sizes, node->as.instance->locals.items[child]);
        break;
    case PRIM_LET: note_pattern(sizes, node->children[0]); break;
    case PRIM_MATCH:
        for (size_t i = 1; i < node->count; i++)
            note_pattern(sizes, node->children[i]->children[0]);
        break;
    case PRIM_ITERATE: note(sizes, node->as.loop.locals[LOOP_STATE]); break;
    default: {
        size_t count;
        Local **locals = typed_binders(node, &count);
        for (size_t i = 0; i < count; i++)
            note(sizes, locals[i]);
    }
    }
}

static bool is_bound(const Typed *node, size_t child) {
    switch (node->prim) {
    case PRIM_CALL: return true;
    case PRIM_LET: return child == 1;
    case PRIM_ITERATE: return child == LOOP_START || child == LOOP_STEP;
    default: return child == 0 && (node->prim == PRIM_MATCH || node->prim == PRIM_FIELD || node->prim == PRIM_SPREAD);
    }
}

static void follow(Sizes *sizes, Typed *node) {
    for (size_t i = 0; i < node->count; i++) {
        follow(sizes, node->children[i]);
        if (is_bound(node, i) && comes_from_remaining(sizes, node->children[i]))
            note_flow(sizes, node, i);
    }
}

Sizes sizes_find(const Program *program) {
    Sizes sizes = {program->arena, .has_grown = true};
    while (sizes.has_grown) {
        sizes.has_grown = false;
        VEC_EACH (i, program->instances) {
            const Instance *instance = program->instances.items[i];
            if (instance->body)
                follow(&sizes, instance->body);
            if (instance->body && comes_from_remaining(&sizes, instance->body))
                note(&sizes, instance);
        }
    }
    return sizes;
}
