/* literal.h: the values of literals, and how their spellings are read. */
#ifndef FORMIC_SYNTAX_LITERAL_H
#define FORMIC_SYNTAX_LITERAL_H

#include "elab/base/diag.h"
#include "elab/syntax/enum_decl.h"

typedef enum {
    LITERAL_INTEGER,
    LITERAL_FLOAT,
    LITERAL_BOOL,
    LITERAL_CHAR,
    LITERAL_STRING,
    LITERAL_BYTES,
    LITERAL_MEMBER,
} LiteralKind;

typedef struct {
    LiteralKind kind;
    bool negative; /* of an integer */
    bool suffixed; /* a number that states its type, which is `suffix` */
    BaseType suffix;
    uint64_t magnitude; /* of an integer; or the value of a bool, a char or a member */
    double real;
    const char *data; /* of a string or bytes */
    size_t size;
    const struct Def *of_enum; /* of a member */
} Literal;

/* Each reads the token at `span`. If it is ill-formed, they report that and return NULL. */
Literal *literal_read_number(Diags *diags, Span span);
Literal *literal_read_quoted(Diags *diags, Span span);

/* An integer in two's complement. */
uint64_t literal_bits(const Literal *literal);

#endif
