/* Evaluates the sum of some bytes. */
#include "src/eval/machine.h"
#include "src/runtime/checksum.h"

Value run_sum_bytes(Machine *m, const Op *op) {
    TRY(data, child(m, op, 0));
    return formic_spend_on_bytes(m->ctx, data.len) ? value_integer(formic_sum_bytes(value_bytes(data))) : blame(m, op);
}
