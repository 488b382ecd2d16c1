/* The evaluators of the primitives that make, supply and force lazy values. */
#include "src/eval/machine.h"

static uint8_t *value_of_lazy(formic_lazy *lazy) {
    return (uint8_t *)lazy + formic_round_up(sizeof *lazy);
}

/* The value is built aside, since reading it may also force it or supply it. */
static bool read_body(Machine *m, Deferred *deferred) {
    const Op *call = deferred->call;
    const formic_layout *layout = call->callee->result;
    if (!formic_enter(m->ctx))
        return !failed(blame(m, call->callee->entry));
    Extent extent = m->trace ? trace_open(m) : (Extent){0};
    uint64_t result[formic_round_up(layout->size) / sizeof(uint64_t)];
    bool ok = machine_call(m, call->callee, deferred->arguments, result);
    formic_leave(m->ctx);
    if (m->trace)
        deferred->extent = trace_close(m, extent);
    if (ok)
        memcpy(value_of_lazy(&deferred->head), result, layout->size);
    return ok;
}

static bool refuse_pending(Machine *m, const Deferred *deferred) {
    formic_refuse(m->ctx, *(const formic_str *)deferred->arguments[0]);
    return !failed(blame(m, deferred->call));
}

static bool read_lazy(formic_ctx *ctx, formic_lazy *lazy) {
    Deferred *deferred = deferred_of(lazy);
    Machine *m = deferred->machine, outer = *m;
    const formic_stream *stream = ctx->stream;
    m->cursor = formic_bits_open(lazy->at, lazy->end);
    ctx->stream = &lazy->stream;
    m->in_bits = false;
    m->output = NULL;
    bool ok = deferred->call->prim == PRIM_PENDING ? refuse_pending(m, deferred) : read_body(m, deferred);
    if (ok)
        lazy->read = NULL;
    else if (m->trace && !m->frame)
        m->trace->failed_lazy = lazy;
    ctx->stream = stream;
    *m = outer;
    return ok;
}

/* A lazy value that `call` will read here, with the values of its children as they are now. */
static Value defer(Machine *m, const Op *op, const Op *call) {
    size_t head_size = offsetof(Deferred, head) + op->layout->parts[0].offset;
    Deferred *deferred = formic_alloc(m->ctx, 1, head_size + op->layout->parts[0].layout->size);
    const void **arguments = deferred ? formic_alloc(m->ctx, call->count, sizeof *arguments) : NULL;
    if (!arguments)
        return blame(m, op);
    formic_lazy head = {read_lazy, m->ctx, here(m), m->cursor.end, *m->ctx->stream, m->ctx->is_confined};
    *deferred = (Deferred){m, call, arguments, .head = head};
    for (size_t i = 0; i < call->count; i++) {
        const formic_layout *layout = call == op ? call->children[i]->layout : call->callee->parameters[i];
        TRY(argument, child(m, call, i));
        void *at = formic_alloc(m->ctx, 1, layout->size);
        if (!at)
            return blame(m, op);
        value_store(layout, at, argument);
        arguments[i] = at;
    }
    return value_pointer(&deferred->head);
}

Value run_lazy(Machine *m, const Op *op) {
    return defer(m, op, op->children[0]);
}

Value run_pending(Machine *m, const Op *op) {
    return defer(m, op, op);
}

Value run_supply(Machine *m, const Op *op) {
    TRY(place, child(m, op, 0));
    TRY(value, child(m, op, 1));
    value_store(op->children[0]->layout->parts[0].layout, value_of_lazy(place.as.lazy), value);
    place.as.lazy->read = NULL;
    return UNIT;
}

/* The value is copied, as `supply` may replace it. */
Value run_force(Machine *m, const Op *op) {
    TRY(value, child(m, op, 0));
    return formic_force(value.as.lazy) ? keep(m, op, value_load(op->layout, value_of_lazy(value.as.lazy)))
                                       : blame(m, op);
}
