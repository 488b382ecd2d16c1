/* parse.h: from text to terms. Errors go to the Diags, and parsing goes on at the next definition. */
#ifndef FORMIC_SYNTAX_PARSE_H
#define FORMIC_SYNTAX_PARSE_H

#include "elab/syntax/term.h"

enum { DEFAULT_MAX_DEPTH = 1000 };

/* What every stage of the front end works with. */
typedef struct {
    Arena *arena;
    Names *names;
    Diags *diags;
    uint32_t max_depth;  /* of nesting in a spec */
    struct Draft *draft; /* NULL, unless one file is taken as unfinished */
    Arena *scratch;      /* for terms and scopes, if they are to be freed before the rest; or NULL */
} Context;

static inline Arena *context_scratch(const Context *context) {
    return context->scratch ? context->scratch : context->arena;
}

typedef struct {
    int kind; /* a character, or a TOKEN_ of the grammar */
    Span span;
    Name name; /* of any word */
    const Literal *literal;
    const char *doc; /* the `///` comment before it, or NULL */
} Token;

typedef VEC(Token) Tokens;

/* Whether a file is UTF-8. If not, the error says what it seems to be. */
bool parse_check_encoding(const Context *context, const Source *source);

/* Only scans. What lies between two tokens is blanks and comments. */
Tokens parse_tokens(const Context *context, const Source *source);
/* Whether a token is a keyword that can start a definition, and can be a name too. */
bool token_starts_def(int kind);

/* A definition with a syntax error is returned as broken, if its name could be read. */
Decls parse_file(const Context *context, const Source *source);
/* These return NULL after an error. A signature is what prim.h describes. */
Term *parse_term(const Context *context, const Source *source);
Decl *parse_signature(const Context *context, const Source *source);

#endif
