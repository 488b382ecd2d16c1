/* constants.h: the value of each `const`, computed at compile time by the interpreter. */
#ifndef FORMIC_EVAL_CONSTANTS_H
#define FORMIC_EVAL_CONSTANTS_H

#include "elab/base/diag.h"
#include "elab/tree/typed.h"
#include "src/runtime/walk.h"

typedef struct Constants Constants;

/* Computes each constant instance once. The program must have been analysed, with no errors. A constant that fails is
 * a `literal-range` error at the place that fails; one that needs itself, or more than the limits allow, is a `limit`
 * error; one that calls an `extern fn` is an `effect` error. Speculative instances are left out. */
Constants *constants_evaluate(Program *program, Diags *diags);
/* The value, which lasts until constants_free; with no layout, if it has none. */
formic_value constants_get(const Constants *constants, const Instance *constant);
/* Accepts NULL. */
void constants_free(Constants *constants);

#endif
