/* print.h: the C tree as text. Precedence, the spelling of literals, the names of variables and the breaking of lines
 * are decided here and nowhere else. Nothing that a spec says can break out of a literal or a comment. */
#ifndef FORMIC_EMIT_C_PRINT_H
#define FORMIC_EMIT_C_PRINT_H

#include "src/emit/c/body.h"

/* C promises no more than 4,095 characters in a literal. */
enum { LONGEST_STRING_LITERAL = 4000, INDENT = 4 };

/* Appends a line, which is broken if it is too long. In `format`, %s stands for a string and %c for a Code. */
void print_line(Text *out, size_t indent, const char *format, ...);
/* Appends a comment and a line end, unless `doc` is NULL. */
void print_comment(Text *out, size_t indent, const char *doc);
/* On one line. */
const char *code_text(Arena *arena, Code code);

typedef struct {
    const char *specifiers; /* such as "static ", or "" */
    Code result;
    const char *name;
    Codes parameters;   /* variables */
    const char *prefix; /* of every name outside the function, which its own names must not hide */
} Signature;

void print_prototype(Text *out, const Signature *signature);
void print_function(Text *out, const Signature *signature, const Body *body);

#endif
