/* Resolves patterns. Their names come into scope only once the whole pattern is resolved, so that the name of a
 * constant means the same all through it. */
#include <string.h>

#include "elab/syntax/resolver.h"

static Pattern *bind(Resolver *r, const Term *term) {
    Binding *binding = NEW(r->arena, Binding);
    *binding = (Binding){BINDING_PATTERN, SORT_EXPR, .name = term->name, .span = term->span, .def = r->def};
    Pattern *pattern = node_new(r->arena, PRIM_IS_BOUND, SORT_PATTERN, term->span, 0);
    pattern->as.binding = binding;
    return pattern;
}

static Pattern *resolve_pattern_name(Resolver *r, const Term *term) {
    if (!term->module && strcmp(term->name, "_") == 0)
        return node_new(r->arena, PRIM_IS_ANY, SORT_PATTERN, term->span, 0);
    Resolution resolved = scope_find(r, NAMESPACE_VALUE, term->module, term->name, NULL);
    if (!term->module && !(resolved.def && resolved.def->kind == DEF_CONST))
        return bind(r, term);
    Pattern *pattern = node_new(r->arena, PRIM_IS_EQUAL, SORT_PATTERN, term->span, 1);
    pattern->children[0] = resolve_term(r, term, SORT_EXPR);
    return pattern;
}

Pattern *resolve_stray_patterns(Resolver *r, const Term *call) {
    Term parts = {TERM_TUPLE, .span = call->span, .children = {call->children.items + 1, call->children.len - 1, 0}};
    Pattern *hole = resolve_children(r, PRIM_HOLE, &parts, SORT_PATTERN);
    hole->as.is_error = true;
    return hole;
}

static Pattern *resolve_pattern_call(Resolver *r, const Term *call) {
    const Term *name = call->children.items[0];
    if (name->kind == TERM_LABEL)
        return resolve_label(r, name, call, SORT_PATTERN);
    Prim prim = rule_find(&r->loader->rules, name->name, SORT_PATTERN, call->children.len - 1);
    if (prim != PRIM_COUNT)
        return resolve_rule(r, (Resolution){.rule = rule_of(&r->loader->rules, prim), .prim = prim}, name, call,
                            SORT_PATTERN);
    Diag *diag = diag_error(r->diags, DIAG_UNKNOWN_NAME, name->span, "there is no pattern named `%s`", name->name);
    diag_help(diag, "the label of a variant starts with a capital letter");
    return resolve_stray_patterns(r, call);
}

static Pattern *resolve_constants(Resolver *r, Prim prim, const Term *term, Term *const *ends, size_t count) {
    Pattern *pattern = node_new(r->arena, prim, SORT_PATTERN, term->span, count);
    for (size_t i = 0; i < count; i++) {
        if (ends[i]->kind == TERM_OPERATOR)
            diag_error(r->diags, DIAG_SYNTAX, ends[i]->span, "only a number can be negative");
        pattern->children[i] = resolve_term(r, ends[i], SORT_EXPR);
    }
    return pattern;
}

Pattern *resolve_subpattern(Resolver *r, const Term *term) {
    if (term_is_unfinished(term))
        return resolve_unfinished(r, term, SORT_PATTERN);
    if (term->kind == TERM_NAME)
        return resolve_pattern_name(r, term);
    if (term->kind == TERM_LABEL)
        return resolve_label(r, term, NULL, SORT_PATTERN);
    if (term->kind == TERM_CALL)
        return resolve_pattern_call(r, term);
    if (term->kind == TERM_TUPLE || term->kind == TERM_LIST)
        return resolve_children(r, term->kind == TERM_TUPLE ? PRIM_IS_TUPLE : PRIM_IS_LIST, term, SORT_PATTERN);
    if (term->kind == TERM_OPERATOR && term->prim == PRIM_BIT_OR)
        return resolve_alternatives(r, PRIM_IS_EITHER, term, SORT_PATTERN);
    if (term->kind == TERM_OPERATOR && term->prim == PRIM_RANGE_INCLUSIVE)
        return resolve_constants(r, PRIM_IS_BETWEEN, term, term->children.items, 2);
    if (term->kind != TERM_ANNOTATE)
        return resolve_constants(r, PRIM_IS_EQUAL, term, (Term *[]){(Term *)term}, 1);
    Pattern *pattern = node_new(r->arena, PRIM_ANNOTATE, SORT_PATTERN, term->span, 1);
    pattern->children[0] = resolve_subpattern(r, term->children.items[0]);
    pattern->as.type = resolve_type(r, term_last(term));
    return pattern;
}

/* The names that one pattern binds. */
typedef struct {
    Map by_name;
    Bindings all;
} Bound;

static void add_name(Resolver *r, Bound *bound, Binding *binding, Span span) {
    const Binding *first = map_get(&bound->by_name, binding->name);
    if (first) {
        report_duplicate(r, "a part of this pattern", binding->name, span, first->span);
        return;
    }
    map_put(r->arena, &bound->by_name, binding->name, binding);
    VEC_PUSH(r->arena, &bound->all, binding);
}

static void report_missing(Resolver *r, const Bound *has, const Bound *lacks, const Pattern *side) {
    VEC_EACH (i, has->all) {
        const Binding *binding = has->all.items[i];
        if (map_get(&lacks->by_name, binding->name) || r->draft) /* In a draft it may become a constant. */
            continue;
        Diag *diag =
            diag_error(r->diags, DIAG_UNKNOWN_NAME, side->span, "this side of `|` does not bind `%s`", binding->name);
        diag_note(diag, binding->span, "but this side does");
        diag_help(diag, "each side must bind the same names; use `_` for a part that is not needed");
    }
}

/* Gathers the names of a pattern. One that is in `shared`, which maps names to Bindings, takes that Binding. */
static void gather(Resolver *r, Pattern *pattern, Bound *bound, Map *shared) {
    if (pattern->prim == PRIM_IS_BOUND) {
        Binding *known = map_get(shared, pattern->as.binding->name);
        if (known)
            pattern->as.binding = known;
        else
            map_put(r->arena, shared, pattern->as.binding->name, pattern->as.binding);
        add_name(r, bound, pattern->as.binding, pattern->span);
    } else if (pattern->prim == PRIM_IS_EITHER) {
        Bound first = {0};
        gather(r, pattern->children[0], &first, shared);
        VEC_EACH (i, first.all)
            add_name(r, bound, first.all.items[i], first.all.items[i]->span);
        for (size_t i = 1; i < pattern->count; i++) {
            Bound other = {0};
            gather(r, pattern->children[i], &other, shared);
            report_missing(r, &first, &other, pattern->children[i]);
            report_missing(r, &other, &first, pattern->children[0]);
            VEC_EACH (j, other.all)
                if (!map_get(&bound->by_name, other.all.items[j]->name))
                    add_name(r, bound, other.all.items[j], other.all.items[j]->span);
        }
    } else if (pattern->sort == SORT_PATTERN) {
        for (size_t i = 0; i < pattern->count; i++)
            gather(r, pattern->children[i], bound, shared);
    }
}

void resolve_patterns(Resolver *r, Term *const *terms, size_t count, Pattern **patterns) {
    Bound bound = {0};
    Map shared = {0};
    for (size_t i = 0; i < count; i++) {
        patterns[i] = resolve_subpattern(r, terms[i]);
        gather(r, patterns[i], &bound, &shared);
    }
    VEC_EACH (i, bound.all)
        scope_add(r,
                  (Scoped){.name = bound.all.items[i]->name, .space = NAMESPACE_VALUE, .binding = bound.all.items[i]});
}
