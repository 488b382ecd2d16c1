/* select.h: picks one value out of a decoded one, by a path such as `chunks[3].body.width` or `members[*].data`.
 *
 * A step is a field, a label, an index or `[*]`. Options, lazy values and variants are stepped through without being
 * named. `[*]` gives an array, with null for each element in which the rest of the path leads nowhere. Only the lazy
 * values on the path, and inside what it selects, are read. */
#ifndef FORMIC_VIEW_SELECT_H
#define FORMIC_VIEW_SELECT_H

#include "elab/view/view.h"

typedef enum { STEP_NAME, STEP_INDEX, STEP_EVERY } StepKind;

typedef struct {
    StepKind kind;
    const char *name;
    uint64_t index;
    size_t start; /* its offset in the path's text */
} Step;

typedef struct {
    const char *text;
    VEC(Step) steps;
    bool raw; /* write the bytes of what is selected, and not its JSON */
} Selection;

/* Parses a path, which may be "", and holds it against the type of the program's `start`. Returns NULL, or one line
 * that says what is wrong. */
const char *selection_parse(Arena *arena, const Program *program, const char *text, bool raw, Selection *selection);

typedef enum {
    SELECTED,
    SELECTED_NOTHING, /* the path leads nowhere in this value */
    SELECTION_FAILED, /* a lazy value could not be read: the failure is in the context, to be concluded */
} Selected;

enum { SELECTION_REASON_SIZE = 256 };

/* Reads the lazy values that the selection needs. With SELECTED_NOTHING, `reason` says why. */
Selected selection_force(const Selection *selection, const View *view, formic_ctx *ctx, const Decoded *decoded,
                         char reason[SELECTION_REASON_SIZE]);
/* Writes what has been SELECTED: its bytes, or a line of JSON. */
void selection_write(const Selection *selection, const View *view, const Decoded *decoded, FILE *out);

#endif
