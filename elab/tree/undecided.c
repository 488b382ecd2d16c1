/* The parts of a draft that are not decided yet. Each becomes a HOLE, which the analyses take as any format or value,
 * so what they report of the rest is certain. The unknown type is ground to `never`. */
#include "elab/tree/elaborator.h"

static UType *type_of(const Elaborator *el, const Node *node) {
    return utype_find(site_at(el, node)->type);
}

static bool is_function(UType *type) {
    return type->kind == UTYPE_FUNCTION || type->kind == UTYPE_FORALL;
}

bool is_undecided(Elaborator *el, const Node *node, const Scope *scope) {
    if (!el->program->is_draft)
        return false;
    if (node->sort == SORT_PATTERN && node->prim != PRIM_HOLE)
        return node->prim != PRIM_IS_ANY && node->prim != PRIM_IS_BOUND && type_at(el, scope, node)->kind == TYPE_NEVER;
    switch (node->prim) {
    case PRIM_HOLE: return true;
    case PRIM_LAMBDA: return !is_function(type_of(el, node));
    case PRIM_CALL: return !is_function(type_of(el, node->children[0])) || is_undecided(el, node->children[0], scope);
    case PRIM_DEF: return def_is_called(node->as.def) && !is_function(type_of(el, node));
    case PRIM_LITERAL:
    case PRIM_VARIANT: return type_at(el, scope, node)->kind == TYPE_NEVER;
    default: return false;
    }
}

Typed *elaborate_undecided(Elaborator *el, const Node *node, Scope *scope) {
    const Type *type = type_at(el, scope, node);
    bool has_term = node->prim == PRIM_HOLE && (node->as.gap == GAP_GROWING || node->as.gap == GAP_OPEN);
    if (!has_term || is_function(type_of(el, node->children[0])))
        return typed_hole(el, node->sort, type, span_in(scope, node->span));
    Typed *term = elaborate(el, node->children[0], scope);
    return node->as.keeps_reads ? convert(el, term, type) : typed_wrap(el, PRIM_HOLE, type, term);
}
