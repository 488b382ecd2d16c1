/* The evaluators of the rows that concern the end of the input, and of outputs. */
#include "src/eval/machine.h"
#include "src/runtime/checksum.h"
#include "src/runtime/hash.h"

Value run_await(Machine *m, const Op *op) {
    if (FORMIC_LIKELY(!m->ctx->more))
        return UNIT;
    TRY(size, child(m, op, 0));
    const Guard *guard = m->in_bits ? NULL : op->node->facts->guard;
    uint64_t left = m->in_bits ? formic_bits_left(&m->cursor) : formic_left(m->cursor.at, m->cursor.end);
    bool is_short = !op->children[0]->bits || (left < size.as.integer && (!guard || ends_inside(m, guard)));
    return !is_short || formic_await(m->ctx, here(m), m->cursor.end, guard ? 0 : size.as.integer) ? UNIT : blame(m, op);
}

Value run_confined(Machine *m, const Op *op) {
    Confinement confinement = op->node->as.confinement;
    bool was = m->ctx->is_confined;
    m->ctx->is_confined = confinement == CONFINED_IF_OPEN ? was || m->ctx->more : confinement == CONFINED_ALWAYS;
    TRY(value, child(m, op, 0));
    m->ctx->is_confined = was;
    return value;
}

Value run_backdated(Machine *m, const Op *op) {
    TRY(size, child(m, op, 0));
    m->ctx->origin -= size.as.integer;
    TRY(value, child(m, op, 1));
    m->ctx->origin += size.as.integer;
    return value;
}

Value run_limited(Machine *m, const Op *op) {
    TRY(size, child(m, op, 0));
    const uint8_t *end = m->cursor.end;
    bool was = m->ctx->is_confined;
    m->cursor.end = formic_limit(m->ctx, m->cursor.at, end, size.as.integer, op->node->as.size_kind == SIZE_MAY_BE_CUT);
    TRY(value, child(m, op, 1));
    m->cursor.end = end;
    m->ctx->is_confined = was;
    return value;
}

Value run_promise(Machine *m, const Op *op) {
    TRY(read, child(m, op, 0));
    TRY(count, child(m, op, 1));
    uint64_t size = op->node->children[2]->as.literal.integer;
    return formic_promise(m->ctx, m->cursor.at, m->cursor.end, read.as.integer, count.as.integer, size) ? UNIT
                                                                                                        : blame(m, op);
}

Value run_unbuilt(Machine *m, const Op *op) {
    TRY(len, child(m, op, 0));
    return value_sequence(NULL, len.as.integer);
}

Value run_sink(Machine *m, const Op *op) {
    TRY(bytes, child(m, op, 0));
    return formic_pour(m->ctx, value_bytes(bytes)) ? bytes : blame(m, op);
}

/* ---- Outputs ---- */

static formic_hasher *hasher_of(Prim checksum) {
    switch (checksum) {
    case PRIM_CRC32: return formic_crc32_step;
    case PRIM_ADLER32: return formic_adler32_step;
    case PRIM_XXHASH32: return formic_xxhash32_step;
    case PRIM_XXHASH64: return formic_xxhash64_step;
    default: return NULL;
    }
}

Value run_output(Machine *m, const Op *op) {
    const Drain *plan = &op->node->as.drain;
    bool is_stated = op->prim == PRIM_WINDOWED_OUTPUT;
    TRY(window, is_stated ? child(m, op, 0) : value_integer(UINT64_MAX));
    formic_drain drain =
        formic_drain_open(is_stated ? window.as.integer : plan->window, hasher_of(plan->checksum), plan->sinks);
    formic_output output = formic_output_open(window.as.integer, plan->drains ? &drain : NULL), *outer = m->output;
    m->output = &output;
    Value body = last_child(m, op);
    m->output = outer;
    if (failed(body))
        return FAILED;
    formic_bytes bytes;
    if (!plan->drains)
        bytes = formic_output_close(m->ctx, &output);
    else if (!formic_drain_close(m->ctx, output, &bytes))
        return blame(m, op);
    return value_sequence(bytes.data, bytes.len);
}

Value run_output_byte(Machine *m, const Op *op) {
    TRY(byte, child(m, op, 0));
    return formic_emit(m->ctx, m->output, (uint8_t)byte.as.integer) ? UNIT : blame(m, op);
}

Value run_digest(Machine *m, const Op *op) {
    TRY(drained, child(m, op, 0));
    return value_integer(formic_digest_of(value_bytes(drained)));
}
