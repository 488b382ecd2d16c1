/* Which variable an Expr is solved for, and what is done with one that has no inverse. */
#include "elab/write/wire.h"
#include "elab/write/writer.h"

enum { STEPS_OF_A_PROBE = 4000, DEEPEST_CALL = 8, GUESSES = 256 };

void solve(Writer *w, const Typed *node, Typed *goal, WriteReason reason) {
    Mode mode = w->mode;
    Span cause = w->cause;
    w->mode.reason = reason;
    w->mode.is_partial = false;
    w->cause = w->b.span;
    write_node(w, node, goal);
    w->mode = mode;
    w->cause = cause;
}

/* ---- Reach ---- */

typedef struct {
    Writer *w;
    Rank least; /* that may be changed */
    Map ranks;  /* of the names that are bound on the way */
    size_t steps, depth;
} Probe;

static Rank probe(Probe *p, const Typed *node);

static void give_rank(Probe *p, const Local *local, Rank rank) {
    Rank *copy = NEW(p->w->pass->arena, Rank);
    *copy = rank;
    map_put(p->w->pass->arena, &p->ranks, local, copy);
}

static void rank_pattern(Probe *p, const Typed *pattern, Rank rank) {
    if (pattern->prim == PRIM_IS_BOUND)
        give_rank(p, pattern->as.local, rank);
    for (size_t i = 0; i < pattern->count; i++)
        rank_pattern(p, pattern->children[i], rank);
}

static Rank higher(Rank a, Rank b) {
    return a > b ? a : b;
}

static Rank probe_local(Probe *p, const Local *local) {
    const Rank *bound = map_get(&p->ranks, local);
    const WriterVariable *variable = bound ? NULL : variable_of(p->w, local);
    if (!variable)
        return bound ? *bound : RANK_FIXED;
    if (variable->definition)
        return probe(p, variable->definition);
    return variable->rank >= p->least ? variable->rank : RANK_FIXED;
}

static Rank probe_call(Probe *p, const Typed *call) {
    const Instance *callee = call->as.instance;
    Rank *ranks = NEW_ARRAY(p->w->pass->arena, Rank, call->count), best = RANK_FIXED;
    for (size_t i = 0; i < call->count; i++)
        best = higher(best, ranks[i] = probe(p, call->children[i]));
    if (best == RANK_FIXED || !callee->body || p->depth == DEEPEST_CALL)
        return RANK_FIXED;
    Probe inner = {p->w, p->least, .steps = p->steps, .depth = p->depth + 1};
    for (size_t i = 0; i < call->count; i++)
        give_rank(&inner, callee->locals.items[i], ranks[i]);
    best = probe(&inner, callee->body);
    p->steps = inner.steps;
    return best;
}

/* Only a hidden subject is changed to choose a branch of an Expr. */
static Rank probe_branches(Probe *p, const Typed *node) {
    Rank subject = probe(p, node->children[0]), best = subject >= RANK_CHOSEN ? subject : RANK_FIXED;
    for (size_t i = 1; i < node->count; i++) {
        const Typed *branch = node->children[i];
        if (node->prim == PRIM_MATCH)
            rank_pattern(p, branch->children[0], subject);
        best = higher(best, probe(p, node->prim == PRIM_MATCH ? typed_last(branch) : branch));
    }
    return best;
}

static Rank probe_block(Probe *p, const Typed *block) {
    Rank best = RANK_FIXED;
    for (size_t i = 0; i < block->count; i++) {
        const Typed *item = block->children[i];
        if (item->prim != PRIM_FIELD && item->prim != PRIM_RESULT)
            continue;
        Rank rank = probe(p, item->children[0]);
        if (item->prim == PRIM_RESULT)
            return rank;
        give_rank(p, item->as.field.local, rank);
        best = higher(best, rank);
    }
    return best;
}

static Rank probe(Probe *p, const Typed *node) {
    if (++p->steps > STEPS_OF_A_PROBE)
        return RANK_FIXED;
    Rank best = RANK_FIXED;
    switch (node->prim) {
    case PRIM_LOCAL: return probe_local(p, node->as.local);
    case PRIM_CALL: return probe_call(p, node);
    case PRIM_BLOCK: return probe_block(p, node);
    case PRIM_IF:
    case PRIM_MATCH: return probe_branches(p, node);
    case PRIM_LET:
    case PRIM_FOR: rank_pattern(p, node->children[0], probe(p, node->children[1])); return probe(p, node->children[2]);
    default:
        for (size_t i = 0; i < node->count; i++)
            if (solves_through(node, i))
                best = higher(best, probe(p, node->children[i]));
        return best;
    }
}

Rank reach_for(Writer *w, const Typed *node, WriteReason reason) {
    return probe(&(Probe){.w = w, .least = reason == REASON_VALUE ? RANK_CHOSEN : RANK_STATED}, node);
}

Rank reach(Writer *w, const Typed *node) {
    return reach_for(w, node, w->mode.reason);
}

/* ---- Tests and searches ---- */

Typed *already(Writer *w, const Typed *node, Typed *goal) {
    Fork fork = {.w = w};
    branch_open(&fork);
    Typed *holds = branch_close_alone(&fork, same(w, bind_value(w, evaluate(w, node)), goal));
    return bind_value(w, may_fail(w, node) ? or_else(w, holds, build_bool(&w->b, false)) : holds);
}

void solve_unless_so(Writer *w, const Typed *node, Typed *goal, Inverse *inverse) {
    Typed *holds = already(w, node, goal);
    Fork fork = {.w = w};
    branch_open(&fork);
    inverse(w, node, goal);
    join_when(&fork, negation(w, holds));
}

static bool is_searchable(const WriterVariable *variable) {
    const Type *type = variable->source->type;
    return variable->rank >= RANK_CHOSEN && (type_is_integer(type) || type_in(type, BASE_BIT(BASE_BOOL)));
}

/* Adds the strings that a format reads, and returns false unless it is only a choice between such. */
static bool add_spellings(Writer *w, const Typed *format, TypedNodes *found) {
    if (format->prim == PRIM_MAGIC) {
        Constant magic = format->as.literal;
        VEC_PUSH(w->pass->arena, found, build_string(&w->b, format->type, magic.data, magic.size));
        return true;
    }
    bool all = format->prim == PRIM_CHOICE || format->prim == PRIM_FIRST;
    for (size_t i = 0; all && i < format->count; i++)
        all = add_spellings(w, format->children[i], found);
    return all;
}

/* Tries each string that a hidden field may be, after the one that it is. */
static bool search_spellings(Writer *w, const Typed *node, Typed *goal) {
    Variables roots = roots_of(w, node);
    VEC_EACH (i, roots) {
        WriterVariable *variable = roots.items[i];
        const Typed *field = variable->rank >= RANK_CHOSEN ? note_of(w, variable->source)->field : NULL;
        TypedNodes spellings = {0};
        VEC_PUSH(w->pass->arena, &spellings, variable->value);
        if (!field || !add_spellings(w, field->children[0], &spellings))
            continue;
        const Type *type = variable->source->type;
        Typed *each = fresh(w, type),
              *all = build_node(&w->b, PRIM_LIST, type_around(w, TYPE_SEQ, type), spellings.items, spellings.len);
        Fork fork = {.w = w};
        branch_open(&fork);
        set_variable(w, variable, each, variable->rank);
        Typed *suits = lambda(w, each, NULL, branch_close_alone(&fork, already(w, node, goal)));
        Typed *found = NODE(w, PRIM_FIND, type_around(w, TYPE_OPTION, type), all, suits), *chosen = fresh(w, type);
        Typed *why =
            message(w, "no value of `%s` makes `%s` what this needs", variable->source->name, source_of(w, node));
        adjust(w, variable,
               bind_value(
                   w, if_matches(w, found, case_pattern(w, found->type, 1, chosen), chosen, failure(w, type, why))));
        return true;
    }
    return false;
}

/* Flipping the low bits first keeps as many of the others as it can. */
bool search_hidden(Writer *w, const Typed *node, Typed *goal) {
    Variables roots = roots_of(w, node);
    WriterVariable *variable = NULL;
    VEC_EACH (i, roots)
        if (is_searchable(roots.items[i]) && (!variable || roots.items[i]->rank > variable->rank))
            variable = roots.items[i];
    if (!variable)
        return search_spellings(w, node, goal);
    const Type *type = variable->source->type;
    Typed *start = bind_value(w, to_word(w, variable->value)), *flips = fresh(w, start->type);
    Typed *guess = from_word(w, type, operate(w, PRIM_BIT_XOR, start, flips));
    Fork fork = {.w = w};
    branch_open(&fork);
    set_variable(w, variable, guess, variable->rank);
    Typed *misses = negation(w, already(w, node, goal));
    if (note_of(w, variable->source)->is_nonzero)
        misses = operate(w, PRIM_OR, misses, operate(w, PRIM_EQUAL, start, flips));
    Typed *next = build_if(&w->b, misses, operate(w, PRIM_ADD, flips, number(w, 1)),
                           operate(w, PRIM_ADD, flips, number(w, 2 * GUESSES)));
    Typed *step = lambda(w, flips, NULL, branch_close_alone(&fork, next));
    Typed *goes_on = lambda(w, flips, NULL, operate(w, PRIM_LESS, flips, number(w, GUESSES)));
    Typed *found = bind_value(w, NODE(w, PRIM_LOOP, flips->type, number(w, 0), goes_on, step));
    insist(w, operate(w, PRIM_NOT_EQUAL, found, number(w, GUESSES)),
           message(w, "no value of `%s` makes `%s` what this needs", variable->source->name, source_of(w, node)));
    Mode mode = w->mode;
    w->mode.is_partial = w->is_guessing = true;
    found = operate(w, PRIM_SUBTRACT, found, number(w, 2 * GUESSES));
    adjust(w, variable, from_word(w, type, operate(w, PRIM_BIT_XOR, start, found)));
    w->is_guessing = false;
    w->mode = mode;
    return true;
}

static void require_value(Writer *w, const Typed *node, Typed *goal) {
    Typed *value = bind_value(w, evaluate(w, node));
    const char *text = source_of(w, node);
    bool is_condition = goal->prim == PRIM_LITERAL && type_in(goal->type, BASE_BIT(BASE_BOOL));
    Typed *why = is_condition
                     ? message(w, "this needs `%s` to be %s", text, goal->as.literal.integer ? "true" : "false")
                 : w->mode.reason == REASON_VALUE
                     ? message(w, "the spec has `%s` here, which is another value", text)
                     : message(w, "this does not agree with `%s`, which cannot be changed to suit it", text);
    insist(w, same(w, value, goal), why);
}

static bool is_byte(const WriterVariable *variable) {
    return is_searchable(variable) && wire_size(variable->source->type) == 1;
}

/* The hidden variable that the goal is the only trace of, if there is one. */
static const WriterVariable *lost_variable(Writer *w, Variables roots) {
    VEC_EACH (i, roots) {
        const WriterVariable *root = roots.items[i];
        if (root->is_peeked ? w->mode.reason == REASON_VALUE
                            : root->rank == RANK_OPEN && !note_of(w, root->source)->is_changed)
            return root;
    }
    return NULL;
}

/* Whether it is the number in some hidden text that nothing else gives. */
static bool is_lost_text(Writer *w, const Typed *node) {
    const Typed *parse = parsed_field(node);
    const WriterVariable *text = parse ? variable_of(w, parse->children[0]->as.local) : NULL;
    return text && text->rank == RANK_OPEN && !note_of(w, text->source)->is_changed;
}

Typed *write_unsolved(Writer *w, const Typed *node, Typed *goal) {
    if (has_trait(w, node, TRAIT_OWNS))
        return unwritable(w, node, "it only reads");
    if (goal && is_step_goal(goal))
        return unwritable(w, node, "the step of a loop must end in a pair");
    if (!goal)
        return is_unknown(w, node) ? estimate(w, node) : evaluate(w, node);
    for (size_t i = 0; i < 2 && node->prim == PRIM_EQUAL && goal->prim == PRIM_LITERAL && !w->mode.invents; i++)
        if (goal->as.literal.integer && is_lost_text(w, node->children[i]))
            unspelt(w, node->children[i], node->children[!i]);
    Variables roots = roots_of(w, node), hidden = {0};
    VEC_EACH (i, roots)
        if (roots.items[i]->rank >= RANK_CHOSEN)
            VEC_PUSH(w->pass->arena, &hidden, roots.items[i]);
    bool is_condition = goal->prim == PRIM_LITERAL, is_guess = is_unknown(w, node) || has_trait(w, node, TRAIT_READS);
    if (!is_guess && (is_condition || (hidden.len == 1 && is_byte(hidden.items[0]))) && search_hidden(w, node, goal))
        return goal;
    const WriterVariable *lost = is_condition || w->mode.invents ? NULL : lost_variable(w, roots);
    if (lost)
        return unsolvable(w, node, lost);
    if (!is_guess)
        require_value(w, node, goal);
    return goal;
}

/* ---- Conditions ---- */

bool is_premature(Writer *w, const Typed *node) {
    Variables roots = roots_of(w, node);
    VEC_EACH (i, roots) {
        const WriterVariable *root = roots.items[i];
        bool is_open_field = root->rank >= RANK_CHOSEN && root->now && !note_of(w, root->source)->is_derived;
        if (root->end || (root->is_pending && root->rank >= RANK_STATED && !is_open_field))
            return true;
    }
    return false;
}

/* An equation may have a name, or be the body of a function. */
static bool compares(Writer *w, const Typed *node) {
    const WriterVariable *variable = node->prim == PRIM_LOCAL ? variable_of(w, node->as.local) : NULL;
    if (variable && variable->definition && !variable->record)
        return compares(w, variable->definition);
    const Typed *body = node->prim == PRIM_CALL && node->count > 1 ? node->as.instance->body : node;
    return body && body->prim == PRIM_EQUAL;
}

bool is_equation(Writer *w, const Typed *condition) {
    return compares(w, condition) && reach_for(w, condition, REASON_DERIVED) >= RANK_STATED;
}

static Typed *make_true(Writer *w, const Typed *condition, Typed *truth) {
    solve(w, condition, truth, REASON_VALUE);
    return truth;
}

/* Such as `sum == 0 || sum == crc32(data)`. Returns false if it is not. */
static bool uphold_unless_excused(Writer *w, const Typed *condition) {
    if (condition->prim != PRIM_OR || is_verdict(w, condition->children[0]) == is_verdict(w, condition->children[1]))
        return false;
    size_t side = is_verdict(w, condition->children[1]);
    if (!is_equation(w, condition->children[side]) || is_unknown(w, condition))
        return false;
    Typed *is_excused = already(w, condition->children[!side], build_bool(&w->b, true));
    Fork fork = {.w = w};
    branch_open(&fork);
    uphold(w, condition->children[side]);
    join_when(&fork, negation(w, is_excused));
    return true;
}

/* What a generator has invented stays if it will do. */
void uphold(Writer *w, const Typed *condition) {
    Typed *truth = build_bool(&w->b, true);
    Span span = w->b.span;
    w->b.span = condition->span;
    if (condition->prim == PRIM_AND) {
        uphold(w, condition->children[0]);
        uphold(w, condition->children[1]);
    } else if (is_equation(w, condition)) {
        solve(w, condition, truth, REASON_DERIVED);
    } else if (!uphold_unless_excused(w, condition) && !is_premature(w, condition)) {
        if (w->mode.invents && !is_unknown(w, condition))
            solve_unless_so(w, condition, truth, make_true);
        else
            make_true(w, condition, truth);
    }
    w->b.span = span;
}

Typed *write_check(Writer *w, const Typed *node, Typed *goal) {
    const Typed *condition = node->children[0];
    Variables roots = roots_of(w, condition);
    if (uphold_unless_excused(w, condition))
        return goal ? goal : build_unit(&w->b);
    bool is_plain = !is_equation(w, condition) && !is_premature(w, condition) && !is_unknown(w, condition);
    VEC_EACH (i, roots)
        is_plain &= roots.items[i]->rank < RANK_CHOSEN;
    if (is_plain)
        add_statement(w, evaluate(w, node));
    else
        uphold(w, condition);
    return goal ? goal : build_unit(&w->b);
}

/* A generator tries to make any condition hold. */
void uphold_if_possible(Writer *w, const Typed *condition) {
    if (is_equation(w, condition) || (w->mode.invents && reach_for(w, condition, REASON_VALUE) >= RANK_CHOSEN)) {
        Fork fork = {.w = w};
        branch_open(&fork);
        if (w->mode.rewrites)
            insist(w, replay(w, condition), message(w, "%s", ""));
        uphold(w, condition);
        join_attempt(&fork);
    }
}

Typed *write_warn(Writer *w, const Typed *node, Typed *goal) {
    uphold_if_possible(w, node->children[0]);
    return goal ? goal : build_unit(&w->b);
}

Typed *write_fail(Writer *w, const Typed *node, Typed *goal) {
    (void)goal;
    return bind_value(w, evaluate(w, node));
}

void settle(Writer *w, const Typed *subject) {
    WriterVariable *variable = subject->prim == PRIM_LOCAL ? variable_of(w, subject->as.local) : NULL;
    if (variable && variable->definition)
        settle(w, variable->definition);
    else if (variable && variable->rank >= RANK_STATED)
        set_variable(w, variable, variable->value, RANK_SETTLED);
    bool is_whole = subject->prim == PRIM_CONVERT || subject->prim == PRIM_TUPLE || subject->prim == PRIM_AND ||
                    subject->prim == PRIM_OR || subject->prim == PRIM_INVERT ||
                    (prim_row(subject->prim)->flags & RULE_COMPARES);
    for (size_t i = 0; is_whole && i < subject->count; i++)
        settle(w, subject->children[i]);
}
