/* Makes a constant of the body of each `precomputed` whose value no input can change. The prelude is inlined, so there
 * a parameter is bound by a LET, and the constant takes a copy of each LET that the body needs. */
#include "elab/tree/elaborator.h"

/* The LETs that a node is in, from the innermost. */
typedef struct Around {
    const struct Around *outer;
    const Typed *let;
} Around;

typedef struct {
    Elaborator *el;
    const Around *around;
    Map renamed; /* from a Local of the instance to the constant's */
    Lets lets;
    bool varies;
} Hoist;

static Typed *copy(Hoist *hoist, const Typed *node);

static Local *rename_local(Hoist *hoist, const Local *local) {
    Local *renamed = map_get(&hoist->renamed, local);
    if (!renamed) {
        renamed = local_new(hoist->el, local->name, local->type);
        map_put(hoist->el->arena, &hoist->renamed, local, renamed);
    }
    return renamed;
}

static void copy_binding(Hoist *hoist, const Local *local) {
    for (const Around *around = hoist->around; around; around = around->outer) {
        const Typed *pattern = around->let->children[0];
        if (pattern->prim == PRIM_IS_BOUND && pattern->as.local == local) {
            Typed *let = typed_new(hoist->el, PRIM_LET, SORT_EXPR, NULL, around->let->span, 3);
            let->children[1] = copy(hoist, around->let->children[1]);
            let->children[0] = copy(hoist, pattern);
            VEC_PUSH(hoist->el->arena, &hoist->lets, let);
            return;
        }
    }
    hoist->varies = true;
}

/* A function may call an extern, which is not known until all bodies are built. */
static bool may_vary(const Typed *node) {
    return node->prim == PRIM_HOLE || prim_row(node->prim)->flags & RULE_POSITION ||
           (node->prim == PRIM_CALL && node->as.instance->kind != INSTANCE_CONST);
}

static Typed *copy(Hoist *hoist, const Typed *node) {
    Typed *typed = typed_new(hoist->el, node->prim, node->sort, node->type, node->span, node->count);
    typed->as = node->as;
    typed->cannot_fail = node->cannot_fail;
    hoist->varies |= may_vary(node);
    if (node->prim == PRIM_LOCAL && !map_get(&hoist->renamed, node->as.local))
        copy_binding(hoist, node->as.local);
    if (node->prim == PRIM_LOCAL || node->prim == PRIM_IS_BOUND)
        typed->as.local = rename_local(hoist, node->as.local);
    if (node->prim == PRIM_FIELD)
        typed->as.field.local = rename_local(hoist, node->as.field.local);
    if (node->prim == PRIM_LAMBDA || node->prim == PRIM_SPREAD) {
        typed->as.locals = (Locals){0};
        VEC_EACH (i, node->as.locals)
            VEC_PUSH(hoist->el->arena, &typed->as.locals, rename_local(hoist, node->as.locals.items[i]));
    }
    for (size_t i = 0; i < node->count && !hoist->varies; i++)
        typed->children[i] = copy(hoist, node->children[i]);
    return typed;
}

/* Turns the node into a call of a new constant, unless its value may vary. */
static void make_constant(Elaborator *el, Typed *node, const Around *around) {
    Instance *user = el->at.instance, *constant = NEW(el->arena, Instance);
    *constant = (Instance){
        .kind = INSTANCE_CONST,
        .id = (uint32_t)el->program->instances.len,
        .name = name_of(el->rules->context->names, "precomputed"),
        .module = user->module,
        .owner = user->name,
        .variant = "",
        .span = node->span,
        .type = node->type,
        .is_hoisted = true,
        .speculative = user->speculative,
        .def = user->def,
    };
    Hoist hoist = {.el = el, .around = around};
    el->at.instance = constant;
    Typed *body = copy(&hoist, node->children[0]);
    el->at.instance = user;
    if (hoist.varies)
        return;
    constant->body = inside_lets(hoist.lets, body);
    VEC_PUSH(el->arena, &el->program->instances, constant);
    node->prim = PRIM_CALL;
    node->count = 0;
    node->as.instance = constant;
}

static void walk(Elaborator *el, Typed *node, const Around *around) {
    if (node->prim == PRIM_PRECOMPUTED)
        make_constant(el, node, around);
    Around inner = {around, node};
    for (size_t i = 0; i < node->count; i++)
        walk(el, node->children[i], node->prim == PRIM_LET && i == 2 ? &inner : around);
}

void precompute(Elaborator *el) {
    if (!el->program->is_draft && !el->has_errors && !el->gave_up)
        walk(el, el->at.instance->body, NULL);
}
