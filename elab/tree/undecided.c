/* The parts of a draft that are not decided yet. Each becomes a HOLE, which the analyses take as any format or value,
 * so what they report of the rest is certain. The unknown type is ground to `never`. */
#include "elab/tree/elaborator.h"

enum { DEEPEST_CASE = 3 };

static UType *type_of(const Elaborator *el, const Node *node) {
    return utype_find(typing_at(el, node)->type);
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
    case PRIM_CALL:
        if (!is_function(type_of(el, node->children[0])) || is_undecided(el, node->children[0], scope))
            return true;
        break;
    case PRIM_DEF:
        if (def_is_called(node->as.def) && !is_function(type_of(el, node)))
            return true;
        break;
    case PRIM_IF:
    case PRIM_MATCH:
    case PRIM_ARM:
    case PRIM_LET:
    case PRIM_BLOCK:
    case PRIM_FIELD:
    case PRIM_RESULT: return false;
    default: break;
    }
    bool needs_type = node->sort == SORT_EXPR || node->prim == PRIM_VARIANT;
    return needs_type && type_at(el, scope, node)->kind == TYPE_NEVER;
}

bool may_gain_cases(const UType *type, unsigned depth) {
    if (type->kind == UTYPE_HOLE || type->kind == UTYPE_VAR || (type->kind == UTYPE_UNION && !type->written))
        return type->is_undecided || type->level == LEVEL_GENERIC;
    for (size_t i = 0; i < type->parts.len; i++)
        if (utype_at(type, i) && (depth == DEEPEST_CASE || may_gain_cases(utype_find(utype_at(type, i)), depth + 1)))
            return true;
    return false;
}

Typed *elaborate_undecided(Elaborator *el, const Node *node, Scope *scope) {
    const Type *type = type_at(el, scope, node);
    bool has_term = node->prim == PRIM_HOLE && (node->as.gap == GAP_GROWING || node->as.gap == GAP_OPEN);
    /* A value with a function in it may yet be called, or taken apart. */
    if (!has_term || (node->sort == SORT_EXPR && (type_at(el, scope, node->children[0])->holds & HOLDS_FUNCTION)))
        return typed_hole(el, node->sort, type, span_in(scope, node->span));
    Typed *term = elaborate(el, node->children[0], scope);
    return node->as.keeps_reads ? convert(el, term, type) : typed_wrap(el, PRIM_HOLE, type, term);
}
