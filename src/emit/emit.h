/* emit.h: the C generator. It writes a decoder for a typed tree, as text that includes the runtime by the names of its
 * headers, such as "formic.h" for the public one and "formic_runtime.h" for all the others. */
#ifndef FORMIC_EMIT_EMIT_H
#define FORMIC_EMIT_EMIT_H

#include "elab/passes/lower.h"
#include "src/emit/runtime.h"
#include "src/eval/constants.h"

typedef struct {
    const char *file_stem; /* the files are to be called FILE_STEM.h and FILE_STEM.c */
    bool with_main;        /* add a `main` that hands the program's `start` to formic_main */
    bool start_only;       /* leave out all that `main` does not need */
    bool exports_program;  /* with `with_main`: define formic_exported_program, and leave `main` out */
    /* Goals for `start`, to be filled in, and their paths as they were written. Each may be NULL. */
    Goal *each, *sink;
    const char *each_path, *sink_path;
    Instance *encoder; /* with `with_main`: a WRITER_FUNCTION of `start` for the formic_program, or NULL */
} EmitOptions;

/* What a type is called, without the prefix of its spec, and what the spec says of it. Each may be NULL. */
typedef struct {
    const char *name, *doc;
    const char *const *field_docs;
} TypeNames;

typedef struct {
    Text header, source;
    unsigned layers;          /* a bit for each Layer that the source includes */
    const TypeNames *types;   /* by type id */
    const Instance *external; /* an `extern fn` that the host must define, or NULL */
} Emitted;

/* The program must have been analysed, with no errors. The text lives in the program's arena. */
Emitted emit_decoder(Program *program, const Constants *constants, EmitOptions options);

#endif
