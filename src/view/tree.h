/* tree.h: a decoded value as an indented tree, for people. Each line gives the offset and the size of what was read.
 *
 *     00000008    25    [0]:
 *     00000008     4      length: 13
 *     0000000c     4      kind: "IHDR"
 *
 * An offset with a `+` counts in the data of a `decode` that is not part of the input, and a computed value
 * has none. A value that was read in bit mode also gives its width, and where in its first byte it starts. */
#ifndef FORMIC_VIEW_TREE_H
#define FORMIC_VIEW_TREE_H

#include "src/view/outline.h"

/* `origin` is added to offsets in the input. */
void view_tree(const Outline *outline, uint64_t origin, bool colour, FILE *out);

#endif
