/* package.h: a decoder as a Python package. The files under template/ are the same for every spec: an extension that
 * walks the decoder's layouts, the base classes, and a build backend for pip. Only the classes are generated. */
#ifndef FORMIC_PYTHON_PACKAGE_H
#define FORMIC_PYTHON_PACKAGE_H

#include "src/emit/emit.h"
#include "src/emit/runtime.h"

typedef VEC(ShippedFile) ShippedFiles;

/* A name like `stem` that `import` takes, and that no module of Python's own library has. */
const char *python_package_name(Arena *arena, const char *stem);
/* All the files of the package, by their paths in its folder. `native` is the decoder and the runtime, written with
 * `exports_program`. */
ShippedFiles python_package(const Program *program, const Emitted *emitted, ShippedFiles native);

#endif
