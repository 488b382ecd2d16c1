/* body.h: the statements of one C function, while it is being written.
 *
 * A Body knows which variables each statement reads. So a meaning may declare and assign whatever might be of use:
 * body_prune drops what turned out not to be, and the C compiler finds nothing to warn of. For that to be sound, the
 * value in an assignment must have no effects. */
#ifndef FORMIC_EMIT_BODY_H
#define FORMIC_EMIT_BODY_H

#include "elab/base/vec.h"
#include "src/emit/spell.h"

typedef struct Statement Statement;
typedef struct Variable Variable;
typedef VEC(Statement *) Statements;

typedef enum {
    STATEMENT_PLAIN,
    STATEMENT_DECLARATION,
    STATEMENT_JUMP, /* nothing runs after it */
    STATEMENT_LABEL,
    STATEMENT_IF,     /* its text is the condition */
    STATEMENT_BRACED, /* a loop or a `switch`; or, with no text, a bare block */
    STATEMENT_CASE,   /* its text is its labels, a line each; a `break` is added where one is needed */
} StatementKind;

struct Statement {
    StatementKind kind;
    Code text;
    Statements body, otherwise;
    Variable *target; /* it is dropped if nothing reads this */
    VEC(Variable *) reads;
    Statements *home;
    size_t outer_variables; /* how many were in scope before it was opened */
};

/* Start one with `Body body = {.arena = arena, .prefix = …}`, and body_begin. */
typedef struct {
    Arena *arena;
    const char *prefix; /* of every name outside the function, which its own names must not hide */
    Statements root, *current;
    VEC(Statement *) open;
    VEC(Variable *) scope;
    Table variables;
} Body;

void body_begin(Body *body);

/* These return a name that is like `wanted` and is free. A parameter, or a loop's own variable, has only a name. */
Code body_name(Body *body, const char *wanted);
Code body_declare(Body *body, Code type, const char *wanted, Code value);
Code body_label(Body *body, const char *wanted);
/* Takes back the last statement, which is a declaration. */
void body_undeclare(Body *body);
/* Whether any statement reads the variable, which is still in scope. */
bool body_reads(const Body *body, Code name);

void body_add(Body *body, StatementKind kind, Code text);
/* `place = value`, or the same with another operator. */
void body_assign(Body *body, Code place, const char *sign, Code value);
void body_place_label(Body *body, Code label);
/* Moves the statements of the current block from index `from` on, so that they start at the earlier index `to`. */
void body_hoist(Body *body, size_t from, size_t to);
/* Starts the function with a cast of this to `void`. */
void body_mark_unused(Body *body, Code code);
/* Whether the end of the current block can be reached. */
bool body_falls_through(const Body *body);

Statement *body_open(Body *body, StatementKind kind, Code text);
/* Gives the open statement its text, once the names that it declares are known. */
void body_retitle(Body *body, Code text);
void body_else(Body *body);
void body_close(Body *body);
/* Closes the open statement, and takes it back. It must be empty. */
void body_cancel(Body *body);

/* Drops what is never read, and returns how many statements are left. */
size_t body_prune(Body *body);
void body_print(const Body *body, Text *out);

#endif
