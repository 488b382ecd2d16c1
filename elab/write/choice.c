/* Branches. The one that the subject selects is taken if it could hold the goal, and otherwise the first that does,
 * with the subject steered to it. */
#include "elab/write/writer.h"

enum { MOST_LABELS_PARTED = 4 };

typedef struct {
    const Typed *node;
    const Typed *subject; /* NULL if the input chooses */
    size_t count;
    const Typed **bodies, **patterns, **guards;
    const Typed *which; /* yields the index of the branch that is selected */
} Choice;

typedef VEC(size_t) Branches;

static Typed *selector(Writer *w, const Choice *choice) {
    const Type *word = base_type(w, BASE_U64);
    TypedNodes children = {0};
    if (choice->subject)
        VEC_PUSH(w->pass->arena, &children, as_sketch(choice->subject));
    for (size_t i = 0; i < choice->count; i++) {
        Typed *pattern = as_sketch(choice->patterns[i]), *guard = as_sketch(choice->guards[i]), *index = number(w, i);
        Typed *child = !pattern ? build_then(&w->b, as_sketch(choice->bodies[i]), index)
                       : guard  ? NODE(w, PRIM_ARM, word, pattern, guard, index)
                                : NODE(w, PRIM_ARM, word, pattern, index);
        VEC_PUSH(w->pass->arena, &children, child);
    }
    Prim prim = choice->subject ? PRIM_MATCH : choice->node->prim == PRIM_CHOICE ? PRIM_CHOICE : PRIM_FIRST;
    return build_node(&w->b, prim, word, children.items, children.len);
}

/* An IF is taken as a match on `true` and `false`. */
static const Choice *choice_of(Writer *w, const Typed *node) {
    Arena *arena = w->pass->arena;
    Choice *choice = map_get(&w->pass->choices, node);
    if (choice)
        return choice;
    size_t first = node->prim == PRIM_IF || node->prim == PRIM_MATCH, count = node->count - first;
    choice = NEW(arena, Choice);
    *choice = (Choice){.node = node, .subject = first ? node->children[0] : NULL, .count = count};
    choice->bodies = NEW_ARRAY(arena, const Typed *, 3 * count);
    choice->patterns = choice->bodies + count;
    choice->guards = choice->patterns + count;
    for (size_t i = 0; i < count; i++) {
        const Typed *branch = node->children[first + i];
        choice->bodies[i] = node->prim == PRIM_MATCH ? typed_last(branch) : branch;
        if (node->prim == PRIM_IF)
            choice->patterns[i] = NODE(w, PRIM_IS_EQUAL, choice->subject->type, build_bool(&w->b, i == 0));
        if (node->prim == PRIM_MATCH) {
            choice->patterns[i] = branch->children[0];
            choice->guards[i] = branch->count == 3 ? branch->children[1] : NULL;
        }
    }
    choice->which = selector(w, choice);
    map_put(arena, &w->pass->choices, node, choice);
    return choice;
}

/* ---- The subject ---- */

/* A stated field that will be derived may be out of date until then. */
static bool is_provisional(Writer *w, const Choice *choice) {
    Variables roots = roots_of(w, choice->which);
    VEC_EACH (i, roots) {
        const WriterVariable *root = roots.items[i];
        if (root->rank == RANK_STATED && root->is_pending && note_of(w, root->source)->is_derived)
            return true;
    }
    return is_unknown(w, choice->which);
}

/* A stated subject is a tag only of a branch that is part of the value. */
static Rank freedom(Writer *w, const Choice *choice, const Typed *goal) {
    Rank rank = reach_for(w, choice->subject, REASON_TAG);
    Variables roots = roots_of(w, choice->which);
    for (size_t i = 0; i < roots.len && rank < RANK_STATED; i++)
        rank = roots.items[i]->rank >= RANK_CHOSEN ? roots.items[i]->rank : rank;
    bool is_tag = goal && w->mode.reason == REASON_VALUE && choice->node->sort == SORT_FORMAT;
    return rank == RANK_STATED && !is_tag ? RANK_FIXED : rank;
}

static Typed *matches_arm(Writer *w, const Choice *choice, size_t index) {
    return if_matches(w, bind_value(w, evaluate(w, choice->subject)), as_sketch(choice->patterns[index]),
                      build_bool(&w->b, true), build_bool(&w->b, false));
}

/* No search for what meets a guard can help if the pattern does not match. */
static void require_match(Writer *w, const Choice *choice, size_t index) {
    Variables roots = roots_of(w, choice->subject);
    VEC_EACH (i, roots)
        if (roots.items[i]->rank > RANK_STATED)
            return;
    insist(w, matches_arm(w, choice, index),
           message(w, "this does not agree with `%s`", source_of(w, choice->subject)));
}

static void steer_to(Writer *w, const Choice *choice, size_t index) {
    const Typed *node = choice->node;
    bool is_hidden = reach_for(w, choice->subject, REASON_TAG) != RANK_STATED && !is_unknown(w, choice->which);
    Mode mode = w->mode;
    Span cause = w->cause;
    Fork fork = {.w = w};
    w->mode.reason = node->prim == PRIM_IF && node->type->kind == TYPE_OPTION ? REASON_FLAG : REASON_TAG;
    w->mode.is_partial = false;
    w->cause = node->span;
    if (!is_hidden)
        branch_open(&fork);
    steer(w, choice->subject, choice->patterns[index]);
    if (is_hidden && choice->guards[index])
        require_match(w, choice, index);
    if (is_hidden && (choice->guards[index] || pattern_is_wild(choice->patterns[index])))
        search_hidden(w, choice->which, number(w, index));
    if (!is_hidden)
        join_attempt(&fork);
    w->mode = mode;
    w->cause = cause;
}

/* Whether no integer matches both. False if that is not plain. */
static bool are_disjoint(const Typed *a, const Typed *b) {
    if (a->prim == PRIM_IS_EITHER) {
        bool all = true;
        for (size_t i = 0; i < a->count; i++)
            all &= are_disjoint(a->children[i], b);
        return all;
    }
    if (b->prim == PRIM_IS_EITHER)
        return are_disjoint(b, a);
    uint64_t a_low, a_high, b_low, b_high;
    return pattern_bounds(a, &a_low, &a_high) && pattern_bounds(b, &b_low, &b_high) &&
           (a_high < b_low || b_high < a_low);
}

/* An arm that shares no value with those before it is selected by its own pattern. */
static Typed *is_selected(Writer *w, const Choice *choice, size_t index) {
    const Typed *pattern = choice->patterns[index];
    bool is_apart = !choice->guards[index] && !pattern_has_names(w, pattern);
    for (size_t i = 0; i < index && is_apart; i++)
        is_apart = are_disjoint(choice->patterns[i], pattern);
    if (!is_apart)
        return operate(w, PRIM_EQUAL, evaluate(w, choice->which), number(w, index));
    return matches_arm(w, choice, index);
}

static void require_selected(Writer *w, const Choice *choice, size_t index) {
    if (w->mode.proves || !is_provisional(w, choice))
        insist(w, is_selected(w, choice, index),
               message(w, "this does not agree with `%s`", source_of(w, choice->subject)));
}

/* ---- One branch ---- */

typedef enum {
    TAKEN_ALONE,    /* it is selected, and this is its only code */
    TAKEN_AS_IT_IS, /* it is selected */
    TAKEN_STEERED,
} Taken;

/* An earlier branch may accept the bytes of this one. */
static Typed *write_fallback(Writer *w, const Choice *choice, size_t index, Typed *goal) {
    Typed *start = emitted(w);
    w->mode.proves = false;
    Typed *value = write_apart(w, choice->bodies[index], goal);
    w->mode.proves = true;
    check_written(w, choice->node, start, goal);
    return value;
}

static Typed *write_branch(Writer *w, const Choice *choice, size_t index, Typed *goal, Taken taken) {
    const Typed *pattern = choice->patterns[index], *body = choice->bodies[index];
    if (!pattern)
        return w->mode.proves && index > 0 ? write_fallback(w, choice, index, goal) : write_apart(w, body, goal);
    if (taken == TAKEN_STEERED)
        steer_to(w, choice, index);
    size_t epoch = w->epoch;
    Typed *subject = pattern_has_names(w, pattern) ? estimate(w, choice->subject) : NULL;
    if (subject) {
        Typed *old =
            w->mode.rewrites && has_trait(w, body, TRAIT_OWNS) ? bind_value(w, replay(w, choice->subject)) : NULL;
        declare_pattern(w, pattern, subject, old, rank_as_argument(w, choice->subject));
    }
    Typed *value = (taken == TAKEN_ALONE ? write_node : write_apart)(w, body, goal);
    if (subject)
        solve_pattern(w, pattern, choice->subject, subject);
    Rank rank = reach_for(w, choice->subject, REASON_TAG);
    bool is_unsure = taken == TAKEN_STEERED && (rank < RANK_CHOSEN || pattern->prim != PRIM_IS_EQUAL);
    if (w->mode.proves || is_unsure || (w->epoch != epoch && (taken != TAKEN_ALONE || w->mode.rewrites)))
        require_selected(w, choice, index);
    return value;
}

static bool always_fails(const Typed *body) {
    return body->type->kind == TYPE_NEVER || body->prim == PRIM_FAIL ||
           (body->prim == PRIM_CONVERT && always_fails(body->children[0]));
}

/* `match index { 0 => ..., 1 => ..., _ => ... }` */
static Typed *write_indexed(Writer *w, const Choice *choice, Typed *index, Typed *goal, Taken taken) {
    Fork fork = {.w = w};
    TypedNodes children = {0};
    VEC_PUSH(w->pass->arena, &children, index);
    for (size_t i = 0; i < choice->count; i++) {
        branch_open(&fork);
        Typed *value = write_branch(w, choice, i, goal, taken);
        Typed *body = (always_fails(choice->bodies[i]) ? branch_close_neutral : branch_close)(&fork, value);
        Typed *pattern = i + 1 < choice->count ? NODE(w, PRIM_IS_EQUAL, index->type, number(w, i))
                                               : build_leaf(&w->b, PRIM_IS_ANY, index->type);
        VEC_PUSH(w->pass->arena, &children, NODE(w, PRIM_ARM, NULL, pattern, body));
    }
    return join_branches(&fork, build_node(&w->b, PRIM_MATCH, NULL, children.items, children.len));
}

/* ---- The first branch that can ---- */

static Typed *write_first_of(Writer *w, const Choice *choice, Branches branches, Typed *goal) {
    if (branches.len == 0)
        return bind_value(w, failure(w, choice->node->type, message(w, "no branch of the spec gives this value here")));
    if (branches.len == 1)
        return write_branch(w, choice, branches.items[0], goal, TAKEN_STEERED);
    Fork fork = {.w = w};
    TypedNodes attempts = {0};
    Mode mode = w->mode;
    w->mode.is_choosing = true;
    VEC_EACH (i, branches) {
        w->mode.is_quiet = mode.proves && i + 1 < branches.len;
        branch_open(&fork);
        Typed *attempt = branch_close(&fork, write_branch(w, choice, branches.items[i], goal, TAKEN_STEERED));
        VEC_PUSH(w->pass->arena, &attempts, attempt);
    }
    w->mode = mode;
    return join_branches(&fork, build_node(&w->b, PRIM_FIRST, NULL, attempts.items, attempts.len));
}

/* The labels of the goal that the same branches could hold. */
typedef struct {
    Branches branches;
    TypedNodes patterns;
    bool is_parted; /* it is one label of a larger set */
} LabelSet;

typedef VEC(LabelSet) LabelSets;

static uint64_t least_width(const Typed *body) {
    return body->facts->width.least;
}

/* With no goal, the shortest come first. */
static Branches candidates(Writer *w, const Choice *choice, const Typed *goal, size_t label) {
    bool has_labels = goal && (goal->type->kind == TYPE_UNION || goal->type->kind == TYPE_OPTION);
    Branches branches = {0};
    for (size_t i = 0; i < choice->count; i++) {
        const Typed *body = choice->bodies[i];
        if (always_fails(body) || (has_labels && !may_yield(w, body, label)))
            continue;
        size_t at = branches.len;
        VEC_PUSH(w->pass->arena, &branches, i);
        for (; !goal && at > 0 && least_width(choice->bodies[branches.items[at - 1]]) > least_width(body); at--)
            branches.items[at] = branches.items[at - 1];
        branches.items[at] = i;
    }
    return branches;
}

static bool are_the_same(Branches a, Branches b) {
    bool all = a.len == b.len;
    for (size_t i = 0; all && i < a.len; i++)
        all = a.items[i] == b.items[i];
    return all;
}

/* A few labels that share several branches get code of their own, in which no branch asks for the label again. */
static bool is_worth_parting(Writer *w, LabelSet group) {
    return w->mode.proves && group.branches.len > 1 && group.patterns.len <= MOST_LABELS_PARTED;
}

static LabelSets groups_of(Writer *w, const Choice *choice, const Typed *goal) {
    const Type *type = choice->node->type;
    size_t labels = !goal ? 0 : type->kind == TYPE_UNION ? type->count : type->kind == TYPE_OPTION ? 2 : 0;
    LabelSets groups = {0};
    for (size_t label = 0; label < labels || label == 0; label++) {
        if (goal && goal == w->labelled && label != w->label)
            continue;
        Branches branches = candidates(w, choice, goal, label);
        size_t at = 0;
        while (at < groups.len && !are_the_same(groups.items[at].branches, branches))
            at++;
        if (at == groups.len)
            VEC_PUSH(w->pass->arena, &groups, (LabelSet){.branches = branches});
        if (labels)
            VEC_PUSH(w->pass->arena, &groups.items[at].patterns, case_pattern(w, type, label, NULL));
    }
    return groups;
}

static Typed *by_label(Writer *w, LabelSets groups, Typed *goal, Typed **bodies, const Type *type) {
    TypedNodes children = {0};
    VEC_PUSH(w->pass->arena, &children, goal);
    VEC_EACH (i, groups) {
        TypedNodes patterns = groups.items[i].patterns;
        Typed *pattern = patterns.len == 1
                             ? patterns.items[0]
                             : build_node(&w->b, PRIM_IS_EITHER, goal->type, patterns.items, patterns.len);
        VEC_PUSH(w->pass->arena, &children, NODE(w, PRIM_ARM, type, pattern, bodies[i]));
    }
    return build_node(&w->b, PRIM_MATCH, type, children.items, children.len);
}

static LabelSets part_groups(Writer *w, LabelSets groups) {
    LabelSets parted = {0};
    VEC_EACH (i, groups) {
        LabelSet group = groups.items[i];
        bool parts = group.patterns.len > 1 && is_worth_parting(w, group);
        for (size_t j = 0; parts && j < group.patterns.len; j++) {
            LabelSet single = {group.branches, {group.patterns.items + j, 1, 1}, true};
            VEC_PUSH(w->pass->arena, &parted, single);
        }
        if (!parts)
            VEC_PUSH(w->pass->arena, &parted, group);
    }
    return parted;
}

static Typed *write_group(Writer *w, const Choice *choice, LabelSet group, Typed *goal) {
    const Typed *labelled = w->labelled;
    size_t label = w->label;
    if (group.is_parted) {
        w->labelled = goal;
        w->label = group.patterns.items[0]->as.index;
    }
    Typed *value = write_first_of(w, choice, group.branches, goal);
    w->labelled = labelled;
    w->label = label;
    return value;
}

static Typed *write_in_order(Writer *w, const Choice *choice, Typed *goal) {
    LabelSets groups = part_groups(w, groups_of(w, choice, goal));
    if (groups.len == 1)
        return write_group(w, choice, groups.items[0], goal);
    Fork fork = {.w = w};
    Typed **bodies = NEW_ARRAY(w->pass->arena, Typed *, groups.len);
    VEC_EACH (i, groups) {
        branch_open(&fork);
        Typed *value = write_group(w, choice, groups.items[i], goal);
        bodies[i] = (groups.items[i].branches.len ? branch_close : branch_close_neutral)(&fork, value);
    }
    return join_branches(&fork, by_label(w, groups, goal, bodies, NULL));
}

/* Whether the branch at that index could hold the goal. */
static Typed *could_hold(Writer *w, const Choice *choice, Typed *index, Typed *goal) {
    LabelSets groups = groups_of(w, choice, goal);
    Typed **tests = NEW_ARRAY(w->pass->arena, Typed *, groups.len);
    VEC_EACH (i, groups) {
        Branches branches = groups.items[i].branches;
        TypedNodes patterns = {0};
        VEC_EACH (j, branches)
            VEC_PUSH(w->pass->arena, &patterns, NODE(w, PRIM_IS_EQUAL, index->type, number(w, branches.items[j])));
        Typed *pattern = patterns.len == 1
                             ? patterns.items[0]
                             : build_node(&w->b, PRIM_IS_EITHER, index->type, patterns.items, patterns.len);
        tests[i] = branches.len == 0 || branches.len == choice->count
                       ? build_bool(&w->b, branches.len > 0)
                       : if_matches(w, index, pattern, build_bool(&w->b, true), build_bool(&w->b, false));
    }
    return groups.len == 1 ? tests[0] : by_label(w, groups, goal, tests, tests[0]->type);
}

/* ---- The whole ---- */

/* Takes the branch at an index if the condition holds, or if there is none and that branch succeeds. */
static Typed *prefer(Writer *w, const Choice *choice, Typed *index, Typed *goal, Taken taken, Typed *condition) {
    Fork fork = {.w = w};
    Mode mode = w->mode;
    w->mode.is_choosing |= !condition;
    branch_open(&fork);
    Typed *preferred = branch_close(&fork, write_indexed(w, choice, index, goal, taken));
    w->mode = mode;
    branch_open(&fork);
    Typed *other = branch_close(&fork, write_in_order(w, choice, goal));
    return join_branches(&fork, condition ? NODE(w, PRIM_IF, NULL, condition, preferred, other)
                                          : or_else(w, preferred, other));
}

static Typed *rewrite_choice(Writer *w, const Choice *choice, Typed *goal) {
    Typed *index = peek_old(w, choice->which);
    Fork fork = {.w = w};
    Mode mode = w->mode;
    branch_open(&fork);
    if (choice->subject && !is_provisional(w, choice))
        insist(w, operate(w, PRIM_EQUAL, evaluate(w, choice->which), index), message(w, "%s", ""));
    w->mode.is_choosing = true;
    Typed *kept = branch_close(&fork, write_indexed(w, choice, index, goal, TAKEN_ALONE));
    w->mode = mode;
    branch_open(&fork);
    return join_branches(&fork,
                         or_else(w, kept, branch_close_neutral(&fork, replace_faithfully(w, choice->node, goal))));
}

static bool is_invented(Writer *w, const Typed *node, const Typed *goal) {
    return !goal && w->mode.invents && (has_trait(w, node, TRAIT_OWNS) || node->type->kind == TYPE_UNION);
}

Typed *write_choice(Writer *w, const Typed *node, Typed *goal) {
    const Choice *choice = choice_of(w, node);
    if (w->mode.rewrites && has_trait(w, node, TRAIT_OWNS))
        return rewrite_choice(w, choice, goal);
    if (!goal && !has_trait(w, node, TRAIT_OWNS | TRAIT_READS))
        return evaluate(w, node);
    if (is_invented(w, node, goal) && node->prim == PRIM_RECOVER)
        return prefer(w, choice, operate(w, PRIM_DIVIDE, draw(w, 16), number(w, 15)), NULL, TAKEN_STEERED, NULL);
    if (is_invented(w, node, goal))
        return prefer(w, choice, draw(w, choice->count), NULL, TAKEN_STEERED, NULL);
    return write_in_order(w, choice, goal);
}

/* In a slice whose size is known, so is `remaining`. */
static Typed *draw_branch(Writer *w, const Choice *choice) {
    Typed *any = draw(w, choice->count);
    if (!has_trait(w, choice->subject, TRAIT_FUTURE) || has_trait(w, choice->subject, TRAIT_READS))
        return any;
    Typed *is_open = operate(w, PRIM_EQUAL, state_of(w, STATE_LIMIT), number(w, 0));
    return bind_value(w, build_if(&w->b, is_open, any, estimate(w, choice->which)));
}

/* The subject is chosen as a hidden one would be, but for the stated value being tried first. */
static Typed *write_with_escapes(Writer *w, const Typed *node, Typed *goal) {
    const Local *local = node_info(w, node->children[0])->free.items[0];
    Typed *name = build_use(&w->b, (Local *)local);
    WriterVariable *outer = variable_of(w, local), *inner = declare_variable(w, local, RANK_CHOSEN, estimate(w, name));
    inner->old = outer->old;
    w->epoch = ++w->clock;
    Typed *value = write_match(w, node, goal);
    map_put(w->pass->arena, &w->variables, local, outer);
    solve(w, name, inner->value, REASON_DERIVED);
    return value;
}

Typed *write_match(Writer *w, const Typed *node, Typed *goal) {
    note_short_form(w, node);
    if (goal && has_escape_values(w, node))
        return write_with_escapes(w, node, goal);
    const Choice *choice = choice_of(w, node);
    const Typed *equation = w->is_early ? NULL : implied_equation(w, node);
    if (equation && is_equation(w, equation))
        uphold(w, equation);
    if (w->mode.rewrites && has_trait(w, node, TRAIT_OWNS))
        return rewrite_choice(w, choice, goal);
    Rank rank = freedom(w, choice, goal);
    bool is_guess = is_provisional(w, choice);
    if (is_invented(w, node, goal) && (rank >= RANK_CHOSEN || is_guess)) {
        Typed *value = prefer(w, choice, draw_branch(w, choice), NULL, TAKEN_STEERED, NULL);
        settle(w, choice->subject);
        return value;
    }
    if (rank == RANK_OPEN && goal && w->mode.invents)
        return prefer(w, choice, draw(w, choice->count), goal, TAKEN_STEERED, NULL);
    if (rank == RANK_OPEN && goal)
        return write_in_order(w, choice, goal);
    Typed *index =
        is_guess || rank >= RANK_CHOSEN ? estimate(w, choice->which) : bind_value(w, evaluate(w, choice->which));
    if (is_guess ? goal != NULL : rank >= RANK_CHOSEN)
        return prefer(w, choice, index, goal, TAKEN_AS_IT_IS, NULL);
    Typed *holds = rank == RANK_STATED ? could_hold(w, choice, index, goal) : build_bool(&w->b, true);
    if (holds->prim == PRIM_LITERAL)
        return write_indexed(w, choice, index, goal, TAKEN_ALONE);
    return prefer(w, choice, index, goal, TAKEN_AS_IT_IS, holds);
}
