/* outcome.h: what each back end makes of an input, in a form that can be compared. */
#ifndef FORMIC_RUNNER_OUTCOME_H
#define FORMIC_RUNNER_OUTCOME_H

#include "src/driver/process.h"
#include "src/eval/interpreter.h"
#include "src/program/program.h"

typedef struct {
    const char *crash; /* how a program ended, if it gave no verdict; else NULL */
    bool accepted;
    const char *json;     /* if it was accepted */
    const char *messages; /* a line for each warning, and then the error */

    /* Only the interpreter tells these. */
    bool validates;   /* it was accepted, or only a lazy value that nothing had forced was not */
    bool hit_limit;   /* where a limit strikes may differ between the back ends */
    const char *path; /* of the error */
    Words warnings;   /* without their positions in the spec, which change as it is edited */
    size_t left_over; /* bytes after where it stopped */
} Outcome;

Outcome outcome_interpreted(Arena *arena, Interpreter *interpreter, formic_file input);
/* Runs a program of `compile --main` on the input, with `option` unless that is NULL, for at most `timeout` seconds
 * unless that is 0. */
Outcome outcome_native(Arena *arena, const char *program, const char *option, formic_file input, unsigned timeout);

#endif
