/* Arithmetic that is worked out in 64 bits. The whole tree is signed if any operand is, in this instance. */
#include "elab/tree/elaborator.h"

static bool is_operand(Elaborator *el, const Node *node, size_t index) {
    const Rule *rule = rule_of(el->rules, node->prim);
    return (rule->row->flags & RULE_COMPARES) || rule_is_operand(rule, index);
}

static bool is_signed(Elaborator *el, const Node *node, Scope *scope) {
    if (!typing_at(el, node)->is_wide)
        return type_in(type_at(el, scope, node), SET_SIGNED);
    bool found = node->prim == PRIM_NEGATE;
    for (size_t i = 0; !found && i < node->count; i++)
        found = is_operand(el, node, i) && is_signed(el, node->children[i], scope);
    return found;
}

static TypedExpr *at_type(Elaborator *el, const Expr *node, Scope *scope, const Type *wide) {
    if (!typing_at(el, node)->is_wide)
        return convert(el, elaborate(el, node, scope), wide);
    const Type *type = prim_row(node->prim)->flags & RULE_COMPARES ? type_at(el, scope, node) : wide;
    TypedExpr *typed = typed_new(el, node->prim, SORT_EXPR, type, span_in(scope, node->span), node->count);
    for (Cursor c = children_of(node); c.index < node->count;) {
        size_t index = c.index;
        const Expr *child = next_child(el, &c);
        typed->children[index] =
            is_operand(el, node, index) ? at_type(el, child, scope, wide) : elaborate(el, child, scope);
    }
    return typed;
}

TypedExpr *elaborate_wide(Elaborator *el, const Expr *node, Scope *scope) {
    return at_type(el, node, scope, type_base(el->types, is_signed(el, node, scope) ? BASE_I64 : BASE_U64));
}
