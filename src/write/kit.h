/* kit.h: all that it takes to write one format: the writers that the pass makes of it, each built when it is first
 * needed, and its decoder, which checks all that they make.
 *
 * Results lie in the arena that a call is given. Nothing is printed. */
#ifndef FORMIC_WRITE_KIT_H
#define FORMIC_WRITE_KIT_H

#include "src/driver/process.h"
#include "src/driver/session.h"
#include "src/eval/interpreter.h"
#include "src/write/datum.h"

enum { MOST_GENERATOR_WORK = 1 << 15 };

typedef struct {
    const Writing *writing;
    Program program; /* whose start is the writer */
    Interpreter *interpreter;
    const char *native; /* the path of its program, once that is built */
    formic_ctx ctx;
} Runner;

typedef struct {
    Session *session;
    const Instance *format;
    const Type *type;
    const Writing *writing; /* the roles and the obstacles of an encoder */
    bool is_native;         /* the caller may set this, to run generated C */
    Interpreter *decoder;
    bool *reached; /* by node id, if the Kit was opened to steer by coverage */
    size_t node_count;
    uint64_t generator_work; /* the steps that one run of the generator may take; the caller may lower it */
    Runner runners[WRITER_GENERATOR + 1];
} Kit;

/* What came of writing. */
typedef struct {
    Status status;
    const char *problem; /* unless the status is STATUS_OK */
    formic_bytes bytes;
    Words notes, warnings;
} Product;

/* The session must be free of errors, have a `start`, and outlast the Kit, which must not move. */
void kit_open(Kit *kit, Session *session, bool tracks_coverage);
/* Why nothing can be run, or NULL. */
const char *kit_problem(const Kit *kit);
void kit_close(Kit *kit);

const Writing *kit_writing(Kit *kit, WriterKind kind);
/* Runs a writer. Nothing is checked. */
Product kit_run(Kit *kit, Arena *arena, WriterKind kind, const Text *input);

/* A file, as the decoder reads it. */
typedef struct {
    formic_ctx ctx;
    const char *problem; /* or NULL, and then... */
    formic_value value;
    size_t left_over; /* 0 for a format that may have read bytes past where it stops */
} Reread;

/* Decodes, and forces all. The Reread starts zeroed, may be used again, and is ended with formic_free on its `ctx`. */
bool kit_decode(Kit *kit, Arena *arena, formic_bytes bytes, Reread *reread);
/* "in PATH: what went wrong (spec.fmc:1:2)" */
const char *error_text(Arena *arena, const formic_error *error);

static inline Product refusal(const char *problem) {
    return (Product){.status = STATUS_REJECTED, .problem = problem};
}

#endif
