/* Resolves names, labels and calls. The parameters of what is called give the sort of each argument. */
#include <string.h>

#include "elab/syntax/resolver.h"

static size_t argument_count(const Term *call) {
    return call ? call->children.len - 1 : 0;
}

static const Term *argument(const Term *call, size_t index) {
    return call->children.items[index + 1];
}

static Node *resolve_argument(Resolver *r, const Term *term, Sort sort, bool takes_args) {
    return sort == SORT_FORMAT && takes_args ? resolve_open_format(r, term) : resolve_term(r, term, sort);
}

static Node *wrong_arity(Resolver *r, const Term *name, const Term *call, Sort sort, const char *usage, size_t wanted) {
    report_arity(r, call ? call : name, usage, wanted, argument_count(call));
    if (call && sort == SORT_PATTERN)
        return resolve_stray_patterns(r, call);
    return error_node(r, sort, (call ? call : name)->span);
}

static bool are_swapped(Resolver *r, const Rule *rule, const Term *call, Sort sort) {
    size_t format = rule_child_sort(rule, 1, sort) == SORT_FORMAT;
    return rule_child_sort(rule, format, sort) == SORT_FORMAT && rule_child_sort(rule, !format, sort) == SORT_EXPR &&
           names_format(r, argument(call, !format)) &&
           report_swapped(r, argument(call, format), argument(call, !format), rule_usage(r->arena, rule));
}

Node *resolve_rule(Resolver *r, Resolution resolved, const Term *name, const Term *call, Sort sort) {
    const Rule *rule = resolved.rule;
    if (!rule_takes(rule, argument_count(call)))
        return wrong_arity(r, name, call, sort, rule_usage(r->arena, rule), rule->params.len);
    Node *node = node_new(r->arena, resolved.prim, sort, (call ? call : name)->span, argument_count(call));
    if ((rule->row->flags & RULE_POSITION) && r->def->kind != DEF_FORMAT) {
        Diag *diag =
            diag_error(r->diags, DIAG_WRONG_SORT, node->span, "`%s` is known only inside a format", name->name);
        diag_help(diag, "pass it to `%s` as a parameter", r->def->name);
    }
    if (node->count == 2 && are_swapped(r, rule, call, sort))
        return error_node(r, sort, node->span);
    for (size_t i = 0; i < node->count; i++) {
        const Written *type = rule_param(rule, i)->type;
        r->argument = (Argument){argument(call, i), .type = type};
        node->children[i] =
            resolve_argument(r, argument(call, i), rule_child_sort(rule, i, sort), type->kind == WRITTEN_FUNCTION);
    }
    return node;
}

static bool takes_only_values(const Rule *rule, Sort sort) {
    VEC_EACH (i, rule->params)
        if (rule_child_sort(rule, i, sort) != SORT_EXPR)
            return false;
    return rule->params.len > 0;
}

/* A primitive that is passed by name becomes the lambda that calls it. */
static Node *eta_expand(Resolver *r, Resolution resolved, Span span, Sort sort) {
    size_t mark = r->scope.len, count = resolved.rule->params.len;
    Node *lambda = node_new(r->arena, PRIM_LAMBDA, sort, span, count + 1);
    Node *body = lambda->children[count] = node_new(r->arena, resolved.prim, sort, span, count);
    for (size_t i = 0; i < count; i++) {
        lambda->children[i] = node_new(r->arena, PRIM_IS_BOUND, SORT_PATTERN, span, 0);
        body->children[i] = node_new(r->arena, PRIM_LOCAL, SORT_EXPR, span, 0);
        lambda->children[i]->as.binding = body->children[i]->as.binding =
            scope_bind(r, BINDING_PATTERN, SORT_EXPR, rule_param(resolved.rule, i)->name, span);
    }
    scope_leave(r, mark);
    return lambda;
}

/* Applies `callee`, whose parameters are those of `def` if that is known. */
static Node *apply(Resolver *r, Node *callee, const Def *def, const Term *call) {
    Node *node = node_new(r->arena, PRIM_CALL, callee->sort, call->span, call->children.len);
    node->children[0] = callee;
    for (size_t i = 0; i < argument_count(call); i++) {
        const Binding *param = def ? def->params.items[i] : NULL;
        r->argument = (Argument){argument(call, i), .param = param};
        const Term *term = argument(call, i);
        bool may_take_args = param && param->may_take_args && !param->takes_args && !term->edge &&
                             (term->kind == TERM_NAME || term->kind == TERM_LAMBDA);
        node->children[i + 1] =
            may_take_args ? resolve_unsorted(r, term)
                          : resolve_argument(r, term, param ? param->sort : SORT_EXPR, param && param->takes_args);
    }
    return node;
}

static const char *def_usage(Resolver *r, const Def *def) {
    Text text = {.arena = r->arena};
    text_add(&text, def->name);
    VEC_EACH (i, def->params)
        text_printf(&text, "%s%s", i ? ", " : "(", def->params.items[i]->name);
    text_add(&text, def->params.len ? ")" : def->kind == DEF_FN ? "()" : "");
    return text_string(&text);
}

static Node *resolve_def_use(Resolver *r, Def *def, Sort sort, Span span) {
    scope_use(r, def);
    Node *node = node_new(r->arena, PRIM_DEF, sort, span, 0);
    node->as.def = def;
    return node;
}

static Node *resolve_def_call(Resolver *r, Def *def, const Term *name, const Term *call, Sort sort, bool may_be_open) {
    if (def->decl->broken)
        return error_node(r, sort, (call ? call : name)->span);
    Node *callee = resolve_def_use(r, def, sort, name->span);
    if (def->kind == DEF_CONST)
        return call ? apply(r, callee, NULL, call) : callee;
    if (!call && may_be_open && !def_takes_formats(def))
        return callee;
    if (argument_count(call) != def->params.len)
        return wrong_arity(r, name, call, sort, def_usage(r, def), def->params.len);
    return call && def_is_called(def) ? apply(r, callee, def, call) : callee;
}

Node *resolve_name(Resolver *r, const Term *name, const Term *call, Sort sort, bool may_be_open) {
    Resolution resolved = scope_find(r, namespace_of(sort), name->module, name->name, call);
    bool may_be_field = r->has_unknown_fields && sort == SORT_EXPR && !call && !name->module && !resolved.binding;
    if (may_be_field || definition_may_come(r, resolved, name->module))
        return resolve_unknown(r, name, call, sort);
    if (resolved.def)
        return resolve_def_call(r, resolved.def, name, call, sort, may_be_open);
    if (resolved.rule && !call && may_be_open && takes_only_values(resolved.rule, sort))
        return eta_expand(r, resolved, name->span, sort);
    if (resolved.rule)
        return resolve_rule(r, resolved, name, call, sort);
    if (!resolved.binding) {
        if (!resolved.broken)
            report_unknown(r, namespace_of(sort), name, call);
        return error_node(r, sort, (call ? call : name)->span);
    }
    if (resolved.binding->takes_args && !call && !may_be_open) {
        diag_error(r->diags, DIAG_ARITY, name->span, "`%s` takes arguments, but is given none", name->name);
        return error_node(r, sort, name->span);
    }
    Node *node = node_new(r->arena, PRIM_LOCAL, sort, name->span, 0);
    node->as.binding = resolved.binding;
    return call ? apply(r, node, NULL, call) : node;
}

static const EnumMember *find_member(Resolver *r, const Term *label, const EnumDecl *decl) {
    Map *members = map_get(&r->members, decl);
    if (!members) {
        members = NEW(r->arena, Map);
        map_put(r->arena, &r->members, decl, members);
        for (size_t i = decl->members.len; i-- > 0;)
            map_put(r->arena, members, decl->members.items[i].name, &decl->members.items[i]);
    }
    if (map_get(members, label->name))
        return map_get(members, label->name);
    Suggestion suggestion = {.wanted = label->name};
    for (size_t i = 0; diags_want_advice(r->diags) && i < decl->members.len; i++)
        suggestion_offer(&suggestion, decl->members.items[i].name);
    Diag *diag = diag_error(r->diags, DIAG_UNKNOWN_NAME, label->name_span, "the enum `%s` has no member `%s`",
                            decl->name, label->name);
    if (!diag_suggest(diag, label->name_span, suggestion.best))
        diag_note(diag, decl->span, "its members are listed here");
    return NULL;
}

static Expr *resolve_member(Resolver *r, const Term *label) {
    Resolution resolved = scope_find(r, NAMESPACE_TYPE, label->module, label->scope, NULL);
    const EnumDecl *decl = resolved.def ? resolved.def->enum_decl : NULL;
    const EnumMember *member = decl ? find_member(r, label, decl) : NULL;
    if (member) {
        Literal *literal = NEW(r->arena, Literal);
        *literal = (Literal){LITERAL_MEMBER, .magnitude = member->value, .of_enum = resolved.def};
        Expr *node = node_new(r->arena, PRIM_LITERAL, SORT_EXPR, label->span, 0);
        node->as.literal = literal;
        return node;
    }
    if (!is_resolved(resolved)) {
        Term type = {TERM_NAME, .span = label->span, .module = label->module, .name = label->scope};
        type.span.end = label->name_span.start - 2;
        type.name_span = type.span;
        report_unknown(r, NAMESPACE_TYPE, &type, NULL);
    } else if (resolved.def && resolved.def->kind != DEF_ENUM && !resolved.def->decl->broken) {
        Diag *diag = diag_error(r->diags, DIAG_UNKNOWN_NAME, label->span, "`%s` is not an enum", label->scope);
        diag_help(diag, "the label of a variant stands alone");
        diag_fix(diag, label->span, "%s", label->name);
    }
    return error_node(r, SORT_EXPR, label->span);
}

/* `module::Label` is just the label, which belongs to no file. */
static bool is_member(Resolver *r, const Term *label) {
    return label->scope && (label->module || scope_find(r, NAMESPACE_TYPE, NULL, label->scope, NULL).def ||
                            !scope_find(r, NAMESPACE_MODULE, NULL, label->scope, NULL).def);
}

static Node *resolve_member_as(Resolver *r, const Term *label, const Term *call, Sort sort) {
    if (call)
        return wrong_arity(r, label, call, sort, NULL, 0);
    if (sort == SORT_FORMAT) {
        report_not_format(r, label);
        return error_node(r, sort, label->span);
    }
    Expr *member = resolve_member(r, label);
    if (sort == SORT_EXPR)
        return member;
    Pattern *pattern = node_new(r->arena, PRIM_IS_EQUAL, sort, label->span, 1);
    pattern->children[0] = member;
    return pattern;
}

Node *resolve_label(Resolver *r, const Term *label, const Term *call, Sort sort) {
    if (r->draft && label->scope && member_may_come(r, label))
        return resolve_unknown(r, label, sort == SORT_PATTERN ? NULL : call, sort);
    if (is_member(r, label))
        return resolve_member_as(r, label, call, sort);
    /* A definition that was rejected for its capital is not reported again at each use. */
    const Def *misnamed = map_get(&r->module->names[namespace_of(sort)], label->name);
    if (misnamed && misnamed->decl->broken)
        return error_node(r, sort, (call ? call : label)->span);
    size_t count = argument_count(call);
    Prim prim = rule_find(&r->loader->rules, label->name, sort, count);
    if (prim != PRIM_COUNT)
        return resolve_rule(r, (Resolution){.rule = rule_of(&r->loader->rules, prim), .prim = prim}, label, call, sort);

    if (sort == SORT_FORMAT && count > 0 && report_label_for_format(r, label, call))
        return error_node(r, sort, call->span);

    bool is_pattern = sort == SORT_PATTERN;
    Span span = (call ? call : label)->span;
    Node *node = node_new(r->arena, is_pattern ? PRIM_IS_VARIANT : PRIM_VARIANT, sort, span, count > 0);
    node->as.key.label = label->name;
    node->as.key.span = label->name_span;
    if (count == 1) {
        node->children[0] = resolve_term(r, argument(call, 0), sort);
    } else if (count > 1) {
        Term parts = {TERM_TUPLE, .span = span_join(argument(call, 0)->span, term_last(call)->span),
                      .children = {call->children.items + 1, count, count}};
        node->children[0] = resolve_children(r, is_pattern ? PRIM_IS_TUPLE : PRIM_TUPLE, &parts, sort);
    }
    return node;
}

static Node *report_method(Resolver *r, const Term *call, Sort sort) {
    const Term *method = call->children.items[0];
    Diag *diag = diag_error(r->diags, DIAG_NO_FIELD, method->name_span,
                            "values have no methods, so `.%s` cannot be called", method->name);
    Text rewritten = {.arena = r->arena};
    text_printf(&rewritten, "%s(%s", method->name, span_text(r->arena, method->children.items[0]->span));
    for (size_t i = 0; i < argument_count(call); i++)
        text_printf(&rewritten, ", %s", span_text(r->arena, argument(call, i)->span));
    text_add(&rewritten, ")");
    diag_help(diag, "a function takes the value as its first argument");
    diag_fix(diag, call->span, "%s", text_string(&rewritten));
    return error_node(r, sort, call->span);
}

Node *resolve_call(Resolver *r, const Term *call, Sort sort) {
    const Term *callee = call->children.items[0];
    if (callee->kind == TERM_NAME)
        return resolve_name(r, callee, call, sort, false);
    if (callee->kind == TERM_LABEL)
        return resolve_label(r, callee, call, sort);
    if (callee->kind == TERM_PROJECT && callee->name && sort == SORT_EXPR &&
        is_resolved(scope_find(r, NAMESPACE_VALUE, NULL, callee->name, call)))
        return report_method(r, call, sort);
    if (sort == SORT_EXPR || callee->kind == TERM_LAMBDA)
        return apply(r, resolve_argument(r, callee, sort, true), NULL, call);
    report_not_format(r, call);
    return error_node(r, sort, call->span);
}
