/* The elaborator's small tools: scopes, the cursor over children, and the making of typed nodes. */
#include <assert.h>

#include "elab/tree/elaborator.h"

Scope *scope_new(Elaborator *el, const Scope *outer, Frame *frame) {
    Scope *scope = NEW(&el->scratch, Scope);
    *scope = (Scope){outer, &el->scratch, .frame = frame, .call_site = outer ? outer->call_site : (Span){0}};
    return scope;
}

Scope *scope_inside(Elaborator *el, const Scope *outer) {
    return scope_new(el, outer, outer->frame);
}

const Denotation *scope_lookup(const Scope *scope, const Binding *binding) {
    static const Denotation unknown = {0};
    const Denotation *denotation = NULL;
    for (; scope && !denotation; scope = scope->outer)
        denotation = map_get(&scope->denotations, binding);
    return denotation ? denotation : &unknown;
}

void scope_put(Scope *scope, const Binding *binding, Denotation denotation) {
    Denotation *copy = NEW(scope->arena, Denotation);
    *copy = denotation;
    map_put(scope->arena, &scope->denotations, binding, copy);
}

Span span_in(const Scope *scope, Span span) {
    return scope->call_site.source ? scope->call_site : span;
}

const Typing *typing_at(const Elaborator *el, const Node *node) {
    const Typing *typing = infer_typing(el->solved, node->uvar);
    assert(typing->node == node);
    return typing;
}

const Type *type_at(Elaborator *el, const Scope *scope, const Node *node) {
    return ground(el, scope->frame, typing_at(el, node)->type);
}

Cursor children_of(const Node *node) {
    return (Cursor){.parent = node, .next = node->uvar + 1};
}

const Node *next_child(const Elaborator *el, Cursor *cursor) {
    const Node *child = cursor->parent->children[cursor->index++];
    const Typing *typing = infer_typing(el->solved, cursor->next);
    assert(typing->node == child);
    cursor->next += typing->extent;
    return child;
}

Typed *typed_new(Elaborator *el, Prim prim, Sort sort, const Type *type, Span span, size_t count) {
    Order byte_order = prim_row(prim)->byte_order ? prim_row(prim)->byte_order : el->byte_order;
    Typed *typed = NEW(el->arena, Typed);
    *typed = (Typed){
        .prim = prim,
        .sort = sort,
        .type = type,
        .span = span,
        .byte_order = byte_order,
        .bit_order = el->bit_order,
        .id = (uint32_t)el->program->node_count++,
        .count = count,
        .children = NEW_ARRAY(el->arena, Typed *, count),
    };
    return typed;
}

Typed *typed_wrap(Elaborator *el, Prim prim, const Type *type, Typed *child) {
    Typed *typed = typed_new(el, prim, child->sort, type, child->span, 1);
    typed->children[0] = child;
    return typed;
}

Typed *typed_hole(Elaborator *el, Sort sort, const Type *type, Span span) {
    return typed_new(el, PRIM_HOLE, sort, type, span, 0);
}

Typed *typed_local(Elaborator *el, Local *local, Span span) {
    Typed *typed = typed_new(el, PRIM_LOCAL, SORT_EXPR, local->type, span, 0);
    typed->as.local = local;
    return typed;
}

Local *local_new(Elaborator *el, Name name, const Type *type) {
    Local *local = NEW(el->arena, Local);
    *local = (Local){name, type, el->at.instance->locals.len};
    VEC_PUSH(el->arena, &el->at.instance->locals, local);
    return local;
}

static bool literal_fits(const Typed *literal, const Type *type) {
    if (!type_in(literal->type, SET_INTEGER) || !type_in(type, SET_INTEGER))
        return false;
    uint64_t bits = literal->as.literal.integer;
    bool negative = type_in(literal->type, SET_SIGNED) && (int64_t)bits < 0;
    return base_in(type->base, base_holding(negative ? -bits : bits, negative));
}

/* Whether no conversion can lead from the one to the other. That happens only in a draft, where one is partly unknown.
 */
static bool cannot_convert(const Type *from, const Type *to) {
    if (from->kind != TYPE_UNION || to->kind != TYPE_UNION)
        return to->kind == TYPE_NEVER || (from->kind == to->kind && from->count > 0);
    for (size_t i = 0; i < from->count; i++)
        for (size_t j = 0; j < to->count; j++)
            if (from->parts[i].name == to->parts[j].name && from->parts[i].type != to->parts[j].type)
                return true;
    return false;
}

Typed *convert(Elaborator *el, Typed *value, const Type *type) {
    if (value->type == type)
        return value;
    if (el->program->is_draft && value->sort == SORT_EXPR && value->prim != PRIM_HOLE &&
        cannot_convert(value->type, type))
        return typed_wrap(el, PRIM_HOLE, type, value);
    if (value->prim != PRIM_HOLE && !(value->prim == PRIM_LITERAL && literal_fits(value, type)))
        return typed_wrap(el, PRIM_CONVERT, type, value);
    value->type = type;
    return value;
}

Typed *inside_lets(Lets lets, Typed *body) {
    for (size_t i = lets.len; i-- > 0;) {
        Typed *let = lets.items[i];
        let->sort = body->sort;
        let->type = body->type;
        let->children[2] = body;
        if (body->sort == SORT_EXPR && let->children[0]->prim == PRIM_IS_BOUND)
            let->span = body->span; /* A message that quotes it is about the body. */
        body = let;
    }
    return body;
}

void give_up(Elaborator *el, Span span, const char *what) {
    if (!el->gave_up) {
        Diag *diag = diag_error(el->diags, DIAG_LIMIT, span, "this spec needs %s", what);
        diag_help(diag,
                  "a generic definition is compiled once for each choice of types, functions and formats that it is "
                  "given: make fewer such choices");
    }
    el->gave_up = true;
}

Diag *report_function(Elaborator *el, Span span, const char *message) {
    Diag *diag = diag_error(el->diags, DIAG_FUNCTION_VALUE, span, "%s", message);
    if (el->at.origin.source && !span_equal(el->at.origin, el->at.instance->span) && !span_equal(el->at.origin, span))
        diag_note(diag, el->at.origin, "as `%s` is used here", el->at.instance->name);
    return diag;
}
