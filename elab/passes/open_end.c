/* While more input may come, the end of the buffer must decide nothing. A read that meets it stops the decode by
 * itself. This pass puts an AWAIT before each node that would draw some other conclusion from it, and marks the slices,
 * inside which the end is known. A node that only ever runs inside one is left as it is. */
#include "elab/analysis/effects.h"
#include "elab/analysis/traits.h"
#include "elab/passes/pass.h"

/* Where a node may run: against the end of the input, or in a slice of the input. In a `stream` or a `decode` it is
 * neither. */
enum { IN_THE_OPEN = 1, IN_A_SLICE = 2, AFTER_A_SEEK = 4 };

typedef struct {
    Arena *arena;
    unsigned *settings; /* by instance id */
    Instances pending;
    Map unsettled; /* from a guard to what `unsettled_guard` made of it */
    TreeBuilder builder;
    bool *is_cut_to_fit; /* by slot */
} OpenEnd;

static unsigned setting_of_child(const Typed *node, size_t i, unsigned setting) {
    bool is_body = i + 1 == node->count;
    if (is_body && (node->prim == PRIM_STREAM || node->prim == PRIM_DECODE || node->prim == PRIM_LAZY))
        return 0;
    if (is_body && setting && (node->prim == PRIM_SLICE || node->prim == PRIM_AT))
        return node->prim == PRIM_AT ? IN_THE_OPEN | AFTER_A_SEEK : IN_A_SLICE;
    return setting;
}

static void reach(OpenEnd *o, Instance *instance, unsigned setting) {
    if (instance->body && setting & ~o->settings[instance->id]) {
        o->settings[instance->id] |= setting;
        VEC_PUSH(o->arena, &o->pending, instance);
    }
}

static void reach_callees(OpenEnd *o, const Typed *node, unsigned setting) {
    if (node->prim == PRIM_CALL)
        reach(o, node->as.instance, setting);
    for (size_t i = 0; i < node->count && setting; i++)
        reach_callees(o, node->children[i], setting_of_child(node, i, setting));
}

/* ---- Waiting ---- */

typedef struct {
    const Guard *guard;
    uint64_t depth; /* the most bytes that it looks at */
    bool has_end;   /* the end of the input may select a branch */
    bool has_gap;   /* it looks past a byte that may be anything, such as a size */
} Unsettled;

/* The same test, but one that the end of the input never satisfies. */
static const Unsettled *unsettled_guard(OpenEnd *o, const Guard *guard) {
    Unsettled *made = map_get(&o->unsettled, guard);
    if (made)
        return made;
    map_put(o->arena, &o->unsettled, guard, made = NEW(o->arena, Unsettled));
    *made = (Unsettled){guard, !guard->settled, !guard->settled && guard->branch != GUARD_NO_BRANCH, false};
    GuardEdge *edges = NEW_ARRAY(o->arena, GuardEdge, guard->count);
    for (size_t i = 0; i < guard->count; i++) {
        const Unsettled *next = unsettled_guard(o, guard->edges[i].next);
        edges[i] = (GuardEdge){guard->edges[i].low, guard->edges[i].high, next->guard};
        made->depth = next->depth >= made->depth ? next->depth + 1 : made->depth;
        made->has_end |= next->has_end;
        made->has_gap |= next->has_gap || (edges[i].low == 0 && edges[i].high == UINT8_MAX && next->depth > 0);
    }
    if (made->has_end) {
        Guard *copy = NEW(o->arena, Guard);
        *copy = (Guard){.branch = GUARD_NO_BRANCH, .count = guard->count, .edges = edges};
        made->guard = copy;
    }
    return made;
}

/* Runs `node` once `size` bytes are there, or else the end; and if `size` is NULL, only at the end. */
static Typed *after_waiting(TreeBuilder *b, Typed *size, const Guard *guard, Typed *node) {
    Typed *await = BUILD(b, PRIM_AWAIT, build_unit_type(b), size ? size : build_unit(b));
    await->facts->guard = guard;
    return standing_for(node, build_then(b, await, node));
}

static Typed *after_guard(OpenEnd *o, const Guard *guard, Typed *node) {
    const Unsettled *test = guard ? unsettled_guard(o, guard) : NULL;
    bool looks_far = test && test->depth > 1;
    return after_waiting(&o->builder, build_u64(&o->builder, looks_far ? test->depth : 1),
                         looks_far ? test->guard : NULL, node);
}

static bool is_plain(const Typed *node) {
    bool passes_on = node->prim == PRIM_PROJECT || (node->prim == PRIM_CONVERT && node->facts->is_unchecked);
    return passes_on ? is_plain(node->children[0]) : node->prim == PRIM_LOCAL || node->prim == PRIM_LITERAL;
}

/* Where `remaining` is only compared with a number, as in `remaining > 0` or `min(n, remaining)`, the bytes that settle
 * the matter; else NULL. */
static Typed *bytes_that_settle(TreeBuilder *b, const Typed *node) {
    if (!(prim_row(node->prim)->flags & RULE_COMPARES) && node->prim != PRIM_MIN)
        return NULL;
    bool is_left = node->children[0]->prim == PRIM_REMAINING;
    if (node->children[!is_left]->prim != PRIM_REMAINING || !is_plain(node->children[is_left]))
        return NULL;
    Typed *number = tree_copy(b, node->children[is_left], &(Map){0});
    Prim at_least = is_left ? PRIM_AT_LEAST : PRIM_AT_MOST, fewer = is_left ? PRIM_LESS : PRIM_GREATER;
    if (node->prim == PRIM_MIN || node->prim == at_least || node->prim == fewer)
        return number;
    if (number->prim == PRIM_LITERAL && number->as.literal.integer < UINT64_MAX)
        return build_u64(b, number->as.literal.integer + 1);
    const Type *u64 = number->type;
    return BUILD(b, PRIM_WRAPPING_ADD, u64, BUILD(b, PRIM_MIN, u64, number, build_u64(b, UINT64_MAX - 1)),
                 build_u64(b, 1));
}

/* Whether it takes no interest in the input. */
static bool only_computes(const Typed *node) {
    bool does = node->prim == PRIM_CALL ? !node->as.instance->uses_input
                                        : (node->sort != SORT_FORMAT || node->prim == PRIM_YIELD) &&
                                              !(prim_row(node->prim)->flags & RULE_POSITION);
    for (size_t i = 0; i < node->count && does; i++)
        does = only_computes(node->children[i]);
    return does;
}

/* ---- Slices ---- */

static Typed *confined(TreeBuilder *b, Confinement confinement, Typed *body) {
    Typed *node = standing_for(body, BUILD(b, PRIM_CONFINED, body->type, body));
    node->as.confinement = confinement;
    return node;
}

static bool may_meet_its_end(const Typed *node) {
    bool meets = node->prim == PRIM_CALL
                     ? node->as.instance->kind == INSTANCE_FORMAT || node->as.instance->uses_input
                     : node->prim != PRIM_REST && prim_row(node->prim)->effects & (EFFECT_READ | EFFECT_BITS);
    for (size_t i = 0; i < node->count && !meets; i++)
        meets = may_meet_its_end(node->children[i]);
    return meets || node->prim == PRIM_NEED_ITEMS || node->prim == PRIM_CHOICE;
}

/* Whether a size may have been cut down to what the input holds. What meets the end of such a slice says that the input
 * ends early. */
static bool is_cut_to_fit(const OpenEnd *o, const Typed *node) {
    bool is = node->prim == PRIM_REMAINING || node->prim == PRIM_MIN ||
              (node->prim == PRIM_LOCAL && o->is_cut_to_fit[node->as.local->slot]);
    for (size_t i = 0; i < node->count && !is; i++)
        is = is_cut_to_fit(o, node->children[i]);
    return is;
}

static void note_binding(OpenEnd *o, const Typed *node, size_t child) {
    const Typed *value = node->children[child];
    const Local *local = node->prim == PRIM_FIELD && child == 0 ? node->as.field.local
                         : node->prim == PRIM_LET && child == 1 && node->children[0]->prim == PRIM_IS_BOUND
                             ? node->children[0]->as.local
                             : NULL;
    if (local && type_is_integer(local->type))
        o->is_cut_to_fit[local->slot] = is_cut_to_fit(o, value);
}

static Typed *rewrite_in_the_open(OpenEnd *o, Typed *node) {
    TreeBuilder *b = &o->builder;
    switch (node->prim) {
    case PRIM_REST:
    case PRIM_REMAINING:
    case PRIM_BITS_REMAINING:
    case PRIM_SEARCH_BACK: return after_waiting(b, NULL, NULL, node);
    case PRIM_LAZY:
        return only_computes(node->children[0]->as.instance->body) ? node : after_waiting(b, NULL, NULL, node);
    case PRIM_END: return after_guard(o, NULL, node);
    case PRIM_MAY_START: return after_guard(o, node->facts->guard, node);
    case PRIM_CHOICE:
        return !typed_last(node)->facts->guard || unsettled_guard(o, node->facts->selector)->has_end
                   ? after_guard(o, node->facts->selector, node)
                   : node;
    case PRIM_FIRST: /* A branch must not wait for a long slice that its guard could rule out sooner. */
        for (size_t i = 0; i + 1 < node->count; i++) {
            const Guard *guard = node->children[i]->facts->guard;
            if (guard && unsettled_guard(o, guard)->has_gap) {
                node->children[i] = after_guard(o, guard, node->children[i]);
                node->children[i]->facts->may_meet_open_end = true;
            }
        }
        return node;
    case PRIM_SLICE:
    case PRIM_STREAM:
        if (may_meet_its_end(node->children[1]))
            node->children[1] = confined(b, is_cut_to_fit(o, node->children[0]) ? CONFINED_IF_OPEN : CONFINED_ALWAYS,
                                         node->children[1]);
        return node;
    default: return node;
    }
}

static Typed *rewrite(OpenEnd *o, Typed *node, unsigned setting) {
    if (!setting)
        return node;
    TreeBuilder here = builder_at(&o->builder, node);
    Typed *size = setting & IN_THE_OPEN ? bytes_that_settle(&here, node) : NULL;
    if (size)
        return after_waiting(&here, size, NULL, node);
    for (size_t i = 0; i < node->count; i++) {
        node->children[i] = rewrite(o, node->children[i], setting_of_child(node, i, setting));
        node->children[i]->facts->may_meet_open_end =
            setting & IN_THE_OPEN || (catches_failure(node, i) && effects_of_node(node->children[i]) & EFFECT_SEEK);
        note_binding(o, node, i);
    }
    o->builder = here;
    bool seeks_later = node->prim == PRIM_LAZY && node->children[0]->as.instance->effects & EFFECT_SEEK;
    bool escapes_slice = setting & IN_A_SLICE && (node->prim == PRIM_AT || seeks_later);
    if (setting & IN_THE_OPEN || escapes_slice)
        node = rewrite_in_the_open(o, node);
    return escapes_slice ? confined(&here, CONFINED_NEVER, node) : node;
}

void pass_open_end(Program *program, Goals goals) {
    OpenEnd o = {program->arena, .settings = NEW_ARRAY(program->arena, unsigned, program->instances.len)};
    VEC_EACH (i, goals)
        if (!goals.items[i].lowered->is_writer) /* which is given all of its input at once */
            reach(&o, goals.items[i].lowered, IN_THE_OPEN);
    VEC_EACH (i, o.pending)
        reach_callees(&o, o.pending.items[i]->body, o.settings[o.pending.items[i]->id]);
    VEC_EACH (i, program->instances) {
        Instance *instance = program->instances.items[i];
        o.builder = (TreeBuilder){program, .instance = instance};
        o.is_cut_to_fit = NEW_ARRAY(o.arena, bool, instance->locals.len);
        /* Whoever seeks to a part may have cut its size to fit. */
        for (size_t slot = 0; slot < instance->param_count; slot++)
            o.is_cut_to_fit[slot] = o.settings[i] & AFTER_A_SEEK;
        if (instance->body)
            instance->body = rewrite(&o, instance->body, o.settings[i]);
    }
}
