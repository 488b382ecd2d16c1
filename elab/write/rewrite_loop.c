/* How an editor pairs the new items of a loop with the old. While there are more old ones left than new, one that
 * differs has been deleted. New ones that are left over at the end are appended. */
#include "elab/write/writer.h"

enum { NEXT_INDEX, NEXT_STATE, NEXT_OLD_STATE, NEXT_COUNT };

typedef struct {
    Repetition loop;
    Typed *goal, *old;
    Turn last;
} ItemPairing;

static Typed *carried_value(Writer *w, Typed *index, Typed *state, Typed *old_state) {
    Typed *unit = build_unit(&w->b);
    return build_tuple(&w->b, (Typed *[]){index, state ? state : unit, old_state ? old_state : unit}, NEXT_COUNT);
}

static Typed *is_deleted(Writer *w, const ItemPairing *pairing, const Turn *turn) {
    Typed *old_left = operate(w, PRIM_SUBTRACT, length_of(w, pairing->old), turn->old_index);
    Typed *left = operate(w, PRIM_SUBTRACT, length_of(w, pairing->goal), turn->index);
    Typed *is_kept = same(w, item_of(w, pairing->old, turn->old_index), item_of(w, pairing->goal, turn->index));
    return operate(w, PRIM_AND, operate(w, PRIM_GREATER, old_left, left),
                   operate(w, PRIM_OR, operate(w, PRIM_EQUAL, left, number(w, 0)), negation(w, is_kept)));
}

static void delete_item(Writer *w, const Typed *item) {
    if (has_trait(w, item, TRAIT_SEEKS))
        insist(w, build_bool(&w->b, false),
               message(w, "an edit cannot remove what lies at an offset: decode the file, change it and encode it"));
    Typed *start = old_here(w);
    add_statement(w, replay(w, item));
    Typed *end = old_here(w);
    put_patch(w, start, end, emitted(w));
}

/* Gives a pair: a list of the turn's result, if it has one, and what is carried to the next. */
static Typed *rewrite_turn(Writer *w, ItemPairing *pairing, Typed *old_index, Typed *carried) {
    const Repetition *loop = &pairing->loop;
    Turn *turn = &pairing->last;
    *turn = (Turn){.index = bind_value(w, part_at(w, carried, NEXT_INDEX)), .old_index = old_index};
    if (loop->start) {
        turn->state = bind_value(w, part_at(w, carried, NEXT_STATE));
        turn->old_state = bind_value(w, part_at(w, carried, NEXT_OLD_STATE));
    }
    open_turn(w, loop, turn);
    turn->old_item = loop->start ? peek_old(w, loop->item) : bind_value(w, item_of(w, pairing->old, old_index));
    Typed *old_state = loop->start ? part_at(w, turn->old_item, 0) : NULL, *state = turn->state;
    Typed *deleted = bind_value(w, is_deleted(w, pairing, turn));
    Fork fork = {.w = w};
    branch_open(&fork);
    turn->item = item_of(w, pairing->goal, turn->index);
    write_turn(w, loop, turn);
    Typed *result = turn_result(w, turn), *list = NODE(w, PRIM_LIST, type_around(w, TYPE_SEQ, result->type), result);
    Typed *next = carried_value(w, operate(w, PRIM_ADD, turn->index, number(w, 1)), turn->state, old_state);
    Typed *kept = branch_close(&fork, pair(w, list, next));
    branch_open(&fork);
    delete_item(w, loop->item);
    Typed *none = pair(w, empty_sequence(w, list->type), carried_value(w, turn->index, state, old_state));
    return join_branches(&fork, NODE(w, PRIM_IF, NULL, deleted, branch_close_neutral(&fork, none), kept));
}

static Typed *append_items(Writer *w, ItemPairing *pairing, Typed *carried) {
    Turn turn = {.index = bind_value(w, part_at(w, carried, NEXT_INDEX))};
    turn.state = pairing->loop.start ? bind_value(w, part_at(w, carried, NEXT_STATE)) : NULL;
    Typed *end = old_here(w);
    Afresh afresh = afresh_open(w, end);
    Typed *results = write_turns(w, &pairing->loop, &turn, length_of(w, pairing->goal), pairing->goal);
    afresh_close(w, &afresh);
    put_patch(w, end, end, afresh.mark);
    pairing->last.state = turn.state;
    pairing->last.reason = turn.reason > pairing->last.reason ? turn.reason : pairing->last.reason;
    return results;
}

/* A pair of the old items and the offset after the loop. */
static Typed *peek_loop(Writer *w, const Typed *node) {
    Fork fork = {.w = w};
    branch_open(&fork);
    Typed *old = bind_value(w, replay(w, node)), *both = branch_close_alone(&fork, pair(w, old, old_here(w)));
    return bind_value(w, NODE(w, PRIM_PEEK, both->type, both));
}

static Typed *rewrite_items(Writer *w, const Typed *node, Typed *goal) {
    ItemPairing pairing = {.loop = repetition_of(node)};
    Repetition *loop = &pairing.loop;
    Typed *original = peek_loop(w, node);
    pairing.old = bind_value(w, part_at(w, original, 0));
    pairing.goal = goal ? goal : pairing.old;
    solve_count(w, loop, length_of(w, pairing.goal));
    open_loop_over(w, loop);
    Typed *state = loop->start ? estimate(w, loop->start) : NULL;
    Typed *first = carried_value(w, number(w, 0), state, loop->start ? bind_value(w, replay(w, loop->start)) : NULL);
    Turns turns = turns_open(w, node, first);
    Typed *old_index = fresh(w, base_type(w, BASE_U64)), *turn = rewrite_turn(w, &pairing, old_index, turns.carried);
    Typed *lists =
        turns_over(&turns, old_index, indices(w, length_of(w, pairing.old)), part_at(w, turn, 0), part_at(w, turn, 1));
    Typed *added = append_items(w, &pairing, turns.carried);
    DO(w, PRIM_SKIP, operate(w, PRIM_SUBTRACT, part_at(w, original, 1), old_here(w)));
    solve_end(w, node, pairing.last.state,
              loop->start ? bind_value(w, part_at(w, turns.carried, NEXT_OLD_STATE)) : NULL);
    Typed *results = operate(w, PRIM_APPEND, NODE(w, PRIM_CONCAT, added->type, lists), added);
    return finish_items(w, loop, &pairing.last, bind_value(w, results));
}

/* A byte that changes may come to need an escape. So they are all written afresh, if that leaves the others alone. */
static Typed *rewrite_escaped(Writer *w, const Typed *node, Typed *goal) {
    Typed *original = peek_original(w, node), *old = bind_value(w, part_at(w, original, 0));
    Typed *is_usual = operate(w, PRIM_EQUAL, canonical_bytes(w, node, old, write_node), part_at(w, original, 1));
    Fork fork = {.w = w};
    branch_open(&fork);
    Typed *whole = branch_close(&fork, replace_if_changed(w, node, goal));
    branch_open(&fork);
    return join_branches(&fork,
                         NODE(w, PRIM_IF, NULL, is_usual, whole, branch_close(&fork, rewrite_items(w, node, goal))));
}

Typed *rewrite_loop(Writer *w, const Typed *node, Typed *goal) {
    const Typed *item = repetition_of(node).item;
    bool is_placed = has_trait(w, node, TRAIT_POS | TRAIT_SEEKS);
    if (item->prim == PRIM_U8 || (!goal && !is_placed))
        return replace_if_changed(w, node, goal);
    bool has_escapes = type_is_bytes(node->type) && !is_placed && !width_is_fixed(item->facts->width);
    return (has_escapes ? rewrite_escaped : rewrite_items)(w, node, goal);
}
