/* The evaluators of what codecs need: the bits of an integer, codes in bit mode, and hashes. */
#include "src/eval/machine.h"
#include "src/runtime/checksum.h"
#include "src/runtime/hash.h"
#include "src/runtime/integer.h"
#include "src/runtime/prediction.h"
#include "src/runtime/sequences.h"

Value run_log2(Machine *m, const Op *op) {
    TRY(a, child(m, op, 0));
    if (!formic_has_log2(m->ctx, a.as.integer, op->children[0]->is_signed))
        return blame(m, op);
    return value_integer(formic_highest_bit(a.as.integer));
}

Value run_bit_count(Machine *m, const Op *op) {
    TRY(a, child(m, op, 0));
    unsigned bits = op->children[0]->bits;
    switch (op->prim) {
    case PRIM_LEADING_ZEROS: return value_integer(formic_leading_zeros(a.as.integer, bits));
    case PRIM_TRAILING_ZEROS: return value_integer(formic_trailing_zeros(a.as.integer, bits));
    default: return value_integer(formic_count_ones(a.as.integer, bits));
    }
}

Value run_rotate(Machine *m, const Op *op) {
    TRY(a, child(m, op, 0));
    TRY(by, child(m, op, 1));
    return value_integer(op->prim == PRIM_ROTATE_LEFT ? formic_rotate_left(a.as.integer, by.as.integer, op->bits)
                                                      : formic_rotate_right(a.as.integer, by.as.integer, op->bits));
}

Value run_signed_bits(Machine *m, const Op *op) {
    TRY(count, child(m, op, 0));
    int64_t number = 0;
    bool ok = formic_read_signed_bits(m->ctx, &m->cursor, count.as.integer, op->big, &number);
    return ok ? value_integer((uint64_t)number) : blame(m, op);
}

Value run_bits_remaining(Machine *m, const Op *op) {
    (void)op;
    return value_integer(formic_bits_left(&m->cursor));
}

Value run_checksum(Machine *m, const Op *op) {
    TRY(data, child(m, op, 0));
    if (!formic_spend_on_bytes(m->ctx, data.len))
        return blame(m, op);
    switch (op->prim) {
    case PRIM_CRC32: return value_integer(formic_crc32(value_bytes(data)));
    case PRIM_ADLER32: return value_integer(formic_adler32(value_bytes(data)));
    default: return value_integer(formic_sum_bytes(value_bytes(data)));
    }
}

Value run_xxhash(Machine *m, const Op *op) {
    TRY(data, child(m, op, 0));
    if (!formic_spend_on_bytes(m->ctx, data.len))
        return blame(m, op);
    formic_bytes bytes = value_bytes(data);
    return value_integer(op->prim == PRIM_XXHASH32 ? formic_xxhash32(bytes) : formic_xxhash64(bytes));
}

Value run_md5(Machine *m, const Op *op) {
    TRY(data, child(m, op, 0));
    formic_bytes digest;
    return formic_md5(m->ctx, value_bytes(data), &digest) ? value_sequence(digest.data, digest.len) : blame(m, op);
}

Value run_table_crc(Machine *m, const Op *op) {
    TRY(table, child(m, op, 0));
    TRY(start, child(m, op, 1));
    TRY(data, child(m, op, 2));
    uint64_t state = 0;
    bool ok = formic_table_crc(m->ctx, (const void *)table.as.data, (size_t)table.len, start.as.integer,
                               value_bytes(data), &state);
    return ok ? value_integer(state) : blame(m, op);
}

Value run_linear_prediction(Machine *m, const Op *op) {
    TRY(residuals, child(m, op, 0));
    TRY(coefficients, child(m, op, 1));
    TRY(shift, child(m, op, 2));
    const int64_t *values =
        formic_linear_prediction(m->ctx, (const void *)residuals.as.data, (size_t)residuals.len,
                                 (const void *)coefficients.as.data, (size_t)coefficients.len, shift.as.integer);
    return values ? value_sequence(values, residuals.len) : blame(m, op);
}

Value run_sequences(Machine *m, const Op *op) {
    TRY(literals, child(m, op, 0));
    TRY(sequences, child(m, op, 1));
    uint64_t emitted = 0;
    bool ok = formic_emit_sequences(m->ctx, m->output, value_bytes(literals), sequences.as.data, (size_t)sequences.len,
                                    op->children[1]->item->size, &emitted);
    return ok ? value_integer(emitted) : blame(m, op);
}

Value run_reverse_bytes(Machine *m, const Op *op) {
    TRY(data, child(m, op, 0));
    formic_bytes bytes;
    return formic_reverse_bytes(m->ctx, value_bytes(data), &bytes) ? value_sequence(bytes.data, bytes.len)
                                                                   : blame(m, op);
}
