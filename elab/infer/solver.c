/* Makes types and variables, keeps their levels, and records the trace that `formic explain` shows. */
#include "elab/infer/solver.h"

Infer *infer_new(Arena *arena, Rules *rules, bool traces) {
    Infer *in = NEW(arena, Infer);
    *in = (Infer){.arena = arena, .diags = rules->context->diags, .rules = rules, .traces = traces};
    in->hole = new_type(in, UTYPE_HOLE, (Span){0});
    return in;
}

bool infer_gave_up(const Infer *in) {
    return in->copied == SIZE_MAX;
}

const Typing *infer_typing(const Infer *in, UVar var) {
    return &in->typings.items[var];
}

size_t infer_node_count(const Infer *in) {
    return in->typings.len;
}

UType *new_type(Infer *in, UTypeKind kind, Span cause) {
    UType *type = NEW(in->arena, UType);
    *type = (UType){.kind = kind, .level = in->level, .cause = cause, .has_forall = kind == UTYPE_FORALL};
    if (kind == UTYPE_VAR)
        type->id = in->ancillary_count++;
    return type;
}

UType *new_var(Infer *in, Span cause) {
    UType *var = new_type(in, UTYPE_VAR, cause);
    var->def = in->def;
    VEC_PUSH(in->arena, &in->pool, var);
    return var;
}

UType *new_base(Infer *in, BaseType base, Span cause) {
    UType *type = new_type(in, UTYPE_BASE, cause);
    type->base = base;
    type->level = LEVEL_FILE;
    return type;
}

void add_position(Infer *in, UType *type, UType *part) {
    utype_add_part(in->arena, type, (UPart){.key.index = type->parts.len, .type = part, .cause = type->cause});
}

UType *new_wrapper(Infer *in, UTypeKind kind, UType *item, Span cause) {
    UType *type = new_type(in, kind, cause);
    add_position(in, type, item);
    return type;
}

void trace(Infer *in, SolverEvent event) {
    if (!in->traces)
        return;
    const Def *def = event.kind == EVENT_DEFAULT ? event.a->def : in->def;
    while (def && def->owner)
        def = def->owner;
    Events *events = map_get(&in->trace, def);
    if (!events) {
        events = NEW(in->arena, Events);
        map_put(in->arena, &in->trace, def, events);
    }
    VEC_PUSH(in->arena, events, event);
}

void mark_broken(const Def *culprit) {
    for (Def *def = (Def *)culprit; def; def = def->owner)
        def->broken = true;
}

bool lower_level(Infer *in, UType *type, Level level) {
    type = utype_find(type);
    if (type->level <= level)
        return true;
    type->level = level; /* So a variable's escape is reported once. */
    if (type->kind == UTYPE_RIGID && !type->is_bound)
        return conflict(in, CONFLICT_ESCAPE, type, type);
    bool stays_inside = true;
    VEC_EACH (i, type->parts)
        if (utype_at(type, i))
            stays_inside &= lower_level(in, utype_at(type, i), level);
    return stays_inside;
}
