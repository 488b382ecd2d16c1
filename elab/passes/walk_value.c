/* Builds the code that follows a path through a finished value, as `--select` would. */
#include "elab/passes/each.h"

/* A union that holds itself takes no step, and is followed only so far. */
enum { MOST_SILENT_STEPS = 8 };

typedef struct {
    TreeBuilder *b;
    Prim marker;
} Walker;

static Typed *walk(const Walker *w, Typed *value, const ValuePath *path, unsigned silent_steps);

static Typed *arm_for(const Walker *w, Typed *pattern, const ValuePath *path, unsigned silent_steps) {
    TreeBuilder *b = w->b;
    Typed *body = walk(w, build_use(b, pattern->children[0]->as.local), path, silent_steps);
    return BUILD(b, PRIM_ARM, body->type, pattern, body);
}

static Typed *walk_variants(const Walker *w, Typed *value, const ValuePath *path, unsigned silent_steps) {
    TreeBuilder *b = w->b;
    const Type *type = value->type, *unit = build_unit_type(b);
    Typed **children = NEW_ARRAY(b->program->arena, Typed *, type->count + 2);
    size_t count = 0;
    children[count++] = value;
    for (size_t i = 0; i < type->count; i++) {
        bool is_named = path_part(path, type) == i;
        const ValuePath *rest = is_named ? path->rest : path;
        if (!type->parts[i].type || !path_leads_somewhere(type->parts[i].type, rest))
            continue;
        Typed *payload = build_binder(b, build_local(b, "payload", type->parts[i].type));
        Typed *pattern = BUILD(b, type->kind == TYPE_UNION ? PRIM_IS_VARIANT : PRIM_IS_SOME, type, payload);
        pattern->as.index = i;
        children[count++] = arm_for(w, pattern, rest, is_named ? 0 : silent_steps + 1);
    }
    children[count++] = BUILD(b, PRIM_ARM, unit, build_leaf(b, PRIM_IS_ANY, type), build_unit(b));
    return build_node(b, PRIM_MATCH, unit, children, count);
}

/* Whether the index `i` is at a position of a sequence or after it; or, if `is_strict`, after it. */
static Typed *reaches(TreeBuilder *b, Local *i, Local *list, PathPosition position, bool is_strict) {
    Typed *distance = build_u64(b, position.distance);
    if (!position.from_end)
        return build_test(b, is_strict ? PRIM_GREATER : PRIM_AT_LEAST, build_use(b, i), distance);
    Typed *len = BUILD(b, PRIM_LEN, i->type, build_use(b, list));
    Typed *after = BUILD(b, PRIM_WRAPPING_SUB, i->type, len, build_use(b, i));
    return build_test(b, is_strict ? PRIM_LESS : PRIM_AT_MOST, after, distance);
}

static Typed *walk_items(const Walker *w, Typed *value, const ValuePath *path) {
    TreeBuilder *b = w->b;
    const Type *u64 = build_base(b, BASE_U64), *unit = build_unit_type(b);
    Local *list = build_local(b, "list", value->type), *i = build_local(b, "i", u64);
    Typed *item = BUILD(b, PRIM_INDEX, type_item(list->type), build_use(b, list), build_use(b, i));
    item->facts->is_unchecked = true;
    Typed *body = walk(w, item, path->rest, 0);
    if (path->kind != STEP_EVERY) {
        bool is_index = path->kind == STEP_INDEX;
        body = build_if(b, reaches(b, i, list, is_index ? path->from : path->to, is_index), build_unit(b), body);
        body = build_if(b, reaches(b, i, list, path->from, false), body, build_unit(b));
    }
    Typed *indices = BUILD(b, PRIM_RANGE, type_make(b->program->types, TYPE_SEQ, u64), build_u64(b, 0),
                           BUILD(b, PRIM_LEN, u64, build_use(b, list)));
    Typed *loop = BUILD(b, PRIM_FOR, type_make(b->program->types, TYPE_SEQ, unit), build_binder(b, i), indices, body);
    loop->sort = SORT_FORMAT; /* Its index then goes on the path of a failure. */
    return build_let(b, list, value, build_then(b, loop, build_unit(b)));
}

/* A field of the same name puts that on the path of a failure. */
static Typed *walk_part(const Walker *w, Typed *value, const ValuePath *path) {
    TreeBuilder *b = w->b;
    Local *whole = build_local(b, "whole", value->type);
    size_t index = path_part(path, whole->type);
    Name name = whole->type->parts[index].name;
    Typed *steps = walk(w, build_project(b, build_use(b, whole), index), path->rest, 0);
    if (name)
        steps = build_then(b, build_field(b, build_local(b, name, steps->type), steps, false), build_unit(b));
    return build_let(b, whole, value, steps);
}

static Typed *walk(const Walker *w, Typed *value, const ValuePath *path, unsigned silent_steps) {
    TreeBuilder *b = w->b;
    const Type *type = value->type;
    if (!path)
        return build_then(b, BUILD(b, w->marker, type, value), build_unit(b));
    if (silent_steps > MOST_SILENT_STEPS)
        return build_unit(b);
    switch (type->kind) {
    case TYPE_LAZY: return walk(w, BUILD(b, PRIM_FORCE, type_item(type), value), path, silent_steps + 1);
    case TYPE_OPTION:
    case TYPE_UNION: return walk_variants(w, value, path, silent_steps);
    case TYPE_SEQ: return walk_items(w, value, path);
    default: return walk_part(w, value, path);
    }
}

Typed *walk_value(TreeBuilder *b, Prim marker, Local *value, const ValuePath *path) {
    return walk(&(Walker){b, marker}, build_use(b, value), path, 0);
}
