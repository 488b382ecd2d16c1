/* outline.h: a traced decode as a tree of named parts with their extents, whether it succeeded or not. The tree and
 * HTML views both draw this. */
#ifndef FORMIC_VIEW_OUTLINE_H
#define FORMIC_VIEW_OUTLINE_H

#include "src/eval/interpreter.h"

/* The lazy values that a part lies in, innermost first. Only a cycle leads to one of them again. */
typedef struct Enclosing Enclosing;

typedef struct {
    Name name; /* NULL for an item */
    uint64_t index;
    const Type *type;
    formic_value value;
    Extent extent;
    bool refused;       /* the decode failed because it does not meet its condition */
    bool unfinished;    /* the decode failed in it, so it has no value... */
    size_t first_entry; /* ...and its parts are the trace's entries from here */
    const Enclosing *enclosing;
} Part;

typedef struct Allowance Allowance;

typedef struct {
    Arena arena;
    const Trace *trace;
    Map sequences; /* from their items to their TracedSequence */
    Part root;
    Allowance *allowance; /* after a failure; else NULL */
} Outline;

/* `decoded` must have a trace. `finished` is the verdict of the run itself, whatever became of its lazy values. After a
 * failure nothing has been weighed, and what was read may be vast or cyclic, so the outline then shows only so much. It
 * always shows the way to the failure. */
void outline_open(Outline *outline, const Decoded *decoded, bool finished, const formic_ctx *ctx);
bool outline_is_cut_short(const Outline *outline);
void outline_close(Outline *outline);

/* Steps into an option, a lazy value or a variant, as far as it can. `*label` becomes that of the variant, or NULL.
 * Returns false if there was nothing to step into. */
bool part_unwrap(const Outline *outline, Part *part, Name *label);
/* Whether an unwrapped part has parts of its own. Bytes and text have none. */
bool part_has_parts(const Outline *outline, const Part *part);

/* Start one with `PartCursor cursor = {.whole = &part}`. */
typedef struct {
    const Part *whole;
    uint64_t next;
    size_t spread; /* the next field of the entry `next`, if that is a SPREAD */
    bool ended;
} PartCursor;

bool part_next(const Outline *outline, PartCursor *cursor, Part *part);

/* A sequence of numbers is shown a run at a time. */
enum { NUMBERS_A_RUN = 16 };

bool part_is_numbers(const Part *part);
/* The number of items of a sequence, or of bytes of a `str`. */
size_t part_length(const Part *part);
/* The run that starts at item `first`, as a sequence of its own, which lies in `room`. */
Part part_run(const Outline *outline, const Part *numbers, size_t first, formic_bytes *room);

#endif
