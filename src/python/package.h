/* package.h: a decoder as a Python package. The files under template/ are the same for every spec: an extension that
 * walks the decoder's layouts, the base classes, and a build backend for pip. Only the classes are generated. */
#ifndef FORMIC_PYTHON_PACKAGE_H
#define FORMIC_PYTHON_PACKAGE_H

#include "elab/write/write.h"
#include "src/emit/emit.h"
#include "src/emit/runtime.h"
#include "src/python/names.h"

typedef VEC(ShippedFile) ShippedFiles;

/* What a package is made from. */
typedef struct {
    const Program *program;
    const Emitted *emitted;
    const Writing *writing; /* or NULL, for no `encode` */
    const Goal *each;       /* or NULL, for no `each` */
} PythonDecoder;

/* Adds the encoder of `start` to the program. Returns NULL if the format cannot be written. */
const Writing *python_writing(Program *program, Rules *rules);
/* The path that `each` follows if none is given: to the value or its last field, if that is a sequence. Or NULL. */
const char *python_each_path(const Program *program);
/* All the files of the package, by their paths in its folder. `native` is the decoder and the runtime, written with
 * `exports_program`. */
ShippedFiles python_package(const PythonDecoder *decoder, ShippedFiles native);

#endif
