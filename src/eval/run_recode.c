/* The evaluator of `iconv`. */
#include "src/eval/machine.h"

#include "src/runtime/recode.h"

Value run_iconv(Machine *m, const Op *op) {
    const uint8_t *start = here(m);
    TRY(encoding, child(m, op, 0));
    TRY(bytes, child(m, op, 1));
    formic_str text = {0};
    return formic_iconv(m->ctx, value_str(encoding), value_bytes(bytes), &text) ? value_sequence(text.data, text.len)
                                                                                : blame_at(m, op, start);
}
