/* Schemes. A scheme is a type some of whose nodes have LEVEL_GENERIC: the generalised variables and unions, with the
 * constraints that they carry, and the structures that hold them. Instantiation copies those and shares the rest. */
#include "elab/infer/solver.h"

enum { MOST_COPIED = 1000000, COPIES_PER_NODE = 8, MOST_COPIED_NUMBERS = 1000 };

/* Lists what is deeper than the current level, each type after its parts. */
static void collect(Infer *in, UType *type, UTypes *deeper) {
    type = utype_find(type);
    if (type->level <= in->level || type->mark == in->mark)
        return;
    type->mark = in->mark;
    VEC_EACH (i, type->parts)
        if (utype_at(type, i))
            collect(in, utype_at(type, i), deeper);
    VEC_PUSH(in->arena, deeper, type);
}

/* Generalises each variable that a type reaches, and with `unions_too` each open union. */
static void generalise_from(Infer *in, UType *type, bool unions_too) {
    type = utype_find(type);
    if (type->level <= in->level || type->mark == in->mark)
        return;
    type->mark = in->mark;
    if (type->kind == UTYPE_VAR || (unions_too && type->kind == UTYPE_UNION && !type->is_closed))
        type->level = LEVEL_GENERIC;
    VEC_EACH (i, type->parts)
        if (utype_at(type, i))
            generalise_from(in, utype_at(type, i), unions_too);
}

static bool holds_generic(const UType *type) {
    VEC_EACH (i, type->parts)
        if (utype_at(type, i) && utype_find(utype_at(type, i))->level == LEVEL_GENERIC)
            return true;
    return false;
}

/* A value that is built from generic numbers, `(x, x)`, has a variable for each copy of each, which doubles at every
 * step. Past a bound such a value is not generalised, and is shared from then on. */
static bool has_too_many_numbers(UTypes deeper) {
    size_t numbers = 0;
    VEC_EACH (i, deeper) {
        const UType *type = deeper.items[i];
        if (type->kind == UTYPE_FUNCTION || (type->kind == UTYPE_VAR && !type->elem))
            return false;
        numbers += type->kind == UTYPE_VAR && type->is_copy;
    }
    return numbers > MOST_COPIED_NUMBERS;
}

static void mark_generic(Infer *in, const Scheme *schemes, size_t count, UTypes deeper) {
    bool has_params = false;
    for (size_t i = 0; i < count; i++)
        has_params |= schemes[i].generality != GENERALISE_NONE;
    if (!has_params || has_too_many_numbers(deeper))
        return;
    in->mark++;
    VEC_EACH (i, deeper)
        for (size_t param = 0; deeper.items[i]->kind == UTYPE_FUNCTION && param + 1 < deeper.items[i]->parts.len;
             param++)
            generalise_from(in, utype_at(deeper.items[i], param), true);
    for (size_t i = 0; i < count; i++)
        if (schemes[i].generality == GENERALISE_ALL)
            generalise_from(in, schemes[i].type, false);
    for (bool changed = true; changed;) {
        changed = false;
        VEC_EACH (i, deeper)
            if (deeper.items[i]->level != LEVEL_GENERIC && holds_generic(deeper.items[i])) {
                deeper.items[i]->level = LEVEL_GENERIC;
                changed = true;
            }
    }
}

static bool waits_for_uses(const UType *type, Generality generality) {
    return type->kind == UTYPE_UNION || (type->kind == UTYPE_FUNCTION && generality == GENERALISE_NONE);
}

bool generalise(Infer *in, const Scheme *schemes, size_t count, size_t mark) {
    UTypes deeper = {0};
    in->mark++;
    for (size_t i = 0; i < count; i++)
        collect(in, schemes[i].type, &deeper);
    mark_generic(in, schemes, count, deeper);

    /* A shared union stays open, and the variables in it wait with it. So do those of a shared function. */
    VEC_EACH (i, deeper)
        if (deeper.items[i]->level != LEVEL_GENERIC && waits_for_uses(deeper.items[i], schemes->generality))
            lower_level(in, deeper.items[i], in->level);
    apply_defaults(in, mark, in->level + 1);

    bool is_generic = false;
    VEC_EACH (i, deeper) {
        is_generic |= deeper.items[i]->level == LEVEL_GENERIC;
        if (utype_find(deeper.items[i])->level != LEVEL_GENERIC)
            lower_level(in, deeper.items[i], in->level);
    }
    return is_generic;
}

/* A copy with no parts yet, which the traversal at hand remembers. */
static UType *begin_copy(Infer *in, UType *type) {
    UType *copy = type->kind == UTYPE_VAR ? new_var(in, in->at) : new_type(in, type->kind, type->cause);
    copy->is_copy = true;
    copy->base = type->base;
    copy->written = type->written;
    copy->is_closed = type->is_closed;
    copy->may_be_never = type->may_be_never;
    copy->may_recur = type->may_recur;
    copy->has_forall = type->has_forall;
    copy->is_undecided = type->is_undecided;
    if (type->kind != UTYPE_VAR) {
        copy->name = type->name;
        copy->def = type->def;
    }
    if (type->elem) {
        copy->elem = NEW(in->arena, Elem);
        *copy->elem = *type->elem;
        trace(in, (SolverEvent){EVENT_ELEM, .a = copy, .set = utype_set(copy)});
    }
    type->mark = in->mark;
    type->copy = copy;
    in->copied++;
    return copy;
}

static Claim *copy_claim(Infer *in, Claim *claim, UType *in_union) {
    Claim *copy = NEW(in->arena, Claim);
    *copy =
        (Claim){.label = claim->label, .span = claim->span, .in_union = in_union, .def = in->def, .original = claim};
    claim->is_copied = true;
    VEC_PUSH(in->arena, &in->claims, copy);
    return copy;
}

typedef UType *Copier(Infer *in, UType *type);

static UType *copy_with_parts(Infer *in, UType *type, Copier *copy_part) {
    UType *copy = begin_copy(in, type);
    VEC_EACH (i, type->parts) {
        UPart part = type->parts.items[i];
        part.type = part.type ? copy_part(in, part.type) : NULL;
        part.claim = part.claim ? copy_claim(in, part.claim, copy) : NULL;
        utype_add_part(in->arena, copy, part);
        if (copy->kind == UTYPE_VAR)
            trace(in, (SolverEvent){EVENT_PROJ, .a = copy, .b = part.type, .key = part.key});
        if (copy->kind == UTYPE_VAR && key_is_wide(part.key) && utype_find(part.type)->elem)
            utype_find(part.type)->elem->wide_of = copy;
    }
    if (copy->kind == UTYPE_UNION)
        union_register(in, copy);
    return copy;
}

static UType *copy_generic(Infer *in, UType *type) {
    UType *found = utype_find(type);
    if (found->level != LEVEL_GENERIC)
        return type;
    /* A written type is copied as it was written, since which of its parts are written matters too. */
    UType *original = is_written(type) ? utype_unwrap(type) : found;
    UType *copy = original->mark == in->mark ? original->copy : copy_with_parts(in, original, copy_generic);
    if (!copy->written || is_written(type))
        return copy;
    UType *unwritten = new_type(in, UTYPE_VAR, copy->cause);
    unwritten->link = copy;
    return unwritten;
}

/* A bound variable stands only inside what is written. */
static UType *copy_written(Infer *in, UType *type) {
    if (type->mark == in->mark)
        return type->copy;
    if (!is_written(type) || utype_unwrap(type)->parts.len == 0)
        return type;
    type = utype_unwrap(type);
    return type->mark == in->mark ? type->copy : copy_with_parts(in, type, copy_written);
}

UType *open_forall(Infer *in, UType *forall, UType *const *with) {
    in->mark++;
    for (size_t i = 0; i + 1 < forall->parts.len; i++) {
        utype_at(forall, i)->mark = in->mark;
        utype_at(forall, i)->copy = with[i];
    }
    return copy_written(in, utype_last(forall));
}

UType **skolems_for(Infer *in, const UType *forall) {
    UType **skolems = NEW_ARRAY(in->arena, UType *, forall->parts.len);
    for (size_t i = 0; i + 1 < forall->parts.len; i++) {
        skolems[i] = new_type(in, UTYPE_RIGID, forall->cause);
        skolems[i]->name = utype_at(forall, i)->name;
    }
    return skolems;
}

static bool within_limit(Infer *in) {
    if (in->copied <= MOST_COPIED + COPIES_PER_NODE * in->typings.len)
        return true;
    if (in->copied != SIZE_MAX) {
        Diag *diag =
            diag_error(in->diags, DIAG_LIMIT, in->at, "the types of this spec have grown past a million parts");
        diag_help(diag, "a generic definition is copied at each use; state a type, as in `1u32`, so that it is shared");
    }
    in->copied = SIZE_MAX;
    in->def->broken = true;
    return false;
}

UType *instantiate(Infer *in, UType *type) {
    if (utype_find(type)->level == LEVEL_GENERIC) {
        if (!within_limit(in))
            return in->hole;
        in->mark++;
        type = copy_generic(in, type);
    }
    while (utype_find(type)->kind == UTYPE_FORALL) {
        UType *forall = utype_find(type), **vars = NEW_ARRAY(in->arena, UType *, forall->parts.len);
        for (size_t i = 0; i + 1 < forall->parts.len; i++)
            vars[i] = new_var(in, in->at);
        type = open_forall(in, forall, vars);
    }
    return type;
}
