/* The walk that builds the typed tree. */
#include "elab/tree/elaborator.h"

enum { MOST_TYPES = 1000000, MOST_NODES = 2000000, NODES_PER_NODE = 8, DEEPEST = 260000 };
enum { MOST_MEMORY = 400 << 20, MEMORY_PER_NODE = 4 << 10 };

static Typed *typed_for(Elaborator *el, const Node *node, Scope *scope, size_t count) {
    return typed_new(el, node->prim, node->sort, type_at(el, scope, node), span_in(scope, node->span), count);
}

static Typed *elaborate_child(Elaborator *el, Cursor *cursor, Scope *scope) {
    const Node *child = next_child(el, cursor);
    return child->sort == SORT_PATTERN ? elaborate_pattern(el, child, scope) : elaborate(el, child, scope);
}

static Typed *elaborate_children(Elaborator *el, const Node *node, Scope *scope) {
    Typed *typed = typed_for(el, node, scope, node->count);
    for (Cursor c = children_of(node); c.index < node->count;) {
        size_t index = c.index;
        typed->children[index] = elaborate_child(el, &c, scope);
    }
    return typed;
}

static Typed *elaborate_literal(Elaborator *el, const Node *node, Scope *scope) {
    const Literal *literal = node->as.literal;
    Typed *typed = typed_for(el, node, scope, 0);
    Constant *constant = &typed->as.literal;
    *constant = (Constant){literal_bits(literal), literal->real, (const uint8_t *)literal->data, literal->size};
    if (literal->kind == LITERAL_INTEGER)
        constant->real = literal->negative ? -(double)literal->magnitude : (double)literal->magnitude;
    if (type_in(typed->type, BASE_BIT(BASE_F32)))
        constant->real = (float)constant->real;
    return typed;
}

static Typed *elaborate_name(Elaborator *el, const Node *node, Scope *scope) {
    const Denotation *denotation = scope_lookup(scope, node->as.binding);
    const Type *type = type_at(el, scope, node);
    if (denotation->local)
        return convert(el, typed_local(el, denotation->local, span_in(scope, node->span)), type);
    if (!denotation->node)
        return typed_hole(el, node->sort, type, span_in(scope, node->span));
    Denotation use = instantiate_closure(el, *denotation, type);
    Typed *argument = convert(el, elaborate(el, use.node, scope_inside(el, use.scope)), type);
    if (!scope->call_site.source)
        argument->use = &node->span;
    return argument;
}

static Local *declare(Elaborator *el, const Binding *binding, const Type *type, Scope *scope) {
    Local *local = local_new(el, binding->name, type);
    scope_put(scope, binding, (Denotation){.local = local});
    return local;
}

static Typed *elaborate_field(Elaborator *el, const Node *node, Scope *scope) {
    const Binding *binding = node->as.binding;
    Typed *typed = typed_for(el, node, scope, node->count);
    Cursor c = children_of(node);
    /* The user never wrote what the prelude binds on its way, so it has no name to show in the path of a failure. */
    bool is_nameless = binding->def && binding->def->module->is_prelude && !binding_is_kept(binding);
    Name outer = el->field;
    el->field = is_nameless ? outer : binding->name;
    typed->children[0] = elaborate_child(el, &c, scope);
    el->field = outer;
    typed->as.field.local = declare(el, binding, typed->type, scope);
    if (is_nameless)
        typed->as.field.local->name = name_of(el->rules->context->names, "_");
    typed->as.field.kept = binding_is_kept(binding);
    typed->as.field.doc = binding->doc;
    if (node->count > 1)
        typed->children[1] = elaborate_child(el, &c, scope);
    return typed;
}

static Typed *elaborate_spread(Elaborator *el, const Node *node, Scope *scope) {
    Typed *typed = elaborate_children(el, node, scope);
    VEC_EACH (i, node->as.bindings) {
        const Binding *binding = node->as.bindings.items[i];
        Local *local = declare(el, binding, ground(el, scope->frame, binding->type), scope);
        VEC_PUSH(el->arena, &typed->as.locals, local);
    }
    return typed;
}

static Typed *elaborate_keyed(Elaborator *el, const Node *node, Scope *scope) {
    Typed *typed = elaborate_children(el, node, scope);
    const Type *whole = node->prim == PRIM_VARIANT ? typed->type : typed->children[0]->type;
    typed->as.index = node->as.key.label ? type_find(whole, node->as.key.label) : node->position;
    return typed->as.index < whole->count ? typed : typed_hole(el, node->sort, typed->type, typed->span);
}

static Typed *elaborate_if(Elaborator *el, const Node *node, Scope *scope) {
    Typed *typed = elaborate_children(el, node, scope);
    if (node->count == 3)
        return typed;
    Typed *whole = typed_new(el, PRIM_IF, typed->sort, typed->type, typed->span, 3);
    whole->children[0] = typed->children[0];
    whole->children[1] = typed_wrap(el, PRIM_SOME, typed->type, typed->children[1]);
    whole->children[2] = typed_new(el, PRIM_NONE, typed->sort, typed->type, typed->span, 0);
    return whole;
}

static Typed *elaborate_let(Elaborator *el, const Node *node, Scope *scope) {
    Lets lets = {0};
    Cursor c = children_of(node);
    const Pattern *pattern = next_child(el, &c);
    bind_pattern(el, pattern, argument_of(el, next_child(el, &c), scope, &lets), scope, &lets);
    return inside_lets(lets, elaborate_child(el, &c, scope));
}

static void check_comparable(Elaborator *el, const Typed *typed) {
    unsigned holds = typed->children[0]->type->holds & (HOLDS_LAZY | HOLDS_EXTERN | HOLDS_CODE_TABLE);
    if (!holds)
        return;
    Diag *diag = diag_error(el->diags, DIAG_MISMATCH, typed->span, "`%s` compares data, and these values hold %s",
                            prim_row(typed->prim)->name,
                            holds & HOLDS_LAZY     ? "a lazy value"
                            : holds & HOLDS_EXTERN ? "an extern type"
                                                   : "a code table");
    if (holds & HOLDS_LAZY)
        diag_help(diag, "compare what `force` gives");
}

static Typed *elaborate_by_rule(Elaborator *el, const Node *node, Scope *scope) {
    const Rule *rule = rule_of(el->rules, node->prim);
    Typed *typed = typed_for(el, node, scope, node->count);
    if ((rule->row->flags & RULE_COMPARES) && type_at(el, scope, node->children[0])->kind == TYPE_FUNCTION) {
        diag_help(report_function(el, typed->span, "functions cannot be compared"), "compare what they give");
        return typed_hole(el, node->sort, typed->type, typed->span);
    }
    Order byte_order = el->byte_order, bit_order = el->bit_order;
    if (rule->row->handles & EFFECT_ENDIAN)
        el->byte_order = rule->row->byte_order;
    if (rule->row->handles & EFFECT_BITS)
        el->bit_order = rule->row->bit_order;
    Lets lets = {0};
    for (Cursor c = children_of(node); c.index < node->count;) {
        size_t index = c.index;
        const Node *child = next_child(el, &c);
        if (rule_param(rule, index)->type->kind == WRITTEN_FUNCTION)
            typed->children[index] = elaborate_lambda(el, child, scope, &lets);
        else if (((rule->row->flags & RULE_DEFERS) && child->sort == SORT_FORMAT) ||
                 ((node->prim == PRIM_WRITTEN_AS || node->prim == PRIM_MADE_AS) && index == 1))
            typed->children[index] = call_deferred(el, child, scope);
        else
            typed->children[index] = elaborate(el, child, scope);
    }
    el->byte_order = byte_order;
    el->bit_order = bit_order;
    if (rule->row->flags & RULE_COMPARES)
        check_comparable(el, typed);
    return inside_lets(lets, set_writing_aside(el, typed));
}

static Typed *elaborate_conversion(Elaborator *el, const Node *node, Scope *scope) {
    Cursor c = children_of(node);
    Typed *value = elaborate_child(el, &c, scope), *converted = convert(el, value, type_at(el, scope, node));
    if (converted != value)
        converted->span = span_in(scope, node->span);
    return converted;
}

static Typed *elaborate_form(Elaborator *el, const Node *node, Scope *scope) {
    Typed *typed;
    switch (node->prim) {
    case PRIM_LITERAL:
    case PRIM_MAGIC: return elaborate_literal(el, node, scope);
    case PRIM_LOCAL: return elaborate_name(el, node, scope);
    case PRIM_DEF:
    case PRIM_CALL: return elaborate_use(el, node, scope);
    case PRIM_BLOCK:
        return node_is_update(node) ? elaborate_update(el, node, scope)
                                    : set_writing_aside(el, elaborate_children(el, node, scope));
    case PRIM_WRITES:
        typed = elaborate_children(el, node, scope);
        typed->as.local = scope_lookup(scope, node->as.binding)->local;
        return typed;
    case PRIM_FIELD: return elaborate_field(el, node, scope);
    case PRIM_SPREAD: return elaborate_spread(el, node, scope);
    case PRIM_VARIANT:
    case PRIM_PROJECT: return elaborate_keyed(el, node, scope);
    case PRIM_IF: return elaborate_if(el, node, scope);
    case PRIM_LET: return elaborate_let(el, node, scope);
    case PRIM_CONVERT: return elaborate_conversion(el, node, scope);
    case PRIM_ANNOTATE: return elaborate_as(el, node->children[0], scope, type_at(el, scope, node));
    case PRIM_ARM:
        typed = elaborate_children(el, node, scope);
        typed->as.takes_more = takes_more_variants(el, node->children[0]);
        return typed;
    case PRIM_BYTE_SET:
        typed = typed_for(el, node, scope, 0);
        typed->as.range.low = node->as.range.low;
        typed->as.range.high = node->as.range.high;
        return typed;
    default: return elaborate_children(el, node, scope);
    }
}

bool within_limits(Elaborator *el, Span span) {
    size_t source_nodes = infer_node_count(el->solved);
    if (el->types->all.len > MOST_TYPES + source_nodes)
        give_up(el, span, "more than a million types");
    if (el->program->node_count > MOST_NODES + NODES_PER_NODE * source_nodes || el->depth > DEEPEST ||
        el->arena->size + el->tables->size + el->scratch.size > MOST_MEMORY + MEMORY_PER_NODE * source_nodes)
        give_up(el, span, "too much code once its functions and format arguments are inlined");
    return !el->gave_up;
}

static Typed *report_stored(Elaborator *el, const Node *node, const Type *type, Span span) {
    Diag *diag = report_function(el, span, "this function would be stored in a value");
    diag_help(diag, "functions exist only while a spec is compiled: name this one with `let` or `fn`, or call it");
    return typed_hole(el, node->sort, type, span);
}

Typed *elaborate(Elaborator *el, const Node *node, Scope *scope) {
    const Typing *typing = typing_at(el, node);
    Span span = span_in(scope, node->span);
    if (!within_limits(el, span))
        return typed_hole(el, node->sort, type_make(el->types, TYPE_NEVER, NULL), span);
    if (needs_hole(el, node))
        return elaborate_faulty(el, node, scope);
    const Type *type = ground(el, scope->frame, typing->wanted ? typing->wanted : typing->type);
    if (is_undecided(el, node, scope))
        return convert(el, elaborate_undecided(el, node, scope), type);
    bool passes_on = node->prim == PRIM_FIELD || node->prim == PRIM_RESULT || node->prim == PRIM_BLOCK;
    if (type->kind == TYPE_FUNCTION && !passes_on &&
        !(node->prim == PRIM_LOCAL && scope_lookup(scope, node->as.binding)->local))
        return report_stored(el, node, type, span);
    if ((type->holds & HOLDS_FUNCTION) && !el->holds_function.source)
        el->holds_function = span;

    el->depth++;
    Typed *typed = typing->is_wide                   ? elaborate_wide(el, node, scope)
                   : prim_row(node->prim)->signature ? elaborate_by_rule(el, node, scope)
                                                     : elaborate_form(el, node, scope);
    el->depth--;
    return typing->is_wide && !typing->wanted ? typed : convert(el, typed, type);
}

Typed *elaborate_as(Elaborator *el, const Node *node, Scope *scope, const Type *type) {
    if (typing_at(el, node)->is_polymorphic) {
        Denotation use =
            instantiate_closure(el, (Denotation){.node = node, .scope = scope, .is_polymorphic = true}, type);
        scope = scope_inside(el, use.scope);
    }
    return convert(el, elaborate(el, node, scope), type);
}
