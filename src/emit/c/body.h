/* body.h: the statements of one C function, as a tree, while it is being built.
 *
 * A Body counts the reads of each variable. So its user may declare and assign whatever might be of use: body_prune
 * drops what turned out not to be, and the C compiler finds nothing to warn of. For that to be sound, the value in an
 * assignment must have no effects. */
#ifndef FORMIC_EMIT_C_BODY_H
#define FORMIC_EMIT_C_BODY_H

#include "src/emit/c/expr.h"

typedef struct Statement Statement;
typedef VEC(Statement *) Statements;

/* The comments say what `value` is. */
typedef enum {
    STATEMENT_EXPRESSION,
    STATEMENT_DECLARATION, /* the first value of `target` */
    STATEMENT_LABEL,       /* none: the label is `target` */
    STATEMENT_RETURN,
    STATEMENT_GOTO, /* the label */
    STATEMENT_BREAK,
    /* With a body */
    STATEMENT_BLOCK,
    STATEMENT_IF,
    STATEMENT_FOR, /* the condition, or NULL */
    STATEMENT_SWITCH,
    STATEMENT_CASE, /* a C_BRACES of its constants, or NULL for `default`. A `break` is added where one is needed. */
} StatementKind;

struct Statement {
    StatementKind kind;
    Code value;
    Code counter, step; /* of a `for`, or NULL. The counter is declared there, and starts at 0. */
    Statements body, otherwise;
    Variable *target; /* the statement is dropped if nothing reads this */
    Statements *parent;
};

/* Start one with body_begin, and do not move it. */
typedef struct {
    Arena *arena;
    Statements root, *current;
    Statements open;
} Body;

void body_begin(Body *body, Arena *arena);

/* Returns a new variable. */
Code body_declare(Body *body, Code type, const char *hint, Code value);
/* Whether any statement reads a variable, or goes to a label. */
bool is_read(Code variable);

void body_add(Body *body, StatementKind kind, Code value);
/* `kind` is C_ASSIGN or C_ADD_ASSIGN. */
void body_assign(Body *body, Code object, CKind kind, Code value);
/* A label is a variable with no type. */
void body_place_label(Body *body, Code label);
/* Takes back the last statement of the current block. */
void body_retract(Body *body);
/* Moves the statements of the current block from index `from` on, so that they start at the earlier index `to`. */
void body_hoist(Body *body, size_t from, size_t to);
/* Starts the function with a cast of this to `void`. */
void body_mark_unused(Body *body, Code value);
/* Whether the end of a list of statements can be reached. */
bool falls_through(Statements list);

Statement *body_open(Body *body, StatementKind kind, Code value);
/* Gives the open `for` its counter and its step. Either may be NULL. */
void body_set_step(Body *body, Code counter, Code step);
/* Adds to the condition of the open `for`, unless `condition` is NULL. */
void body_add_condition(Body *body, Code condition);
void body_else(Body *body);
void body_close(Body *body);

/* Drops what is never read, and returns how many statements are left. */
size_t body_prune(Body *body);
/* Joins statements that read better as one. Nothing may be added afterwards. */
void body_simplify(Body *body);
/* That may fold away the last read of a variable. This casts each such one to void, so that no compiler warns. */
void body_excuse_unread(Body *body);

#endif
