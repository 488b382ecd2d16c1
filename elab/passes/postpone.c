/* In `set(set(t, i, t[j]), j, t[i])`, the inner `set` would have to copy `t`, since a later operand looks at it. So all
 * operands are named first, and the changes come last. A change leaves its check behind, so that failures keep their
 * order. */
#include "elab/passes/postpone.h"

/* A `let` that is to come before the node. */
typedef struct {
    Typed *pattern, *value;
} Preliminary;

typedef VEC(Preliminary) Preliminaries;

static bool is_place(const Typed *node) {
    return node->prim == PRIM_LOCAL || (node->prim == PRIM_PROJECT && is_place(node->children[0]));
}

static const Typed *unaliased(const Map *values, const Typed *node) {
    const Typed *value = node->prim == PRIM_LOCAL ? map_get(values, node->as.local) : NULL;
    return value && is_place(value) ? unaliased(values, value) : node;
}

static bool is_same_place(const Map *values, const Typed *a, const Typed *b) {
    a = unaliased(values, a);
    b = unaliased(values, b);
    if (a->prim == PRIM_PROJECT && b->prim == PRIM_PROJECT)
        return a->as.index == b->as.index && is_same_place(values, a->children[0], b->children[0]);
    return a->prim == PRIM_LOCAL && b->prim == PRIM_LOCAL && a->as.local == b->as.local;
}

static bool mentions(const Map *values, const Typed *node, const Typed *place) {
    if (node->prim == PRIM_LEN && is_place(node->children[0]))
        return false;
    bool found = is_same_place(values, node, place);
    for (size_t i = 0; i < node->count && !found; i++)
        found = mentions(values, node->children[i], place);
    return found;
}

static bool is_plain_let(const Typed *node) {
    return node->prim == PRIM_LET && node->children[0]->prim == PRIM_IS_BOUND;
}

/* The place that a node changes, by one pop or by any number of `set`s; or NULL. */
static const Typed *changed_place(const Typed *node) {
    if (node->sort != SORT_EXPR || node->facts->is_unused)
        return NULL;
    if (is_plain_let(node))
        return changed_place(typed_last(node));
    if ((node->prim != PRIM_SET && node->prim != PRIM_SUBSEQUENCE) || !node->facts->is_in_place)
        return NULL;
    const Typed *old = node->children[0];
    if (is_place(old))
        return old;
    while (is_plain_let(old))
        old = typed_last(old);
    return node->prim == PRIM_SET && old->prim == PRIM_SET ? changed_place(node->children[0]) : NULL;
}

/* A list of one stays a list, so that `++` can still push its item. */
static Typed *named(TreeBuilder *b, Typed *node, Preliminaries *before) {
    if (is_place(node) || node->prim == PRIM_LITERAL)
        return node;
    if (node->prim == PRIM_LIST && node->count == 1) {
        node->children[0] = named(b, node->children[0], before);
        return node;
    }
    Local *local = build_local(b, "operand", node->type);
    VEC_PUSH(b->program->arena, before, (Preliminary){build_binder(b, local), node});
    return build_use(b, local);
}

static Typed *copy_of(TreeBuilder *b, const Typed *node) {
    return tree_copy(b, node, &(Map){0});
}

/* Leaves of a change only what cannot fail. */
static Typed *bare_change(TreeBuilder *outer, Typed *node, Preliminaries *before) {
    Typed **child = node->children;
    if (is_place(node))
        return node;
    if (node->prim == PRIM_LET) {
        VEC_PUSH(outer->program->arena, before, (Preliminary){child[0], child[1]});
        return bare_change(outer, child[2], before);
    }
    TreeBuilder b = builder_at(outer, node);
    child[0] = bare_change(&b, child[0], before);
    child[1] = named(&b, child[1], before);
    child[2] = named(&b, child[2], before);
    Typed *old = copy_of(&b, changed_place(node)), *first = copy_of(&b, child[1]);
    Typed *check = node->prim == PRIM_SET
                       ? BUILD(&b, PRIM_INDEX, type_item(node->type), old, first)
                       : BUILD(&b, PRIM_LEN, build_base(&b, BASE_U64),
                               BUILD(&b, PRIM_SUBSEQUENCE, node->type, old, first, copy_of(&b, child[2])));
    VEC_PUSH(b.program->arena, before, (Preliminary){build_binder(&b, build_local(&b, "checked", check->type)), check});
    return node;
}

static bool is_looked_at_later(const Map *values, const Typed *node, size_t index) {
    const Typed *place = changed_place(node->children[index]);
    for (size_t i = index + 1; place && i < node->count; i++)
        if (mentions(values, node->children[i], place))
            return true;
    return false;
}

/* ---- Blocks ---- */

static bool is_kept(const Typed *block, const Typed *item) {
    return item->prim == PRIM_FIELD && item->as.field.kept && !block_result(block);
}

/* The last item that the field at `index` can and should wait for, or else `index`. The fields that a Format keeps have
 * their places in the input recorded, so they stay as they are. */
static size_t last_to_look(const Map *values, const Typed *block, size_t index) {
    const Typed *field = block->children[index];
    const Typed *place = field->prim == PRIM_FIELD && field->count == 1 ? changed_place(field->children[0]) : NULL;
    size_t last = index;
    for (size_t i = index + 1; place && i < block->count; i++) {
        const Typed *item = block->children[i];
        if (item->prim == PRIM_SPREAD || item->prim == PRIM_RESULT || typed_uses(item, field->as.field.local) ||
            (is_kept(block, item) && block->sort != SORT_EXPR))
            break;
        last = mentions(values, item, place) ? i : last;
    }
    return last;
}

/* What comes before the change bears the field's name, and so fails with its path. The fields that the change passes
 * are worked out where they were, and kept after it. */
static Typed *postpone_field(TreeBuilder *b, const Typed *block, size_t index, size_t last) {
    Arena *arena = b->program->arena;
    VEC(Typed *) items = {0}, later = {0};
    Preliminaries before = {0};
    Typed *field = block->children[index];
    field->children[0] = bare_change(b, field->children[0], &before);
    VEC_PUSH(arena, &later, field);
    for (size_t i = 0; i < index; i++)
        VEC_PUSH(arena, &items, block->children[i]);
    VEC_EACH (i, before) {
        Local *local = before.items[i].pattern->as.local;
        local->name = field->as.field.local->name;
        VEC_PUSH(arena, &items, build_field(b, local, before.items[i].value, false));
    }
    for (size_t i = index + 1; i <= last; i++) {
        Typed *item = block->children[i];
        VEC_PUSH(arena, &items, item);
        if (!is_kept(block, item))
            continue;
        Local *local = item->as.field.local;
        VEC_PUSH(arena, &later, build_field(b, build_local(b, local->name, local->type), build_use(b, local), true));
        later.items[later.len - 1]->as.field.doc = item->as.field.doc;
        item->as.field.kept = false;
    }
    for (size_t i = last + 1; i < block->count; i++)
        VEC_PUSH(arena, &later, block->children[i]);
    VEC_EACH (i, later)
        VEC_PUSH(arena, &items, later.items[i]);
    Typed *result = build_node(b, PRIM_BLOCK, block->type, items.items, items.len);
    *result->facts = *block->facts;
    return standing_for(block, result);
}

static Typed *postpone_fields(TreeBuilder *b, Typed *block, const Map *values) {
    for (size_t i = block->count; i-- > 0;) {
        size_t last = last_to_look(values, block, i);
        block = last > i ? postpone_field(b, block, i, last) : block;
    }
    return block;
}

Typed *postpone_changes(TreeBuilder *b, Typed *node, void *values) {
    Prim prim = node->prim;
    if (prim == PRIM_BLOCK)
        return postpone_fields(b, node, values);
    bool is_strict = prim == PRIM_SET || prim == PRIM_APPEND || prim == PRIM_TUPLE || prim == PRIM_CALL, helps = false;
    for (size_t i = 0; is_strict && i < node->count && !helps; i++)
        helps = is_looked_at_later(values, node, i);
    if (!helps || node->sort != SORT_EXPR || node->facts->is_unused)
        return node;
    Preliminaries before = {0};
    for (size_t i = 0; i < node->count; i++)
        node->children[i] = (changed_place(node->children[i]) ? bare_change : named)(b, node->children[i], &before);
    Typed *result = node;
    for (size_t i = before.len; i-- > 0;)
        result = build_let_pattern(b, before.items[i].pattern, before.items[i].value, result);
    return standing_for(node, result);
}
