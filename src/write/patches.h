/* patches.h: applies what one round of an editor yields. elab/write/wire.h has the forms. */
#ifndef FORMIC_WRITE_PATCHES_H
#define FORMIC_WRITE_PATCHES_H

#include "elab/base/text.h"
#include "src/runtime/formic.h"

typedef struct {
    Text file;
    Text moves;       /* as the next round reads them */
    const char *veto; /* why the spec refuses this file, or NULL */
} Patched;

/* Returns false if two patches say different things of one byte. */
bool patches_apply(Arena *arena, formic_bytes original, formic_bytes patches, Patched *patched);

#endif
