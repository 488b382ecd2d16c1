/* Finds the inverse of a node. */
#include "elab/syntax/load.h"
#include "elab/write/writer.h"

typedef struct {
    Inverse *inverse, *edits;
    unsigned through;
} InverseRow;

static const InverseRow rows[PRIM_COUNT] = {
#define INVERSE(id, name, ...) [PRIM_##id] = {.inverse = write_##name, __VA_ARGS__},
#include "elab/write/inverses.def"
};

bool solves_through(const Typed *node, size_t index) {
    return rows[node->prim].through >> (index < 31 ? index : 31) & 1;
}

bool writes_a_number(const Typed *node) {
    Inverse *inverse = rows[node->prim].inverse;
    return (inverse == write_number && node->prim != PRIM_FLAG) || inverse == write_varint;
}

Typed *step_goal(Writer *w, const Type *type, Typed *item) {
    const Type *state = type->parts[0].type;
    return pair(w, NODE(w, PRIM_HOLE, state, zero_of(w, state)), item);
}

bool is_step_goal(const Typed *goal) {
    return goal->prim == PRIM_TUPLE && goal->count == 2 && goal->children[0]->prim == PRIM_HOLE;
}

static Typed *write_kaitai(Writer *w, const Typed *node, Typed *goal) {
    (void)goal;
    return unwritable_format(
        w, node,
        "a Kaitai Struct spec does not say which of its fields are checksums or offsets, so they could be left stale");
}

static Inverse *inverse_of_owner(Writer *w, const Typed *node) {
    const InverseRow *row = &rows[node->prim];
    w->mode.reason = REASON_VALUE;
    w->mode.is_partial = false;
    if (node->span.source && path_is_ksy(node->span.source->path))
        return write_kaitai;
    if (w->mode.rewrites && !row->inverse)
        return replace_if_changed;
    return w->mode.rewrites && row->edits ? row->edits : row->inverse;
}

static Inverse *inverse_of(Writer *w, const Typed *node, const Typed *goal) {
    if (has_trait(w, node, TRAIT_OWNS))
        return inverse_of_owner(w, node);
    if (!goal)
        return node->sort == SORT_EXPR ? NULL : rows[node->prim].inverse;
    bool has_parts = node->prim == PRIM_TUPLE || node->prim == PRIM_BLOCK || node->prim == PRIM_VARIANT ||
                     node->prim == PRIM_SOME || node->prim == PRIM_FAIL;
    bool may_change = has_parts || is_step_goal(goal) || node->sort == SORT_FORMAT || reach(w, node) >= RANK_STATED;
    return may_change ? rows[node->prim].inverse : NULL;
}

Typed *write_node(Writer *w, const Typed *node, Typed *goal) {
    if (goal && goal->prim == PRIM_HOLE)
        goal = NULL;
    if (!goal && w->is_early)
        return zero_of(w, node->type);
    Span span = w->b.span;
    Mode mode = w->mode;
    w->b.span = node->span;
    goal = goal ? bind_value(w, goal) : NULL;
    bool is_checked = mode.proves && trust_of(w, node) == TRUST_NONE;
    Typed *start = is_checked && has_trait(w, node, TRAIT_OWNS) ? emitted(w) : NULL;
    w->mode.proves &= !is_checked;
    Inverse *inverse = inverse_of(w, node, goal);
    Typed *value = (inverse ? inverse : write_unsolved)(w, node, goal);
    if (is_checked)
        check_written(w, node, start, goal);
    value = goal && !is_step_goal(goal) && !is_reworked(w, node->type) ? goal : bind_value(w, value);
    w->mode = mode;
    w->b.span = span;
    return value;
}
