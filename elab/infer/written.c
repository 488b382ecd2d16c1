/* Turns written types into UTypes. Aliases are expanded, and a recursive one becomes a cycle. */
#include <stdlib.h>
#include <string.h>

#include "elab/infer/solver.h"

enum { MOST_EXPANSIONS = 1000000 };

bool is_written(UType *type) {
    return type->written && utype_unwrap(type)->written;
}

UType *as_written(UType *type, UTypeKind kind) {
    return type && is_written(type) && utype_unwrap(type)->kind == kind ? utype_unwrap(type) : NULL;
}

UType *label_find(const LabelMap *labels, Name name) {
    UType *type = NULL;
    for (; labels && !type; labels = labels->outer)
        type = map_get(&labels->known, name);
    return type;
}

static UType *variable(Infer *in, const Written *written, LabelMap *labels, Span cause) {
    UType *type = label_find(labels, written->name);
    if (type)
        return type;
    while (!labels->def && labels->outer)
        labels = labels->outer;
    if (labels->def && labels->def->kind == DEF_TYPE) {
        Diag *diag = diag_error(in->diags, DIAG_UNKNOWN_NAME, written->span, "`%s` is not a parameter of `%s`",
                                written->name, labels->def->name);
        diag_help(diag,
                  "a capital marks a type variable; the variants of a union go in angle brackets, as in `<A | B>`");
        return in->hole;
    }
    type = new_var(in, cause);
    type->level = labels->level;
    if (labels->def) {
        type->name = written->name;
        type->def = labels->def;
    }
    map_put(in->arena, &labels->known, written->name, type);
    return type;
}

static UType *with_parts(Infer *in, UType *type, const Written *written, LabelMap *labels, Span cause) {
    VEC_EACH (i, written->parts) {
        const WrittenPart *part = &written->parts.items[i];
        UType *part_type = part->type ? type_of_written(in, part->type, labels, cause) : NULL;
        utype_add_part(in->arena, type, (UPart){{part->name, part->name ? 0 : i}, part_type, type->cause, NULL});
    }
    return type;
}

static UType *forall(Infer *in, UType *type, const Written *written, LabelMap *labels, Span cause) {
    LabelMap inner = {.outer = labels, .level = labels->level};
    for (size_t i = 0; i + 1 < written->parts.len; i++) {
        UType *var = new_type(in, UTYPE_RIGID, type->cause);
        var->name = written->parts.items[i].name;
        var->is_bound = true;
        map_put(in->arena, &inner.known, var->name, var);
        add_position(in, type, var);
    }
    add_position(in, type, type_of_written(in, written->parts.items[written->parts.len - 1].type, &inner, cause));
    return type;
}

/* The placeholder of the expansion of this alias that is under way, if there is one. */
static UType *expansion_under_way(Infer *in, UTypes use, Span span) {
    VEC_EACH (i, in->expanding) {
        UTypes outer = in->expanding.items[i];
        if (outer.items[0]->def != use.items[0]->def)
            continue;
        for (size_t j = 1; j < use.len; j++)
            if (outer.items[j] != use.items[j]) {
                diag_error(in->diags, DIAG_INFINITE_TYPE, span, "inside itself, `%s` must keep its own parameters",
                           use.items[0]->def->name);
                return in->hole;
            }
        outer.items[0]->may_recur = true;
        return outer.items[0];
    }
    return NULL;
}

static uint64_t hash_of_use(UTypes use) {
    return hash_mix((uintptr_t)use.items[0]->def, hash_bytes(use.items + 1, (use.len - 1) * sizeof(UType *)));
}

static bool same_use(const void *item, const void *key) {
    const UTypes *a = item, *b = key;
    return a->items[0]->def == b->items[0]->def &&
           memcmp(a->items + 1, b->items + 1, (a->len - 1) * sizeof(UType *)) == 0;
}

/* Inside one expansion, an alias that is given the same arguments again is shared. */
static void remember_expansion(Infer *in, UTypes use) {
    if (in->expanding.len == 0) {
        in->expanded = (Table){0};
        return;
    }
    UTypes *kept = NEW(in->arena, UTypes);
    *kept = use;
    table_add(in->arena, &in->expanded, hash_of_use(use), kept);
}

/* `use` is a placeholder for the result, then the arguments. */
static UType *expand(Infer *in, Def *alias, UTypes use, Span span) {
    const UTypes *earlier = table_find(&in->expanded, hash_of_use(use), same_use, &use);
    UType *placeholder = earlier ? earlier->items[0] : expansion_under_way(in, use, span);
    if (placeholder)
        return placeholder;
    if (in->copied >= MOST_EXPANSIONS + in->typings.len) {
        if (in->copied != SIZE_MAX)
            diag_error(in->diags, DIAG_LIMIT, span, "the types of this spec have grown past a million parts");
        in->copied = SIZE_MAX;
        return in->hole;
    }
    in->copied += use.len > 1;
    Level level = in->level;
    placeholder = use.items[0];
    placeholder->written = true;
    if (use.len == 1) {
        in->level = placeholder->level = LEVEL_FILE;
        alias->type = placeholder;
    }
    LabelMap labels = {.def = alias, .level = in->level};
    VEC_EACH (i, alias->decl->params)
        map_put(in->arena, &labels.known, alias->decl->params.items[i]->name, use.items[i + 1]);
    VEC_PUSH(in->arena, &in->expanding, use);
    UType *type = type_of_written(in, alias->annotation, &labels, (Span){0});
    in->expanding.len--;
    in->level = level;
    remember_expansion(in, use);
    if (utype_unwrap(type) == placeholder) {
        diag_error(in->diags, DIAG_INFINITE_TYPE, alias->span, "`%s` stands only for itself", alias->name);
        type = in->hole;
    }
    if (placeholder->may_recur && utype_find(type)->parts.len > 0) {
        utype_find(type)->name = alias->name;
        utype_find(type)->is_copy = use.len > 1;
    }
    utype_find(type)->may_recur |= utype_find(type)->kind == UTYPE_RECORD;
    placeholder->link = type;
    VEC_PUSH(in->arena, &in->bound, placeholder);
    return placeholder;
}

static UType *named(Infer *in, const Written *written, LabelMap *labels, Span cause) {
    Def *def = written->def;
    if (def->broken && in->def)
        in->def->broken = true;
    if (def->broken || (def->kind == DEF_FORMAT && !def->type))
        return in->hole;
    if (def->kind == DEF_ENUM || def->decl->is_extern) {
        UType *type = new_type(in, UTYPE_NAMED, cause.source ? cause : written->span);
        type->def = def;
        type->written = true;
        return with_parts(in, type, written, labels, cause);
    }
    if (def->type)
        return def->type;
    UTypes use = {0};
    UType *placeholder = new_type(in, UTYPE_VAR, def->span);
    placeholder->def = def;
    VEC_PUSH(in->arena, &use, placeholder);
    VEC_EACH (i, written->parts) {
        UType *argument = type_of_written(in, written->parts.items[i].type, labels, cause);
        VEC_PUSH(in->arena, &use, argument);
    }
    return expand(in, def, use, written->span);
}

void check_alias(Infer *in, Def *alias) {
    Written use = {WRITTEN_NAMED, alias->span, .def = alias};
    const Written unit = {WRITTEN_TUPLE, .span = alias->span};
    VEC_EACH (i, alias->decl->params)
        VEC_PUSH(in->arena, &use.parts, (WrittenPart){.type = &unit});
    type_of_written(in, &use, &(LabelMap){.def = alias}, (Span){0});
}

static UType *widened(Infer *in, UType *number, Span cause) {
    UType *wide = new_var(in, cause);
    constrain_elem(in, wide,
                   (Elem){BASE_BIT(BASE_U64) | BASE_BIT(BASE_I64) | BASE_BIT(BASE_F64), SET_ANY, .demand = cause,
                          .wide_of = number});
    constrain_proj(in, number, (Proj){.key.index = KEY_WIDE, .type = wide, .cause = cause});
    return wide;
}

static UType *written_node(Infer *in, UTypeKind kind, Span cause) {
    UType *type = new_type(in, kind, cause);
    type->written = true;
    type->is_closed = kind == UTYPE_UNION;
    return type;
}

UType *type_of_written(Infer *in, const Written *written, LabelMap *labels, Span cause) {
    Span own = cause.source ? cause : written->span;
    UType *type;
    switch (written->kind) {
    case WRITTEN_ERROR: return in->hole;
    case WRITTEN_BLANK: return new_var(in, own);
    case WRITTEN_VARIABLE: return variable(in, written, labels, own);
    case WRITTEN_NAMED: return named(in, written, labels, cause);
    case WRITTEN_WIDE: return widened(in, type_of_written(in, written->parts.items[0].type, labels, cause), own);
    case WRITTEN_NEVER: return written_node(in, UTYPE_EMPTY, own);
    case WRITTEN_BASE:
    case WRITTEN_COUNT:
    case WRITTEN_FITTING:
        type = new_base(in, written->kind == WRITTEN_BASE ? written->base : BASE_U64, own);
        type->written = true;
        type->is_count = written->kind == WRITTEN_COUNT;
        return type;
    case WRITTEN_SEQ: return with_parts(in, written_node(in, UTYPE_SEQ, own), written, labels, cause);
    case WRITTEN_OPTION: return with_parts(in, written_node(in, UTYPE_OPTION, own), written, labels, cause);
    case WRITTEN_LAZY: return with_parts(in, written_node(in, UTYPE_LAZY, own), written, labels, cause);
    case WRITTEN_TUPLE: return with_parts(in, written_node(in, UTYPE_TUPLE, own), written, labels, cause);
    case WRITTEN_RECORD: return with_parts(in, written_node(in, UTYPE_RECORD, own), written, labels, cause);
    case WRITTEN_FUNCTION: return with_parts(in, written_node(in, UTYPE_FUNCTION, own), written, labels, cause);
    case WRITTEN_FORALL: return forall(in, written_node(in, UTYPE_FORALL, own), written, labels, cause);
    case WRITTEN_UNION:
        type = with_parts(in, written_node(in, UTYPE_UNION, own), written, labels, cause);
        union_register(in, type);
        return type;
    }
    abort();
}
