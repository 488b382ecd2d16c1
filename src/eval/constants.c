/* Computes each constant when it is first needed. They all share one context, and so one set of limits. */
#include "src/eval/constants.h"

#include "elab/analysis/range.h"
#include "src/eval/prepare.h"

enum { WORK_FOR_CONSTANTS = 1 << 25 };

typedef enum { STATE_RUNNING, STATE_KNOWN, STATE_FAILED } State;

typedef struct {
    State state;
    formic_value value;
} Computation;

struct Constants {
    formic_ctx ctx;
    Map computations; /* by checked instance, once each has been started */
    Layouts layouts;
    Diags *diags;
    bool reported; /* the failure that is on its way out has been */
    bool exhausted;
};

static void report(Machine *m, const Instance *constant) {
    Constants *constants = m->constants;
    const Op *culprit = m->culprit;
    const char *name = constant->name;
    formic_conclude(m->ctx, false);
    const formic_error *error = &m->ctx->error;
    Diag *diag;
    if (culprit->callee && !culprit->callee->instance->body) {
        diag = diag_error(constants->diags, DIAG_EFFECT, culprit->span,
                          "the constant `%s` calls the extern fn `%s`, which cannot run at compile time", name,
                          culprit->callee->instance->name);
        diag_help(diag, "make it a function, `fn %s() = ...`, which is worked out while decoding", name);
    } else if (error->kind == FORMIC_LIMIT) {
        constants->exhausted = true;
        diag = diag_error(constants->diags, DIAG_LIMIT, constant->span, "the constant `%s` cannot be computed: %s",
                          name, error->message);
        if (!span_equal(culprit->span, constant->span))
            diag_note(diag, culprit->span, "it was stopped here");
        diag_help(diag, "a `const` is computed at compile time, so it must end, and be of a modest size");
        return;
    } else if (constant == m->interpreter->program->start || constant->is_hoisted) { /* Its name is no one's. */
        diag_error(constants->diags, DIAG_LITERAL_RANGE, culprit->span, "this has no value: %s", error->message);
        return;
    } else {
        diag = diag_error(constants->diags, DIAG_LITERAL_RANGE, culprit->span, "the constant `%s` has no value: %s",
                          name, error->message);
    }
    if (!span_contains(constant->body->span, culprit->span))
        diag_note(diag, constant->span, "`%s` is computed at compile time, and gets there", name);
}

static Computation *computation_of(const Constants *constants, const Instance *constant) {
    return map_get(&constants->computations, instance_origin(constant));
}

static Value evaluate(Machine *m, const Routine *routine) {
    Constants *constants = m->constants;
    Computation *computation = computation_of(constants, routine->instance);
    if (!computation) {
        Arena *arena = constants->layouts.storage.arena;
        const formic_layout *layout = layouts_get(&constants->layouts, routine->instance->type);
        void *at = arena_alloc(arena, layout->size);
        computation = NEW(arena, Computation);
        *computation = (Computation){STATE_RUNNING, {layout, at}};
        map_put(arena, &constants->computations, instance_origin(routine->instance), computation);
        computation->state = machine_call(m, routine, NULL, at) ? STATE_KNOWN : STATE_FAILED;
        if (computation->state == STATE_FAILED && !constants->reported)
            report(m, instance_origin(routine->instance));
    }
    constants->reported = computation->state == STATE_FAILED;
    return constants->reported ? FAILED : value_load(routine->result, computation->value.at);
}

Value machine_constant(Machine *m, const Op *call) {
    const Instance *constant = call->callee->instance;
    const Computation *computation = computation_of(m->constants, constant);
    if (!computation || computation->state != STATE_RUNNING)
        return evaluate(m, call->callee);
    Diag *diag = diag_error(m->constants->diags, DIAG_LIMIT, call->span,
                            "the constant `%s` needs its own value, so it can never be computed", constant->name);
    diag_note(diag, constant->span, "`%s` is defined here", constant->name);
    m->constants->reported = true;
    return FAILED;
}

static Constants *evaluate_all(Arena *arena, const Program *program, Diags *diags, bool has_extents) {
    Constants *constants = NEW(arena, Constants);
    constants->ctx.limits.work = WORK_FOR_CONSTANTS;
    constants->ctx.limit_prefix = "";
    constants->layouts = (Layouts){.storage.arena = arena, .traced = has_extents};
    constants->diags = diags;
    Interpreter *interpreter = interpreter_open(program, has_extents);
    Machine m;
    machine_start(&m, interpreter, &constants->ctx, formic_begin(&constants->ctx, NULL, 0), 0);
    m.constants = constants;
    Goals goals = {0};
    VEC_EACH (id, program->instances) {
        const Instance *instance = program->instances.items[id];
        if (instance->kind == INSTANCE_CONST && !instance->speculative && instance->body &&
            !instance->body->facts->is_holed)
            VEC_PUSH(&interpreter->arena, &goals, (Goal){.checked = instance});
    }
    lower(&interpreter->arena, program, goals, passes_optional() & ~(1u << PASS_LIFETIMES));
    for (size_t i = 0; i < goals.len && !constants->exhausted; i++) {
        constants->reported = false;
        constants->ctx.depth_left = constants->ctx.active.depth;
        evaluate(&m, interpreter_routine(interpreter, goals.items[i].lowered, false));
    }
    interpreter_free(interpreter);
    return constants;
}

static const ConstantSummary *summarise(Arena *arena, const Type *type, formic_value value) {
    bool is_sequence = type->kind == TYPE_SEQ || type_is_string(type);
    const Type *number = type->kind == TYPE_SEQ ? type_item(type) : type;
    ConstantSummary *summary = NEW(arena, ConstantSummary);
    summary->len = is_sequence ? formic_items_of(value).len : 1;
    uint64_t bias = (uint64_t)base_in(number->base, SET_SIGNED) << 63;
    for (size_t i = 0; is_integral(number) && i < summary->len; i++) {
        uint64_t element = formic_integer_of(is_sequence ? formic_item_of(value, i) : value);
        summary->low = !i || (element ^ bias) < (summary->low ^ bias) ? element : summary->low;
        summary->high = !i || (element ^ bias) > (summary->high ^ bias) ? element : summary->high;
    }
    return summary;
}

Constants *constants_evaluate(Program *program, Diags *diags) {
    Constants *constants = evaluate_all(program->arena, program, diags, false);
    VEC_EACH (id, program->instances) {
        Instance *instance = program->instances.items[id];
        formic_value value = constants_get(constants, instance);
        instance->summary = value.layout ? summarise(program->arena, instance->type, value) : NULL;
    }
    return constants;
}

/* One that no longer fits in memory is left unknown, and is computed where it is used. */
Constants *constants_with_extents(Arena *arena, const Program *program) {
    return evaluate_all(arena, program, &(Diags){.arena = arena}, true);
}

formic_value constants_get(const Constants *constants, const Instance *constant) {
    const Computation *computation = computation_of(constants, constant);
    return computation && computation->state == STATE_KNOWN ? computation->value : (formic_value){0};
}

void constants_free(Constants *constants) {
    if (constants)
        formic_free(&constants->ctx);
}
