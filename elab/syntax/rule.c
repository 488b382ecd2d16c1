/* Parses the signature of a row with the parser and the resolver of the language itself. */
#include "elab/syntax/rule.h"

#include <stdlib.h>
#include <string.h>

#include "elab/syntax/resolver.h"

static _Noreturn void bad_signature(const PrimRow *row, const Diags *diags) {
    diags_print(diags, stderr, false);
    fprintf(stderr, "formic: the signature of `%s` in prims.def is ill-formed: %s\n", row->name, row->signature);
    abort();
}

static bool read_premise(const Term *term, RulePremise *premise) {
    *premise = (RulePremise){.variable = term->name};
    if (base_set_from_name(term->children.items[0]->name, &premise->set))
        return true;
    VEC_EACH (i, term->children) {
        BaseType base;
        if (!base_from_name(term->children.items[i]->name, &base))
            return false;
        premise->set |= BASE_BIT(base);
        if (i == 0)
            premise->preferred = premise->set;
    }
    return true;
}

static const Rule *parse_rule(const Context *outer, const PrimRow *row) {
    Arena *arena = outer->arena;
    Diags diags = {.arena = arena};
    Context context = {arena, outer->names, &diags, .max_depth = DEFAULT_MAX_DEPTH};
    const Decl *decl =
        parse_signature(&context, source_new(arena, "prims.def", row->signature, strlen(row->signature)));
    if (!decl)
        bad_signature(row, &diags);

    Rule *rule = NEW(arena, Rule);
    rule->row = row;
    VEC_EACH (i, decl->params) {
        const Term *param = decl->params.items[i];
        if (param->children.len == 0)
            bad_signature(row, &diags);
        Sort sort = !param->scope ? SORT_EXPR : strcmp(param->scope, "pattern") == 0 ? SORT_PATTERN : SORT_FORMAT;
        VEC_PUSH(arena, &rule->params,
                 (RuleParam){param->name, sort, resolve_signature_type(&context, term_last(param))});
    }
    rule->result = resolve_signature_type(&context, decl->type);
    VEC_EACH (i, decl->items) {
        RulePremise premise;
        if (!read_premise(decl->items.items[i], &premise))
            bad_signature(row, &diags);
        VEC_PUSH(arena, &rule->premises, premise);
    }
    if (diags.list.len)
        bad_signature(row, &diags);
    return rule;
}

const Rule *rule_of(Rules *rules, Prim prim) {
    if (!rules->parsed[prim] && prim_row(prim)->signature)
        rules->parsed[prim] = parse_rule(rules->context, prim_row(prim));
    return rules->parsed[prim];
}

const RuleParam *rule_param(const Rule *rule, size_t index) {
    return &rule->params.items[index < rule->params.len ? index : rule->params.len - 1];
}

Sort rule_child_sort(const Rule *rule, size_t index, Sort sort) {
    Sort declared = rule_param(rule, index)->sort;
    return declared == SORT_FORMAT ? sort : declared;
}

bool rule_is_operand(const Rule *rule, size_t index) {
    return rule->result->kind == WRITTEN_VARIABLE && rule_param(rule, index)->type->name == rule->result->name;
}

bool rule_takes(const Rule *rule, size_t count) {
    return count == rule->params.len || (count > rule->params.len && (rule->row->flags & RULE_VARIADIC));
}

Prim rule_find(Rules *rules, const char *name, unsigned sorts, size_t count) {
    Prim found = PRIM_COUNT;
    for (Prim prim = 0; prim < PRIM_COUNT; prim++) {
        const PrimRow *row = prim_row(prim);
        if (row->name[0] != name[0] || !(row->sorts & sorts) || (row->flags & RULE_SYNTAX) ||
            strcmp(row->name, name) != 0)
            continue;
        if (rule_takes(rule_of(rules, prim), count))
            return prim;
        found = prim;
    }
    return found;
}

const char *rule_usage(Arena *arena, const Rule *rule) {
    Text text = {.arena = arena};
    text_add(&text, rule->row->name);
    VEC_EACH (i, rule->params)
        text_printf(&text, "%s%s", i ? ", " : "(", rule->params.items[i].name);
    if (rule->params.len)
        text_add(&text, rule->row->flags & RULE_VARIADIC ? ", ...)" : ")");
    return text_string(&text);
}
