/* runtime.h: the runtime as it ships with a decoder: the files of src/runtime, in layers.
 *
 * The core, and the parts that only one of the two builds compiles, are joined into formic_runtime.h and .c, which are
 * the same for every spec. An optional layer is a header of its own, such as formic_bits.h, which holds its definitions
 * too, and is shipped only with a decoder that uses it. */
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

/* The optional layers. Each is NAME.h in src/runtime, with NAME.c if there is one. They include only the core and
 * earlier layers, which their users must ask for too. Every name in them starts with `formic_`, as they share a file
 * with the spec's. */
#define LAYERS(X)                                                                                                      \
    X(BITS, bits)                                                                                                      \
    X(CHECKSUM, checksum)                                                                                              \
    X(HASH, hash)                                                                                                      \
    X(INTEGER, integer)                                                                                                \
    X(OUTPUT, output)                                                                                                  \
    X(PREDICTION, prediction)                                                                                          \
    X(PREFIX, prefix) X(RECODE, recode) X(SEARCH, search) X(SEQUENCES, sequences) X(ENCODING, encoding)

typedef enum {
#define LAYER(id, name) LAYER_##id,
    LAYERS(LAYER)
#undef LAYER
        LAYER_COUNT
} Layer;

typedef struct {
    ShippedFile files[RUNTIME_FILES];
    ShippedFile layers[LAYER_COUNT];
} Runtime;

Runtime runtime_amalgamate(Arena *arena);
/* Such as "formic_bits.h". */
const char *layer_header(Layer layer);

/* A stem like `wanted` for a decoder's two files, which an #include can name, a glob finds, and that hides neither a
 * file of the runtime nor a header that it includes. */
const char *runtime_free_stem(Arena *arena, const Runtime *runtime, const char *wanted);

#endif
