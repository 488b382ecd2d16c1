/* Resolves the types that are written in annotations, aliases and signatures. */
#include <string.h>

#include "elab/syntax/resolver.h"

static const struct {
    const char *name;
    WrittenKind kind;
    unsigned arity;
    bool in_signatures_only;
    BaseType widest;
} BUILT_IN[] = {
    {"_", WRITTEN_BLANK, 0, false, 0},
    {"never", WRITTEN_NEVER, 0, false, 0},
    {"count", WRITTEN_COUNT, 0, false, 0},
    {"lazy", WRITTEN_LAZY, 1, false, 0},
    {"wide", WRITTEN_WIDE, 1, true, 0},
    {"fitting", WRITTEN_FITTING, 1, true, BASE_U64},
    {"signed_fitting", WRITTEN_FITTING, 1, true, BASE_I64},
};

static Written *written_new(Resolver *r, WrittenKind kind, Span span) {
    Written *type = NEW(r->arena, Written);
    *type = (Written){.kind = kind, .span = span};
    return type;
}

/* Adds the term's children from `first` on as parts. */
static Written *with_parts(Resolver *r, Written *type, const Term *term, size_t first) {
    for (size_t i = first; i < term->children.len; i++) {
        WrittenPart part = {.type = resolve_type(r, term->children.items[i])};
        VEC_PUSH(r->arena, &type->parts, part);
    }
    return type;
}

/* Sets the kind of a named type and returns its number of parameters. The kind stays an error if there is none. */
static size_t look_up(Resolver *r, const Term *name, Written *type) {
    Resolution resolved = scope_find(r, NAMESPACE_TYPE, name->module, name->name, NULL);
    if (!is_resolved(resolved) && !name->module) {
        if (base_from_name(name->name, &type->base))
            type->kind = WRITTEN_BASE;
        for (size_t i = 0; i < COUNT_OF(BUILT_IN); i++)
            if (strcmp(BUILT_IN[i].name, name->name) == 0 && !(BUILT_IN[i].in_signatures_only && r->loader)) {
                type->kind = BUILT_IN[i].kind;
                type->base = BUILT_IN[i].widest;
                return BUILT_IN[i].arity;
            }
        if (type->kind == WRITTEN_BASE)
            return 0;
    }
    /* At a cursor the likely meaning is more use than the certain one, and a format's name is likely its type. */
    if (definition_may_come(r, resolved, name->module) && (resolved.def || r->draft->kind == DRAFT_PREFIX))
        return 0;
    if (!is_resolved(resolved)) {
        /* A recursive type is printed by the name of the format that yields it, so that name can be written too. */
        Def *format = scope_find(r, NAMESPACE_FORMAT, name->module, name->name, NULL).def;
        resolved.def = format && format->params.len == 0 ? format : NULL;
    }
    if (!is_resolved(resolved) && !definition_may_come(r, resolved, name->module))
        report_unknown(r, NAMESPACE_TYPE, name, NULL);
    if (!resolved.def || resolved.def->decl->broken || (resolved.def->kind == DEF_ENUM && !resolved.def->enum_decl))
        return 0;
    scope_use(r, resolved.def);
    type->kind = WRITTEN_NAMED;
    type->def = resolved.def;
    return resolved.def->decl->params.len;
}

static const Written *resolve_named(Resolver *r, const Term *term) {
    bool is_applied = term->kind == TERM_CALL;
    Written *type = written_new(r, WRITTEN_ERROR, term->span);
    size_t arity = look_up(r, is_applied ? term->children.items[0] : term, type);
    size_t given = is_applied ? term->children.len - 1 : 0;
    if (type->kind != WRITTEN_ERROR && given != arity) {
        report_arity(r, term, NULL, arity, given);
        type->kind = WRITTEN_ERROR;
    }
    if (type->kind == WRITTEN_FITTING)
        type->name = term_last(term)->name;
    else if (type->kind != WRITTEN_ERROR)
        with_parts(r, type, term, 1);
    return type;
}

static const Written *resolve_payload(Resolver *r, const Term *part) {
    if (part->children.len < 2)
        return part->children.len ? resolve_type(r, term_last(part)) : NULL;
    return with_parts(r, written_new(r, WRITTEN_TUPLE, part->span), part, 0);
}

/* A record, a union, or the variables of a `forall`: the first `count` children, each with a name of its own. */
static Written *resolve_labelled(Resolver *r, WrittenKind kind, const Term *term, size_t count, const char *what) {
    Written *type = written_new(r, kind, term->span);
    Map seen = {0};
    for (size_t i = 0; i < count; i++) {
        const Term *child = term->children.items[i], *first = map_get(&seen, child->name);
        WrittenPart part = {child->name, resolve_payload(r, child)};
        if (first)
            report_duplicate(r, what, child->name, child->name_span, first->name_span);
        else
            VEC_PUSH(r->arena, &type->parts, part);
        map_put(r->arena, &seen, child->name, child);
    }
    return type;
}

const Written *resolve_type(Resolver *r, const Term *term) {
    TermKind kind = term->kind;
    size_t count = term->children.len;
    if (term_is_unfinished(term)) {
        gap_note_type(r, term);
        return written_new(r, WRITTEN_ERROR, term->span);
    }
    if (kind == TERM_NAME || kind == TERM_CALL)
        return resolve_named(r, term);
    if (kind == TERM_LABEL) {
        Written *variable = written_new(r, WRITTEN_VARIABLE, term->span);
        variable->name = term->name;
        return variable;
    }
    if (kind == TERM_BLOCK && count > 0)
        return resolve_labelled(r, WRITTEN_RECORD, term, count, "a field");
    if (kind == TERM_UNION)
        return resolve_labelled(r, WRITTEN_UNION, term, count, "a variant");
    if (kind == TERM_FORALL)
        return with_parts(r, resolve_labelled(r, WRITTEN_FORALL, term, count - 1, "a type variable"), term, count - 1);
    WrittenKind plain = kind == TERM_LIST       ? WRITTEN_SEQ
                        : kind == TERM_OPTION   ? WRITTEN_OPTION
                        : kind == TERM_FUNCTION ? WRITTEN_FUNCTION
                                                : WRITTEN_TUPLE;
    return with_parts(r, written_new(r, plain, term->span), term, 0);
}

const Written *resolve_signature_type(const Context *context, const Term *term) {
    Resolver r = {.context = context, .arena = context->arena, .diags = context->diags};
    return resolve_type(&r, term);
}
