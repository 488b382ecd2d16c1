/* trail.h: what lies between the entry and a node on the spine, for the pass `cut`. Private to this folder.
 *
 * A step starts in the middle of the spine, so each part that it runs is wrapped in what was around it: the path that
 * its failures and warnings must keep, and the slice that it may not leave. */
#ifndef FORMIC_PASSES_TRAIL_H
#define FORMIC_PASSES_TRAIL_H

#include "elab/passes/pass.h"

/* A stretch of the input whose size is known at its start: a slice, or the least that the items of `[F; n]` take. */
typedef struct {
    Local *start, *count;
    uint64_t item_size; /* in bytes; 0 for a slice, whose count is its size */
    SizeKind kind; /* unless it is SIZE_AT_MOST, an end of the input inside it is the error, whatever else is wrong */
    Span span;
} StatedSize;

/* Each link has one of the three. */
typedef struct Trail {
    const struct Trail *outer;
    Name field;
    const Typed *index;
    const StatedSize *extent;
} Trail;

/* Makes a node that is off the spine run as it would have there. */
Typed *on_trail(TreeBuilder *b, Typed *node, const Trail *trail);
/* The path as a sequence of the given type, from the inside out. */
Typed *trail_value(TreeBuilder *b, const Type *type, const Trail *trail);
/* How many bytes are left of the nearest slice, whether they have come or not; or NULL if there is none. */
Typed *trail_room(TreeBuilder *b, const Trail *trail);
/* For the start of a step: tells the reader how much input must come, and then runs `rest`. */
Typed *after_promises(TreeBuilder *b, Typed *rest, const Trail *trail);

#endif
