/* The evaluators of the formats that say where their body is read: streams and offsets. */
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

Value run_stream(Machine *m, const Op *op) {
    TRY(size, child(m, op, 0));
    const uint8_t *at = m->cursor.at;
    if (!formic_need(m->ctx, at, m->cursor.end, size.as.integer))
        return blame(m, op);
    formic_stream stream = formic_substream(m->ctx, at, (size_t)size.as.integer);
    TRY(value, run_body_on(m, op, &stream, at, stream.end));
    m->cursor.at = stream.end;
    return value;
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

Value run_since(Machine *m, const Op *op) {
    TRY(start, child(m, op, 0));
    formic_bytes bytes;
    return formic_since(m->ctx, here(m), start.as.integer, &bytes) ? value_sequence(bytes.data, bytes.len)
                                                                   : blame(m, op);
}
