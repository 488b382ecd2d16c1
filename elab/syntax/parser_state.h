/* parser_state.h: what the scanner, the grammar and their driver share. A file is scanned whole before it is parsed, so
 * that recovery and error messages can look at the tokens on both sides of a fault. */
#ifndef FORMIC_SYNTAX_PARSER_STATE_H
#define FORMIC_SYNTAX_PARSER_STATE_H

#include "elab/syntax/parse.h"

typedef struct Cut Cut;

typedef struct {
    const Context *context;
    Arena *arena;
    const Source *source;
    Tokens tokens;   /* the last one is the end of the text */
    Cut *cut;        /* of a draft, or NULL */
    bool is_attempt; /* it only finds out where the text fails, and so looks for no fixes */

    /* While scanning. */
    Span span;
    Text doc;
    uint32_t open_brackets;

    /* While parsing. */
    int goal;                   /* the token that tells the grammar what to parse, until it is handed over */
    size_t next;                /* the next token to hand over */
    size_t def_start;           /* the first token of the definition that is being parsed */
    bool skipping;              /* after an error, until the next definition */
    const Token *first_failure; /* the first token that did not fit, or NULL */
    bool failed_between_defs;   /* it starts a definition, and the one before was not whole */
    struct formic_yypstate *state;
    Decls decls;
    Term *term;
} Parser;

/* The scanner's. */
void scan_tokens(Parser *p);
/* Adds the token at `p->span`. */
Token *parser_add_token(Parser *p, int kind);
/* Adds a literal's token, or an invalid one if `literal` is NULL. */
void parser_add_literal(Parser *p, const Literal *literal);
void parser_add_doc(Parser *p, const char *line, size_t size);

/* Fills `p->tokens`. */
void parser_scan(Parser *p);
/* Whether a definition starts at this token, and on its line no further right than the one that is being parsed. */
bool parser_resumes(const Parser *p, const Token *token);

enum { MOST_TOKEN_KINDS = 128 };

typedef struct {
    int kinds[MOST_TOKEN_KINDS];
    size_t count;
} Expected;

bool expected_has(const Expected *expected, int kind);

/* The grammar's. */
bool parser_run(Parser *p);
/* The kinds of token that could be handed over next. */
Expected parser_expected(const Parser *p);
const Token *parser_next_token(Parser *p);
void parser_add_decl(Parser *p, Decl *decl);
/* Reports that the token last handed over is none of those `expected`, and starts to skip. */
void parser_fail(Parser *p, const Expected *expected);

/* Parses a file only to set `p->first_failure`. */
void parse_attempt(Parser *p, const Context *context, const Source *source);

/* syntax_error.c and mend.c. */
void report_unexpected(const Parser *p, size_t at, size_t next_def, const Expected *expected);
/* Gives a syntax error in a definition its help and its fix. */
void mend_definition(const Context *context, Diag *diag, Span definition);
void report_stray_character(const Parser *p);

#endif
