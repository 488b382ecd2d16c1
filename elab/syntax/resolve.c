/* Resolves a file's definitions. All are declared first, with their parameters, so that they may come in any order. */
#include <string.h>

#include "elab/syntax/foreign.h"
#include "elab/syntax/resolver.h"

static Namespace namespace_of_def(DefKind kind) {
    return kind == DEF_IMPORT                    ? NAMESPACE_MODULE
           : kind == DEF_FORMAT                  ? NAMESPACE_FORMAT
           : kind == DEF_FN || kind == DEF_CONST ? NAMESPACE_VALUE
                                                 : NAMESPACE_TYPE;
}

static Sort sort_of_param(Resolver *r, const Def *def, const Term *param) {
    if (!param->scope)
        return SORT_EXPR;
    bool is_format = strcmp(param->scope, "format") == 0;
    if (is_format && def->kind != DEF_FORMAT) {
        Diag *diag = diag_error(r->diags, DIAG_WRONG_SORT, param->span, "a function cannot take a format");
        diag_help(diag, "only a format reads input: define `%s` with `format`", def->name);
    } else if (!is_format) {
        Diag *diag = diag_error(r->diags, DIAG_SYNTAX, param->span, "only `format` can come before a parameter's name");
        diag_help(diag, "its type is inferred; if you want to state it, it follows the name");
        diag_fix(diag, param->span, "%s: %s", param->name, param->scope);
    }
    return is_format ? SORT_FORMAT : SORT_EXPR;
}

static void declare_params(Resolver *r, Def *def) {
    Map seen = {0};
    VEC_EACH (i, def->decl->params) {
        const Term *param = def->decl->params.items[i], *first = map_get(&seen, param->name);
        if (first && strcmp(param->name, "_") != 0)
            report_duplicate(r, "a parameter", param->name, param->name_span, first->name_span);
        map_put(r->arena, &seen, param->name, param);
        if (def->kind == DEF_TYPE)
            continue;
        Binding *binding = NEW(r->arena, Binding);
        *binding = (Binding){BINDING_PARAM,       sort_of_param(r, def, param),
                             .name = param->name, .span = param->name_span,
                             .doc = param->doc,   .def = def};
        VEC_PUSH(r->arena, &def->params, binding);
    }
}

static void declare_member(Resolver *r, EnumDecl *decl, Span type, Map *seen, const Term *member) {
    const Term *value = term_last(member), *first = map_get(seen, member->name);
    const Literal *literal = value->literal;
    bool is_integer = literal && literal->kind == LITERAL_INTEGER;
    if (first)
        report_duplicate(r, "a member", member->name, member->name_span, first->name_span);
    else if (!is_integer)
        diag_error(r->diags, DIAG_SYNTAX, value->span, "the value of a member is an integer");
    else if (!base_in(decl->base, base_holding(literal->magnitude, literal->negative)))
        diag_suggest(
            diag_error(r->diags, DIAG_LITERAL_RANGE, value->span, "`%s` does not fit in `%s`, the type of this enum",
                       span_excerpt(r->arena, value->span), base_name(decl->base)),
            type, base_name(base_smallest(literal->magnitude, literal->negative || base_in(decl->base, SET_SIGNED))));
    map_put(r->arena, seen, member->name, member);
    VEC_PUSH(r->arena, &decl->members,
             (EnumMember){member->name, member->name_span, member->doc, is_integer ? literal_bits(literal) : 0});
}

static void declare_enum(Resolver *r, Def *def) {
    const Term *type = def->decl->type;
    EnumDecl *decl = NEW(r->arena, EnumDecl);
    *decl = (EnumDecl){.name = def->name, .span = def->span, .doc = def->decl->doc};
    decl->module = r->loader->depth > 1 ? r->module->stem : NULL;
    if (type->module || !base_from_name(type->name, &decl->base) || !base_in(decl->base, SET_INTEGER)) {
        Diag *diag = diag_error(r->diags, DIAG_MISMATCH, type->span, "`%s` is not an integer type", type->name);
        diag_help(diag,
                  "an enum is one of `u8` to `u64` or `i8` to `i64`; the byte order goes where it is read, as in "
                  "`u16be as %s`",
                  def->name);
        const char *meant = foreign_name(r->arena, NAMESPACE_TYPE, type->name);
        if (meant && strchr("ui", *meant))
            diag_fix(diag, type->span, "%s", meant);
        return;
    }
    Map seen = {0};
    VEC_EACH (i, def->decl->items)
        declare_member(r, decl, type->span, &seen, def->decl->items.items[i]);
    def->enum_decl = decl;
}

static Def *declare(Resolver *r, const Decl *decl, Def *owner, Map *names) {
    size_t reports = r->diags->reports;
    Def *def = NEW(r->arena, Def);
    *def = (Def){decl->kind, decl->broken, .name = decl->name, decl->name_span, decl, r->module, owner};
    Namespace space = namespace_of_def(decl->kind);
    const Def *first = map_get(&names[space], decl->name);
    static const char *const nouns[NAMESPACE_COUNT] = {"a format", "a function or a constant", "a type", "an import"};
    if (first && !decl->broken && !first->decl->broken)
        report_duplicate(r, nouns[space], decl->name, decl->name_span, first->span);
    else if (!first)
        map_put(r->arena, &names[space], decl->name, def);
    if (decl->broken)
        return def;

    if (decl->edge)
        gap_note_head(r, def);
    declare_params(r, def);
    if (decl->kind == DEF_ENUM && !decl->is_sketch)
        declare_enum(r, def);
    Map local_names[NAMESPACE_COUNT] = {0};
    VEC_EACH (i, decl->locals) {
        Def *local = declare(r, decl->locals.items[i], def, local_names);
        VEC_PUSH(r->arena, &def->locals, local);
    }
    def->broken = r->diags->reports > reports;
    if (decl->kind == DEF_IMPORT && !decl->is_sketch)
        def->imported = load_import(r->loader, r->module, decl);
    return def;
}

/* A constant lambda is inlined wherever it is called, so one that calls itself becomes the `fn` that applies it. */
static void make_function(Resolver *r, Def *def) {
    Expr *lambda = def->body;
    Expr *call = def->body = node_new(r->arena, PRIM_CALL, SORT_EXPR, lambda->span, lambda->count);
    call->children[0] = lambda;
    if (def->annotation) {
        call->children[0] = node_new(r->arena, PRIM_ANNOTATE, SORT_EXPR, lambda->span, 1);
        call->children[0]->children[0] = lambda;
        call->children[0]->as.type = def->annotation;
    }
    def->kind = DEF_FN;
    def->annotation = NULL;
    for (size_t i = 1; i < call->count; i++) {
        const Pattern *pattern = lambda->children[i - 1];
        Name name = pattern->prim == PRIM_IS_BOUND ? pattern->as.binding->name : name_of(r->context->names, "value");
        Binding *param = NEW(r->arena, Binding);
        *param = (Binding){BINDING_PARAM, SORT_EXPR, .name = name, .span = pattern->span, .def = def};
        VEC_PUSH(r->arena, &def->params, param);
        call->children[i] = node_new(r->arena, PRIM_LOCAL, SORT_EXPR, pattern->span, 0);
        call->children[i]->as.binding = param;
    }
}

static Groups groups_of(Resolver *r, Defs defs) {
    Groups groups = order_defs(r->arena, defs);
    VEC_EACH (i, defs) {
        Def *def = defs.items[i];
        if (def->kind == DEF_CONST && def->group->is_recursive && def->body && def->body->prim == PRIM_LAMBDA)
            make_function(r, def);
    }
    return groups;
}

static void define(Resolver *r, Def *def) {
    const Decl *decl = def->decl;
    if (decl->broken || def->kind == DEF_IMPORT || def->kind == DEF_ENUM)
        return;
    size_t mark = r->scope.len, reports = r->diags->reports;
    r->def = def;
    VEC_EACH (i, def->params) {
        Binding *param = def->params.items[i];
        if (decl->params.items[i]->children.len)
            param->annotation = resolve_type(r, term_last(decl->params.items[i]));
        scope_add(r, (Scoped){.name = param->name, .space = namespace_of(param->sort), .binding = param});
    }
    if (decl->type)
        def->annotation = resolve_type(r, decl->type);
    VEC_EACH (i, def->locals) {
        Def *local = def->locals.items[i];
        scope_add(r, (Scoped){.name = local->name, .space = namespace_of_def(local->kind), .def = local});
    }
    VEC_EACH (i, def->locals)
        define(r, def->locals.items[i]);
    def->local_groups = groups_of(r, def->locals);
    if (decl->body)
        def->body = resolve_term(r, decl->body, def->kind == DEF_FORMAT ? SORT_FORMAT : SORT_EXPR);
    def->broken |= r->diags->reports > reports;
    r->def = def->owner;
    scope_leave(r, mark);
}

static Resolver resolver_for(Loader *loader, Module *module) {
    const Context *context = &loader->context;
    return (Resolver){context,
                      context->arena,
                      context_scratch(context),
                      context->diags,
                      loader,
                      .module = module,
                      .draft = module->is_draft ? context->draft : NULL};
}

void resolve_module(Loader *loader, Module *module, Decls decls) {
    const Draft *draft = loader->context.draft;
    module->is_draft = draft && draft->source == module->source && draft->has_cut;
    Resolver r = resolver_for(loader, module);
    VEC_RESERVE(r.arena, &module->defs, decls.len);
    VEC_EACH (i, decls) {
        Def *def = declare(&r, decls.items[i], NULL, module->names);
        VEC_PUSH(r.arena, &module->defs, def);
    }
    mark_open_params(&r, module->defs);
    VEC_EACH (i, module->defs)
        define(&r, module->defs.items[i]);
    module->groups = groups_of(&r, module->defs);
}

Def *resolve_extra(Loader *loader, Module *module, const Decl *decl) {
    Resolver r = resolver_for(loader, module);
    Map names[NAMESPACE_COUNT] = {0};
    Def *def = declare(&r, decl, NULL, names);
    mark_open_params(&r, (Defs){&def, 1, 1});
    define(&r, def);
    Groups groups = order_defs(r.arena, (Defs){&def, 1, 1});
    VEC_PUSH(r.arena, &module->groups, groups.items[0]);
    return def;
}
