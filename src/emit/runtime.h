/* runtime.h: the runtime as it ships with a decoder: the files of src/runtime, joined into a few. */
#ifndef FORMIC_EMIT_RUNTIME_H
#define FORMIC_EMIT_RUNTIME_H

#include <stdbool.h>

#include "elab/base/text.h"

typedef struct {
    const char *name;
    Text text;
} ShippedFile;

/* The last is needed only by a decoder that has a `main`. */
enum { RUNTIME_API, RUNTIME_HEADER, RUNTIME_SOURCE, RUNTIME_MAIN, RUNTIME_FILES };

typedef struct {
    ShippedFile files[RUNTIME_FILES];
} Runtime;

Runtime runtime_amalgamate(Arena *arena);

/* A stem like `wanted` for a decoder's two files, which an #include can name, a glob finds, and that hides neither a
 * file of the runtime nor a header that it includes. */
const char *runtime_free_stem(Arena *arena, const Runtime *runtime, const char *wanted);

#endif
