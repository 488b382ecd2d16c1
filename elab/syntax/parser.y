/* The grammar. An action builds one term in the arena, with its span, and leaves meaning to the resolver. */
%require "3.6"
%define api.pure full
%define api.push-pull push
%define api.prefix {formic_yy}
%define api.token.prefix {TOKEN_}
%define api.value.type union
%define api.location.type {Span}
%define parse.error custom
%define parse.lac full
%locations
%parse-param {Parser *p}
%expect 0

%code requires {
#include "elab/syntax/parser_state.h"
}

%code {
#include <stdlib.h>

#include "elab/syntax/cut.h"

#define YYMAXDEPTH 1000000
#define YYLLOC_DEFAULT(current, rhs, n)                                                                                \
    ((current) = (n) ? span_join(YYRHSLOC(rhs, 1), YYRHSLOC(rhs, n))                                                   \
                     : (Span){p->source, YYRHSLOC(rhs, 0).end, YYRHSLOC(rhs, 0).end})

/* Only the parser's stack running out comes here. */
static void yyerror(const Span *span, Parser *p, const char *message) {
    (void)message;
    diag_error(p->context->diags, DIAG_LIMIT, *span, "this is nested too deeply");
}

static Term *make(Parser *p, TermKind kind, Span span, Term *a, Term *b, Term *c) {
    return term_add(p->arena, term_add(p->arena, term_add(p->arena, term_new(p->arena, kind, span), a), b), c);
}

/* A term of `first`, then `rest`, then `last`. */
static Term *list(Parser *p, TermKind kind, Span span, Term *first, Terms rest, Term *last) {
    Term *term = make(p, kind, span, first, NULL, NULL);
    VEC_EACH (i, rest)
        term_add(p->arena, term, rest.items[i]);
    return term_add(p->arena, term, last);
}

static Terms push(Parser *p, Terms terms, Term *term) {
    VEC_PUSH(p->arena, &terms, term);
    return terms;
}

static Term *named(Term *term, const Token *name) {
    term->name = name->name;
    term->name_span = name->span;
    term->doc = name->doc;
    return term;
}

static Term *path(Parser *p, TermKind kind, Span span, const Token *module, const Token *scope, const Token *name) {
    Term *term = named(term_new(p->arena, kind, span), name);
    term->module = module ? module->name : NULL;
    term->scope = scope ? scope->name : NULL;
    return term;
}

static Term *literal(Parser *p, Span span, Literal value) {
    Literal *copy = NEW(p->context->arena, Literal);
    *copy = value;
    Term *term = term_new(p->arena, TERM_LITERAL, span);
    term->literal = copy;
    return term;
}

static Term *operator(Parser *p, Prim prim, Span span, Span symbol, Term *a, Term *b) {
    Term *term = term_new(p->arena, TERM_OPERATOR, span);
    term->prim = prim;
    term->name_span = symbol;
    return term_add(p->arena, term_add(p->arena, term, a), b);
}

/* A minus directly before a number is part of it. */
static Term *negated(Parser *p, Span span, Span minus, Term *operand) {
    char first = p->source->text[operand->span.start];
    if (operand->kind != TERM_LITERAL || first < '0' || first > '9')
        return operator(p, PRIM_NEGATE, span, minus, operand, NULL);
    Literal value = *operand->literal;
    value.negative = value.magnitude != 0;
    value.real = -value.real;
    return literal(p, span, value);
}

static Term *grouped(const Parser *p, Term *term, Span span) {
    term->span = span;
    if (cut_is_inside(p, span))
        term->edge = EDGE_IN_PARENS;
    return term;
}

static Decl *declare(Parser *p, const Token *first, const Token *name, Span span, Decl parts) {
    Decl *decl = NEW(p->arena, Decl);
    *decl = parts;
    decl->span = span;
    if (name) {
        decl->name = name->name;
        decl->name_span = name->span;
        decl->doc = first->doc;
    }
    return decl;
}

#define NONE ((Terms){0})
}

%token GOAL_FILE GOAL_TERM GOAL_SIGNATURE RESUME INVALID
%token <const Token *> NAME LABEL INTEGER STRING LITERAL IMPORT FORMAT FN CONST TYPE ENUM EXTERN WRITES
%token IF THEN ELSE MATCH LET IN FOR DO YIELD WHERE AS TRUE FALSE FORALL
%token SCOPE ARROW FAT_ARROW HOLE
%token RANGE RANGE_INCLUSIVE APPEND SHIFT_LEFT SHIFT_RIGHT EQUAL NOT_EQUAL AT_MOST AT_LEAST AND OR

%nterm <const Token *> name type_name
%nterm <Decl *> def local
%nterm <Decls> locals local_list
%nterm <Term *> term item field condition arm literal signed_literal range_end label pattern atom
%nterm <Term *> lambda_param param member
%nterm <Term *> type simple_type type_path type_label type_field variant annotation result bound effect set
%nterm <Terms> terms term_list items item_list arm_list pattern_list patterns lambda_params params param_list
%nterm <Terms> member_list types type_list type_fields type_field_list variants labels label_list type_params
%nterm <Terms> effects effect_list sets set_list set_members

%precedence OPEN_ENDED
%precedence ELSE
%left OR
%left AND
%nonassoc EQUAL NOT_EQUAL '<' '>' AT_MOST AT_LEAST
%left '|'
%nonassoc RANGE RANGE_INCLUSIVE
%left '^'
%left '&'
%left SHIFT_LEFT SHIFT_RIGHT
%left '+' '-' APPEND
%left '*' '/' '%'
%precedence AS
%precedence UNARY
%precedence '(' '[' '.'

%%

goal
    : GOAL_FILE defs
    | GOAL_TERM term { p->term = $2; }
    | GOAL_SIGNATURE params ARROW type sets
        { parser_add_decl(p, declare(p, NULL, NULL, @$, (Decl){DEF_FN, .params = $2, .type = $4, .items = $5})); }
    ;

/* ---- Definitions ---- */

defs
    : %empty
    | defs def          { parser_add_decl(p, $2); }
    | defs error RESUME { yyerrok; }
    ;

def
    : local
    | IMPORT name { $$ = declare(p, $1, $2, @$, (Decl){.kind = DEF_IMPORT}); }
    | IMPORT STRING AS name
        { $$ = declare(p, $1, $4, @$, (Decl){DEF_IMPORT, .body = literal(p, @2, *$2->literal)}); }
    | TYPE name type_params '=' type { $$ = declare(p, $1, $2, @$, (Decl){DEF_TYPE, .params = $3, .type = $5}); }
    | ENUM name ':' type_path '{' member_list comma '}'
        { $$ = declare(p, $1, $2, @$, (Decl){DEF_ENUM, .type = $4, .items = $6}); }
    | EXTERN FN name params ARROW type bound
        { $$ = declare(p, $1, $3, @$, (Decl){DEF_FN, .is_extern = true, .params = $4, .type = $6, .bound = $7}); }
    | EXTERN TYPE name type_params { $$ = declare(p, $1, $3, @$, (Decl){DEF_TYPE, .is_extern = true, .params = $4}); }
    ;

local
    : FORMAT name annotation bound '=' term locals
        { $$ = declare(p, $1, $2, @$, (Decl){DEF_FORMAT, .type = $3, .bound = $4, .body = $6, .locals = $7}); }
    | FORMAT name params annotation bound '=' term locals
        { Decl parts = {DEF_FORMAT, .params = $3, .type = $4, .bound = $5, .body = $7, .locals = $8};
          $$ = declare(p, $1, $2, @$, parts); }
    | FN name params result bound '=' term locals
        { Decl parts = {DEF_FN, .params = $3, .type = $4, .bound = $5, .body = $7, .locals = $8};
          $$ = declare(p, $1, $2, @$, parts); }
    | CONST name annotation '=' term { $$ = declare(p, $1, $2, @$, (Decl){DEF_CONST, .type = $3, .body = $5}); }
    ;

locals: %empty { $$ = (Decls){0}; } | WHERE '{' local_list '}' { $$ = $3; } ;
local_list: %empty { $$ = (Decls){0}; } | local_list local { $$ = $1; VEC_PUSH(p->arena, &$$, $2); } ;

params: '(' ')' { $$ = NONE; } | '(' param_list comma ')' { $$ = $2; } ;
param_list: param { $$ = push(p, NONE, $1); } | param_list ',' param { $$ = push(p, $1, $3); } ;
param
    : name annotation      { $$ = term_add(p->arena, path(p, TERM_PARAM, @$, NULL, NULL, $1), $2); }
    | name name annotation { $$ = term_add(p->arena, path(p, TERM_PARAM, @$, NULL, $1, $2), $3); }
    ;

annotation: %empty { $$ = NULL; } | ':' type { $$ = $2; } ;
result: %empty { $$ = NULL; } | ARROW type { $$ = $2; } ;

bound: %empty { $$ = NULL; } | '!' '{' effects '}' { $$ = list(p, TERM_LIST, @$, NULL, $3, NULL); } ;
effects: %empty { $$ = NONE; } | effect_list comma { $$ = $1; } ;
effect_list: effect { $$ = push(p, NONE, $1); } | effect_list ',' effect { $$ = push(p, $1, $3); } ;
effect: name { $$ = path(p, TERM_NAME, @$, NULL, NULL, $1); } ;

member_list: member { $$ = push(p, NONE, $1); } | member_list ',' member { $$ = push(p, $1, $3); } ;
member: LABEL '=' signed_literal { $$ = named(make(p, TERM_FIELD, @$, $3, NULL, NULL), $1); } ;

sets: %empty { $$ = NONE; } | WHERE set_list { $$ = $2; } ;
set_list: set { $$ = push(p, NONE, $1); } | set_list ',' set { $$ = push(p, $1, $3); } ;
set: LABEL ':' set_members { $$ = named(list(p, TERM_FIELD, @$, NULL, $3, NULL), $1); } ;
set_members: type_path { $$ = push(p, NONE, $1); } | set_members '|' type_path { $$ = push(p, $1, $3); } ;

comma: %empty | ',' ;
type_name: NAME | IMPORT | FORMAT | CONST | TYPE | ENUM | EXTERN | WRITES ;
name: type_name | FN ;

/* ---- Formats and Exprs ---- */

term
    : literal
    | label
    | name                           { $$ = path(p, TERM_NAME, @$, NULL, NULL, $1); }
    | name SCOPE name                { $$ = path(p, TERM_NAME, @$, $1, NULL, $3); }
    | HOLE                           { $$ = term_new(p->arena, TERM_HOLE, @$); }
    | '(' ')'                        { $$ = term_new(p->arena, TERM_TUPLE, @$); }
    | '(' term ')'                   { $$ = grouped(p, $2, @$); }
    | '(' term ',' terms ')'         { $$ = list(p, TERM_TUPLE, @$, $2, $4, NULL); }
    | '(' term ':' type ')'          { $$ = make(p, TERM_ANNOTATE, @$, $2, $4, NULL); }
    | '[' terms ']'                  { $$ = list(p, TERM_LIST, @$, NULL, $2, NULL); }
    | '[' term ';' term ']'          { $$ = make(p, TERM_REPLICATE, @$, $2, $4, NULL); }
    | '{' items '}'                  { $$ = list(p, TERM_BLOCK, @$, NULL, $2, NULL); }
    | term '(' terms ')'             { $$ = list(p, TERM_CALL, @$, $1, $3, NULL); }
    | term '[' term ']'              { $$ = make(p, TERM_INDEX, @$, $1, $3, NULL); }
    | term '.' name                  { $$ = named(make(p, TERM_PROJECT, @$, $1, NULL, NULL), $3); }
    | term '.' INTEGER               { $$ = named(make(p, TERM_PROJECT, @$, $1, NULL, NULL), $3);
                                       $$->literal = $3->literal; }
    | '-' term %prec UNARY           { $$ = negated(p, @$, @1, $2); }
    | '!' term %prec UNARY           { $$ = operator(p, PRIM_INVERT, @$, @1, $2, NULL); }
    | '~' term %prec UNARY           { $$ = operator(p, PRIM_COMPLEMENT, @$, @1, $2, NULL); }
    | term AS type_path              { $$ = make(p, TERM_AS, @$, $1, $3, NULL); }
    | term '*' term                  { $$ = operator(p, PRIM_MULTIPLY, @$, @2, $1, $3); }
    | term '/' term                  { $$ = operator(p, PRIM_DIVIDE, @$, @2, $1, $3); }
    | term '%' term                  { $$ = operator(p, PRIM_REMAINDER, @$, @2, $1, $3); }
    | term '+' term                  { $$ = operator(p, PRIM_ADD, @$, @2, $1, $3); }
    | term '-' term                  { $$ = operator(p, PRIM_SUBTRACT, @$, @2, $1, $3); }
    | term APPEND term               { $$ = operator(p, PRIM_APPEND, @$, @2, $1, $3); }
    | term SHIFT_LEFT term           { $$ = operator(p, PRIM_SHIFT_LEFT, @$, @2, $1, $3); }
    | term SHIFT_RIGHT term          { $$ = operator(p, PRIM_SHIFT_RIGHT, @$, @2, $1, $3); }
    | term '&' term                  { $$ = operator(p, PRIM_BIT_AND, @$, @2, $1, $3); }
    | term '^' term                  { $$ = operator(p, PRIM_BIT_XOR, @$, @2, $1, $3); }
    | term RANGE term                { $$ = operator(p, PRIM_RANGE, @$, @2, $1, $3); }
    | term RANGE_INCLUSIVE term      { $$ = operator(p, PRIM_RANGE_INCLUSIVE, @$, @2, $1, $3); }
    | term '|' term                  { $$ = operator(p, PRIM_BIT_OR, @$, @2, $1, $3); }
    | term EQUAL term                { $$ = operator(p, PRIM_EQUAL, @$, @2, $1, $3); }
    | term NOT_EQUAL term            { $$ = operator(p, PRIM_NOT_EQUAL, @$, @2, $1, $3); }
    | term '<' term                  { $$ = operator(p, PRIM_LESS, @$, @2, $1, $3); }
    | term AT_MOST term              { $$ = operator(p, PRIM_AT_MOST, @$, @2, $1, $3); }
    | term '>' term                  { $$ = operator(p, PRIM_GREATER, @$, @2, $1, $3); }
    | term AT_LEAST term             { $$ = operator(p, PRIM_AT_LEAST, @$, @2, $1, $3); }
    | term AND term                  { $$ = operator(p, PRIM_AND, @$, @2, $1, $3); }
    | term OR term                   { $$ = operator(p, PRIM_OR, @$, @2, $1, $3); }
    | '|' lambda_params comma '|' term %prec OPEN_ENDED { $$ = list(p, TERM_LAMBDA, @$, NULL, $2, $5); }
    | IF term THEN term %prec OPEN_ENDED                { $$ = make(p, TERM_IF, @$, $2, $4, NULL); }
    | IF term THEN term ELSE term                       { $$ = make(p, TERM_IF, @$, $2, $4, $6); }
    | MATCH term '{' arm_list comma '}'                 { $$ = list(p, TERM_MATCH, @$, $2, $4, NULL); }
    | LET pattern '=' term IN term %prec OPEN_ENDED     { $$ = make(p, TERM_LET, @$, $2, $4, $6); }
    | FOR pattern IN term DO term %prec OPEN_ENDED      { $$ = make(p, TERM_FOR, @$, $2, $4, $6); }
    | YIELD term %prec OPEN_ENDED                       { $$ = make(p, TERM_YIELD, @$, $2, NULL, NULL); }
    ;

terms: %empty { $$ = NONE; } | term_list comma { $$ = $1; } ;
term_list: term { $$ = push(p, NONE, $1); } | term_list ',' term { $$ = push(p, $1, $3); } ;

literal
    : INTEGER { $$ = literal(p, @$, *$1->literal); }
    | STRING  { $$ = literal(p, @$, *$1->literal); }
    | LITERAL { $$ = literal(p, @$, *$1->literal); }
    | TRUE    { $$ = literal(p, @$, (Literal){LITERAL_BOOL, .magnitude = 1}); }
    | FALSE   { $$ = literal(p, @$, (Literal){LITERAL_BOOL, .magnitude = 0}); }
    ;

label
    : LABEL                       { $$ = path(p, TERM_LABEL, @$, NULL, NULL, $1); }
    | name SCOPE LABEL            { $$ = path(p, TERM_LABEL, @$, NULL, $1, $3); }
    | name SCOPE name SCOPE LABEL { $$ = path(p, TERM_LABEL, @$, $1, $3, $5); }
    ;

items: %empty { $$ = NONE; } | item_list comma { $$ = $1; } ;
item_list: item { $$ = push(p, NONE, $1); } | item_list ',' item { $$ = push(p, $1, $3); } ;
item
    : term
    | field
    | field WRITES term { $$ = term_annotate($1, $3); }
    | RANGE term        { $$ = make(p, TERM_SPREAD, @$, $2, NULL, NULL); }
    | THEN term         { $$ = make(p, TERM_THEN, @$, $2, NULL, NULL); }
    ;
field
    : name ':' term condition { $$ = named(make(p, TERM_FIELD, @$, $3, $4, NULL), $1); }
    | name '=' term condition { $$ = named(make(p, TERM_COMPUTED, @$, $3, $4, NULL), $1); }
    ;
condition: %empty { $$ = NULL; } | WHERE term { $$ = $2; } ;

arm_list: arm { $$ = push(p, NONE, $1); } | arm_list ',' arm { $$ = push(p, $1, $3); } ;
arm
    : pattern FAT_ARROW term         { $$ = make(p, TERM_ARM, @$, $1, $3, NULL); }
    | pattern IF term FAT_ARROW term { $$ = make(p, TERM_ARM, @$, $1, $3, $5); }
    ;

lambda_params: lambda_param { $$ = push(p, NONE, $1); } | lambda_params ',' lambda_param { $$ = push(p, $1, $3); } ;
lambda_param: atom | atom ':' type { $$ = make(p, TERM_ANNOTATE, @$, $1, $3, NULL); } ;

/* ---- Patterns ---- */

pattern: atom | pattern '|' atom { $$ = operator(p, PRIM_BIT_OR, @$, @2, $1, $3); } ;

atom
    : signed_literal
    | range_end RANGE_INCLUSIVE range_end { $$ = operator(p, PRIM_RANGE_INCLUSIVE, @$, @2, $1, $3); }
    | name                             { $$ = path(p, TERM_NAME, @$, NULL, NULL, $1); }
    | name SCOPE name                  { $$ = path(p, TERM_NAME, @$, $1, NULL, $3); }
    | name '(' patterns ')'
        { $$ = list(p, TERM_CALL, @$, path(p, TERM_NAME, @1, NULL, NULL, $1), $3, NULL); }
    | label
    | label '(' pattern_list comma ')' { $$ = list(p, TERM_CALL, @$, $1, $3, NULL); }
    | '(' ')'                          { $$ = term_new(p->arena, TERM_TUPLE, @$); }
    | '(' pattern ')'                  { $$ = grouped(p, $2, @$); }
    | '(' pattern ',' patterns ')'     { $$ = list(p, TERM_TUPLE, @$, $2, $4, NULL); }
    | '[' patterns ']'                 { $$ = list(p, TERM_LIST, @$, NULL, $2, NULL); }
    ;

range_end: signed_literal | label ;
signed_literal: literal | '-' literal { $$ = negated(p, @$, @1, $2); } ;
patterns: %empty { $$ = NONE; } | pattern_list comma { $$ = $1; } ;
pattern_list: pattern { $$ = push(p, NONE, $1); } | pattern_list ',' pattern { $$ = push(p, $1, $3); } ;

/* ---- Types ---- */

type
    : simple_type
    | FN '(' types ')' ARROW type { $$ = list(p, TERM_FUNCTION, @$, NULL, $3, $6); }
    | FORALL labels '.' type      { $$ = list(p, TERM_FORALL, @$, NULL, $2, $4); }
    ;

simple_type
    : type_path
    | type_path '(' type_list comma ')' { $$ = list(p, TERM_CALL, @$, $1, $3, NULL); }
    | type_label
    | simple_type '?'                   { $$ = make(p, TERM_OPTION, @$, $1, NULL, NULL); }
    | simple_type HOLE                  { Term *inner = make(p, TERM_OPTION, @$, $1, NULL, NULL);
                                          $$ = make(p, TERM_OPTION, @$, inner, NULL, NULL); }
    | '[' type ']'                      { $$ = make(p, TERM_LIST, @$, $2, NULL, NULL); }
    | '(' ')'                           { $$ = term_new(p->arena, TERM_TUPLE, @$); }
    | '(' type ')'                      { $$ = grouped(p, $2, @$); }
    | '(' type ',' types ')'            { $$ = list(p, TERM_TUPLE, @$, $2, $4, NULL); }
    | '{' type_fields '}'               { $$ = list(p, TERM_BLOCK, @$, NULL, $2, NULL); }
    | '<' variants '>'                  { $$ = list(p, TERM_UNION, @$, NULL, $2, NULL); }
    ;

type_path
    : type_name                 { $$ = path(p, TERM_NAME, @$, NULL, NULL, $1); }
    | type_name SCOPE type_name { $$ = path(p, TERM_NAME, @$, $1, NULL, $3); }
    ;
type_label: LABEL { $$ = path(p, TERM_LABEL, @$, NULL, NULL, $1); } ;
labels: type_label { $$ = push(p, NONE, $1); } | labels type_label { $$ = push(p, $1, $2); } ;
label_list: type_label { $$ = push(p, NONE, $1); } | label_list ',' type_label { $$ = push(p, $1, $3); } ;
type_params: %empty { $$ = NONE; } | '(' label_list comma ')' { $$ = $2; } ;

types: %empty { $$ = NONE; } | type_list comma { $$ = $1; } ;
type_list: type { $$ = push(p, NONE, $1); } | type_list ',' type { $$ = push(p, $1, $3); } ;

type_fields: %empty { $$ = NONE; } | type_field_list comma { $$ = $1; } ;
type_field_list: type_field { $$ = push(p, NONE, $1); } | type_field_list ',' type_field { $$ = push(p, $1, $3); } ;
type_field: name ':' type { $$ = named(make(p, TERM_FIELD, @$, $3, NULL, NULL), $1); } ;

variants: variant { $$ = push(p, NONE, $1); } | variants '|' variant { $$ = push(p, $1, $3); } ;
variant: type_label | LABEL '(' type_list comma ')' { $$ = named(list(p, TERM_LABEL, @$, NULL, $3, NULL), $1); } ;

%%

static Expected kinds_of(const yysymbol_kind_t *symbols, int count) {
    _Static_assert((int)YYNTOKENS <= (int)MOST_TOKEN_KINDS, "Expected has room for every kind");
    bool is_listed[YYNTOKENS] = {false};
    for (int i = 0; i < count; i++)
        is_listed[symbols[i]] = symbols[i] != YYSYMBOL_YYUNDEF;
    Expected expected = {.count = 0};
    for (int kind = 0; kind <= YYMAXUTOK; kind++)
        if (is_listed[YYTRANSLATE(kind)])
            expected.kinds[expected.count++] = kind;
    return expected;
}

static int yyreport_syntax_error(const yypcontext_t *context, Parser *p) {
    yysymbol_kind_t symbols[YYNTOKENS];
    Expected expected = kinds_of(symbols, yypcontext_expected_tokens(context, symbols, YYNTOKENS));
    parser_fail(p, &expected);
    return 0;
}

Expected parser_expected(const Parser *p) {
    yysymbol_kind_t symbols[YYNTOKENS];
    return kinds_of(symbols, yypstate_expected_tokens(p->state, symbols, YYNTOKENS));
}

bool parser_run(Parser *p) {
    p->state = yypstate_new();
    if (!p->state)
        abort();
    int status;
    do {
        const Token *token = parser_next_token(p);
        Span span = token->span;
        status = yypush_parse(p->state, token->kind, &(YYSTYPE){.TOKEN_NAME = token}, &span, p);
    } while (status == YYPUSH_MORE);
    yypstate_delete(p->state);
    return status == 0;
}
