/* Builds the nodes that stand for a trail. */
#include "elab/passes/trail.h"

#include <string.h>

static Typed *on_path(TreeBuilder *b, Typed *node, const Trail *trail) {
    for (; trail; trail = trail->outer) {
        if (trail->index) {
            Typed *index = tree_copy(b, trail->index, &(Map){0});
            node = BUILD(b, PRIM_INDEXED, node->type, index, node);
        } else if (trail->field) {
            Local *field = build_local(b, trail->field, node->type);
            node = build_then(b, build_field(b, field, node, false), build_use(b, field));
        }
    }
    return node;
}

Typed *trail_value(TreeBuilder *b, const Type *type, const Trail *trail) {
    VEC(Typed *) steps = {0};
    for (; trail; trail = trail->outer) {
        if (trail->extent)
            continue;
        const char *name = trail->index ? "" : trail->field;
        Typed *index = trail->index ? tree_copy(b, trail->index, &(Map){0}) : build_u64(b, 0);
        Typed *parts[] = {build_string(b, build_base(b, BASE_STR), name, strlen(name)), index};
        Typed *step = build_tuple(b, parts, COUNT_OF(parts));
        VEC_PUSH(b->program->arena, &steps, step);
    }
    return build_node(b, PRIM_LIST, type, steps.items, steps.len);
}

/* ---- Extents ---- */

static Typed *read_of(TreeBuilder *b, const StatedSize *extent) {
    const Type *u64 = extent->start->type;
    return BUILD(b, PRIM_WRAPPING_SUB, u64, build_leaf(b, PRIM_POS, u64), build_use(b, extent->start));
}

static bool is_slice(const Trail *trail) {
    return trail->extent && !trail->extent->item_size;
}

/* A caller who skips bytes may have gone past its end. */
Typed *trail_room(TreeBuilder *b, const Trail *trail) {
    while (trail && !is_slice(trail))
        trail = trail->outer;
    if (!trail)
        return NULL;
    Local *size = trail->extent->count;
    Typed *read = BUILD(b, PRIM_MIN, size->type, read_of(b, trail->extent), build_use(b, size));
    return BUILD(b, PRIM_WRAPPING_SUB, size->type, build_use(b, size), read);
}

/* If the nearest slice does not settle what a read meets at its end, those around it may. */
static Typed *in_slices(TreeBuilder *b, Typed *node, const Trail *trail) {
    for (bool is_settled = false; trail && !is_settled; trail = trail->outer) {
        if (!is_slice(trail))
            continue;
        node = BUILD(b, PRIM_LIMITED, node->type, trail_room(b, trail), node);
        node->as.size_kind = trail->extent->kind;
        is_settled = trail->extent->kind == SIZE_EXACT;
    }
    return node;
}

static bool may_meet_the_end(const Typed *node) {
    bool may = node->prim == PRIM_CALL ? node->as.instance->uses_input || node->sort == SORT_FORMAT
                                       : prim_row(node->prim)->signature && prim_row(node->prim)->sorts & SORT_FORMAT &&
                                             node->prim != PRIM_YIELD && node->prim != PRIM_POS;
    for (size_t i = 0; i < node->count && !may; i++)
        may = may_meet_the_end(node->children[i]);
    return may || node->prim == PRIM_MAGIC || node->prim == PRIM_BYTE_SET;
}

Typed *on_trail(TreeBuilder *b, Typed *node, const Trail *trail) {
    if (node->prim == PRIM_LOCAL || node->prim == PRIM_LITERAL || is_nothing(node))
        return node;
    return on_path(b, may_meet_the_end(node) ? in_slices(b, node, trail) : node, trail);
}

Typed *after_promises(TreeBuilder *b, Typed *rest, const Trail *trail) {
    for (; trail; trail = trail->outer) {
        const StatedSize *extent = trail->extent;
        if (!extent || extent->kind == SIZE_AT_MOST)
            continue;
        TreeBuilder there = *b;
        there.span = extent->span;
        Typed *promise = BUILD(&there, PRIM_PROMISE, build_unit_type(b), read_of(b, extent),
                               build_use(b, extent->count), build_u64(b, extent->item_size));
        promise = BUILD(b, PRIM_BACKDATED, promise->type, read_of(b, extent), promise);
        rest = build_then(b, on_path(b, promise, trail), rest);
    }
    return rest;
}
