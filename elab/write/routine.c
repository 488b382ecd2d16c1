/* Routines. A node is written by one routine for each Mode, kind of goal and choice of ranks for the names that it
 * takes. The routine yields the value, if that may differ from the goal, and then those names that it changes; the
 * caller solves its arguments for them. */
#include <string.h>

#include "elab/write/writer.h"

typedef enum { GOAL_NONE, GOAL_WHOLE, GOAL_STEP } RoutineGoal;

/* What a routine does to a parameter. */
typedef struct {
    WriteReason reason; /* REASON_NONE if it leaves it alone */
    bool is_partial, is_settled;
    Span cause;
} ParamOutcome;

typedef struct {
    VEC(uintptr_t) key;
    size_t round; /* in which `sketch` was made */
    Instance *sketch;
    bool has_value;
    ParamOutcome *outcomes;
    unsigned changed_states;
} WriterRoutine;

typedef struct {
    const Instance *source;
    const Typed *body;
    size_t count;
    const Local *const *params;
    const Typed *const *arguments;
    Rank *ranks;
    RoutineGoal goal;
    size_t label; /* one more than that of the goal, or 0 if it is not known */
    Mode mode;
} RoutineRequest;

Instance *sketch_new(WritePass *pass, const Instance *like, const char *variant) {
    Instance *sketch = build_instance(&pass->sketch, &(Instance){.kind = INSTANCE_FORMAT});
    sketch->name = like->name;
    sketch->module = like->module;
    sketch->owner = like->owner;
    sketch->span = like->span;
    sketch->def = like->def;
    sketch->variant = variant;
    sketch->is_writer = sketch->may_recur_in_place = true;
    return sketch;
}

void writer_open(Writer *w, WritePass *pass, const Instance *source, Instance *sketch) {
    *w = (Writer){
        .b = {&pass->sketch, sketch, .span = source->span}, .pass = pass, .source = source, .cause = source->span};
    w->mode.reason = REASON_VALUE;
    w->state[STATE_ORIGIN].value = number(w, 0);
    w->state[STATE_LIMIT].value = number(w, 0);
    w->state[STATE_HEAP].value = number(w, 0);
    const Type *part = pair(w, number(w, 0), empty_sequence(w, bytes_type(w)))->type;
    w->state[STATE_PARTS].value = empty_sequence(w, type_around(w, TYPE_SEQ, part));
}

Typed *writer_param(Writer *w, Name name, const Type *type) {
    w->b.instance->param_count++;
    return build_use(&w->b, build_local(&w->b, name, type));
}

void writer_close(Writer *w, Typed *result) {
    w->b.instance->type = result->type;
    w->b.instance->body = w->items.len ? build_block(&w->b, w->items.items, w->items.len, result) : result;
}

static bool takes_state(Writer *w, const RoutineRequest *request, WriterState which) {
    if (request->mode.rewrites)
        return which >= STATE_DRIFT;
    unsigned traits[STATE_COUNT] = {
        [STATE_ORIGIN] = TRAIT_POS | TRAIT_FUTURE | TRAIT_SEEKS,
        [STATE_LIMIT] = TRAIT_FUTURE,
        [STATE_PARTS] = TRAIT_SEEKS,
        [STATE_HEAP] = TRAIT_SEEKS,
    };
    return has_trait(w, request->body, traits[which]);
}

static const Type *result_type(Writer *w, const RoutineRequest *request, const WriterRoutine *routine) {
    VEC(TypePart) parts = {0};
    Arena *arena = w->pass->arena;
    if (routine->has_value)
        VEC_PUSH(arena, &parts, (TypePart){.type = request->body->type});
    for (size_t i = 0; i < request->count; i++)
        if (routine->outcomes[i].reason)
            VEC_PUSH(arena, &parts, (TypePart){.type = request->params[i]->type});
    for (WriterState which = 0; which < STATE_COUNT; which++)
        if (routine->changed_states & 1U << which)
            VEC_PUSH(arena, &parts, (TypePart){.type = state_of(w, which)->type});
    return parts.len == 1 ? parts.items[0].type : build_type(&w->b, TYPE_TUPLE, parts.items, parts.len);
}

static Typed *declare_params(Writer *w, Writer *caller, const RoutineRequest *request) {
    static const char *const state_names[] = {"origin", "limit", "parts", "heap",  "drift",
                                              "base",   "start", "part",  "moves", "previous"};
    Names *names = w->pass->names;
    const Type *type = request->body->type;
    Typed *goal = NULL;
    if (request->goal != GOAL_NONE)
        goal = writer_param(w, name_of(names, "value"), request->goal == GOAL_STEP ? type->parts[1].type : type);
    for (size_t i = 0; i < request->count; i++) {
        const Local *param = request->params[i];
        WriterVariable *variable =
            declare_variable(w, param, request->ranks[i], writer_param(w, param->name, param->type));
        variable->old = request->mode.rewrites ? writer_param(w, param->name, param->type) : NULL;
        variable->is_pending = true;
    }
    for (WriterState which = 0; which < STATE_COUNT; which++)
        if (takes_state(caller, request, which))
            w->state[which].value = writer_param(w, name_of(names, state_names[which]), state_of(caller, which)->type);
    return request->goal == GOAL_STEP ? step_goal(w, type, goal) : goal;
}

/* A call of a routine from inside itself goes by what the last round found. */
static void learn_outcomes(Writer *w, const RoutineRequest *request, WriterRoutine *routine,
                           const WriterVariable *params) {
    for (size_t i = 0; i < request->count; i++) {
        const WriterVariable *variable = variable_of(w, request->params[i]);
        ParamOutcome *outcome = &routine->outcomes[i];
        outcome->is_settled = variable->rank == RANK_SETTLED && params[i].rank != RANK_SETTLED;
        if (variable->value == params[i].value)
            continue;
        w->pass->has_learnt |= variable->reason > outcome->reason;
        outcome->reason = variable->reason > outcome->reason ? variable->reason : outcome->reason;
        outcome->is_partial =
            variable->rank == params[i].rank && (variable->is_partial || variable->reason != REASON_TAG);
        outcome->cause = variable->cause;
    }
}

static void sketch_routine(Writer *caller, const RoutineRequest *request, WriterRoutine *routine) {
    WritePass *pass = caller->pass;
    const char *verb = request->mode.rewrites ? "edit" : request->goal == GOAL_NONE ? "make" : "write";
    const char *variant = request->source->variant;
    Writer inner, *w = &inner;
    routine->round = pass->round;
    routine->has_value = request->goal != GOAL_WHOLE || is_reworked(caller, request->body->type);
    routine->sketch =
        sketch_new(pass, request->source, arena_printf(pass->arena, "%s%s%s", variant, *variant ? "_" : "", verb));
    routine->sketch->type = result_type(caller, request, routine);
    writer_open(w, pass, request->source, routine->sketch);
    w->mode = request->mode;
    w->cause = caller->cause;
    Typed *goal = declare_params(w, caller, request);
    w->labelled = request->label ? goal : NULL;
    w->label = request->label - 1;
    WriterVariable *before = NEW_ARRAY(pass->arena, WriterVariable, request->count + STATE_COUNT);
    for (size_t i = 0; i < request->count; i++)
        before[i] = *variable_of(w, request->params[i]);
    memcpy(before + request->count, w->state, sizeof w->state);

    TypedNodes parts = {0};
    Typed *value = write_node(w, request->body, goal);
    learn_outcomes(w, request, routine, before);
    if (routine->has_value)
        VEC_PUSH(pass->arena, &parts, value);
    for (size_t i = 0; i < request->count; i++)
        if (routine->outcomes[i].reason)
            VEC_PUSH(pass->arena, &parts, variable_of(w, request->params[i])->value);
    for (WriterState which = 0; which < STATE_COUNT; which++) {
        bool is_new = state_of(w, which) != before[request->count + which].value;
        pass->has_learnt |= is_new && !(routine->changed_states & 1U << which);
        routine->changed_states |= (unsigned)is_new << which;
        if (routine->changed_states & 1U << which)
            VEC_PUSH(pass->arena, &parts, state_of(w, which));
    }
    writer_close(w, parts.len == 1 ? parts.items[0] : build_tuple(&w->b, parts.items, parts.len));
}

static bool has_key(const void *item, const void *key) {
    const WriterRoutine *a = item, *b = key;
    return a->key.len == b->key.len && memcmp(a->key.items, b->key.items, a->key.len * sizeof(uintptr_t)) == 0;
}

static const WriterRoutine *routine_for(Writer *w, const RoutineRequest *request) {
    WritePass *pass = w->pass;
    Mode mode = request->mode;
    uintptr_t words[] = {(uintptr_t)request->body,
                         request->count,
                         request->goal,
                         request->label,
                         mode.reason,
                         mode.is_partial,
                         mode.rewrites,
                         mode.invents,
                         mode.in_bits,
                         mode.in_text,
                         mode.is_choosing,
                         mode.is_choosing && mode.is_quiet,
                         mode.proves};
    WriterRoutine wanted = {0};
    for (size_t i = 0; i < COUNT_OF(words) + request->count; i++)
        VEC_PUSH(pass->arena, &wanted.key, i < COUNT_OF(words) ? words[i] : request->ranks[i - COUNT_OF(words)]);
    uint64_t hash = hash_bytes(wanted.key.items, wanted.key.len * sizeof(uintptr_t));
    WriterRoutine *routine = table_find(&pass->routines, hash, has_key, &wanted);
    if (!routine) {
        routine = NEW(pass->arena, WriterRoutine);
        *routine = wanted;
        routine->outcomes = NEW_ARRAY(pass->arena, ParamOutcome, request->count);
        table_add(pass->arena, &pass->routines, hash, routine);
    }
    if (routine->round != pass->round)
        sketch_routine(w, request, routine);
    return routine;
}

static void take_back(Writer *w, const Typed *argument, ParamOutcome outcome, Typed *value) {
    Mode mode = w->mode;
    Span cause = w->cause;
    w->mode.reason = outcome.reason;
    w->mode.is_partial = outcome.is_partial;
    w->cause = outcome.cause;
    write_node(w, argument, value);
    w->mode = mode;
    w->cause = cause;
}

/* Names go first, so that in `f(header.size, header)` the record does not bring back the old size. Returns how many of
 * the values it took. */
static size_t take_all_back(Writer *w, const RoutineRequest *request, const WriterRoutine *routine,
                            Typed *const *values) {
    size_t taken = 0;
    for (size_t round = 0; round < 2; round++) {
        taken = 0;
        for (size_t i = 0; i < request->count; i++) {
            ParamOutcome outcome = routine->outcomes[i];
            Typed *value = outcome.reason ? values[taken++] : NULL;
            if ((request->arguments[i]->prim == PRIM_LOCAL) != (round == 0))
                continue;
            if (value)
                take_back(w, request->arguments[i], outcome, value);
            if (outcome.is_settled && w->mode.invents)
                settle(w, request->arguments[i]);
        }
    }
    return taken;
}

static TypedNodes pass_arguments(Writer *w, const RoutineRequest *request, Typed *goal) {
    Arena *arena = w->pass->arena;
    TypedNodes arguments = {0};
    if (goal)
        VEC_PUSH(arena, &arguments, request->goal == GOAL_STEP ? part_at(w, goal, 1) : goal);
    for (size_t i = 0; i < request->count; i++) {
        const Typed *argument = request->arguments[i];
        bool is_sure = request->ranks[i] == RANK_FIXED && request->body == request->source->body;
        Typed *value = is_sure ? bind_value(w, evaluate(w, argument)) : estimate(w, argument);
        VEC_PUSH(arena, &arguments, value);
        value = request->mode.rewrites ? bind_value(w, replay(w, argument)) : NULL;
        if (value)
            VEC_PUSH(arena, &arguments, value);
    }
    for (WriterState which = 0; which < STATE_COUNT; which++)
        if (takes_state(w, request, which))
            VEC_PUSH(arena, &arguments, state_of(w, which));
    return arguments;
}

static Typed *call_routine(Writer *w, RoutineRequest request, Typed *goal) {
    request.goal = !goal ? GOAL_NONE : is_step_goal(goal) ? GOAL_STEP : GOAL_WHOLE;
    request.label = goal && goal == w->labelled ? w->label + 1 : 0;
    request.mode = w->mode;
    request.ranks = NEW_ARRAY(w->pass->arena, Rank, request.count);
    for (size_t i = 0; i < request.count; i++)
        request.ranks[i] = rank_as_argument(w, request.arguments[i]);
    const WriterRoutine *routine = routine_for(w, &request);
    Typed *whole = bind_value(w, build_call(&w->b, routine->sketch, pass_arguments(w, &request, goal).items));
    size_t count = routine->has_value + (size_t)__builtin_popcount(routine->changed_states), next = 0;
    for (size_t i = 0; i < request.count; i++)
        count += routine->outcomes[i].reason != REASON_NONE;
    Typed **parts = NEW_ARRAY(w->pass->arena, Typed *, count);
    for (size_t i = 0; i < count; i++)
        parts[i] = count == 1 ? whole : bind_value(w, part_at(w, whole, i));
    Typed *value = routine->has_value ? parts[next++] : goal;
    next += take_all_back(w, &request, routine, parts + next);
    for (WriterState which = 0; which < STATE_COUNT; which++)
        if (routine->changed_states & 1U << which)
            set_state(w, which, parts[next++]);
    return value;
}

Typed *write_call(Writer *w, const Typed *node, Typed *goal) {
    const Instance *callee = node->as.instance;
    if (!callee->body || callee->kind == INSTANCE_CONST)
        return write_unsolved(w, node, goal);
    RoutineRequest request = {callee, callee->body, node->count, (const Local *const *)callee->locals.items,
                              .arguments = (const Typed *const *)node->children};
    return call_routine(w, request, goal);
}

Typed *write_apart(Writer *w, const Typed *node, Typed *goal) {
    const Typed *inner = node;
    while (inner->count == 1 && inner->prim != PRIM_BLOCK)
        inner = inner->children[0];
    bool is_small = inner->count == 0 || inner->prim == PRIM_CALL;
    if (is_small || (!has_trait(w, node, TRAIT_OWNS) && !has_trait(w, node, TRAIT_CHOOSES)))
        return write_node(w, node, goal);
    const NodeInfo *facts = node_info(w, node);
    const Typed **arguments = NEW_ARRAY(w->pass->arena, const Typed *, facts->free.len);
    VEC_EACH (i, facts->free)
        arguments[i] = build_use(&w->b, (Local *)facts->free.items[i]);
    Typed *value = call_routine(
        w, (RoutineRequest){w->source, node, facts->free.len, facts->free.items, .arguments = arguments}, goal);
    return goal && !is_step_goal(goal) && !is_reworked(w, node->type) ? goal : value;
}
