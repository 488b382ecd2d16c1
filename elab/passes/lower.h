/* lower.h: takes a checked program through the passes, and gives the program that the back ends run.
 *
 * A pass is a function from a typed tree to a typed tree. What both back ends would each have to work out is decided
 * here, once. The checked program is left as it was, so it may be lowered again for other goals. */
#ifndef FORMIC_PASSES_LOWER_H
#define FORMIC_PASSES_LOWER_H

#include "elab/passes/path.h"
#include "elab/tree/typed.h"

typedef enum {
    GOAL_VALUE,   /* the part of its value that `path` leads to, which with no path is all of it */
    GOAL_VERDICT, /* only whether it succeeds: it comes to yield `()` */
    GOAL_EACH,    /* each value that `path` leads to, as soon as it has been read: it becomes the step of a stream */
    GOAL_SINK,    /* the bytes that `path` leads to, passed to the context's sink as they come */
} GoalKind;

/* What the reader of a stream must keep. */
typedef struct {
    const char *obstacle; /* why that is more than one element; or NULL */
    Span where;
    bool keeps_input;
    bool keeps_values;
} Streaming;

/* An instance that a back end is to run, and what is wanted of it. */
typedef struct {
    const Instance *checked;
    GoalKind kind;
    const ValuePath *path;

    /* For GOAL_EACH. */
    const Type *element;
    const ValuePath *selected; /* the part of each element that is wanted */
    bool ignores_elements;     /* none is */
    bool keeps_head;           /* the fields before the sequence are wanted too */

    /* Set by `lower`. */
    Instance *lowered;
    const Type *head; /* the record of those fields, or NULL */
    Streaming stream;
    bool drains_to_sink; /* some output passes its bytes on without keeping them */
} Goal;

typedef VEC(Goal) Goals;

typedef enum {
#define PASS(id, ...) PASS_##id,
#include "elab/passes/passes.def"
    PASS_COUNT
} Pass;

/* A bit for each Pass. */
typedef unsigned PassSet;

typedef struct {
    const char *name;
    bool is_optional; /* it only saves time or memory */
} PassInfo;

PassInfo pass_info(Pass pass);
/* Returns PASS_COUNT if none has that name. */
Pass pass_named(const char *name);
PassSet passes_optional(void);
PassSet passes_after(Pass pass);
/* Their names, joined by ", ". */
const char *passes_text(Arena *arena, PassSet passes);

/* Runs every pass but those in `skipped` and in Program.skipped_passes. The result lives in `arena`, and has the
 * checked program's table of types. The program must have been analysed, and what the goals reach must have no errors.
 */
Program *lower(Arena *arena, const Program *checked, Goals goals, PassSet skipped);

#endif
