/* Looking names up: the innermost binding, then the file's definitions, the prelude's, and the table of primitives. */
#include "elab/syntax/resolver.h"

const Scoped *scope_now(const Resolver *r) {
    return r->scope.len ? r->scope.items[r->scope.len - 1] : NULL;
}

void scope_add(Resolver *r, Scoped scoped) {
    Scoped *entry = NEW(r->scratch, Scoped);
    *entry = scoped;
    entry->outer = scope_now(r);
    entry->hidden = map_get(&r->innermost[scoped.space], scoped.name);
    map_put(r->scratch, &r->innermost[scoped.space], scoped.name, entry);
    VEC_PUSH(r->scratch, &r->scope, entry);
}

Binding *scope_bind(Resolver *r, BindingKind kind, Sort sort, Name name, Span span) {
    Binding *binding = NEW(r->arena, Binding);
    *binding = (Binding){.kind = kind, .sort = sort, .name = name, .span = span, .def = r->def};
    scope_add(r, (Scoped){.name = name, .space = namespace_of(sort), .binding = binding});
    return binding;
}

void scope_leave(Resolver *r, size_t mark) {
    while (r->scope.len > mark) {
        const Scoped *entry = r->scope.items[--r->scope.len];
        map_put(r->scratch, &r->innermost[entry->space], entry->name, entry->hidden);
    }
}

bool is_resolved(Resolution resolved) {
    return resolved.binding || resolved.def || resolved.rule || resolved.broken;
}

static Resolution find_in_import(const Def *import, Namespace space, Name name) {
    if (!import || !import->imported)
        return (Resolution){.broken = import != NULL};
    return (Resolution){.def = map_get(&import->imported->names[space], name)};
}

static Resolution find_built_in(Resolver *r, Namespace space, Name name, const Term *call) {
    Def *def = r->loader->prelude ? map_get(&r->loader->prelude->names[space], name) : NULL;
    if (def || space > NAMESPACE_VALUE)
        return (Resolution){.def = def};
    Sort sort = space == NAMESPACE_FORMAT ? SORT_FORMAT : SORT_EXPR;
    Prim prim = rule_find(&r->loader->rules, name, sort, call ? call->children.len - 1 : 0);
    return prim == PRIM_COUNT ? (Resolution){0} : (Resolution){.rule = rule_of(&r->loader->rules, prim), .prim = prim};
}

Resolution scope_find(Resolver *r, Namespace space, Name module, Name name, const Term *call) {
    if (!r->loader)
        return (Resolution){0};
    const Map *imports = &r->module->names[NAMESPACE_MODULE];
    if (module) {
        /* A front end's own prelude extends ours, and so names the built-ins whatever hides them. */
        const Def *import = map_get(imports, module);
        Resolution resolved = find_in_import(import, space, name);
        bool extends = import && import->imported && import->imported->is_prelude;
        return extends && !is_resolved(resolved) ? find_built_in(r, space, name, call) : resolved;
    }
    for (const Scoped *entry = map_get(&r->innermost[space], name); entry; entry = entry->hidden)
        if (!(call && entry->binding && entry->binding->kind == BINDING_FIELD))
            return (Resolution){.binding = entry->binding, .def = entry->def};
    Resolution resolved = {.def = map_get(&r->module->names[space], name)};
    if (!resolved.def && space == NAMESPACE_FORMAT)
        resolved = find_in_import(map_get(imports, name), space, name_of(r->context->names, "main"));
    return is_resolved(resolved) ? resolved : find_built_in(r, space, name, call);
}

Resolution scope_find_format(Resolver *r, const Term *name, const Term *call, const Def *within) {
    Resolver outside = {.context = r->context, .loader = r->loader, .module = within->module};
    for (const Def *def = within; def && !name->module; def = def->owner) {
        VEC_EACH (i, def->locals)
            if (def->locals.items[i]->name == name->name && def->locals.items[i]->kind == DEF_FORMAT)
                return (Resolution){.def = def->locals.items[i]};
        VEC_EACH (i, def->params)
            if (def->params.items[i]->name == name->name && def->params.items[i]->sort == SORT_FORMAT)
                return (Resolution){.binding = def->params.items[i]};
    }
    return scope_find(&outside, NAMESPACE_FORMAT, name->module, name->name, call);
}

void scope_use(Resolver *r, Def *def) {
    Def *user = r->def;
    while (user && user->owner != def->owner)
        user = user->owner;
    if (user && (user->uses.len == 0 || user->uses.items[user->uses.len - 1] != def))
        VEC_PUSH(r->arena, &user->uses, def);
}
