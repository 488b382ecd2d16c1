/* Unification, and the Elem and Proj constraints that it carries along.
 *
 * Two structures are linked before their parts are unified, so shared and recursive types are visited once. There is
 * no occurs check here: cycles.c makes one pass for a whole definition. */
#include "elab/infer/unknown.h"

bool conflict(Infer *in, ConflictKind kind, UType *found, UType *wanted) {
    in->conflict = (Conflict){.kind = kind, .found = found, .wanted = wanted};
    return false;
}

/* The two sides of a unification, of which one is a variable. */
typedef struct {
    UType *var, *other;
    bool var_is_found;
} Meeting;

static bool clash(Infer *in, ConflictKind kind, Meeting m) {
    return m.var_is_found ? conflict(in, kind, m.var, m.other) : conflict(in, kind, m.other, m.var);
}

bool unify_part(Infer *in, UPart part, UType *found, UType *wanted) {
    if (unify(in, found, wanted))
        return true;
    VEC_PUSH(in->arena, &in->conflict.path, part);
    return false;
}

static bool unify_result(Infer *in, Meeting m, Proj proj, UType *part) {
    return m.var_is_found ? unify_part(in, proj, proj.type, part) : unify_part(in, proj, part, proj.type);
}

/* The type that a projection picks from a known shape, or NULL. */
static UType *projected(Infer *in, UType *shape, Proj proj) {
    if (key_is_wide(proj.key))
        return utype_in(shape, SET_NUMBER) ? new_base(in, base_widest(shape->base), proj.cause) : NULL;
    if (shape->kind != (proj.key.label ? UTYPE_RECORD : UTYPE_TUPLE))
        return NULL;
    const UPart *part = utype_part(in->arena, shape, proj.key);
    return part ? part->type : NULL;
}

static bool no_part(Infer *in, Meeting m, Proj proj) {
    clash(in, CONFLICT_NO_PART, m);
    in->conflict.part = proj;
    in->conflict.part_is_found = m.var_is_found;
    return false;
}

/* Whether one type could have both this projection and what the variable already carries. */
static bool admits(const UType *var, Proj proj) {
    if (key_is_wide(proj.key))
        return var->parts.len == 0 || key_is_wide(var->parts.items[0].key);
    return !var->elem && (var->parts.len == 0 || !var->parts.items[0].key.label == !proj.key.label);
}

static void link_var(Infer *in, UType *var, UType *type) {
    var->link = type;
    if (utype_find(type)->parts.len > 0) {
        var->cause = in->at;
        VEC_PUSH(in->arena, &in->bound, var);
    }
}

/* Hands a projection of `m.var`, which is now linked, on to what it became. */
static bool pass_proj(Infer *in, Meeting m, Proj proj) {
    UType *type = utype_find(m.other);
    if (type->kind == UTYPE_HOLE)
        return unify(in, proj.type, type);
    if (type->kind != UTYPE_VAR) {
        UType *part = projected(in, type, proj);
        return part ? unify_result(in, m, proj, part) : no_part(in, m, proj);
    }
    const Proj *known = utype_part(in->arena, type, proj.key);
    if (known)
        return unify_result(in, m, proj, known->type);
    if (!admits(type, proj))
        return no_part(in, m, proj);
    utype_add_part(in->arena, type, proj);
    if (type->is_undecided)
        leave_undecided(in, proj.type);
    VEC_PUSH(in->arena, &in->bound, type);
    return lower_level(in, proj.type, type->level);
}

static bool link_and_pass_projs(Infer *in, Meeting m) {
    link_var(in, m.var, m.other);
    VEC_EACH (i, m.var->parts)
        if (!pass_proj(in, m, m.var->parts.items[i])) {
            if (utype_find(m.other)->kind != UTYPE_VAR)
                m.var->link = NULL;
            return false;
        }
    return true;
}

static bool bind(Infer *in, Meeting m) {
    UType *var = m.var, *type = utype_find(m.other);
    if (type->kind == UTYPE_HOLE && var->name)
        return true;
    if (type->kind != UTYPE_HOLE) {
        if (var->name)
            return clash(in, CONFLICT_NAMED, m);
        if (var->elem && !(utype_set(var) & utype_set(type)))
            return clash(in, CONFLICT_ELEM, m);
        if (type->has_forall)
            return clash(in, CONFLICT_POLYMORPHIC, m);
    }
    return lower_level(in, type, var->level) && link_and_pass_projs(in, m);
}

/* A set of one base type leaves no choice. */
static bool settle_if_decided(Infer *in, UType *var) {
    var = utype_find(var);
    for (BaseType base = 0; var->kind == UTYPE_VAR && var->elem && !var->name && base <= BASE_CODE_TABLE; base++)
        if (utype_set(var) == BASE_BIT(base))
            return bind(in, (Meeting){var, new_base(in, base, var->elem->demand), true});
    return true;
}

static Elem intersect(Elem a, Elem b) {
    return (Elem){.demanded = a.demanded & b.demanded,
                  .holding = a.holding & b.holding,
                  .preferred = a.preferred | b.preferred,
                  .demand = (a.demanded & b.demanded) == a.demanded ? a.demand : b.demand,
                  .literal = (a.holding & b.holding) == a.holding ? a.literal : b.literal,
                  .wide_of = a.wide_of ? a.wide_of : b.wide_of};
}

static bool has_shape(const UType *var) {
    return var->parts.len > 0 && !key_is_wide(var->parts.items[0].key);
}

static bool unify_vars(Infer *in, UType *found, UType *wanted) {
    /* The one that stays is the one with a Label, or else the one with more projections. */
    bool keeps_found = wanted->name ? false : found->name || found->parts.len > wanted->parts.len;
    Meeting m = keeps_found ? (Meeting){wanted, found, false} : (Meeting){found, wanted, true};
    UType *gone = m.var, *kept = m.other;
    if (gone->name && gone->def == kept->def)
        return clash(in, CONFLICT_NAMED, m);
    if (!(utype_set(gone) & utype_set(kept)) || (gone->elem && has_shape(kept)))
        return clash(in, CONFLICT_ELEM, m);
    if (gone->elem && kept->elem)
        *kept->elem = intersect(*kept->elem, *gone->elem);
    else if (gone->elem)
        kept->elem = gone->elem;
    kept->may_be_never |= gone->may_be_never;
    return lower_level(in, kept, gone->level) && link_and_pass_projs(in, m) && settle_if_decided(in, kept);
}

static bool same_shape(const UType *a, const UType *b) {
    if (a->kind != b->kind || a->parts.len != b->parts.len || a->kind == UTYPE_RIGID ||
        (a->kind == UTYPE_BASE && a->base != b->base) || (a->kind == UTYPE_NAMED && a->def != b->def))
        return false;
    VEC_EACH (i, a->parts)
        if (a->parts.items[i].key.label != b->parts.items[i].key.label)
            return false;
    return true;
}

static bool unify_foralls(Infer *in, UType *found, UType *wanted) {
    in->level++;
    UType **skolems = skolems_for(in, found);
    bool same = unify(in, open_forall(in, found, skolems), open_forall(in, wanted, skolems));
    in->level--;
    return same;
}

static bool unify_structures(Infer *in, UType *found, UType *wanted) {
    if (!same_shape(found, wanted))
        return conflict(in, CONFLICT_SHAPE, found, wanted);
    if (found->kind == UTYPE_FORALL)
        return unify_foralls(in, found, wanted);
    if (found->parts.len == 0)
        return true;
    bool keeps_found = found->level == wanted->level ? found->rank > wanted->rank : found->level < wanted->level;
    UType *kept = keeps_found ? found : wanted, *gone = keeps_found ? wanted : found;
    utype_merge(kept, gone);
    VEC_PUSH(in->arena, &in->merged, gone);
    VEC_EACH (i, found->parts)
        if (!unify_part(in, found->parts.items[i], utype_at(found, i), utype_at(wanted, i)))
            return false;
    return true;
}

bool unify(Infer *in, UType *found, UType *wanted) {
    found = utype_find(found);
    wanted = utype_find(wanted);
    if (found == wanted)
        return true;
    Answer answer = found->is_undecided || wanted->is_undecided ? meet_undecided(in, found, wanted) : ANSWER_YES;
    if (answer != ANSWER_YES)
        return answer == ANSWER_NOT_YET;
    if (found->kind == UTYPE_VAR && wanted->kind == UTYPE_VAR)
        return unify_vars(in, found, wanted);
    if (found->kind == UTYPE_VAR)
        return bind(in, (Meeting){found, wanted, true});
    if (wanted->kind == UTYPE_VAR)
        return bind(in, (Meeting){wanted, found, false});
    if (found->kind == UTYPE_HOLE || wanted->kind == UTYPE_HOLE)
        return true;
    if (found->kind == UTYPE_UNION && wanted->kind == UTYPE_UNION)
        return unify_unions(in, found, wanted);
    return unify_structures(in, found, wanted);
}

/* After a failure the two sides are parted again, so that the message can show each, and neither spoils the other. */
static bool finish(Infer *in, bool holds) {
    for (size_t i = 0; !holds && i < in->merged.len; i++)
        in->merged.items[i]->link = NULL;
    in->merged.len = 0;
    return holds;
}

bool constrain_equiv(Infer *in, UType *found, UType *wanted) {
    if (found != wanted)
        trace(in, (SolverEvent){EVENT_EQUIV, .a = found, .b = wanted});
    return finish(in, unify(in, found, wanted));
}

bool constrain_elem(Infer *in, UType *type, Elem elem) {
    trace(in, (SolverEvent){EVENT_ELEM, .a = type, .set = elem.demanded & elem.holding});
    if (utype_find(type)->kind == UTYPE_BASE && utype_in(type, elem.demanded & elem.holding))
        return true;
    UType *var = utype_find(type);
    if (var->kind == UTYPE_VAR && var->parts.len == 0 && (utype_set(var) & elem.demanded & elem.holding)) {
        Elem both = var->elem ? intersect(elem, *var->elem) : elem;
        var->elem = var->elem ? var->elem : NEW(in->arena, Elem);
        *var->elem = both;
        return settle_if_decided(in, var);
    }
    /* The set is carried by a variable of its own, so that a conflict has two sides like any other. */
    UType *carrier = new_var(in, elem.demand.source ? elem.demand : elem.literal);
    carrier->elem = NEW(in->arena, Elem);
    *carrier->elem = elem;
    if (utype_find(type)->kind == UTYPE_VAR)
        carrier->cause = utype_find(type)->cause;
    return finish(in, unify(in, type, carrier));
}

bool constrain_proj(Infer *in, UType *type, Proj proj) {
    trace(in, (SolverEvent){EVENT_PROJ, .a = type, .b = proj.type, .key = proj.key});
    UType *carrier = new_type(in, UTYPE_VAR, proj.cause);
    utype_add_part(in->arena, carrier, proj);
    return finish(in, pass_proj(in, (Meeting){carrier, utype_find(type), false}, proj));
}
