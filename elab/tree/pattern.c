/* Patterns, and the binding of arguments to names. */
#include "elab/tree/elaborator.h"

static TypedPattern *bound_to(Elaborator *el, const Binding *binding, const Type *type, Span span, Scope *scope) {
    const Denotation *other_side = map_get(&scope->denotations, binding);
    TypedPattern *typed = typed_new(el, PRIM_IS_BOUND, SORT_PATTERN, type, span, 0);
    typed->as.local = other_side ? other_side->local : local_new(el, binding->name, type);
    scope_put(scope, binding, (Denotation){.local = typed->as.local});
    return typed;
}

TypedPattern *elaborate_pattern(Elaborator *el, const Pattern *node, Scope *scope) {
    const Type *type = type_at(el, scope, node);
    Span span = span_in(scope, node->span);
    Cursor c = children_of(node);
    if (node->prim == PRIM_ANNOTATE)
        return elaborate_pattern(el, next_child(el, &c), scope);
    if (node->prim == PRIM_IS_BOUND)
        return bound_to(el, node->as.binding, type, span, scope);
    Prim prim = is_undecided(el, node, scope) ? PRIM_HOLE : node->prim;
    TypedPattern *typed = typed_new(el, prim, SORT_PATTERN, type, span, node->count);
    for (size_t i = 0; i < node->count; i++) {
        const Node *child = next_child(el, &c);
        typed->children[i] =
            child->sort == SORT_PATTERN ? elaborate_pattern(el, child, scope) : elaborate(el, child, scope);
    }
    if (prim == PRIM_IS_VARIANT && (typed->as.index = type_find(type, node->as.key.label)) == type->count)
        el->gave_up = true; /* Only a union that an error has spoilt lacks a label that is matched. */
    return typed;
}

bool takes_more_variants(const Elaborator *el, const Pattern *node) {
    const UType *type = utype_find(typing_at(el, node)->type);
    if (el->program->is_draft && (node->prim == PRIM_IS_ANY || node->prim == PRIM_IS_BOUND))
        return may_gain_cases(type, 0);
    if (type->kind == UTYPE_UNION && (node->prim == PRIM_IS_ANY || node->prim == PRIM_IS_BOUND))
        return (el->speculating && !type->is_closed) || (el->has_errors && !type->written);
    for (size_t i = 0; i < node->count; i++)
        if (takes_more_variants(el, node->children[i]))
            return true;
    return false;
}

static void add_let(Elaborator *el, Lets *lets, TypedPattern *pattern, TypedExpr *value) {
    Typed *let = typed_new(el, PRIM_LET, SORT_EXPR, NULL, pattern->span, 3);
    let->children[0] = pattern;
    let->children[1] = convert(el, value, pattern->type);
    VEC_PUSH(el->arena, lets, let);
}

void bind_name(Elaborator *el, const Binding *binding, Denotation argument, Scope *scope, Lets *lets) {
    if (!argument.value) {
        scope_put(scope, binding, argument);
        return;
    }
    TypedExpr *value = convert(el, argument.value, ground(el, scope->frame, binding->type));
    if (value->prim == PRIM_LOCAL)
        scope_put(scope, binding, (Denotation){.local = value->as.local});
    else
        add_let(el, lets, bound_to(el, binding, value->type, span_in(scope, binding->span), scope), value);
}

void bind_pattern(Elaborator *el, const Pattern *node, Denotation argument, Scope *scope, Lets *lets) {
    while (node->prim == PRIM_ANNOTATE)
        node = node->children[0];
    if (node->prim == PRIM_IS_BOUND)
        bind_name(el, node->as.binding, argument, scope, lets);
    else if (argument.value)
        add_let(el, lets, elaborate_pattern(el, node, scope), argument.value);
}
