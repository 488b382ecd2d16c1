/* Takes a .ksy file through the stages of the front end, in order. */
#include "elab/ksy/ksy.h"

#include <string.h>

#include "elab/ksy/reader.h"

static void add_broken(const Spec *spec, Decls *decls, Name name, Span span) {
    Decl *decl = NEW(spec->arena, Decl);
    *decl = (Decl){.kind = DEF_FORMAT, .broken = true, .name = name, .span = span, .name_span = span};
    VEC_PUSH(spec->arena, decls, decl);
}

/* Keeps the names of a spec that has errors, so that their uses are not errors too. */
static Decls stand_ins(const Spec *spec, const Source *source) {
    Decls decls = {0};
    add_broken(spec, &decls, name_of(spec->context->names, "main"), (Span){source, 0, 0});
    VEC_EACH (i, spec->classes)
        add_broken(spec, &decls, spec->classes.items[i]->name, spec->classes.items[i]->span);
    return decls;
}

static void add_query(Spec *spec, Class *top, const char *text) {
    const Source *source = source_new(spec->arena, "<select>", text, strlen(text));
    Yaml scalar = {NODE_SCALAR, {source, 0, source->size}, source->text, source->size, .is_plain = true};
    Member *query = member_new(spec, top, MEMBER_VALUE, KSY_QUERY, scalar.span);
    query->value = read_formula(spec, &scalar, GOAL_EXPRESSION);
    VEC_PUSH(spec->arena, &top->instances, query);
}

Decls ksy_read(Loader *loader, const Source *source) {
    const Context *context = &loader->context;
    Spec spec = {.loader = loader, .context = context, .arena = context->arena, .diags = context->diags};
    size_t reports = spec.diags->reports;
    spec_read(&spec, source);
    if (loader->query && spec.files.len)
        add_query(&spec, spec.files.items[0], loader->query);
    spec_link(&spec);
    spec_check(&spec);
    if (spec.diags->reports > reports)
        return stand_ins(&spec, source);
    spec_choose_modes(&spec);
    Decls decls = spec_lower(&spec);
    return spec.diags->reports > reports ? stand_ins(&spec, source) : decls;
}
