/* The typed tree has no assignment, so a branch or a turn of a loop yields the variables that it changes, in a tuple
 * after its result. */
#include "elab/write/writer.h"

void branch_open(Fork *fork) {
    Writer *w = fork->w;
    fork->outer = w->items;
    fork->trail = w->trail.len;
    fork->epoch = w->epoch;
    fork->clock = w->clock;
    if (!fork->branches.len)
        fork->first_node = w->pass->sketch.node_count;
    w->items = (TypedNodes){0};
}

static const Rebinding *change_in(const ForkBranch *branch, const WriterVariable *variable) {
    VEC_EACH (i, branch->changes)
        if (branch->changes.items[i].variable == variable)
            return &branch->changes.items[i];
    return NULL;
}

/* Puts the variables back as they were at the fork. */
static ForkBranch leave_branch(Fork *fork, Typed *result) {
    Writer *w = fork->w;
    ForkBranch branch = {.result = result, .items = w->items}, touched = {0};
    while (w->trail.len > fork->trail) {
        TrailEntry entry = w->trail.items[--w->trail.len];
        WriterVariable *variable = entry.variable;
        if (variable->serial <= fork->clock && !variable->definition && !change_in(&touched, variable))
            VEC_PUSH(w->pass->arena, &touched.changes, (Rebinding){variable, variable->value, variable->rank});
        variable->value = entry.before.value;
        variable->rank = entry.before.rank;
        variable->epoch = entry.before.epoch;
    }
    VEC_EACH (i, touched.changes) {
        Rebinding change = touched.changes.items[i];
        if (change.value != change.variable->value || change.rank != change.variable->rank)
            VEC_PUSH(w->pass->arena, &branch.changes, change);
    }
    w->items = fork->outer;
    w->epoch = fork->epoch;
    return branch;
}

Typed *branch_close(Fork *fork, Typed *result) {
    Writer *w = fork->w;
    ForkBranch branch = leave_branch(fork, result);
    branch.block = build_leaf(&w->b, PRIM_BLOCK, NULL);
    VEC_PUSH(w->pass->arena, &fork->branches, branch);
    return branch.block;
}

Typed *branch_close_neutral(Fork *fork, Typed *result) {
    Typed *block = branch_close(fork, result);
    fork->branches.items[fork->branches.len - 1].is_neutral = true;
    return block;
}

static Typed *block_of(Writer *w, TypedNodes items, Typed *result) {
    return items.len ? build_block(&w->b, items.items, items.len, result) : result;
}

Typed *branch_close_alone(Fork *fork, Typed *result) {
    return block_of(fork->w, leave_branch(fork, result).items, result);
}

Typed *or_else(Writer *w, Typed *attempt, Typed *fallback) {
    return NODE(w, PRIM_FIRST, attempt->type, attempt, fallback);
}

static Rank joined_rank(const Fork *fork, const WriterVariable *variable) {
    bool is_first = true;
    Rank rank = variable->rank;
    VEC_EACH (i, fork->branches) {
        const Rebinding *change = change_in(&fork->branches.items[i], variable);
        Rank own = change ? change->rank : variable->rank;
        if (fork->branches.items[i].is_neutral)
            continue;
        rank = is_first || own > rank ? own : rank;
        is_first = false;
    }
    return rank;
}

/* The variables that some branch changes, each with a value if any gives it a new one. */
static ForkBranch all_changes(const Fork *fork) {
    ForkBranch all = {0};
    VEC_EACH (i, fork->branches)
        VEC_EACH (j, fork->branches.items[i].changes) {
            Rebinding change = fork->branches.items[i].changes.items[j];
            if (!change_in(&all, change.variable))
                VEC_PUSH(fork->w->pass->arena, &all.changes, (Rebinding){.variable = change.variable});
            if (change.value != change.variable->value)
                ((Rebinding *)change_in(&all, change.variable))->value = change.value;
        }
    return all;
}

static Typed *pack(Writer *w, TypedNodes parts) {
    return parts.len == 1 ? parts.items[0] : build_tuple(&w->b, parts.items, parts.len);
}

static void give_type(Typed *node, const Type *type) {
    if (node->type || node->prim == PRIM_RESULT)
        return;
    node->type = type;
    for (size_t i = 0; i < node->count; i++)
        give_type(node->children[i], type);
}

/* A value from before the fork that every branch has as its result, or NULL. */
static Typed *common_result(const Fork *fork) {
    Typed *result = fork->branches.items[0].result;
    VEC_EACH (i, fork->branches)
        if (fork->branches.items[i].result != result)
            return NULL;
    return result && result->id < fork->first_node ? result : NULL;
}

Typed *join_branches(Fork *fork, Typed *node) {
    Writer *w = fork->w;
    ForkBranch all = all_changes(fork);
    Typed *result = common_result(fork);
    bool has_result = !result && fork->branches.items[0].result;
    size_t count = 0;
    VEC_EACH (i, fork->branches) {
        const ForkBranch *branch = &fork->branches.items[i];
        TypedNodes parts = {0};
        if (has_result)
            VEC_PUSH(w->pass->arena, &parts, branch->result);
        VEC_EACH (j, all.changes) {
            const WriterVariable *variable = all.changes.items[j].variable;
            const Rebinding *change = change_in(branch, variable);
            if (all.changes.items[j].value)
                VEC_PUSH(w->pass->arena, &parts, change ? change->value : variable->value);
        }
        count = parts.len;
        *branch->block = *block_of(w, branch->items, pack(w, parts));
    }
    give_type(node, fork->branches.items[0].block->type);
    Typed *whole = bind_named(w, fork->name ? fork->name : w->pass->nameless, node);
    size_t next = has_result;
    VEC_EACH (i, all.changes) {
        WriterVariable *variable = all.changes.items[i].variable;
        Typed *value = !all.changes.items[i].value ? variable->value : count == 1 ? whole : part_at(w, whole, next++);
        set_variable(w, variable, value, joined_rank(fork, variable));
    }
    return !has_result ? result : count == 1 ? whole : bind_value(w, part_at(w, whole, 0));
}

void join_when(Fork *fork, Typed *condition) {
    Typed *then = branch_close(fork, NULL);
    branch_open(fork);
    join_branches(fork, NODE(fork->w, PRIM_IF, NULL, condition, then, branch_close_neutral(fork, NULL)));
}

void join_attempt(Fork *fork) {
    Typed *attempt = branch_close(fork, NULL);
    branch_open(fork);
    join_branches(fork, or_else(fork->w, attempt, branch_close_neutral(fork, NULL)));
}

/* ---- Loops ---- */

/* What the body changes is not known until it has been built, so each variable that it might gets a name of its own. */
Turns turns_open(Writer *w, const Typed *node, Typed *first) {
    Turns turns = {.fork = {.w = w}, .first = first ? first : build_unit(&w->b)};
    const NodeInfo *facts = node_info(w, node);
    for (size_t i = 0; i < facts->used; i++) {
        WriterVariable *variable = variable_of(w, facts->free.items[i]);
        if (variable && variable->definition && reach_for(w, variable->definition, REASON_DERIVED) < RANK_STATED) {
            Typed *value = estimate(w, build_use(&w->b, (Local *)variable->source));
            Rank rank = is_unknown(w, variable->definition) ? RANK_UNKNOWN : RANK_FIXED;
            VEC_PUSH(w->pass->arena, &turns.hidden, variable);
            declare_variable(w, variable->source, rank, value)->old = variable->old;
        }
    }
    Variables roots = roots_of(w, node);
    VEC_EACH (i, roots)
        if (roots.items[i]->rank >= RANK_STATED)
            VEC_PUSH(w->pass->arena, &turns.variables, roots.items[i]);
    for (WriterState which = STATE_PARTS; which <= STATE_DRIFT; which++)
        if (state_of(w, which))
            VEC_PUSH(w->pass->arena, &turns.variables, &w->state[which]);
    branch_open(&turns.fork);
    VEC_EACH (i, turns.variables) {
        WriterVariable *variable = turns.variables.items[i];
        VEC_PUSH(w->pass->arena, &turns.entries, fresh(w, variable->value->type));
        bool is_kept = w->mode.invents && variable->source; /* Each turn would invent another value. */
        set_variable(w, variable, turns.entries.items[i], is_kept ? RANK_FIXED : variable->rank);
    }
    turns.carried = fresh(w, turns.first->type);
    return turns;
}

typedef struct {
    Typed *state; /* as a turn starts */
    TypedNodes first, next;
    Variables changed;
    TypedNodes items;
} LoopBody;

static void add_alias(Writer *w, TypedNodes *items, Typed *name, Typed *value) {
    VEC_PUSH(w->pass->arena, items, build_field(&w->b, name->as.local, value, false));
}

static LoopBody close_body(Turns *turns, Typed *carried) {
    Writer *w = turns->fork.w;
    Arena *arena = w->pass->arena;
    ForkBranch branch = leave_branch(&turns->fork, NULL);
    LoopBody body = {0};
    TypedNodes names = {0};
    VEC_PUSH(arena, &body.first, turns->first);
    VEC_PUSH(arena, &body.next, carried ? carried : turns->carried);
    VEC_PUSH(arena, &names, turns->carried);
    VEC_EACH (i, turns->variables) {
        WriterVariable *variable = turns->variables.items[i];
        Typed *value = change_in(&branch, variable)->value;
        if (value == turns->entries.items[i]) {
            add_alias(w, &body.items, value, variable->value);
            continue;
        }
        VEC_PUSH(arena, &body.first, variable->value);
        VEC_PUSH(arena, &body.next, value);
        VEC_PUSH(arena, &names, turns->entries.items[i]);
        VEC_PUSH(arena, &body.changed, variable);
    }
    body.state = fresh(w, build_tuple(&w->b, body.first.items, body.first.len)->type);
    bool has_state = body.changed.len || carried;
    VEC_EACH (i, names)
        add_alias(w, &body.items, names.items[i], has_state ? part_at(w, body.state, i) : turns->first);
    VEC_EACH (i, branch.items)
        VEC_PUSH(arena, &body.items, branch.items.items[i]);
    VEC_EACH (i, turns->hidden)
        map_put(arena, &w->variables, turns->hidden.items[i]->source, turns->hidden.items[i]);
    return body;
}

/* A loop yields only its items, so each is the turn's result and the state after it. */
static Typed *step_of(Writer *w, const LoopBody *body, Typed *result) {
    Typed *next = build_tuple(&w->b, body->next.items, body->next.len);
    return build_block(&w->b, body->items.items, body->items.len, pair(w, next, pair(w, result, next)));
}

static Typed *finish_turns(Turns *turns, const LoopBody *body, Typed *steps, bool has_result) {
    Writer *w = turns->fork.w;
    steps = bind_value(w, steps);
    Typed *count = length_of(w, steps), *step = fresh(w, type_item(steps->type));
    Typed *last = part_at(w, item_of(w, steps, operate(w, PRIM_SUBTRACT, count, number(w, 1))), 1);
    last = bind_value(w, build_if(&w->b, operate(w, PRIM_EQUAL, count, number(w, 0)),
                                  build_tuple(&w->b, body->first.items, body->first.len), last));
    turns->carried = part_at(w, last, 0);
    VEC_EACH (i, body->changed)
        set_variable(w, body->changed.items[i], part_at(w, last, i + 1), body->changed.items[i]->rank);
    return has_result ? bind_value(w, for_each(w, step, steps, part_at(w, step, 0))) : NULL;
}

static const Type *steps_type(Writer *w, const Typed *step) {
    return type_around(w, TYPE_SEQ, step->type->parts[1].type);
}

Typed *turns_over(Turns *turns, Typed *item, Typed *sequence, Typed *result, Typed *carried) {
    Writer *w = turns->fork.w;
    LoopBody body = close_body(turns, carried);
    Typed *value = result ? result : build_unit(&w->b);
    if (!carried && !body.changed.len) {
        Typed *loop = for_each(w, item, sequence, build_block(&w->b, body.items.items, body.items.len, value));
        if (result)
            return bind_value(w, loop);
        add_statement(w, loop);
        return NULL;
    }
    Typed *step = step_of(w, &body, value), *first = build_tuple(&w->b, body.first.items, body.first.len);
    Typed *loop = NODE(w, PRIM_SCAN, steps_type(w, step), sequence, first, lambda(w, body.state, item, step));
    return finish_turns(turns, &body, loop, result != NULL);
}

Typed *turns_while(Turns *turns, Typed *result, Typed *carried) {
    Writer *w = turns->fork.w;
    LoopBody body = close_body(turns, carried);
    Typed *step = step_of(w, &body, result), *first = build_tuple(&w->b, body.first.items, body.first.len);
    Typed *goes_on = lambda(w, body.state, NULL, part_at(w, part_at(w, body.state, 0), 0));
    Typed *loop = NODE(w, PRIM_UNFOLD, steps_type(w, step), first, goes_on, lambda(w, body.state, NULL, step));
    return finish_turns(turns, &body, loop, true);
}
