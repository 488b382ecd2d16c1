/* The meanings of the formats that say where their body is read: slices, streams, offsets and lazy values. */
#include "src/eval/machine.h"

/* Runs the last child on other bytes, in byte mode, and puts the cursor back. */
static Value run_body_on(Machine *m, const Op *op, const formic_stream *stream, const uint8_t *at, const uint8_t *end) {
    formic_bits cursor = m->cursor;
    const formic_stream *outer = m->ctx->stream;
    bool in_bits = m->in_bits;
    m->cursor = formic_bits_open(at, end);
    m->ctx->stream = stream;
    m->in_bits = false;
    Value value = last_child(m, op);
    m->cursor = cursor;
    m->ctx->stream = outer;
    m->in_bits = in_bits;
    return value;
}

static Value run_confined(Machine *m, const Op *op, bool starts_stream) {
    TRY(size, child(m, op, 0));
    const uint8_t *at = m->cursor.at;
    if (!formic_need(m->ctx, at, m->cursor.end, size.as.integer))
        return blame(m, op);
    formic_stream stream = formic_substream(m->ctx, at, (size_t)size.as.integer);
    TRY(value, run_body_on(m, op, starts_stream ? &stream : m->ctx->stream, at, stream.end));
    m->cursor.at = stream.end;
    return value;
}

Value run_slice(Machine *m, const Op *op) {
    return run_confined(m, op, false);
}

Value run_stream(Machine *m, const Op *op) {
    return run_confined(m, op, true);
}

Value run_decode(Machine *m, const Op *op) {
    TRY(data, child(m, op, 0));
    formic_stream stream = formic_decoded_stream(m->ctx, here(m), value_bytes(data));
    return run_body_on(m, op, &stream, stream.start, stream.end);
}

Value run_at(Machine *m, const Op *op) {
    TRY(offset, child(m, op, 0));
    const uint8_t *at = formic_seek(m->ctx, offset.as.integer);
    return at ? run_body_on(m, op, m->ctx->stream, at, m->ctx->stream->end) : blame(m, op);
}

Value run_pos(Machine *m, const Op *op) {
    (void)op;
    return value_integer(formic_pos(m->ctx, here(m)));
}

Value run_remaining(Machine *m, const Op *op) {
    (void)op;
    return value_integer(formic_left(here(m), m->cursor.end));
}

Value run_since(Machine *m, const Op *op) {
    TRY(start, child(m, op, 0));
    formic_bytes bytes;
    return formic_since(m->ctx, here(m), start.as.integer, &bytes) ? value_sequence(bytes.data, bytes.len)
                                                                   : blame(m, op);
}

/* ---- Lazy values ---- */

/* A lazy value that `call` will read here, with room for its arguments; or NULL. */
static Deferred *defer(Machine *m, const Op *call) {
    Deferred *deferred = formic_alloc(m->ctx, 1, sizeof *deferred + call->count * sizeof(Value));
    if (deferred)
        *deferred = (Deferred){
            .machine = m, .call = call, .cursor = formic_bits_open(here(m), m->cursor.end), .stream = *m->ctx->stream};
    return deferred;
}

Value run_lazy(Machine *m, const Op *op) {
    const Op *call = op->children[0];
    Deferred *deferred = defer(m, call);
    if (!deferred)
        return blame(m, op);
    for (size_t i = 0; i < call->count; i++) {
        TRY(argument, child(m, call, i));
        deferred->arguments[i] = argument;
    }
    return (Value){.as.lazy = &deferred->lazy};
}

Value run_pending(Machine *m, const Op *op) {
    TRY(why, child(m, op, 0));
    Deferred *deferred = defer(m, op);
    if (!deferred)
        return blame(m, op);
    deferred->arguments[0] = why;
    return (Value){.as.lazy = &deferred->lazy};
}

Value run_supply(Machine *m, const Op *op) {
    TRY(place, child(m, op, 0));
    TRY(value, child(m, op, 1));
    *place.as.lazy = (Lazy){true, value};
    return UNIT;
}

static Value read_deferred(Machine *m, Deferred *deferred) {
    const Op *call = deferred->call;
    if (call->prim == PRIM_PENDING) {
        formic_refuse(m->ctx, value_str(deferred->arguments[0]));
        return blame(m, call);
    }
    if (!formic_enter(m->ctx))
        return blame(m, call->callee->entry);
    const uint8_t *start = m->trace ? trace_open(m) : NULL;
    Value value = machine_call(m, call->callee, deferred->arguments, call->count);
    formic_leave(m->ctx);
    if (m->trace)
        deferred->extent = trace_close(m, start);
    if (!failed(value) && call->node->facts->shares)
        value_share(m->ctx, call->node->type, value);
    return value;
}

bool lazy_force(Lazy *lazy) {
    if (lazy->done)
        return true;
    Deferred *deferred = (Deferred *)lazy;
    Machine *m = deferred->machine, outer = *m;
    const formic_stream *stream = m->ctx->stream;
    m->cursor = deferred->cursor;
    m->ctx->stream = &deferred->stream;
    m->in_bits = false;
    m->output = NULL;
    lazy->value = read_deferred(m, deferred);
    lazy->done = !failed(lazy->value);
    m->ctx->stream = stream;
    *m = outer;
    return lazy->done;
}

Value run_force(Machine *m, const Op *op) {
    TRY(value, child(m, op, 0));
    return lazy_force(value.as.lazy) ? value.as.lazy->value : blame(m, op);
}
