/* write.h: the pass that turns a format round. It adds instances of ordinary nodes to a checked program, so they are
 * lowered and run as any other.
 *
 * The format is walked with a *goal*, the value that it is to yield. A node that reads emits the bytes that would give
 * its goal. An Expr is solved: the fields that it mentions are changed so that it has that value. So writing
 * `bytes(2 * n)` emits the bytes and sets `n` to half their number, and the block that owns `n` then writes it. What
 * cannot be known while writing, such as `remaining` or a `peek`, is taken on trust, so whoever runs a writer must
 * decode what it made and compare. A WRITER_FUNCTION does so itself, wherever trust.c has no proof. */
#ifndef FORMIC_WRITE_WRITE_H
#define FORMIC_WRITE_WRITE_H

#include "elab/base/diag.h"
#include "elab/syntax/rule.h"
#include "elab/tree/typed.h"

/* Each but the first is a format with no parameters. Those that take a value read it in the form of wire.h. */
typedef enum {
    WRITER_FUNCTION, /* takes a value as its parameter, and yields bytes that are sure to be read as that */
    WRITER_ENCODER,  /* reads a value, and yields its bytes */
    WRITER_CHECKER,  /* reads a value, and does with it what a WRITER_FUNCTION does */
    WRITER_EDITOR,   /* reads an Edit, and yields its Patches; wire.h describes both */
    WRITER_GENERATOR /* reads any bytes, as the choices to make, and yields an input that is likely to be valid */
} WriterKind;

typedef enum {
    ROLE_GIVEN,    /* the value must state it */
    ROLE_TAG,      /* it chooses a branch, so the branch that the value needs may fix it */
    ROLE_DERIVED,  /* it is worked out from other fields */
    ROLE_COMPUTED, /* it has no bytes of its own */
} Role;

typedef struct {
    Role role;
    bool is_partial; /* only some of its bits are derived, or it is derived only in some branches */
    Span cause;      /* the part of the spec that it follows from */
} FieldRole;

/* A place that cannot be written. */
typedef struct {
    Span span;
    const char *message, *help;
    Span fix_place;
    const char *fix; /* to put there, or NULL */
} Obstacle;

typedef struct {
    Map roles;
    VEC(Obstacle) obstacles;
    Instance *writer; /* or NULL */
    bool has_proof;   /* a WRITER_FUNCTION need not decode all that it makes */
} Writing;

/* Works out how a format with no parameters is written. The result lasts as long as the program. */
Writing *writing_analyse(Program *program, Rules *rules, const Instance *format);
/* Types are shared, so a field of a record type has one role, whichever block builds it. */
FieldRole writing_role(const Writing *writing, const Type *record, size_t field);
/* Reports each obstacle as an `unwritable` error. */
void writing_report(const Writing *writing, Diags *diags);

/* Also adds a writer to the program, with its effects and Facts. Where that meets an obstacle, it fails. The roles are
 * those of that kind of writer: to an editor, an offset is derived. */
Writing *writing_make(Program *program, Rules *rules, const Instance *format, WriterKind kind);

#endif
