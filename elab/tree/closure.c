/* Functions at compile time. A term of function type is worked out to a closure, whose node is a lambda or the name of
 * a definition. Applying a lambda inlines it. Applying a definition calls one of its instances, unless it gives a
 * function or belongs to the prelude: then it is inlined too. */
#include <assert.h>

#include "elab/tree/elaborator.h"

enum { DEEPEST_FUNCTION = 20000, MOST_STEPS = 4000000 };

static const Denotation UNKNOWN = {0};

static Denotation function_of(Elaborator *el, const Node *node, Scope *scope, Lets *lets);

Denotation instantiate_closure(Elaborator *el, Denotation denotation, const Type *type) {
    if (!denotation.is_polymorphic)
        return denotation;
    const Typing *typing = typing_at(el, denotation.node);
    Frame *frame =
        frame_matching(el, denotation.scope->frame, NULL, typing->wanted ? typing->wanted : typing->type, type);
    return (Denotation){.node = denotation.node, .scope = scope_new(el, denotation.scope, frame)};
}

/* The closure that a denotation stands for where it is used at `type`. */
static Denotation function_in(Elaborator *el, Denotation denotation, const Type *type, Lets *lets) {
    if (!denotation.is_polymorphic)
        return denotation.node ? denotation : UNKNOWN;
    Denotation use = instantiate_closure(el, denotation, type);
    return function_of(el, use.node, scope_inside(el, use.scope), lets);
}

Denotation argument_of(Elaborator *el, const Node *node, Scope *scope, Lets *lets) {
    bool is_polymorphic = typing_at(el, node)->is_polymorphic;
    UType *wanted = typing_at(el, node)->wanted;
    if (is_undecided(el, node, scope) && node->sort == SORT_EXPR && wanted &&
        ground(el, scope->frame, wanted)->kind == TYPE_FUNCTION)
        return UNKNOWN;
    const Denotation *named = node->prim == PRIM_LOCAL ? scope_lookup(scope, node->as.binding) : NULL;
    if (named && !named->local &&
        (node->sort == SORT_FORMAT || (is_polymorphic && (named->is_polymorphic || !named->node))))
        return *named;
    if (!is_polymorphic && type_at(el, scope, node)->kind == TYPE_FUNCTION)
        return function_of(el, node, scope, lets);
    if (is_polymorphic || node->sort == SORT_FORMAT)
        return (Denotation){.node = node, .scope = scope, .is_polymorphic = is_polymorphic};
    return (Denotation){.value = elaborate(el, node, scope)};
}

/* A function that is being applied. */
typedef struct {
    Denotation callee;
    const Denotation *args;
    const Type *result;
    Sort sort;
    Span span;
} Application;

static Application application_of(Elaborator *el, const Node *node, Scope *scope, Lets *lets) {
    Application app = {
        .callee = {.node = node, .scope = scope},
        .result = type_at(el, scope, node),
        .sort = node->sort,
        .span = span_in(scope, node->span),
    };
    if (node->prim == PRIM_DEF)
        return app;
    Cursor c = children_of(node);
    Denotation *args = NEW_ARRAY(&el->scratch, Denotation, node->count);
    app.callee = function_of(el, next_child(el, &c), scope, lets);
    for (size_t i = 1; i < node->count; i++)
        args[i - 1] = argument_of(el, next_child(el, &c), scope, lets);
    app.args = args;
    return app;
}

/* Binds the callee's parameters, and returns its body as a closure. */
static Denotation enter(Elaborator *el, Application app, Lets *lets) {
    const Node *callee = app.callee.node;
    const Scope *outer = app.callee.scope;
    if (callee->prim == PRIM_LAMBDA) {
        Scope *scope = scope_inside(el, outer);
        Cursor c = children_of(callee);
        for (size_t i = 0; i + 1 < callee->count; i++)
            bind_pattern(el, next_child(el, &c), app.args[i], scope, lets);
        return (Denotation){.node = next_child(el, &c), .scope = scope};
    }
    const Def *def = callee->as.def;
    assert(def && (app.args || def->params.len == 0));
    Frame *frame = frame_matching(el, frame_around(el, outer->frame, def), def, def->type, type_at(el, outer, callee));
    Scope *scope = scope_new(el, def->owner ? outer : NULL, frame);
    scope->call_site = def->module->is_prelude ? app.span : (Span){0};
    VEC_EACH (i, def->params)
        bind_name(el, def->params.items[i], app.args[i], scope, lets);
    return (Denotation){.node = def->body, .scope = scope};
}

static Typed *apply(Elaborator *el, Application app, Lets *lets) {
    const Node *callee = app.callee.node;
    if (!callee || callee->prim == PRIM_HOLE)
        return typed_hole(el, app.sort, app.result, app.span);
    const Def *def = callee->prim == PRIM_DEF ? callee->as.def : NULL;
    bool is_literal = def && def->kind == DEF_CONST && def->body->prim == PRIM_LITERAL;
    bool is_inlined = is_literal || (def && def->module->is_prelude && !def->group->is_recursive);
    if (def && !is_inlined)
        return convert(el,
                       call_def(el, def, app.callee.scope, type_at(el, app.callee.scope, callee), app.args, app.span),
                       app.result);
    Denotation body = enter(el, app, lets);
    const void *was_inlining = map_get(&el->inlining, callee);
    map_put(el->tables, &el->inlining, callee, callee);
    Typed *typed = elaborate_as(el, body.node, scope_inside(el, body.scope), app.result);
    map_put(el->tables, &el->inlining, callee, was_inlining);
    typed->cannot_fail |= def && def->module->is_prelude && def->decl->bound && !def->decl->bound->children.len;
    if (is_literal)
        typed->span = app.span;
    return typed;
}

Typed *elaborate_use(Elaborator *el, const Node *node, Scope *scope) {
    Lets lets = {0};
    Application app = application_of(el, node, scope, &lets);
    Typed *typed = apply(el, app, &lets);
    return inside_lets(lets, typed);
}

/* Whether working out the function that a recursive definition gives would never end. */
static bool unfolds_for_ever(const Elaborator *el, const Def *def) {
    const Node *lambda = def->body;
    while (lambda->prim == PRIM_LAMBDA && node_last(lambda)->prim == PRIM_LAMBDA)
        lambda = node_last(lambda);
    return def->group->is_recursive && (lambda->prim != PRIM_LAMBDA || map_get(&el->inlining, lambda));
}

/* The function that a call gives, or that a constant is. */
static Denotation function_given(Elaborator *el, const Node *node, Scope *scope, Lets *lets) {
    Application app = application_of(el, node, scope, lets);
    if (!app.callee.node || app.callee.node->prim == PRIM_HOLE)
        return UNKNOWN;
    const Def *def = app.callee.node->prim == PRIM_DEF ? app.callee.node->as.def : NULL;
    if (def && (!def->body || unfolds_for_ever(el, def))) {
        Diag *diag = report_function(el, app.span, "the function that this gives would be known only at run time");
        diag_note(diag, def->span, "`%s` is %s", def->name, def->body ? "recursive" : "extern");
        diag_help(diag, "let `%s` take all the arguments at once, and give a value", def->name);
        return UNKNOWN;
    }
    Denotation body = enter(el, app, lets);
    if (!typing_at(el, body.node)->is_polymorphic)
        return function_of(el, body.node, scope_inside(el, body.scope), lets);
    body.is_polymorphic = true;
    return function_in(el, body, app.result, lets);
}

static Denotation report_not_static(Elaborator *el, const Node *node, const Scope *scope) {
    bool is_choice = node->prim == PRIM_IF || node->prim == PRIM_MATCH;
    if (node->prim == PRIM_PROJECT || node->prim == PRIM_INDEX) {
        /* The error is reported where the function was stored. */
        elaborate(el, node->children[0], scope_inside(el, scope));
        return UNKNOWN;
    }
    Diag *diag = report_function(el, span_in(scope, node->span),
                                 is_choice ? "this chooses a function at run time"
                                           : "this function would be known only at run time");
    diag_help(diag, is_choice
                        ? "put the choice inside one function, as in `|x| if c then f(x) else g(x)`"
                        : "functions exist only while a spec is compiled, so each must be a lambda or have a name");
    return UNKNOWN;
}

static Denotation work_out(Elaborator *el, const Node *node, Scope *scope, Lets *lets) {
    Cursor c = children_of(node);
    const Pattern *pattern;
    switch (node->prim) {
    case PRIM_LAMBDA: return (Denotation){.node = node, .scope = scope};
    case PRIM_LOCAL: return function_in(el, *scope_lookup(scope, node->as.binding), type_at(el, scope, node), lets);
    case PRIM_ANNOTATE:
        return function_in(el, argument_of(el, next_child(el, &c), scope, lets), type_at(el, scope, node), lets);
    case PRIM_DEF:
        return def_is_called(node->as.def) ? (Denotation){.node = node, .scope = scope}
                                           : function_given(el, node, scope, lets);
    case PRIM_CALL: return function_given(el, node, scope, lets);
    case PRIM_LET:
        pattern = next_child(el, &c);
        bind_pattern(el, pattern, argument_of(el, next_child(el, &c), scope, lets), scope, lets);
        return function_of(el, next_child(el, &c), scope, lets);
    default: return report_not_static(el, node, scope);
    }
}

static Denotation function_of(Elaborator *el, const Node *node, Scope *scope, Lets *lets) {
    if (++el->steps > MOST_STEPS + infer_node_count(el->solved) || el->function_depth > DEEPEST_FUNCTION)
        give_up(el, span_in(scope, node->span), "too many steps to work out its functions");
    if (!within_limits(el, span_in(scope, node->span)))
        return UNKNOWN;
    if (is_undecided(el, node, scope))
        return UNKNOWN;
    el->function_depth++;
    Denotation function = work_out(el, node, scope, lets);
    el->function_depth--;
    return function;
}

/* The name that a lambda gives a parameter, for the sake of the generated code. */
static Name param_name(Elaborator *el, Denotation function, size_t index) {
    const Pattern *param = function.node && function.node->prim == PRIM_LAMBDA ? function.node->children[index] : NULL;
    while (param && param->prim == PRIM_ANNOTATE)
        param = param->children[0];
    return param && param->prim == PRIM_IS_BOUND ? param->as.binding->name
                                                 : name_of(el->rules->context->names, "value");
}

Typed *elaborate_lambda(Elaborator *el, const Node *node, Scope *scope, Lets *lets) {
    const Type *type = ground(el, scope->frame, typing_at(el, node)->wanted);
    Span span = span_in(scope, node->span);
    Denotation function = function_of(el, node, scope, lets), *args = NEW_ARRAY(&el->scratch, Denotation, type->count);
    Typed *lambda = typed_new(el, PRIM_LAMBDA, node->sort, type, span, 1);
    for (size_t i = 0; i + 1 < type->count; i++) {
        Local *local = local_new(el, param_name(el, function, i), type->parts[i].type);
        VEC_PUSH(el->arena, &lambda->as.locals, local);
        args[i].value = typed_local(el, local, span);
    }
    Lets inner = {0};
    Typed *body = apply(el, (Application){function, args, type->parts[type->count - 1].type, node->sort, span}, &inner);
    lambda->children[0] = inside_lets(inner, body);
    return lambda;
}
