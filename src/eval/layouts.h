/* layouts.h: the formic_layout of each type, as this machine's C compiler would lay out the generated structs. */
#ifndef FORMIC_EVAL_LAYOUTS_H
#define FORMIC_EVAL_LAYOUTS_H

#include "elab/analysis/storage.h"
#include "elab/base/vec.h"
#include "src/runtime/layout.h"

/* Start one with `Layouts layouts = {.storage.arena = arena}`. Any two with the same `traced` agree. */
typedef struct {
    Storage storage;
    bool traced; /* each record and tuple ends with one more pointer, to the extents of its parts */
    Map by_type;
    VEC(const Type *) unlinked;
} Layouts;

/* It lasts as long as the arena. */
const formic_layout *layouts_get(Layouts *layouts, const Type *type);

#endif
