/* bundled.h: the library of formats that is built into the program. */
#ifndef FORMIC_CLI_BUNDLED_H
#define FORMIC_CLI_BUNDLED_H

#include "src/base/vec.h"

typedef struct {
    const char *name;
    const char *text;
    const char *summary; /* the first sentence of the doc comment on `main` */
} Bundled;

typedef VEC(Bundled) BundledList;

/* The bundled specs that have a `main`, in order of name. The rest are only there to be imported. */
BundledList bundled_formats(Arena *arena);

#endif
