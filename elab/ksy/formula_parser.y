/* The grammar of Kaitai's expressions and type references. An action builds one formula in the arena, with its span. */
%require "3.6"
%define api.pure full
%define api.prefix {ksy_yy}
%define api.token.prefix {KSY_}
%define api.value.type {Formula *}
%define api.location.type {Span}
%define parse.error custom
%locations
%param {void *scanner}
%parse-param {FormulaParser *p}
%expect 0

%code requires {
#include "elab/ksy/formula_state.h"
}

%code {
#define YYLLOC_DEFAULT(current, rhs, n)                                                                                \
    ((current) = (n) ? span_join(YYRHSLOC(rhs, 1), YYRHSLOC(rhs, n)) : YYRHSLOC(rhs, 0))

int yylex(YYSTYPE *value, Span *span, void *scanner);

/* Only the parser's stack running out comes here. */
static void yyerror(const Span *span, void *scanner, FormulaParser *p, const char *message) {
    (void)span, (void)scanner, (void)message;
    formula_report_too_deep(p);
}

static Formula *make(FormulaParser *p, FormulaKind kind, Span span, Formula *a, Formula *b) {
    return formula_add(p, formula_add(p, formula_new(p->context->arena, kind, span), a), b);
}

static Formula *placed(Formula *formula, Span span) {
    formula->span = span;
    return formula;
}

static Formula *with_parts(FormulaParser *p, Formula *whole, const Formula *list) {
    VEC_EACH (i, list->parts)
        formula_add(p, whole, list->parts.items[i]);
    return whole;
}

static Formula *operator(FormulaParser *p, Prim op, Span span, Span symbol, Formula *a, Formula *b) {
    bool is_number = a->kind == FORMULA_FLOAT || a->kind == FORMULA_INTEGER;
    if (op == PRIM_NEGATE && is_number && a->integer.magnitude <= UINT64_C(1) << 63) {
        a->integer.negative = !a->integer.negative && a->integer.magnitude != 0;
        a->real = -a->real;
        return placed(a, span);
    }
    Formula *formula = make(p, b ? FORMULA_BINARY : FORMULA_UNARY, span, a, b);
    formula->op = op;
    formula->name_span = symbol;
    return formula;
}

static Formula *dot(FormulaParser *p, Span span, Formula *object, const Formula *name, const Formula *arguments) {
    Formula *formula = make(p, FORMULA_DOT, span, object, NULL);
    formula->text = name->text;
    formula->name_span = name->span;
    formula->is_called = arguments != NULL;
    return arguments ? with_parts(p, formula, arguments) : formula;
}

static Formula *extended(FormulaParser *p, Formula *path, Span span, const Formula *name) {
    path = path ? placed(path, span) : make(p, FORMULA_TYPE, span, NULL, NULL);
    VEC_PUSH(p->context->arena, &path->path, name->text);
    path->name_span = name->span;
    return path;
}

static Formula *size_in(FormulaParser *p, Span span, Formula *type, unsigned unit) {
    Formula *formula = make(p, FORMULA_SIZEOF, span, type, NULL);
    formula->integer.magnitude = unit;
    return formula;
}
}

%token START_EXPRESSION START_TYPE START_ENUM START_PROCESS
%token NAME LITERAL STRING TEMPLATE NOT AND OR CAST SIZEOF BITSIZEOF SCOPE
%token SHIFT_LEFT SHIFT_RIGHT EQUAL NOT_EQUAL AT_MOST AT_LEAST

%precedence ':'
%precedence '?'
%left OR
%left AND
%precedence NOT
%nonassoc EQUAL NOT_EQUAL '<' '>' AT_MOST AT_LEAST
%left '|'
%left '^'
%left '&'
%left SHIFT_LEFT SHIFT_RIGHT
%left '+' '-'
%left '*' '/' '%'
%precedence UNARY

%%

goal
    : START_EXPRESSION expression       { p->result = $2; }
    | START_TYPE type                   { p->result = $2; }
    | START_TYPE path '(' list ')'      { p->result = placed(with_parts(p, $2, $4), span_join(@2, @5)); }
    | START_ENUM path                   { p->result = $2; }
    | START_PROCESS dotted              { p->result = $2; }
    | START_PROCESS dotted '(' list ')' { p->result = placed(with_parts(p, $2, $4), span_join(@2, @5)); }
    ;

type: path | path '[' ']' { $$ = placed($1, @$); $$->is_array = true; } ;
dotted: NAME { $$ = extended(p, NULL, @$, $1); } | dotted '.' NAME { $$ = extended(p, $1, @$, $3); } ;
path: NAME { $$ = extended(p, NULL, @$, $1); } | SCOPE NAME { $$ = extended(p, NULL, @$, $2); } | long_path ;
long_path: path SCOPE NAME { $$ = extended(p, $1, @$, $3); } ;

expression
    : operand
    | expression '?' expression ':' expression { $$ = formula_add(p, make(p, FORMULA_TERNARY, @$, $1, $3), $5); }
    | NOT expression                    { $$ = operator(p, PRIM_INVERT, @$, @1, $2, NULL); }
    | '-' expression %prec UNARY        { $$ = operator(p, PRIM_NEGATE, @$, @1, $2, NULL); }
    | '~' expression %prec UNARY        { $$ = operator(p, PRIM_COMPLEMENT, @$, @1, $2, NULL); }
    | '+' expression %prec UNARY        { $$ = $2; }
    | expression OR expression          { $$ = operator(p, PRIM_OR, @$, @2, $1, $3); }
    | expression AND expression         { $$ = operator(p, PRIM_AND, @$, @2, $1, $3); }
    | expression EQUAL expression       { $$ = operator(p, PRIM_EQUAL, @$, @2, $1, $3); }
    | expression NOT_EQUAL expression   { $$ = operator(p, PRIM_NOT_EQUAL, @$, @2, $1, $3); }
    | expression '<' expression         { $$ = operator(p, PRIM_LESS, @$, @2, $1, $3); }
    | expression AT_MOST expression     { $$ = operator(p, PRIM_AT_MOST, @$, @2, $1, $3); }
    | expression '>' expression         { $$ = operator(p, PRIM_GREATER, @$, @2, $1, $3); }
    | expression AT_LEAST expression    { $$ = operator(p, PRIM_AT_LEAST, @$, @2, $1, $3); }
    | expression '|' expression         { $$ = operator(p, PRIM_BIT_OR, @$, @2, $1, $3); }
    | expression '^' expression         { $$ = operator(p, PRIM_BIT_XOR, @$, @2, $1, $3); }
    | expression '&' expression         { $$ = operator(p, PRIM_BIT_AND, @$, @2, $1, $3); }
    | expression SHIFT_LEFT expression  { $$ = operator(p, PRIM_SHIFT_LEFT, @$, @2, $1, $3); }
    | expression SHIFT_RIGHT expression { $$ = operator(p, PRIM_SHIFT_RIGHT, @$, @2, $1, $3); }
    | expression '+' expression         { $$ = operator(p, PRIM_ADD, @$, @2, $1, $3); }
    | expression '-' expression         { $$ = operator(p, PRIM_SUBTRACT, @$, @2, $1, $3); }
    | expression '*' expression         { $$ = operator(p, PRIM_MULTIPLY, @$, @2, $1, $3); }
    | expression '/' expression         { $$ = operator(p, PRIM_DIVIDE, @$, @2, $1, $3); }
    | expression '%' expression         { $$ = operator(p, PRIM_REMAINDER, @$, @2, $1, $3); }
    ;

operand
    : LITERAL
    | NAME
    | strings
    | long_path                           { $$ = $1; $$->kind = FORMULA_LABEL; }
    | TEMPLATE template '"'               { $$ = placed($2, @$); }
    | '(' expression ')'                  { $$ = placed($2, @$); }
    | '[' arguments ']'                   { $$ = placed($2, @$); }
    | SIZEOF type '>'                     { $$ = size_in(p, @$, $2, 8); }
    | BITSIZEOF type '>'                  { $$ = size_in(p, @$, $2, 1); }
    | operand '.' NAME                    { $$ = dot(p, @$, $1, $3, NULL); }
    | operand '.' NAME '(' arguments ')'  { $$ = dot(p, @$, $1, $3, $5); }
    | operand '[' expression ']'          { $$ = make(p, FORMULA_INDEX, @$, $1, $3); }
    | operand CAST type '>'               { $$ = make(p, FORMULA_CAST, @$, $1, $3); }
    ;

strings: STRING | strings STRING { $$ = operator(p, PRIM_ADD, @$, @2, $1, $2); } ;

template
    : %empty                        { $$ = make(p, FORMULA_TEMPLATE, @$, NULL, NULL); }
    | template STRING               { $$ = formula_add(p, $1, $2); }
    | template '{' expression '}'   { $$ = formula_add(p, $1, $3); }
    ;

arguments: %empty { $$ = make(p, FORMULA_LIST, @$, NULL, NULL); } | list ;
list: expressions | expressions ',' ;
expressions
    : expression                 { $$ = make(p, FORMULA_LIST, @$, $1, NULL); }
    | expressions ',' expression { $$ = formula_add(p, $1, $3); }
    ;

%%

static int yyreport_syntax_error(const yypcontext_t *context, void *scanner, FormulaParser *p) {
    (void)context, (void)scanner;
    formula_report_unexpected(p);
    return 0;
}
