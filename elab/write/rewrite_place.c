/* How an editor keeps sizes, padding and offsets right as bytes move. */
#include "elab/write/writer.h"

static Typed *word_op(Writer *w, Prim prim, Typed *left, uint64_t right) {
    return operate(w, prim, left, number(w, right));
}

/* Where the last round put the byte at an offset in the original file. */
static Typed *moved_to(Writer *w, Typed *offset) {
    Typed *moves = state_of(w, STATE_MOVES), *all = pair(w, number(w, 0), length_of(w, moves));
    Typed *range = fresh(w, all->type), *low = part_at(w, range, 0), *high = part_at(w, range, 1);
    Typed *middle = word_op(w, PRIM_DIVIDE, operate(w, PRIM_ADD, low, high), 2);
    offset = bind_value(w, offset);
    Typed *is_before = operate(w, PRIM_AT_MOST, part_at(w, item_of(w, moves, middle), 0), offset);
    Typed *half = build_if(&w->b, is_before, pair(w, word_op(w, PRIM_ADD, middle, 1), high), pair(w, low, middle));
    Typed *goes_on = lambda(w, range, NULL, operate(w, PRIM_LESS, low, high));
    Typed *count = bind_value(
        w, part_at(w, bind_value(w, NODE(w, PRIM_LOOP, all->type, all, goes_on, lambda(w, range, NULL, half))), 0));
    Typed *shift = build_if(&w->b, word_op(w, PRIM_EQUAL, count, 0), number(w, 0),
                            part_at(w, item_of(w, moves, word_op(w, PRIM_SUBTRACT, count, 1)), 1));
    return bind_value(w, operate(w, PRIM_WRAPPING_ADD, offset, shift));
}

/* The same, in the current stream. */
static Typed *new_offset(Writer *w, Typed *offset) {
    Typed *base = state_of(w, STATE_BASE);
    Typed *start = build_if(&w->b, word_op(w, PRIM_EQUAL, base, 0), base, moved_to(w, base));
    return bind_value(w, operate(w, PRIM_WRAPPING_SUB, moved_to(w, operate(w, PRIM_ADD, base, offset)), start));
}

/* Makes padding of `size` bytes, which starts here, into `wanted` bytes. What is left of it stays as it is. */
static void resize_padding(Writer *w, Typed *start, Typed *size, Typed *wanted) {
    Typed *common = bind_value(w, operate(w, PRIM_MIN, size, wanted));
    Fork fork = {.w = w};
    branch_open(&fork);
    Typed *mark = emitted(w);
    put_zeros(w, operate(w, PRIM_SUBTRACT, wanted, common));
    put_patch(w, start, bind_value(w, operate(w, PRIM_ADD, start, operate(w, PRIM_SUBTRACT, size, common))), mark);
    join_when(&fork, operate(w, PRIM_NOT_EQUAL, size, wanted));
}

static Typed *rewrite_padding(Writer *w, const Typed *node, Typed *goal, Typed *wanted) {
    Typed *start = old_here(w);
    add_statement(w, replay(w, node));
    resize_padding(w, start, bind_value(w, operate(w, PRIM_SUBTRACT, old_here(w), start)), wanted);
    return goal ? goal : build_unit(&w->b);
}

Typed *rewrite_align(Writer *w, const Typed *node, Typed *goal) {
    return rewrite_padding(w, node, goal, padding_for(w, offset_here(w), node->children[0]));
}

Typed *rewrite_skip(Writer *w, const Typed *node, Typed *goal) {
    const Typed *size = node->children[0];
    if (is_unknown(w, size))
        return replace_if_changed(w, node, goal);
    return rewrite_padding(w, node, goal, bind_value(w, evaluate(w, size)));
}

typedef struct {
    const Typed *node;
    Typed *old_size;
    Typed *offset;     /* at which it now starts */
    Typed *whole_size; /* as the last round left it, if parts that it holds may have grown; else NULL */
} Slice;

/* The cursor stands after the body, which has taken this much. Returns the new size. */
static Typed *resize_slice(Writer *w, const Slice *slice, Typed *taken) {
    const Typed *size = slice->node->children[0];
    Typed *start = old_here(w), *slack = bind_value(w, build_leaf(&w->b, PRIM_REMAINING, taken->type));
    Typed *natural = bind_value(w, operate(w, PRIM_WRAPPING_ADD, taken, slack)), *place = w->place;
    Typed *wanted = slice->whole_size ? slice->whole_size : natural;
    w->place = slice->offset;
    Typed *is_same = operate(w, PRIM_AND, is_size_unmoved(w, size, slice->old_size), is_unchanged(w, size, NULL, NULL));
    is_same = operate(w, PRIM_AND, operate(w, PRIM_EQUAL, wanted, slice->old_size), is_same);
    Fork fork = {.w = w};
    branch_open(&fork);
    Typed *kept = branch_close_neutral(&fork, wanted);
    branch_open(&fork);
    Typed *total = fit_slice(w, size, slice->whole_size ? number(w, 0) : taken, wanted);
    w->place = place;
    if (total != wanted)
        resize_padding(w, start, slack,
                       bind_value(w, operate(w, PRIM_SUBTRACT, operate(w, PRIM_ADD, total, slack), wanted)));
    return join_branches(&fork, NODE(w, PRIM_IF, NULL, is_same, kept, branch_close(&fork, total)));
}

Typed *rewrite_confined(Writer *w, const Typed *node, Typed *goal) {
    const Typed *size = node->children[0], *body = node->children[1];
    Typed *start = old_here(w), *base = state_of(w, STATE_BASE), *stream = state_of(w, STATE_START);
    Typed *drift = state_of(w, STATE_DRIFT);
    Slice slice = {node, bind_value(w, replay(w, size)), offset_here(w), NULL};
    bool holds_parts = has_trait(w, body->prim == PRIM_LAZY ? body->children[0] : body, TRAIT_SEEKS);
    if (holds_parts && reach_for(w, size, REASON_DERIVED) >= RANK_STATED)
        slice.whole_size =
            bind_value(w, operate(w, PRIM_WRAPPING_SUB, new_offset(w, operate(w, PRIM_ADD, start, slice.old_size)),
                                  new_offset(w, start)));
    Fork fork = {.w = w};
    branch_open(&fork);
    if (node->prim == PRIM_STREAM) {
        set_state(w, STATE_BASE, operate(w, PRIM_ADD, base, start));
        set_state(w, STATE_START, operate(w, PRIM_WRAPPING_ADD, stream, slice.offset));
        set_state(w, STATE_DRIFT, number(w, 0));
    }
    w->enclosed = body;
    Typed *value = write_node(w, body, goal), *end = offset_here(w);
    Typed *total = resize_slice(
        w, &slice, node->prim == PRIM_STREAM ? end : bind_value(w, operate(w, PRIM_WRAPPING_SUB, end, slice.offset)));
    set_state(w, STATE_DRIFT,
              operate(w, PRIM_WRAPPING_ADD, drift, operate(w, PRIM_WRAPPING_SUB, total, slice.old_size)));
    restore_state(w, STATE_BASE, base);
    restore_state(w, STATE_START, stream);
    return join_branches(&fork, NODE(w, node->prim, NULL, slice.old_size, branch_close(&fork, value)));
}

/* Where `search_back` found its body. */
static Typed *place_found(Writer *w, const Typed *node) {
    Fork fork = {.w = w};
    Typed *window = bind_value(w, replay(w, node->children[0]));
    branch_open(&fork);
    Typed *start = old_here(w);
    add_statement(w, replay(w, node->children[1]));
    return bind_value(w, NODE(w, PRIM_SEARCH_BACK, start->type, window, branch_close_alone(&fork, start)));
}

static Typed *follow_offset(Writer *w, const Typed *offset, Typed *goal) {
    if (reach_for(w, offset, REASON_DERIVED) >= RANK_STATED)
        solve(w, offset, goal, REASON_DERIVED);
    else
        insist(w, build_bool(&w->b, false),
               message(w, "this edit would move what lies at `%s`, which cannot be changed to follow it",
                       source_of(w, offset)));
    return goal;
}

Typed *rewrite_at(Writer *w, const Typed *node, Typed *goal) {
    const Typed *offset = node->prim == PRIM_AT ? node->children[0] : NULL;
    Typed *start = offset ? bind_value(w, replay(w, offset)) : place_found(w, node), *moved = new_offset(w, start);
    Typed *drift = state_of(w, STATE_DRIFT), *part = state_of(w, STATE_PART);
    if (offset && !is_unknown(w, offset))
        solve_unless_so(w, offset, moved, follow_offset);
    Fork fork = {.w = w};
    branch_open(&fork);
    set_state(w, STATE_DRIFT, operate(w, PRIM_WRAPPING_SUB, moved, start));
    set_state(w, STATE_PART, operate(w, PRIM_ADD, state_of(w, STATE_BASE), start));
    w->enclosed = node->children[1];
    Typed *value = write_node(w, node->children[1], goal);
    restore_state(w, STATE_DRIFT, drift);
    restore_state(w, STATE_PART, part);
    return join_branches(&fork, NODE(w, PRIM_AT, NULL, start, branch_close(&fork, value)));
}
