/* Starts and ends a run, calls routines, and says where failures are. */
#include "src/eval/prepare.h"

#include <stdatomic.h>

/* What is left of the stack is for the views, and for the deepest expression of the last routine. */
enum { STACK_FOR_CALLS = INTERPRETER_STACK_SIZE / 4 * 3 };

void machine_start(Machine *m, Interpreter *interpreter, formic_ctx *ctx, const void *data, size_t size) {
    *m = (Machine){
        .cursor = formic_bits_open(data, (const uint8_t *)data + size),
        .has_extents = interpreter->layouts.traced,
        .ctx = ctx,
        .interpreter = interpreter,
        .stack_floor = (uintptr_t)__builtin_frame_address(0) - STACK_FOR_CALLS,
    };

    ctx->stack_floor = 0; /* The machine measures its own stack. */
    ctx->on_new_block = prefer_huge_pages;
    ctx->stack_size = INTERPRETER_STACK_SIZE - STACK_FOR_CALLS;
}

static bool decode(Interpreter *interpreter, formic_ctx *ctx, const Routine *routine, const void *const *arguments,
                   formic_bytes input, Decoded *decoded) {
    *decoded = (Decoded){.type = routine->instance->type, .value.layout = routine->result};
    const uint8_t *first = formic_begin(ctx, input.data, input.len);
    Machine *m = formic_alloc(ctx, 1, sizeof *m); /* Lazy values need it for as long as they last. */
    void *result = m ? formic_alloc(ctx, 1, routine->result->size) : NULL;
    if (!result)
        return formic_finish(ctx, NULL);
    machine_start(m, interpreter, ctx, first, input.len);
    decoded->position = &m->cursor.at;
    if (interpreter->options.traced && !trace_start(m))
        return formic_finish(ctx, NULL);
    Extent whole = m->trace ? trace_open(m) : (Extent){0};
    bool accepted = machine_call(m, routine, arguments, result);
    decoded->value.at = result;
    decoded->trace = m->trace;
    if (m->trace) {
        m->trace->whole = trace_close(m, whole);
        m->trace->whole.doc = routine->instance->doc;
    }
    return formic_finish(ctx, accepted ? m->cursor.at : NULL);
}

bool interpreter_run(Interpreter *interpreter, formic_ctx *ctx, const void *data, size_t size, Decoded *decoded) {
    return decode(interpreter, ctx, interpreter->start, NULL, (formic_bytes){data, size}, decoded);
}

bool interpreter_call(Interpreter *interpreter, formic_ctx *ctx, const Instance *instance, const void *const *arguments,
                      formic_bytes input, Decoded *decoded) {
    const Routine *routine = map_get(&interpreter->entries, instance);
    if (!routine) {
        routine = interpreter_entry(interpreter, &(Goal){.checked = instance});
        map_put(&interpreter->arena, &interpreter->entries, instance, routine);
    }
    return decode(interpreter, ctx, routine, arguments, input, decoded);
}

static const uint8_t *take_step(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, const formic_steps *steps,
                                const void *state, void *turn) {
    Interpreter *interpreter = (Interpreter *)steps;
    Machine *m = formic_alloc(ctx, 1, sizeof *m);
    if (!m)
        return NULL;
    machine_start(m, interpreter, ctx, at, formic_left(at, end));
    ctx->on_new_block = NULL;
    return machine_call(m, interpreter->start, &state, turn) ? m->cursor.at : NULL;
}

const formic_steps *interpreter_steps(Interpreter *interpreter) {
    const Streaming *stream = &interpreter->options.goal->stream;
    interpreter->steps =
        (formic_steps){take_step, interpreter->start->result, stream->keeps_input, stream->keeps_values};
    return &interpreter->steps;
}

const uint8_t *interpreter_position(const Decoded *decoded) {
    const uint8_t *const *position = decoded->position;
    return position ? __atomic_load_n(position, __ATOMIC_RELAXED) : NULL;
}

/* ---- Calls ---- */

/* Frames here have any size, so every call is measured, and the runtime need not watch the stack. */
static FORMIC_INLINE bool has_stack_for(const Machine *m, size_t frame_size) {
    intptr_t room = (intptr_t)((uintptr_t)__builtin_frame_address(0) - m->stack_floor);
    return FORMIC_LIKELY(room > 0 && (size_t)room / sizeof(Value) > frame_size);
}

/* For a routine that seems too large for the stack, as one that is not prepared does. Returns false if it fails. */
static FORMIC_COLD bool make_ready(Machine *m, const Routine *routine, const Op *call) {
    if (!routine->instance->body) {
        formic_fail(m->ctx, FORMIC_LIMIT,
                    &(formic_message){.format = "only a host program can run the extern fn `$t`",
                                      .text = routine->instance->name});
        return !failed(blame(m, call));
    }
    interpreter_prepare(m->interpreter, (Routine *)routine);
    if (has_stack_for(m, routine->frame_size))
        return true;
    formic_out_of_stack(m->ctx);
    return !failed(blame(m, routine->entry));
}

static FORMIC_INLINE Value enter(Machine *m, const Routine *routine, Value *frame, void *destination) {
    if ((routine->recursive && !formic_enter(m->ctx)) || (routine->cost && !formic_spend(m->ctx, routine->cost)))
        return blame(m, routine->entry);
    Value *caller = m->frame;
    frame[ZERO_SLOT] = UNIT;
    frame[TEMPORARIES_SLOT] = value_pointer(frame + routine->slot_count);
    frame[RESULT_SLOT] = value_pointer(destination);
    m->frame = frame;
    Value result = run(m, routine->body);
    m->frame = caller;
    if (routine->recursive)
        formic_leave(m->ctx);
    return result;
}

bool machine_call(Machine *m, const Routine *routine, const void *const *arguments, void *result) {
    if (!has_stack_for(m, routine->frame_size) && !make_ready(m, routine, routine->entry))
        return false;
    Value frame[routine->frame_size];
    for (size_t i = 0; arguments && i < routine->instance->param_count; i++)
        frame[FIRST_SLOT + i] = value_load(routine->parameters[i], arguments[i]);
    Value value = enter(m, routine, frame, result);
    if (!failed(value))
        value_store(routine->result, result, value);
    return !failed(value);
}

Value run_call(Machine *m, const Op *op) {
    const Routine *routine = op->callee;
    if (!has_stack_for(m, routine->frame_size) && !make_ready(m, routine, op))
        return FAILED;
    Value frame[routine->frame_size];
    for (size_t i = 0; i < op->count; i++) {
        TRY(argument, child(m, op, i));
        frame[FIRST_SLOT + i] = argument;
    }
    return keep(m, op, enter(m, routine, frame, op->destination.slot ? destination_of(m, op) : NULL));
}

/* ---- Failures ---- */

const Quote *quote_of(Machine *m, const Op *op) {
    const Quote *known = atomic_load(&op->quote);
    if (known)
        return known;
    Interpreter *interpreter = m->interpreter;
    pthread_mutex_lock(&interpreter->lock);
    Quote *quote = NEW(&interpreter->arena, Quote);
    *quote = (Quote){span_place(&interpreter->arena, op->span), span_excerpt(&interpreter->arena, op->span)};
    pthread_mutex_unlock(&interpreter->lock);
    atomic_store(&((Op *)op)->quote, quote);
    return quote;
}

Value blame_at(Machine *m, const Op *op, const uint8_t *at) {
    if (!m->ctx->fault.place)
        m->culprit = op;
    formic_blame(m->ctx, at, quote_of(m, op)->place, NULL);
    return FAILED;
}

Value blame(Machine *m, const Op *op) {
    return blame_at(m, op, here(m));
}
