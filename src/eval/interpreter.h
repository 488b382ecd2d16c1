/* interpreter.h: runs a program's `start`, or another of its instances, on an input. This is the reference for what
 * each primitive means.
 *
 *     Interpreter *interpreter = interpreter_new(program, constants, (InterpreterOptions){0});
 *     formic_ctx ctx = {0};
 *     Decoded decoded;
 *     if (interpreter_run(interpreter, &ctx, data, size, &decoded) && formic_prepare(&ctx, decoded.value))
 *         formic_print_json(decoded.value, stdout);
 *     formic_free(&ctx);
 *     interpreter_free(interpreter);
 *
 * The context is the runtime's, as for a generated decoder: it takes the limits, holds the values, and gives
 * `consumed`, `error` and `warnings`. Several threads may run one Interpreter at once, each with its own context, and
 * with a stack of at least INTERPRETER_STACK_SIZE. */
#ifndef FORMIC_EVAL_INTERPRETER_H
#define FORMIC_EVAL_INTERPRETER_H

#include "elab/passes/lower.h"
#include "src/eval/constants.h"
#include "src/eval/trace.h"

enum { INTERPRETER_STACK_SIZE = 224 << 20 };

typedef struct Interpreter Interpreter;

typedef struct {
    bool traced;   /* record where each value was read, which costs time and memory */
    bool *reached; /* if not NULL, a flag for each node id, set when the node starts to run; runs must take turns */
    bool only_branches; /* flag only branches and the bodies of arms, which is quicker */
    /* What is wanted of `start`, to be filled in; NULL for all its value. Nothing else of the value may be looked at. A
     * traced run builds it all. */
    Goal *goal;
} InterpreterOptions;

typedef struct {
    const Type *type;
    formic_value value; /* laid out as in generated C; it may be read only if the input was accepted */
    Trace *trace;       /* if it was asked for, and there was memory for it; else NULL */
    const uint8_t *const *_Atomic position; /* private */
} Decoded;

/* The program must be free of errors. It and the constants must outlive the interpreter. */
Interpreter *interpreter_new(const Program *program, const Constants *constants, InterpreterOptions options);
/* An `extern fn` that `start` may call, or NULL. Calling one fails the decode. */
const Instance *interpreter_extern(const Interpreter *interpreter);
/* Returns the verdict. What it gives points into the input, the context and the interpreter. */
bool interpreter_run(Interpreter *interpreter, formic_ctx *ctx, const void *data, size_t size, Decoded *decoded);
/* The same for any instance, with the address of a value for each parameter. This may prepare more of the program, as
 * may interpreter_layout, so no other thread may be using the interpreter. */
bool interpreter_call(Interpreter *interpreter, formic_ctx *ctx, const Instance *instance, const void *const *arguments,
                      formic_bytes input, Decoded *decoded);
/* For a GOAL_EACH, in place of interpreter_run: what a formic_reader takes. */
const formic_steps *interpreter_steps(Interpreter *interpreter);
const formic_layout *interpreter_layout(Interpreter *interpreter, const Type *type);
/* For another thread, while a run is filling in `decoded`, which was zeroed: roughly where it is reading; or NULL. */
const uint8_t *interpreter_position(const Decoded *decoded);
void interpreter_free(Interpreter *interpreter);

#endif
