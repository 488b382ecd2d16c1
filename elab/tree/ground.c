/* From solved UTypes to Types. An instance's types are found by matching its scheme against the type of its use, so
 * inference need not record any instantiation. */
#include <stdlib.h>
#include <string.h>

#include "elab/tree/elaborator.h"

typedef struct {
    const UType *variable;
    const Type *type;
} Assignment;

struct Frame {
    Frame *parent;
    const Def *def;
    VEC(Assignment) assignments;
    Map assigned;
    Map grounded; /* so that shared types stay shared */
};

Frame *frame_root(Elaborator *el) {
    return NEW(el->tables, Frame);
}

Frame *frame_around(Elaborator *el, Frame *frame, const Def *def) {
    while (def->owner && frame && frame->def != def->owner)
        frame = frame->parent;
    return def->owner && frame ? frame : el->root_frame;
}

void frame_describe(const Frame *frame, Text *out) {
    enum { MOST_NAMED = 4 };
    for (size_t i = 0; i < frame->assignments.len && i < MOST_NAMED; i++) {
        const Type *type = frame->assignments.items[i].type;
        if (type->kind == TYPE_BASE || type->kind == TYPE_ENUM)
            text_printf(out, "%s%s", out->len ? "_" : "", type->decl ? type->decl->name : base_name(type->base));
    }
}

static bool is_variable(const UType *type) {
    bool is_generic = type->kind == UTYPE_VAR || (type->kind == UTYPE_UNION && !type->is_closed);
    return type->kind == UTYPE_RIGID ? !type->is_bound : is_generic && type->level == LEVEL_GENERIC;
}

static const Type *assigned(const Frame *frame, const UType *variable) {
    const Type *type = NULL;
    for (; frame && !type; frame = frame->parent)
        type = map_get(&frame->assigned, variable);
    return type;
}

/* The variable of a `forall` stands for a type that only a use can tell. */
static bool is_placeholder(const Type *type) {
    return type->kind == TYPE_FUNCTION && type->count == 0;
}

static const Type *part_with(Elaborator *el, const Type *type, Key key) {
    if (key_is_wide(key))
        return type_in(type, SET_NUMBER) ? type_base(el->types, base_widest(type->base)) : NULL;
    size_t index = key.label ? type_find(type, key.label) : key.index;
    return index < type->count ? type->parts[index].type : NULL;
}

typedef struct {
    Elaborator *el;
    Frame *frame;
    Map seen;
} Matching;

static void match(Matching *m, UType *scheme, const Type *type) {
    scheme = utype_find(scheme);
    if (scheme->level == LEVEL_FILE || is_placeholder(type) || map_get(&m->seen, scheme))
        return;
    map_put(&m->el->scratch, &m->seen, scheme, type);
    if (scheme->kind == UTYPE_FORALL) {
        match(m, utype_last(scheme), type);
        return;
    }
    if (is_variable(scheme) && !assigned(m->frame, scheme)) {
        map_put(m->el->tables, &m->frame->assigned, scheme, type);
        VEC_PUSH(m->el->tables, &m->frame->assignments, (Assignment){scheme, type});
    }
    VEC_EACH (i, scheme->parts) {
        const Type *part = part_with(m->el, type, scheme->parts.items[i].key);
        if (part && utype_at(scheme, i))
            match(m, utype_at(scheme, i), part);
    }
}

static bool same_frame(const void *item, const void *key) {
    const Frame *a = item, *b = key;
    return a->parent == b->parent && a->def == b->def && a->assignments.len == b->assignments.len &&
           (!a->assignments.len ||
            memcmp(a->assignments.items, b->assignments.items, a->assignments.len * sizeof(Assignment)) == 0);
}

Frame *frame_matching(Elaborator *el, Frame *parent, const Def *def, UType *scheme, const Type *type) {
    Frame frame = {.parent = parent, .def = def && def->locals.len ? def : NULL};
    Matching matching = {.el = el, .frame = &frame};
    match(&matching, scheme, type);
    if (!frame.def && frame.assignments.len == 0)
        return parent;
    uint64_t hash =
        hash_mix(hash_bytes(frame.assignments.items, frame.assignments.len * sizeof(Assignment)), (uintptr_t)frame.def);
    hash = hash_mix(hash, (uintptr_t)parent);
    Frame *known = table_find(&el->frames, hash, same_frame, &frame);
    if (!known) {
        known = NEW(el->tables, Frame);
        *known = frame;
        table_add(el->tables, &el->frames, hash, known);
    }
    return known;
}

bool scheme_varies(Elaborator *el, UType *scheme, const Type *type) {
    Frame frame = {0};
    match(&(Matching){.el = el, .frame = &frame}, scheme, type);
    return frame.assignments.len > 0;
}

static int compare_labels(const void *a, const void *b) {
    return strcmp(((const TypePart *)a)->name, ((const TypePart *)b)->name);
}

static const Type *build_parts(Elaborator *el, Frame *frame, UType *type, TypeKind kind) {
    Type *draft = type_draft(el->types, kind, type->parts.len);
    map_put(el->tables, &frame->grounded, type, draft);
    if (kind == TYPE_ENUM) {
        draft->decl = type->def->enum_decl;
        draft->base = draft->decl->base;
    } else if (kind == TYPE_EXTERN) {
        draft->name = type->def->name;
    }
    VEC_EACH (i, type->parts)
        draft->parts[i] =
            (TypePart){type->parts.items[i].key.label, utype_at(type, i) ? ground(el, frame, utype_at(type, i)) : NULL};
    if (kind == TYPE_UNION)
        qsort(draft->parts, draft->count, sizeof *draft->parts, compare_labels);
    return type_finish(el->types, draft);
}

static const Type *default_tuple(Elaborator *el, Frame *frame, UType *var) {
    enum { LONGEST = 1024 };
    size_t count = 0;
    VEC_EACH (i, var->parts)
        if (var->parts.items[i].key.index >= count && var->parts.items[i].key.index < LONGEST)
            count = var->parts.items[i].key.index + 1;
    Type *draft = type_draft(el->types, TYPE_TUPLE, count);
    map_put(el->tables, &frame->grounded, var, draft);
    for (size_t i = 0; i < count; i++) {
        const Proj *proj = utype_part(el->arena, var, (Key){.index = i});
        draft->parts[i].type = proj ? ground(el, frame, proj->type) : type_make(el->types, TYPE_TUPLE, NULL);
    }
    return type_finish(el->types, draft);
}

/* The number of which a variable is the 64-bit type, or NULL. That may be the variable itself. */
static const Type *widened_number(Elaborator *el, Frame *frame, Elem *elem) {
    UType *wide_of = elem ? elem->wide_of : NULL;
    if (!wide_of)
        return NULL;
    elem->wide_of = NULL;
    const Type *number = ground(el, frame, wide_of);
    elem->wide_of = wide_of;
    return number;
}

/* What a generalised variable is when no use decides it. */
static const Type *default_type(Elaborator *el, Frame *frame, UType *var) {
    const Type *number = widened_number(el, frame, var->elem);
    if (number && type_in(number, SET_NUMBER))
        return type_base(el->types, base_widest(number->base));
    if (!var->elem && var->parts.len > 0)
        return var->parts.items[0].key.label ? build_parts(el, frame, var, TYPE_RECORD) : default_tuple(el, frame, var);
    if (!var->elem)
        return type_make(el->types, var->may_be_never ? TYPE_NEVER : TYPE_TUPLE, NULL);
    Elem widest = *var->elem, any = *var->elem;
    widest.preferred = BASE_BIT(BASE_U64) | BASE_BIT(BASE_I64) | BASE_BIT(BASE_F64);
    any.preferred = SET_ANY;
    BaseType base;
    if (elem_default(&widest, &base) || elem_default(var->elem, &base) || elem_default(&any, &base))
        return type_base(el->types, base);
    return type_make(el->types, TYPE_SEQ, type_base(el->types, BASE_U8));
}

const Type *ground(Elaborator *el, Frame *frame, UType *type) {
    type = utype_find(type);
    if (type->kind == UTYPE_BASE)
        return type_base(el->types, type->base);
    if (type->level == LEVEL_FILE)
        frame = el->root_frame;
    const Type *known = is_variable(type) ? assigned(frame, type) : NULL;
    if (known || (known = map_get(&frame->grounded, type)))
        return type_settled(known);
    switch (type->kind) {
    case UTYPE_VAR: return default_type(el, frame, type);
    case UTYPE_RIGID: return type_make(el->types, type->is_bound ? TYPE_FUNCTION : TYPE_TUPLE, NULL);
    case UTYPE_BASE:
    case UTYPE_EMPTY:
    case UTYPE_HOLE: return type_make(el->types, TYPE_NEVER, NULL);
    case UTYPE_FORALL: return ground(el, frame, utype_last(type));
    case UTYPE_NAMED: return build_parts(el, frame, type, type->def->kind == DEF_ENUM ? TYPE_ENUM : TYPE_EXTERN);
    case UTYPE_TUPLE: return build_parts(el, frame, type, TYPE_TUPLE);
    case UTYPE_RECORD: return build_parts(el, frame, type, TYPE_RECORD);
    case UTYPE_SEQ: return build_parts(el, frame, type, TYPE_SEQ);
    case UTYPE_OPTION: return build_parts(el, frame, type, TYPE_OPTION);
    case UTYPE_LAZY: return build_parts(el, frame, type, TYPE_LAZY);
    case UTYPE_FUNCTION: return build_parts(el, frame, type, TYPE_FUNCTION);
    case UTYPE_UNION: return build_parts(el, frame, type, TYPE_UNION);
    }
    abort();
}
