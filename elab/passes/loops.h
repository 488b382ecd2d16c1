/* loops.h: the parts that an ITERATE is made of, for the pass `loops`. Private to this folder.
 *
 * Say what the loop runs over, or set its count or its condition; give it a state, if it has one; and close it with its
 * step. This is `until(terminator, item)`:
 *
 *     l->condition = ...;
 *     return loop_close(l, loop_drop(l, loop_read_item(l, item)));
 */
#ifndef FORMIC_PASSES_LOOPS_H
#define FORMIC_PASSES_LOOPS_H

#include "elab/passes/pass.h"

typedef struct {
    TreeBuilder b;
    Typed *node; /* that is being lowered */
    Loop loop;
    Typed *count, *start, *condition; /* each may be NULL */
    VEC(Typed *) preamble;            /* LETs with no body yet */
} Looper;

/* Works out a value before the loop, and returns its name. */
Local *loop_hold(Looper *l, Name name, Typed *value);
/* Runs a node before the loop. */
void loop_prepare(Looper *l, Typed *node);
/* Makes the loop take a turn for each element of a sequence, all paid for at the start. Returns the element. */
Typed *loop_over(Looper *l, Typed *sequence);
void loop_start(Looper *l, Local *state, Typed *start);

/* For the condition and the step. */
Typed *loop_index(Looper *l);
Typed *loop_state(Looper *l);
/* If the loop is a Format, makes `body` its item in the paths of failures and in the views. */
Typed *loop_on_path(Looper *l, Typed *body);
/* Adds an item to the loop's sequence, and yields it. */
Typed *loop_collect(Looper *l, Typed *item);
/* The same, for a format that is all that the loop reads between one item and the next. */
Typed *loop_read_item(Looper *l, Typed *item);
/* Runs a node and yields `()`, as the step of a loop with no state does. */
Typed *loop_drop(Looper *l, Typed *node);

/* Returns what takes the place of the node. `step` yields the next state. */
Typed *loop_close(Looper *l, Typed *step);
/* The same, where a node that is no loop does its work. */
Typed *loop_finish(Looper *l, Typed *loop);

bool is_range(const Typed *node);
/* Marks an operation that cannot fail. */
Typed *unchecked(Typed *node);

#endif
