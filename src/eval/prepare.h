/* prepare.h: how an interpreter makes the routines of a program ready to run. Private to this folder. */
#ifndef FORMIC_EVAL_PREPARE_H
#define FORMIC_EVAL_PREPARE_H

#include <pthread.h>

#include "src/eval/layouts.h"
#include "src/eval/machine.h"
#include "src/runtime/reader.h"

struct Interpreter {
    formic_steps steps; /* if `start` is the step of a stream. The reader hands its address back. */
    Arena arena;
    pthread_mutex_t lock; /* of the arena, once it runs */
    const Program *program;
    const Constants *constants; /* NULL while they are being computed */
    Constants *own_constants;   /* if it is traced: the same values, with room for extents */
    InterpreterOptions options;
    Layouts layouts;
    Map routines[2]; /* by whether they are traced, and lowered instance */
    Map entries;     /* by checked instance */
    Map changed;     /* the types of the sequences that something changes in place */
    Map branches;    /* the checked nodes that `options.only_branches` means */
    const Routine *start;
    const Instance *external;
};

/* ---- interpreter.c ---- */

/* The routine of a lowered instance. */
const Routine *interpreter_routine(Interpreter *interpreter, const Instance *instance, bool traced);
/* Lowers a goal, and gives its routine. */
const Routine *interpreter_entry(Interpreter *interpreter, Goal *goal);
/* Makes an interpreter with no goal, for values with room for extents if `has_extents`. */
Interpreter *interpreter_open(const Program *program, bool has_extents);

/* ---- constants.c ---- */

/* Computes the constants again, for an interpreter whose values have room for extents. */
Constants *constants_with_extents(Arena *arena, const Program *program);

/* ---- prepare.c ---- */

/* Prepares the body of a routine, unless another thread has. Most of a large spec never runs, so this waits for the
 * first call. */
void interpreter_prepare(Interpreter *interpreter, Routine *routine);
void make_leaf(Op *op, Operand operand);
/* An op that adds to what `inner` does. */
Op *op_wrap(Arena *arena, Op *inner, Evaluator *wrapper);

/* ---- destination.c ---- */

/* Where the child at `index` is to build its value, given where its parent does. Nowhere, if it needs a temporary. */
Destination destination_of_child(const Op *parent, size_t index);
/* Whether a node needs no destination, as it yields what is already somewhere. */
bool needs_no_destination(const Typed *node, const Typed *parent);

/* ---- assembler.c ---- */

/* Turns the forms in the body of a routine into threaded code. It adds the slots which that needs. */
void assemble_routine(Interpreter *interpreter, Routine *routine, Op *body);

/* ---- run_choice.c ---- */

/* Fills in the `table` of a CHOICE or a MAY_START. */
void guard_tabulate(const Op *op, size_t by_byte[UINT8_MAX + 1]);

/* ---- trace.c ---- */

/* Wraps an op, and its children, in what records a trace. */
Op *trace_instrument(Arena *arena, Op *op);
/* Whether nothing inside a node need be traced, as its parts are no part of its value. */
bool trace_passes_over(const Typed *node);

#endif
