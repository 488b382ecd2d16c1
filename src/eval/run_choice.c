/* The evaluators of the formats that choose by what the input holds: with a guard, or by backtracking. */
#include "src/eval/code.h"
#include "src/runtime/search.h"

/* All that backtracking puts back. */
typedef struct {
    formic_bits cursor;
    formic_mark mark;
    size_t emitted, traced;
} Checkpoint;

static FORMIC_INLINE Checkpoint checkpoint(const Machine *m) {
    return (Checkpoint){m->cursor, formic_mark_here(m->ctx), m->output ? m->output->len : 0,
                        m->trace ? m->trace->entries.len : 0};
}

/* Goes back, after a success or a failure. */
static void rewind_to(Machine *m, const Checkpoint *point) {
    m->cursor = point->cursor;
    formic_rewind(m->ctx, point->mark);
    if (m->output)
        m->output->len = point->emitted;
    if (m->trace)
        m->trace->entries.len = point->traced;
}

/* Catches a failure and goes back, unless it is a limit. */
static bool backtrack(Machine *m, const Checkpoint *point) {
    bool caught = formic_backtrack(m->ctx, point->mark);
    if (caught)
        rewind_to(m, point);
    return caught;
}

static const Guard *follow(const Guard *guard, uint8_t byte) {
    size_t low = 0, high = guard->count;
    while (low < high) {
        const GuardEdge *edge = &guard->edges[(low + high) / 2];
        if (byte < edge->low)
            high = (low + high) / 2;
        else if (byte > edge->high)
            low = (low + high) / 2 + 1;
        else
            return edge->next;
    }
    return NULL;
}

/* Gives the branch that the input selects, or else says in `*cut_short` whether it ends inside the guard. */
static uint32_t guard_select(const Guard *guard, const uint8_t *at, const uint8_t *end, bool *cut_short) {
    while (guard && !guard->settled && at < end)
        guard = follow(guard, *at++);
    *cut_short = guard != NULL;
    return guard ? guard->branch : GUARD_NO_BRANCH;
}

Value run_branch_index(Machine *m, const Op *op) {
    bool cut_short;
    uint32_t branch = guard_select(op->node->facts->selector, m->cursor.at, m->cursor.end, &cut_short);
    if (branch != GUARD_NO_BRANCH)
        return value_integer(branch);
    if (!typed_last(op->node)->facts->guard && (!cut_short || m->cursor.at == m->cursor.end))
        return value_integer(op->count - 1);
    formic_no_branch(m->ctx, quote_of(m, op)->excerpt, m->cursor.at, m->cursor.end, cut_short);
    return blame(m, op);
}

bool ends_inside(const Machine *m, const Guard *guard) {
    bool cut_short;
    return guard_select(guard, m->cursor.at, m->cursor.end, &cut_short) == GUARD_NO_BRANCH && cut_short;
}

bool is_ruled_out(const Machine *m, const Op *format) {
    const Guard *guard = format->node->facts->guard;
    bool cut_short;
    return guard && guard_select(guard, m->cursor.at, m->cursor.end, &cut_short) == GUARD_NO_BRANCH && !cut_short;
}

void guard_tabulate(const Op *op, size_t by_byte[UINT8_MAX + 1]) {
    bool is_choice = op->prim == PRIM_CHOICE;
    const Guard *guard = is_choice ? op->node->facts->selector : op->node->facts->guard;
    size_t if_none = !is_choice ? false : typed_last(op->node)->facts->guard ? UNDECIDED : op->count - 1;
    for (unsigned i = 0; i <= UINT8_MAX; i++) {
        const Guard *next = guard && !guard->settled ? follow(guard, (uint8_t)i) : guard;
        if (!next)
            by_byte[i] = guard || is_choice ? if_none : true;
        else
            by_byte[i] = !next->settled || next->branch == GUARD_NO_BRANCH ? UNDECIDED
                         : is_choice                                       ? next->branch
                                                                           : true;
    }
}

Value attempt(Machine *m, const Op *format, bool *caught) {
    *caught = is_ruled_out(m, format);
    if (*caught)
        return FAILED;
    Checkpoint point = checkpoint(m);
    Value value = run(m, format);
    *caught = failed(value) && backtrack(m, &point);
    return value;
}

typedef struct {
    Checkpoint point;
    const Instruction *recovery;
} Attempt;

_Static_assert(sizeof(Attempt) <= CHECKPOINT_SLOTS * sizeof(Value), "an attempt must fit in its slots");

HANDLER(do_attempt) {
    if (i->op->node->facts->guard && is_ruled_out(m, i->op))
        return go(m, i->target, frame);
    *(Attempt *)&SLOT(i->to) = (Attempt){checkpoint(m), i->target};
    return go(m, i + 1, frame);
}

const Instruction *catch_failure(Machine *m, const Value *checkpoint) {
    const Attempt *tried = (const Attempt *)checkpoint;
    return backtrack(m, &tried->point) ? tried->recovery : NULL;
}

Value run_recover(Machine *m, const Op *op) {
    Checkpoint point = checkpoint(m);
    Value value = child(m, op, 0);
    if (!failed(value) || !backtrack(m, &point))
        return value;
    return formic_demote(m->ctx) ? child(m, op, 1) : blame(m, op);
}

Value run_peek(Machine *m, const Op *op) {
    formic_bits cursor = m->cursor;
    Value value = child(m, op, 0);
    m->cursor = cursor;
    return value;
}

Value run_not(Machine *m, const Op *op) {
    Checkpoint point = checkpoint(m);
    bool caught;
    if (failed(attempt(m, op->children[0], &caught)))
        return caught ? UNIT : FAILED;
    rewind_to(m, &point);
    formic_unwanted(m->ctx, quote_of(m, op)->excerpt);
    return blame(m, op);
}

/* Tries the body at each place from `first` to `last`, which may lie either way. */
static Value search_between(Machine *m, const Op *op, const uint8_t *first, const uint8_t *last) {
    const uint8_t *start = m->cursor.at;
    uint8_t bytes[GUARD_REACH];
    formic_bytes opening = {bytes, guard_opening(op->children[op->count - 1]->node->facts->guard, bytes)};
    for (const uint8_t *at = first;; at += first < last ? 1 : -1) {
        at = formic_skip_to(m->ctx, at, last, m->cursor.end, opening);
        if (!at || !formic_spend(m->ctx, 1))
            return blame_at(m, op, start);
        m->cursor.at = at;
        bool caught;
        Value value = attempt(m, op->children[op->count - 1], &caught);
        if (!caught)
            return value;
        if (at == last)
            break;
    }
    formic_not_found(m->ctx, m->cursor.end);
    return blame_at(m, op, start);
}

Value run_search(Machine *m, const Op *op) {
    return search_between(m, op, m->cursor.at, m->cursor.end);
}

Value run_search_back(Machine *m, const Op *op) {
    TRY(window, child(m, op, 0));
    const uint8_t *start = m->cursor.at, *end = m->cursor.end;
    Value value = search_between(m, op, end, formic_window(start, end, window.as.integer));
    m->cursor.at = start;
    return value;
}
