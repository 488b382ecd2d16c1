/* Patterns, turned round: a subject is changed so that it matches, or to hold what its names have become. */
#include "elab/write/writer.h"

static void find_binders(Arena *arena, const Typed *pattern, Locals *binders) {
    if (pattern->prim == PRIM_IS_BOUND)
        VEC_PUSH(arena, binders, pattern->as.local);
    for (size_t i = 0; i < (pattern->prim == PRIM_IS_EITHER ? 1 : pattern->count); i++)
        find_binders(arena, pattern->children[i], binders);
}

/* A value that matches. */
static Typed *example(Writer *w, const Typed *pattern) {
    const Type *type = pattern->type;
    Typed **parts = NEW_ARRAY(w->pass->arena, Typed *, pattern->count + 1);
    for (size_t i = 0; i < pattern->count; i++)
        parts[i] = pattern->children[i]->sort == SORT_PATTERN ? example(w, pattern->children[i])
                                                              : as_sketch(pattern->children[i]);
    switch (pattern->prim) {
    case PRIM_IS_EQUAL: return parts[0];
    case PRIM_IS_BETWEEN:
        if (w->mode.invents && type_is_integer(type)) {
            uint64_t low = parts[0]->as.literal.integer, range = parts[1]->as.literal.integer - low;
            Typed *offset = draw(w, range < 256 ? range + 1 : 256);
            return from_word(w, type, operate(w, PRIM_WRAPPING_ADD, number(w, low), offset));
        }
        return parts[0];
    case PRIM_IS_EITHER:
        if (w->mode.invents) {
            Typed *all = build_node(&w->b, PRIM_LIST, type_around(w, TYPE_SEQ, type), parts, pattern->count);
            return item_of(w, all, draw(w, pattern->count));
        }
        return parts[0];
    case PRIM_IS_TUPLE: return aggregate(w, type, parts);
    case PRIM_IS_LIST: return build_node(&w->b, PRIM_LIST, type, parts, pattern->count);
    case PRIM_IS_VARIANT: return case_value(w, type, pattern->as.index, parts[0]);
    case PRIM_IS_SOME:
    case PRIM_IS_NONE: return case_value(w, type, pattern->count, parts[0]);
    default: return zero_of(w, type);
    }
}

bool pattern_is_wild(const Typed *pattern) {
    return pattern->prim == PRIM_IS_ANY || pattern->prim == PRIM_IS_BOUND;
}

bool pattern_bounds(const Typed *pattern, uint64_t *low, uint64_t *high) {
    bool is_range = pattern->prim == PRIM_IS_EQUAL || pattern->prim == PRIM_IS_BETWEEN;
    if (!is_range || !type_in(pattern->type, SET_INTEGER) || type_in(pattern->type, SET_SIGNED) ||
        pattern->children[0]->prim != PRIM_LITERAL || typed_last(pattern)->prim != PRIM_LITERAL)
        return false;
    *low = pattern->children[0]->as.literal.integer;
    *high = typed_last(pattern)->as.literal.integer;
    return true;
}

void steer(Writer *w, const Typed *subject, const Typed *pattern) {
    if (subject->prim == PRIM_TUPLE && pattern->prim == PRIM_IS_TUPLE) {
        for (size_t i = 0; i < pattern->count; i++)
            steer(w, subject->children[i], pattern->children[i]);
        return;
    }
    if (pattern->prim == PRIM_IS_EQUAL) {
        write_node(w, subject, as_sketch(pattern->children[0]));
        return;
    }
    Rank rank = reach(w, subject);
    bool is_set = pattern->prim == PRIM_IS_BETWEEN || pattern->prim == PRIM_IS_EITHER;
    if (pattern_is_wild(pattern) || rank < (is_set ? RANK_CHOSEN : RANK_STATED))
        return;
    Typed *misses =
        if_matches(w, estimate(w, subject), as_sketch(pattern), build_bool(&w->b, false), build_bool(&w->b, true));
    Mode mode = w->mode;
    Fork fork = {.w = w};
    branch_open(&fork);
    w->mode.is_partial = true;
    write_node(w, subject, example(w, pattern));
    w->mode = mode;
    join_when(&fork, w->mode.invents && is_set ? build_bool(&w->b, true) : misses);
}

/* Whether the subject can be put together again from the names. */
static bool is_rebuildable(const Typed *pattern) {
    if (pattern->prim == PRIM_IS_VARIANT || pattern->prim == PRIM_IS_SOME)
        return pattern->count && is_rebuildable(pattern->children[0]);
    return pattern->prim == PRIM_IS_BOUND || pattern->prim == PRIM_IS_TUPLE;
}

static Typed *extract(Writer *w, const Typed *pattern, Typed *value, Local *local) {
    if (pattern->prim == PRIM_IS_BOUND)
        return bind_value(w, value);
    return bind_value(w, if_matches(w, value, as_sketch(pattern), build_use(&w->b, local), zero_of(w, local->type)));
}

Rank rank_as_argument(Writer *w, const Typed *node) {
    Rank rank = reach_for(w, node, REASON_DERIVED);
    return rank >= RANK_STATED ? rank : is_unknown(w, node) ? RANK_UNKNOWN : RANK_FIXED;
}

void declare_pattern(Writer *w, const Typed *pattern, Typed *value, Typed *old, Rank rank) {
    Locals binders = {0};
    find_binders(w->pass->arena, pattern, &binders);
    if (rank > RANK_FIXED && !is_rebuildable(pattern))
        rank = RANK_FIXED;
    VEC_EACH (i, binders) {
        WriterVariable *variable =
            declare_variable(w, binders.items[i], rank, extract(w, pattern, value, binders.items[i]));
        variable->old = old ? extract(w, pattern, old, binders.items[i]) : NULL;
    }
}

bool pattern_has_names(Writer *w, const Typed *pattern) {
    Locals binders = {0};
    find_binders(w->pass->arena, pattern, &binders);
    return binders.len > 0;
}

/* `value` is what the pattern matched, or NULL inside a payload. */
static Typed *rebuild(Writer *w, const Typed *pattern, Typed *value) {
    if (pattern->prim == PRIM_IS_BOUND)
        return variable_of(w, pattern->as.local)->value;
    if (pattern->prim == PRIM_IS_TUPLE) {
        Typed **parts = NEW_ARRAY(w->pass->arena, Typed *, pattern->count);
        for (size_t i = 0; i < pattern->count; i++)
            parts[i] = rebuild(w, pattern->children[i], value ? part_at(w, value, i) : NULL);
        return aggregate(w, pattern->type, parts);
    }
    if (!is_rebuildable(pattern))
        return value ? value : example(w, pattern);
    size_t index = pattern->prim == PRIM_IS_SOME ? 1 : pattern->as.index;
    return case_value(w, pattern->type, index, rebuild(w, pattern->children[0], NULL));
}

Typed *rebuild_pattern(Writer *w, const Typed *pattern, Typed *value, WriteReason *reason) {
    Locals binders = {0};
    find_binders(w->pass->arena, pattern, &binders);
    *reason = REASON_NONE;
    VEC_EACH (i, binders) {
        const WriterVariable *variable = variable_of(w, binders.items[i]);
        *reason = variable->reason > *reason ? variable->reason : *reason;
    }
    return *reason ? rebuild(w, pattern, value) : NULL;
}

void solve_pattern(Writer *w, const Typed *pattern, const Typed *subject, Typed *value) {
    WriteReason reason;
    Typed *rebuilt = rebuild_pattern(w, pattern, value, &reason);
    Mode mode = w->mode;
    w->mode.reason = reason;
    w->mode.is_partial = true;
    if (rebuilt)
        write_node(w, subject, rebuilt);
    w->mode = mode;
}
