/* parse.h: from text to terms. Errors go to the Diags, and parsing goes on at the next definition. */
#ifndef FORMIC_SYNTAX_PARSE_H
#define FORMIC_SYNTAX_PARSE_H

#include "src/syntax/term.h"

enum { DEFAULT_MAX_DEPTH = 1000 };

/* What every stage of the front end works with. */
typedef struct {
    Arena *arena;
    Names *names;
    Diags *diags;
    uint32_t max_depth; /* of nesting in a spec */
} Context;

/* A definition with a syntax error is returned as broken, if its name could be read. */
Decls parse_file(const Context *context, const Source *source);
/* These return NULL after an error. A signature is what prim.h describes. */
Term *parse_term(const Context *context, const Source *source);
Decl *parse_signature(const Context *context, const Source *source);

#endif
