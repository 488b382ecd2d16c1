/* While more input may come, the end of the buffer must decide nothing. A read that meets it stops the decode by
 * itself. This pass puts an AWAIT before each node that would draw some other conclusion from it, and marks the slices,
 * inside which the end is known. A node that only ever runs inside one is left as it is. */
#include "elab/analysis/effects.h"
#include "elab/analysis/traits.h"
#include "elab/passes/each.h"
#include "elab/passes/sizes.h"

/* Where a node may run: against the end of the input, or in a slice of the input. In a `stream` or a `decode` it is
 * neither. In a slice that hands over elements before its end has come, it is both. A slice or a stream whose size
 * is CUT_TO_FIT may end where the input ends early. */
enum { IN_THE_OPEN = 1, IN_A_SLICE = 2, CUT_TO_FIT = 4 };

enum { MOST_CALLS_FOLLOWED = 4 };

typedef struct {
    Arena *arena;
    unsigned *settings; /* by instance id */
    Instances pending;
    Map unsettled; /* from a guard to what `unsettled_guard` made of it */
    TreeBuilder builder;
    Sizes sizes;
    Map stated; /* from a `min(n, remaining)`, or a Local that holds one, to the `n` */
} OpenEnd;

static unsigned setting_of_child(const OpenEnd *o, const Typed *node, size_t i, unsigned setting) {
    if (i + 1 < node->count)
        return setting;
    switch (node->prim) {
    case PRIM_DECODE:
    case PRIM_LAZY: return 0;
    case PRIM_AT: return setting & (IN_THE_OPEN | IN_A_SLICE) ? IN_THE_OPEN : setting;
    case PRIM_SLICE:
    case PRIM_STREAM:
        if (may_end_step(node))
            return IN_THE_OPEN | IN_A_SLICE;
        bool may_be_cut = setting & (IN_THE_OPEN | CUT_TO_FIT) && comes_from_remaining(&o->sizes, node->children[0]);
        return (node->prim == PRIM_SLICE && setting ? IN_A_SLICE : 0) | (may_be_cut ? CUT_TO_FIT : 0);
    default: return setting;
    }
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
        reach_callees(o, node->children[i], setting_of_child(o, node, i, setting));
}

/* ---- Waiting ---- */

typedef struct {
    const Guard *guard;
    uint64_t depth; /* the most bytes that it looks at */
    bool has_end;   /* the end of the input may select a branch */
} Unsettled;

/* The same test, but one that the end of the input never satisfies. */
static const Unsettled *unsettled_guard(OpenEnd *o, const Guard *guard) {
    Unsettled *made = map_get(&o->unsettled, guard);
    if (made)
        return made;
    map_put(o->arena, &o->unsettled, guard, made = NEW(o->arena, Unsettled));
    *made = (Unsettled){guard, !guard->settled, !guard->settled && guard->branch != GUARD_NO_BRANCH};
    GuardEdge *edges = NEW_ARRAY(o->arena, GuardEdge, guard->count);
    for (size_t i = 0; i < guard->count; i++) {
        const Unsettled *next = unsettled_guard(o, guard->edges[i].next);
        edges[i] = (GuardEdge){guard->edges[i].low, guard->edges[i].high, next->guard};
        made->depth = next->depth >= made->depth ? next->depth + 1 : made->depth;
        made->has_end |= next->has_end;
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

/* Whether, within its first `bits`, a node may ask for bytes that lie beyond the next that it takes. */
static bool asks_ahead(const Typed *node, uint64_t bits, unsigned calls_left) {
    Prim prim = node->prim;
    if (prim == PRIM_SLICE || prim == PRIM_STREAM || prim == PRIM_NEED_ITEMS || prim == PRIM_PEEK || prim == PRIM_NOT ||
        prim == PRIM_AT)
        return true;
    if (prim == PRIM_CALL && node->as.instance->kind == INSTANCE_FORMAT)
        return calls_left == 0 || asks_ahead(node->as.instance->body, bits, calls_left - 1);
    for (size_t i = 0; i < node->count && bits > 0; i++) {
        if (asks_ahead(node->children[i], bits, calls_left))
            return true;
        uint64_t passed = i < typed_first_branch(node) ? node->children[i]->facts->width.least : 0;
        bits -= passed < bits ? passed : bits;
    }
    return false;
}

/* In `remaining > n`, `min(n, remaining)` and their kin, the index of the `n`; else the node's count. */
static size_t compared_with_remaining(const Typed *node) {
    if (!(prim_row(node->prim)->flags & RULE_COMPARES) && node->prim != PRIM_MIN)
        return node->count;
    return node->children[0]->prim == PRIM_REMAINING ? 1 : node->children[1]->prim == PRIM_REMAINING ? 0 : node->count;
}

/* Waits for no more bytes than settle the matter. */
static Typed *after_enough(TreeBuilder *b, Typed *node, size_t index) {
    Typed *number = node->children[index];
    const Type *u64 = number->type;
    Local *held = number->prim == PRIM_LITERAL || number->prim == PRIM_LOCAL ? NULL : build_local(b, "size", u64);
    node->children[index] = held ? build_use(b, held) : number;
    Typed *size = tree_copy(b, node->children[index], &(Map){0});
    Prim at_least = index ? PRIM_AT_LEAST : PRIM_AT_MOST, fewer = index ? PRIM_LESS : PRIM_GREATER;
    if (node->prim != PRIM_MIN && node->prim != at_least && node->prim != fewer)
        size = size->prim == PRIM_LITERAL && size->as.literal.integer < UINT64_MAX
                   ? build_u64(b, size->as.literal.integer + 1)
                   : BUILD(b, PRIM_WRAPPING_ADD, u64, BUILD(b, PRIM_MIN, u64, size, build_u64(b, UINT64_MAX - 1)),
                           build_u64(b, 1));
    Typed *waited = after_waiting(b, size, NULL, node);
    return held ? standing_for(node, build_let(b, held, number, waited)) : waited;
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

static bool is_plain(const Typed *node) {
    bool passes_on = node->prim == PRIM_PROJECT || node->prim == PRIM_CONVERT;
    return passes_on ? is_plain(node->children[0]) : node->prim == PRIM_LOCAL || node->prim == PRIM_LITERAL;
}

/* If a size is `min(n, remaining)`, the `n`, as far as that may be worked out again; else NULL. */
static Typed *stated_size(const OpenEnd *o, const Typed *size) {
    size = size->prim == PRIM_YIELD ? size->children[0] : size;
    if (size->prim == PRIM_LOCAL)
        return map_get(&o->stated, size->as.local);
    size_t index = size->prim == PRIM_MIN ? compared_with_remaining(size) : size->count;
    return index < size->count && is_plain(size->children[index]) ? size->children[index] : NULL;
}

static void note_stated_size(OpenEnd *o, const Typed *node) {
    bool is_let = node->prim == PRIM_LET && node->children[0]->prim == PRIM_IS_BOUND;
    Typed *stated = is_let || node->prim == PRIM_FIELD ? stated_size(o, node->children[is_let]) : NULL;
    if (stated)
        map_put(o->arena, &o->stated, is_let ? node->children[0]->as.local : node->as.field.local, stated);
}

/* What meets the end of a slice that was cut down to what the input holds says that the input ends early. */
static void confine_body(OpenEnd *o, Typed *slice, const Typed *stated, bool may_be_cut) {
    TreeBuilder *b = &o->builder;
    Typed *body = slice->children[1];
    Typed *size = stated ? tree_copy(b, stated, &(Map){0}) : NULL;
    if (may_meet_its_end(body))
        slice->children[1] = size ? standing_for(body, BUILD(b, PRIM_LIMITED, body->type, size, body))
                                  : confined(b, may_be_cut ? CONFINED_IF_OPEN : CONFINED_ALWAYS, body);
}

/* A slice that hands over elements need not wait to learn how much of it there will be. */
static void state_size(TreeBuilder *b, Typed *slice, bool may_be_cut) {
    Typed *size = slice->children[0];
    size_t index = size->prim == PRIM_MIN ? compared_with_remaining(size) : size->count;
    bool is_bound = size->prim == PRIM_REMAINING || index < size->count;
    slice->as.size_kind = is_bound ? SIZE_AT_MOST : may_be_cut ? SIZE_MAY_BE_CUT : SIZE_EXACT;
    if (is_bound)
        slice->children[0] = size->count ? size->children[index] : build_u64(b, UINT64_MAX);
}

/* ---- Any node ---- */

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
    case PRIM_FIRST:
    case PRIM_NOT:
    case PRIM_SEARCH: /* What is tried must not wait for many bytes, if its guard could rule it out sooner. */
        for (size_t i = 0; i < node->count; i++) {
            Typed **tried = &node->children[i];
            const Guard *guard = catches_failure(node, i) ? (*tried)->facts->guard : NULL;
            if (guard && asks_ahead(*tried, 8 * unsettled_guard(o, guard)->depth, MOST_CALLS_FOLLOWED)) {
                *tried = after_guard(o, guard, *tried);
                (*tried)->facts->may_meet_open_end = true;
            }
        }
        return node;
    case PRIM_ONLY_ZEROS: { /* Any other byte settles it. */
        const Type *u64 = build_base(b, BASE_U64);
        Typed *one_more = BUILD(b, PRIM_WRAPPING_ADD, u64, build_leaf(b, PRIM_REMAINING, u64), build_u64(b, 1));
        return test_both(b, node, after_waiting(b, one_more, NULL, build_bool(b, true)));
    }
    default: return node;
    }
}

static Typed *rewrite(OpenEnd *o, Typed *node, unsigned setting) {
    if (!setting)
        return node;
    TreeBuilder here = builder_at(&o->builder, node);
    size_t number = setting & IN_THE_OPEN ? compared_with_remaining(node) : node->count;
    if (number < node->count) {
        node->children[number] = rewrite(o, node->children[number], setting);
        return after_enough(&here, node, number);
    }
    bool is_streamed = node->prim == PRIM_SLICE && may_end_step(node);
    bool confines =
        setting & (IN_THE_OPEN | CUT_TO_FIT) && !is_streamed && (node->prim == PRIM_SLICE || node->prim == PRIM_STREAM);
    bool may_be_cut = confines && comes_from_remaining(&o->sizes, node->children[0]);
    const Typed *stated = may_be_cut ? stated_size(o, node->children[0]) : NULL;
    if (is_streamed)
        state_size(&here, node, comes_from_remaining(&o->sizes, node->children[0]));
    note_stated_size(o, node);
    for (size_t i = 0; i < node->count; i++) {
        node->children[i] = rewrite(o, node->children[i], setting_of_child(o, node, i, setting));
        node->children[i]->facts->may_meet_open_end =
            setting & IN_THE_OPEN ||
            (setting & IN_A_SLICE && catches_failure(node, i) && effects_of_node(node->children[i]) & EFFECT_SEEK);
    }
    o->builder = here;
    if (confines)
        confine_body(o, node, stated, may_be_cut);
    bool seeks_later = node->prim == PRIM_LAZY && node->children[0]->as.instance->effects & EFFECT_SEEK;
    bool escapes_slice = setting & IN_A_SLICE && (node->prim == PRIM_AT || seeks_later);
    if (setting & IN_THE_OPEN || escapes_slice)
        node = rewrite_in_the_open(o, node);
    return escapes_slice ? confined(&here, CONFINED_NEVER, node) : node;
}

void pass_open_end(Program *program, Goals goals) {
    OpenEnd o = {program->arena, .settings = NEW_ARRAY(program->arena, unsigned, program->instances.len),
                 .sizes = sizes_find(program)};
    VEC_EACH (i, goals)
        if (!goals.items[i].lowered->is_writer) /* which is given all of its input at once */
            reach(&o, goals.items[i].lowered, IN_THE_OPEN);
    VEC_EACH (i, o.pending)
        reach_callees(&o, o.pending.items[i]->body, o.settings[o.pending.items[i]->id]);
    VEC_EACH (i, program->instances) {
        Instance *instance = program->instances.items[i];
        o.builder = (TreeBuilder){program, .instance = instance};
        if (instance->body)
            instance->body = rewrite(&o, instance->body, o.settings[i]);
    }
}
