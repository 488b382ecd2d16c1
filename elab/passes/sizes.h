/* sizes.h: which numbers are worked out from the size of the input, for the pass `open_end`. Private to this folder. */
#ifndef FORMIC_PASSES_SIZES_H
#define FORMIC_PASSES_SIZES_H

#include "elab/passes/pass.h"

typedef struct {
    Arena *arena;
    Map derived; /* has each Local, and each Instance, whose value may come from `remaining` */
    bool has_grown;
} Sizes;

Sizes sizes_find(const Program *program);
/* Whether the value of a node may come from `remaining`, as a size does that was cut to fit the input. */
bool comes_from_remaining(const Sizes *sizes, const Typed *node);

#endif
