/* decoding.h: what `formic decode` does with one file: reads it, runs the interpreter, and shows the outcome. */
#ifndef FORMIC_CLI_DECODING_H
#define FORMIC_CLI_DECODING_H

#include "src/cli/batch.h"
#include "src/eval/interpreter.h"
#include "src/program/program.h"

typedef enum {
    OUTPUT_TREE,
    OUTPUT_HTML,
    OUTPUT_SELECTION, /* JSON, or raw bytes, of all of the value or a part */
} Output;

/* What the command line asks for. It does not change while files are decoded. */
typedef struct {
    const Program *program;
    Interpreter *interpreter; /* traced, if decoding_is_traced */
    Goal goal;
    const formic_steps *steps; /* with `--each` */
    Output output;
    formic_selection selection;
    uint64_t offset;
    formic_limits limits;
    bool quiet;       /* show only warnings and errors */
    bool strict;      /* a warning is an error */
    bool names_files; /* put each file's name above its tree */
    bool colour;
    bool escapes_raw; /* raw bytes are bound for a terminal, which they could steer */
} Decoding;

/* Whether the output shows where each value was read. */
bool decoding_is_traced(const Decoding *decoding);
/* Whether more than the verdict is needed. Lazy values must be built to be read, even if nothing is shown. */
bool decoding_wants_value(const Decoding *decoding, const Type *type);
/* A TaskFunction, whose `shared` is a Decoding. */
Status decoding_interpret(const void *shared, const Task *task);

#endif
