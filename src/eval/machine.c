/* Starts and ends a run, calls routines, and says where failures are. */
#include "src/eval/machine.h"

#include <stdatomic.h>

/* What is left of the stack is for the views, and for the deepest expression of the last routine. */
enum { STACK_FOR_CALLS = INTERPRETER_STACK_SIZE / 4 * 3 };

void machine_start(Machine *m, Interpreter *interpreter, formic_ctx *ctx, const void *data, size_t size) {
    *m = (Machine){
        .cursor = formic_bits_open(data, (const uint8_t *)data + size),
        .ctx = ctx,
        .interpreter = interpreter,
        .stack_floor = (uintptr_t)__builtin_frame_address(0) - STACK_FOR_CALLS,
    };
    ctx->depth_watched = 0;
    ctx->on_new_block = prefer_huge_pages;
    ctx->stack_size = INTERPRETER_STACK_SIZE - STACK_FOR_CALLS;
}

bool interpreter_run(Interpreter *interpreter, formic_ctx *ctx, const void *data, size_t size, Decoded *decoded) {
    const Instance *start = interpreter->program->start;
    *decoded = (Decoded){.type = start->type};
    const uint8_t *first = formic_begin(ctx, data, size);
    Machine *m = formic_alloc(ctx, 1, sizeof *m); /* Lazy values need it for as long as they last. */
    if (!m)
        return formic_finish(ctx, NULL);
    machine_start(m, interpreter, ctx, first, size);
    if (interpreter->options.traced && !trace_start(m))
        return formic_finish(ctx, NULL);
    if (m->trace)
        trace_open(m);
    decoded->value = machine_call(m, interpreter->start, NULL, 0);
    decoded->trace = m->trace;
    if (m->trace) {
        m->trace->whole = trace_close(m, first);
        m->trace->whole.doc = start->doc;
    }
    return formic_finish(ctx, failed(decoded->value) ? NULL : m->cursor.at);
}

/* ---- Calls ---- */

/* Frames here have any size, so every call is measured, and the runtime need not watch the stack. */
static FORMIC_INLINE bool has_stack_for(const Machine *m, const Routine *routine) {
    intptr_t room = (intptr_t)((uintptr_t)__builtin_frame_address(0) - m->stack_floor);
    if (FORMIC_LIKELY(room > (intptr_t)(routine->frame_size * sizeof(Value))))
        return true;
    formic_out_of_stack(m->ctx);
    return false;
}

static FORMIC_INLINE Value enter(Machine *m, const Routine *routine, Value *frame) {
    if ((routine->recursive && !formic_enter(m->ctx)) || (routine->toll && !formic_spend(m->ctx, routine->toll)))
        return blame(m, routine->entry);
    Value *caller = m->frame;
    m->frame = frame;
    Value result = run(m, routine->body);
    m->frame = caller;
    if (routine->recursive)
        formic_leave(m->ctx);
    return result;
}

Value machine_call(Machine *m, const Routine *routine, const Value *arguments, size_t count) {
    if (!has_stack_for(m, routine))
        return blame(m, routine->entry);
    Value frame[routine->frame_size];
    for (size_t i = 0; i < count; i++)
        frame[FIRST_SLOT + i] = arguments[i];
    return enter(m, routine, frame);
}

static Value call_extern(Machine *m, const Op *op) {
    formic_fail(m->ctx, FORMIC_LIMIT,
                &(formic_message){.format = "only a host program can run the extern fn `$t`",
                                  .text = op->callee->instance->name});
    return blame(m, op);
}

Value run_call(Machine *m, const Op *op) {
    const Routine *routine = op->callee;
    if (FORMIC_UNLIKELY(!routine->body))
        return call_extern(m, op);
    if (!has_stack_for(m, routine))
        return blame(m, routine->entry);
    Value frame[routine->frame_size];
    for (size_t i = 0; i < op->count; i++) {
        TRY(argument, child(m, op, i));
        frame[FIRST_SLOT + i] = argument;
    }
    return enter(m, routine, frame);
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

void within_field(Machine *m, Name name, size_t first, Value value) {
    formic_warnings_in_field(m->ctx, first, name);
    if (failed(value))
        formic_blame_field(m->ctx, name);
}

void within_item(Machine *m, uint64_t index, size_t first, Value value) {
    if (m->ctx->warnings.len > first)
        formic_warnings_within(m->ctx, first, "[#]", index);
    if (failed(value))
        formic_blame(m->ctx, NULL, NULL, "[#]", index);
}
