/* bundled.h: the library of formats that is built into the program. */
#ifndef FORMIC_DRIVER_BUNDLED_H
#define FORMIC_DRIVER_BUNDLED_H

#include "elab/base/vec.h"

/* A format or a function whose definition starts a line. */
typedef struct {
    const char *name;
    const char *head; /* all before its ` =`, such as "fn map(xs, f)" */
    const char *doc;  /* on one line; empty if it has none */
} Synopsis;

typedef VEC(Synopsis) Synopses;

/* The definitions in the text of a bundled spec. */
Synopses bundled_synopses(Arena *arena, const char *text);

typedef struct {
    const char *name;
    const char *summary; /* the first sentence of the doc comment on `main` */
} Bundled;

typedef VEC(Bundled) BundledList;

/* The bundled specs that have a `main`, in order of name. The rest are only there to be imported. */
BundledList bundled_formats(Arena *arena);

#endif
