/* The evaluators of the rows that only encoders use. */
#include "elab/write/forms.h"
#include "src/eval/machine.h"
#include "src/runtime/encoding.h"

_Static_assert((int)FORM_FILL == FORMIC_FORM_FILL && (int)RECODE_UTF16LE == FORMIC_TO_UTF16LE,
               "forms.h is numbered as the runtime is");

Value run_emitted(Machine *m, const Op *op) {
    (void)op;
    return value_integer(m->output->len);
}

Value run_emitted_bytes(Machine *m, const Op *op) {
    TRY(from, child(m, op, 0));
    TRY(to, child(m, op, 1));
    formic_bytes bytes;
    return formic_emitted_bytes(m->ctx, m->output, from.as.integer, to.as.integer, &bytes)
               ? value_sequence(bytes.data, bytes.len)
               : blame(m, op);
}

Value run_output_number(Machine *m, const Op *op) {
    TRY(value, child(m, op, 0));
    TRY(size, child(m, op, 1));
    TRY(form, child(m, op, 2));
    return formic_emit_number(m->ctx, m->output, value.as.integer, size.as.integer, form.as.integer) ? UNIT
                                                                                                     : blame(m, op);
}

Value run_output_text(Machine *m, const Op *op) {
    TRY(text, child(m, op, 0));
    return formic_emit_text(m->ctx, m->output, value_bytes(text)) ? UNIT : blame(m, op);
}

Value run_output_over(Machine *m, const Op *op) {
    TRY(at, child(m, op, 0));
    TRY(value, child(m, op, 1));
    TRY(size, child(m, op, 2));
    TRY(form, child(m, op, 3));
    formic_emit_over(m->ctx, m->output, at.as.integer, value.as.integer, size.as.integer, form.as.integer);
    return UNIT;
}

Value run_output_splice(Machine *m, const Op *op) {
    TRY(from, child(m, op, 0));
    TRY(to, child(m, op, 1));
    TRY(tail, child(m, op, 2));
    return formic_emit_splice(m->ctx, m->output, from.as.integer, to.as.integer, tail.as.integer) ? UNIT : blame(m, op);
}

Value run_output_recode(Machine *m, const Op *op) {
    TRY(from, child(m, op, 0));
    TRY(recoding, child(m, op, 1));
    return formic_emit_recode(m->ctx, m->output, from.as.integer, recoding.as.integer) ? UNIT : blame(m, op);
}

Value run_float_bits(Machine *m, const Op *op) {
    TRY(number, child(m, op, 0));
    bool is_single = op->node->children[0]->type->base == BASE_F32;
    return value_integer(is_single ? formic_bits_of_f32((float)number.as.real) : formic_bits_of_f64(number.as.real));
}
