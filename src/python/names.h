/* names.h: names from a spec, as Python identifiers. */
#ifndef FORMIC_PYTHON_NAMES_H
#define FORMIC_PYTHON_NAMES_H

#include "elab/base/name.h"

/* Takes a name in a scope. One that is a keyword or taken gets `suffix`, and then as many `_` as it needs. */
const char *python_claim(Names *scope, const char *name, const char *suffix);
/* `icc_profile` as `IccProfile`. */
const char *python_class_name(Arena *arena, const char *name);
/* A name like `stem` that `import` takes, and that no module of Python's own library has. */
const char *python_package_name(Arena *arena, const char *stem);

#endif
