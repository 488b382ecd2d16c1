/* select.h: picks one value out of a decoded one, by a path such as `chunks[3].body.width` or `members[*].data`.
 *
 * A step is a field, a label, an index or `[*]`. Options, lazy values and variants are stepped through without being
 * named. `[*]` gives an array, with null for each element in which the rest of the path leads nowhere. Only the lazy
 * values on the path, and inside what it selects, are read. */
#ifndef FORMIC_VIEW_SELECT_H
#define FORMIC_VIEW_SELECT_H

#include "elab/tree/typed.h"
#include "src/program/program.h"

/* Parses a path, which may be "", and holds it against the type of the program's `start`. Returns NULL, or one line
 * that says what is wrong. */
const char *selection_parse(Arena *arena, const Program *program, const char *text, bool raw,
                            formic_selection *selection);

#endif
