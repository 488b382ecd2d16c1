/* Subtyping, the bridge between synthesis and checking. It applies only against a type that is written down; whatever
 * it does not cover must be equal. The elaborator inserts the conversion by comparing the two solved types. */
#include "elab/infer/solver.h"

static bool fits_integer(Infer *in, UType *found, UType *wanted) {
    UType *type = utype_find(found);
    BaseSet narrower = base_narrower(wanted->base);
    if (utype_in(type, narrower))
        return true;
    if (type->kind != UTYPE_VAR)
        return constrain_equiv(in, found, wanted);
    return constrain_elem(in, found, (Elem){narrower, SET_ANY, BASE_BIT(wanted->base), .demand = wanted->cause});
}

static bool fits_function(Infer *in, UType *found, UType *wanted) {
    size_t result = wanted->parts.len - 1;
    for (size_t i = 0; i <= result; i++) {
        bool fits = i < result ? constrain_subtype(in, utype_at(wanted, i), utype_at(found, i))
                               : constrain_subtype(in, utype_at(found, i), utype_at(wanted, i));
        if (!fits) {
            if (i < result) {
                Conflict *c = &in->conflict;
                *c = (Conflict){c->kind, c->wanted, c->found, c->part, !c->part_is_found, .path = {0}};
            }
            VEC_PUSH(in->arena, &in->conflict.path, wanted->parts.items[i]);
            return false;
        }
    }
    return true;
}

static bool fits_forall(Infer *in, UType *found, UType *wanted) {
    in->level++;
    bool fits = constrain_subtype(in, found, open_forall(in, wanted, skolems_for(in, wanted)));
    in->level--;
    return fits;
}

bool constrain_subtype(Infer *in, UType *found, UType *wanted) {
    UType *type = utype_find(found), *goal = utype_unwrap(wanted);
    if (type == utype_find(goal))
        return found == wanted || constrain_equiv(in, found, wanted);
    if (goal->kind == UTYPE_FORALL)
        return fits_forall(in, found, goal);
    if (type->kind == UTYPE_FORALL)
        return constrain_subtype(in, instantiate(in, type), wanted);
    if (!is_written(wanted))
        return constrain_equiv(in, found, wanted);

    bool are_functions =
        type->kind == UTYPE_FUNCTION && goal->kind == UTYPE_FUNCTION && type->parts.len == goal->parts.len;
    bool are_closed = type->kind == UTYPE_UNION && type->is_closed && goal->kind == UTYPE_UNION;
    if (type->kind != UTYPE_EMPTY && !are_functions && !are_closed && !utype_in(goal, SET_INTEGER))
        return constrain_equiv(in, found, wanted);
    trace(in, (SolverEvent){EVENT_SUBTYPE, .a = found, .b = wanted});
    if (are_functions)
        return fits_function(in, utype_unwrap(found), goal);
    if (are_closed)
        return union_within(in, type, goal, true);
    return type->kind == UTYPE_EMPTY || fits_integer(in, found, goal);
}
