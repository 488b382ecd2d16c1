/* The inverses of the loops. Each writes its items in turn, and solves its count for their number. */
#include <inttypes.h>

#include "elab/write/writer.h"

enum { MOST_INVENTED_TURNS = 64 };

Repetition repetition_of(const Typed *node) {
    Typed *const *children = node->children;
    switch (node->prim) {
    case PRIM_REPLICATE: return (Repetition){node, children[0], .count = children[1]};
    case PRIM_REPEAT_UNTIL: return (Repetition){.node = node, .item = children[0]};
    case PRIM_UNFOLD: return (Repetition){node, children[2]->children[0], .start = children[0]};
    case PRIM_SCAN: return (Repetition){node, children[2]->children[0], .source = children[0], .start = children[1]};
    case PRIM_FOR: return (Repetition){node, children[2], .source = children[1]};
    default: return (Repetition){.node = node, .item = typed_last(node)};
    }
}

static bool is_range(const Typed *node) {
    return node->prim == PRIM_RANGE || node->prim == PRIM_RANGE_INCLUSIVE;
}

static Typed *element_pattern(Writer *w, const Repetition *loop) {
    const Typed *node = loop->node;
    return node->prim == PRIM_FOR ? node->children[0] : build_binder(&w->b, typed_last(node)->as.locals.items[1]);
}

void solve_end(Writer *w, const Typed *node, Typed *state, Typed *old_state) {
    const Typed *equation = end_of_loop(w, node, state != NULL);
    if (equation && state)
        declare_variable(w, node->children[1]->as.locals.items[0], RANK_FIXED, state)->old = old_state;
    if (equation)
        uphold_if_possible(w, equation);
}

void solve_count(Writer *w, Repetition *loop, Typed *count) {
    const Typed *range = loop->source;
    uint64_t fixed;
    loop->flagged = ends_by_a_flag(w, loop->node) ? bind_value(w, count) : NULL;
    if (loop->count && is_constant(loop->count, &fixed)) {
        insist(w, operate(w, PRIM_EQUAL, count, number(w, fixed)),
               message(w, "expected %" PRIu64 " item%s", fixed, fixed == 1 ? "" : "s"));
    } else if (loop->count) {
        solve(w, loop->count, count, REASON_DERIVED);
    } else if (range && is_range(range) && reach_for(w, range->children[1], REASON_DERIVED) >= RANK_STATED) {
        Typed *from = evaluate(w, range->children[0]), *to = operate(w, PRIM_ADD, from, cast_to(w, from->type, count));
        solve(w, range->children[1], operate(w, PRIM_SUBTRACT, to, literal(w, to->type, range->prim != PRIM_RANGE)),
              REASON_DERIVED);
    }
}

void open_loop_over(Writer *w, Repetition *loop) {
    if (!loop->source)
        return;
    loop->elements = estimate(w, loop->source);
    loop->old_elements = w->mode.rewrites ? bind_value(w, replay(w, loop->source)) : NULL;
    loop->rank = rank_as_argument(w, loop->source);
}

void open_turn(Writer *w, const Repetition *loop, Turn *turn) {
    w->mode.is_choosing = false;
    if (loop->start)
        declare_variable(w, typed_last(loop->node)->as.locals.items[0], RANK_FIXED, turn->state)->old = turn->old_state;
    if (!loop->source)
        return;
    Typed *is_there = operate(w, PRIM_LESS, turn->index, length_of(w, loop->elements));
    Typed *element = item_of(w, loop->elements, turn->index);
    turn->element = bind_value(w, build_if(&w->b, is_there, element, zero_of(w, element->type)));
    Typed *old = turn->old_index ? bind_value(w, item_of(w, loop->old_elements, turn->old_index)) : NULL;
    declare_pattern(w, element_pattern(w, loop), turn->element, old, loop->rank);
}

static Typed *with_last_flag(Writer *w, const Repetition *loop, Typed *item, Typed *index) {
    const Typed *test = loop->node->children[1];
    WriterVariable *variable = declare_variable(w, test->as.locals.items[0], RANK_STATED, item);
    Typed *is_last = operate(w, PRIM_EQUAL, operate(w, PRIM_ADD, index, number(w, 1)), loop->flagged);
    Span span = w->b.span;
    w->b.span = test->span;
    solve(w, test->children[0], is_last, REASON_FLAG);
    w->b.span = span;
    return variable->value;
}

void write_turn(Writer *w, const Repetition *loop, Turn *turn) {
    Typed *goal = turn->item ? bind_value(w, turn->item) : NULL;
    goal = goal && loop->flagged ? with_last_flag(w, loop, goal, turn->index) : goal;
    goal = goal && loop->start ? step_goal(w, loop->item->type, goal) : goal;
    Typed *value =
        turn->old_item ? rewrite_node(w, loop->item, goal, turn->old_item, NULL) : write_node(w, loop->item, goal);
    turn->state = loop->start ? part_at(w, value, 0) : NULL;
    turn->item = loop->start ? part_at(w, value, 1) : value;
    Typed *rebuilt = loop->source ? rebuild_pattern(w, element_pattern(w, loop), turn->element, &turn->reason) : NULL;
    turn->element = rebuilt ? rebuilt : turn->element;
}

Typed *turn_result(Writer *w, const Turn *turn) {
    return turn->element ? pair(w, turn->item, turn->element) : turn->item;
}

Typed *write_turns(Writer *w, const Repetition *loop, Turn *first, Typed *count, Typed *goal) {
    Typed *each = NODE(w, PRIM_RANGE, type_around(w, TYPE_SEQ, count->type), first->index, count);
    bool is_plain = goal && !loop->source && !loop->flagged && first->index->prim == PRIM_LITERAL;
    Mode mode = w->mode;
    Turns turns = turns_open(w, loop->node, first->state);
    Typed *name = fresh(w, is_plain ? type_item(goal->type) : count->type);
    *first = (Turn){.index = name, .state = loop->start ? turns.carried : NULL};
    first->item = is_plain ? name : goal ? item_of(w, goal, name) : NULL;
    open_turn(w, loop, first);
    write_turn(w, loop, first);
    w->mode = mode;
    bool is_wanted = !is_plain || is_reworked(w, goal->type);
    Typed *results =
        turns_over(&turns, name, is_plain ? goal : each, is_wanted ? turn_result(w, first) : NULL, first->state);
    first->state = loop->start ? turns.carried : NULL;
    return results;
}

static Typed *column(Writer *w, Typed *rows, size_t index) {
    Typed *row = fresh(w, type_item(rows->type));
    return bind_value(w, for_each(w, row, rows, part_at(w, row, index)));
}

Typed *finish_items(Writer *w, const Repetition *loop, const Turn *last, Typed *results) {
    if (!loop->source)
        return results;
    if (last->reason)
        solve(w, loop->source, column(w, results, 1), last->reason);
    else if (loop->rank != RANK_UNKNOWN)
        insist(w, operate(w, PRIM_EQUAL, length_of(w, results), length_of(w, loop->elements)),
               message(w, "expected an item for each element of `%s`", source_of(w, loop->source)));
    return column(w, results, 0);
}

/* ---- With no goal ---- */

static Typed *count_to_make(Writer *w, const Repetition *loop) {
    const Typed *node = loop->node;
    if (loop->source)
        return length_of(w, estimate(w, loop->source));
    if (loop->count)
        return w->mode.invents ? draw_count(w, loop->count) : evaluate(w, loop->count);
    Typed *count = w->mode.invents ? draw_count(w, NULL) : number(w, 0);
    if (node->prim == PRIM_REPEAT_BETWEEN)
        return operate(w, PRIM_MIN, operate(w, PRIM_ADD, count, evaluate(w, node->children[0])),
                       evaluate(w, node->children[1]));
    return node->prim == PRIM_REPEAT1 ? operate(w, PRIM_MAX, count, number(w, 1)) : count;
}

static Typed *apply_lambda(Writer *w, const Typed *function, Typed *argument) {
    declare_variable(w, function->as.locals.items[0], RANK_FIXED, bind_value(w, argument));
    return bind_value(w, evaluate(w, function->children[0]));
}

/* For the loops that their items or their state end. One that ends by what comes after it may end anywhere. */
static Typed *make_until_done(Writer *w, const Repetition *loop, Typed *state) {
    const Typed *test = loop->node->children[1];
    Typed *goes_on = state ? apply_lambda(w, test, state) : build_bool(&w->b, true);
    Typed *first = pair(w, goes_on, pair(w, number(w, 0), state ? state : build_unit(&w->b)));
    Mode mode = w->mode;
    Turns turns = turns_open(w, loop->node, first);
    Typed *turn_count = part_at(w, part_at(w, turns.carried, 1), 0);
    Turn turn = {.state = state ? bind_value(w, part_at(w, part_at(w, turns.carried, 1), 1)) : NULL};
    insist(w, operate(w, PRIM_LESS, turn_count, number(w, MOST_INVENTED_TURNS)), message(w, "this loop does not end"));
    open_turn(w, loop, &turn);
    write_turn(w, loop, &turn);
    goes_on = state ? apply_lambda(w, test, turn.state) : negation(w, apply_lambda(w, test, turn.item));
    if (has_trait(w, loop->item, TRAIT_FUTURE))
        goes_on = operate(w, PRIM_AND, goes_on,
                          operate(w, PRIM_GREATER, mode.invents ? draw(w, 5) : number(w, 0), number(w, 0)));
    w->mode = mode;
    Typed *next = pair(w, operate(w, PRIM_ADD, turn_count, number(w, 1)), state ? turn.state : build_unit(&w->b));
    return turns_while(&turns, turn.item, pair(w, goes_on, next));
}

/* The field that a format reads first, if that is plain. */
static const Typed *leading_field(const Typed *node) {
    if (node->prim == PRIM_CALL && node->as.instance->body && !node->as.instance->is_recursive)
        return leading_field(node->as.instance->body);
    if (node->prim == PRIM_CALL && node->as.instance->body)
        node = node->as.instance->body;
    return node->prim == PRIM_BLOCK && node->count > 0 && node->children[0]->prim == PRIM_FIELD ? node->children[0]
                                                                                                : NULL;
}

/* How many zeros it is, or 0 if it is anything else. */
static uint64_t zeros_in(const Typed *node) {
    if (node->prim == PRIM_BYTE_SET)
        return node->as.range.high == 0;
    uint64_t size = node->prim == PRIM_MAGIC ? node->as.literal.size : 0;
    for (uint64_t i = 0; i < size; i++)
        if (node->as.literal.data[i])
            return 0;
    return size;
}

/* A free field is otherwise zeros, which must not be taken for the end of the list. */
static void keep_from_terminator(Writer *w, const Typed *terminator, const Typed *item) {
    const Typed *field = leading_field(item);
    uint64_t zeros = zeros_in(terminator);
    if (!field || !zeros || !writes_a_number(field->children[0]) || field->children[0]->facts->width.least < 8 * zeros)
        return;
    Note *note = note_of(w, field->as.field.local);
    w->pass->has_learnt |= !note->is_nonzero;
    note->is_nonzero = true;
}

Typed *write_repetition(Writer *w, const Typed *node, Typed *goal) {
    if (!goal && !has_trait(w, node, TRAIT_OWNS))
        return write_unsolved(w, node, NULL);
    Repetition loop = repetition_of(node);
    if (node->prim == PRIM_UNTIL)
        keep_from_terminator(w, node->children[0], loop.item);
    Turn turn = {.index = number(w, 0), .state = loop.start ? estimate(w, loop.start) : NULL};
    if (!goal && (node->prim == PRIM_UNFOLD || node->prim == PRIM_REPEAT_UNTIL)) {
        Typed *made = bind_value(w, make_until_done(w, &loop, turn.state));
        solve_end(w, node, NULL, NULL);
        return made;
    }
    Typed *count = bind_value(w, goal ? length_of(w, goal) : count_to_make(w, &loop)), *items = NULL;
    if (goal || (loop.count && w->mode.invents))
        solve_count(w, &loop, count);
    if (goal && loop.item->prim == PRIM_U8 && !loop.source) {
        DO(w, PRIM_EMIT_BYTES, goal);
    } else {
        open_loop_over(w, &loop);
        Typed *results = write_turns(w, &loop, &turn, count, goal);
        items = finish_items(w, &loop, &turn, results);
    }
    if (node->prim == PRIM_UNTIL)
        write_node(w, node->children[0], NULL);
    solve_end(w, node, NULL, NULL);
    return items ? items : goal;
}
