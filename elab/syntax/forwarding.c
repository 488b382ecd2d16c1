/* Finds the format parameters that take arguments. This must be known before any body is resolved, since it decides how
 * a caller's argument is read. A parameter takes them if its type says so, if it is called, or if it is forwarded by
 * name to a parameter that takes them. */
#include "elab/syntax/resolver.h"

typedef struct {
    Resolver *r;
    Map forwarded;  /* from a parameter to the Bindings that are passed to it */
    Bindings known; /* those that have been marked, and whose marks are still to be passed on */
} Forwarding;

static void mark(Forwarding *f, Binding *param, bool takes_args, bool may_take_args) {
    if (takes_args > param->takes_args || may_take_args > param->may_take_args)
        VEC_PUSH(f->r->arena, &f->known, param);
    param->takes_args |= takes_args;
    param->may_take_args |= may_take_args;
}

static void forward(Forwarding *f, Binding *param, const Binding *to) {
    Bindings *passed = map_get(&f->forwarded, to);
    if (!passed)
        map_put(f->r->arena, &f->forwarded, to, passed = NEW(f->r->arena, Bindings));
    VEC_PUSH(f->r->arena, passed, param);
    mark(f, param, to->takes_args, to->may_take_args);
}

static void visit_format(Forwarding *f, const Term *term, const Def *within);

/* The argument at `i` of the `count` that are passed to `callee`. */
static void visit_argument(Forwarding *f, Resolution callee, const Term *term, size_t i, size_t count,
                           const Def *within) {
    const Binding *to = callee.def && i < callee.def->params.len ? callee.def->params.items[i] : NULL;
    if (to && to->sort != SORT_FORMAT && callee.def->decl->edge) /* Its name may still grow into `format`. */
        to = NULL;
    const Rule *rule = callee.rule && rule_takes(callee.rule, count) ? callee.rule : NULL;
    if (callee.binding || (to && to->sort != SORT_FORMAT) ||
        (rule && rule_child_sort(rule, i, SORT_FORMAT) != SORT_FORMAT))
        return;
    Binding *param = term->kind == TERM_NAME ? scope_find_format(f->r, term, NULL, within).binding : NULL;
    if (!param)
        visit_format(f, term, within);
    else if (to)
        forward(f, param, to);
    else
        mark(f, param, rule && rule_param(rule, i)->type->kind == WRITTEN_FUNCTION, !rule && f->r->draft);
}

static void visit_call(Forwarding *f, const Term *call, const Def *within) {
    Resolution callee = scope_find_format(f->r, call->children.items[0], call, within);
    if (callee.binding)
        mark(f, callee.binding, true, false);
    for (size_t i = 1; i < call->children.len; i++)
        visit_argument(f, callee, call->children.items[i], i - 1, call->children.len - 1, within);
}

/* Whether a child of a format is one too. In an Expr, a call of the same name is that of a function. */
static bool is_format_child(const Term *term, size_t i) {
    TermKind kind = term->kind;
    if (kind == TERM_FIELD || kind == TERM_REPLICATE || kind == TERM_AS || kind == TERM_ANNOTATE)
        return i == 0;
    if (kind == TERM_ARM || kind == TERM_LET || kind == TERM_FOR || kind == TERM_LAMBDA)
        return i + 1 == term->children.len;
    return kind == TERM_IF || kind == TERM_MATCH ? i > 0 : kind != TERM_COMPUTED && kind != TERM_YIELD;
}

static void visit_format(Forwarding *f, const Term *term, const Def *within) {
    if (term->kind == TERM_CALL && term->children.items[0]->kind == TERM_NAME) {
        visit_call(f, term, within);
        return;
    }
    VEC_EACH (i, term->children)
        if (is_format_child(term, i))
            visit_format(f, term->children.items[i], within);
}

static void visit_def(Forwarding *f, const Def *def, bool sees_formats) {
    VEC_EACH (i, def->params) {
        const Term *param = def->decl->params.items[i];
        bool says_so = param->children.len && term_last(param)->kind == TERM_FUNCTION;
        if (def->params.items[i]->sort == SORT_FORMAT)
            mark(f, def->params.items[i], says_so, def->decl->edge != EDGE_NONE);
    }
    sees_formats |= def_takes_formats(def);
    if (sees_formats && def->kind == DEF_FORMAT && !def->decl->broken && def->decl->body)
        visit_format(f, def->decl->body, def);
    VEC_EACH (i, def->locals)
        visit_def(f, def->locals.items[i], sees_formats);
}

void mark_open_params(Resolver *r, Defs defs) {
    Forwarding f = {.r = r};
    VEC_EACH (i, defs)
        visit_def(&f, defs.items[i], false);
    while (f.known.len) {
        const Binding *param = f.known.items[--f.known.len];
        const Bindings *passed = map_get(&f.forwarded, param);
        for (size_t i = 0; passed && i < passed->len; i++)
            mark(&f, passed->items[i], param->takes_args, param->may_take_args);
    }
}
