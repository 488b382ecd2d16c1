/* The scanner. It appends each token, with its span in bytes, to the Parser. What it cannot read it reports, and adds
 * as an invalid token. */
%option reentrant noyywrap nounput noinput nodefault never-interactive 8bit warn
%option prefix="formic_yy" extra-type="Parser *"

%top{
#include "gen/parser.h"
}

%{
#define YY_USER_ACTION yyextra->span.start = yyextra->span.end; yyextra->span.end += (uint32_t)yyleng;
#define ADD(kind) parser_add_token(yyextra, kind)
#define ADD_NAME(kind, text, size) (ADD(kind)->name = name_intern(yyextra->context->names, text, (size_t)(size)))
#define WORD(kind) ADD_NAME(kind, yytext, yyleng)
#define DIAGS (yyextra->context->diags)
#define INVALID(message) (diag_error(DIAGS, DIAG_SYNTAX, yyextra->span, message), ADD(TOKEN_INVALID))
%}

/* Directly after a dot, digits are a tuple's position: `p.1.0` holds no float. */
%x POSITION

WORD_TAIL [A-Za-z0-9_]*
DIGITS    [0-9][0-9_]*
EXPONENT  [eE][+-]?{DIGITS}
IN_DOUBLE ([^"\\\n]|\\.)*
IN_SINGLE ([^'\\\n]|\\.)*
COMMENT   "/*"([^*]|\*+[^*/])*

%%

[ \t\r\n\f]+
"///"([^/\n].*)?       parser_add_doc(yyextra, yytext + 3, (size_t)yyleng - 3);
"//".*
{COMMENT}\*+"/"
{COMMENT}\**           INVALID("this comment has no `*/` to end it");

"if"                   WORD(TOKEN_IF);
"then"                 WORD(TOKEN_THEN);
"else"                 WORD(TOKEN_ELSE);
"match"                WORD(TOKEN_MATCH);
"let"                  WORD(TOKEN_LET);
"in"                   WORD(TOKEN_IN);
"for"                  WORD(TOKEN_FOR);
"do"                   WORD(TOKEN_DO);
"yield"                WORD(TOKEN_YIELD);
"where"                WORD(TOKEN_WHERE);
"as"                   WORD(TOKEN_AS);
"true"                 WORD(TOKEN_TRUE);
"false"                WORD(TOKEN_FALSE);
"forall"               WORD(TOKEN_FORALL);
"import"               WORD(TOKEN_IMPORT);
"format"               WORD(TOKEN_FORMAT);
"fn"                   WORD(TOKEN_FN);
"const"                WORD(TOKEN_CONST);
"type"                 WORD(TOKEN_TYPE);
"enum"                 WORD(TOKEN_ENUM);
"extern"               WORD(TOKEN_EXTERN);
"writes"               WORD(TOKEN_WRITES);
[a-z_]{WORD_TAIL}      WORD(TOKEN_NAME);
[A-Z]{WORD_TAIL}       WORD(TOKEN_LABEL);
`[^`\x00-\x1f\x7f]+`   ADD_NAME(TOKEN_NAME, yytext + 1, yyleng - 2);

0[xX]{WORD_TAIL}                            |
{DIGITS}(\.{DIGITS})?{EXPONENT}?{WORD_TAIL} parser_add_literal(yyextra, literal_read_number(DIAGS, yyextra->span));
b?\"{IN_DOUBLE}\"      |
b?'{IN_SINGLE}'        parser_add_literal(yyextra, literal_read_quoted(DIAGS, yyextra->span));
b?\"{IN_DOUBLE}\\?     INVALID("this string has no `\"` to end it on its line");
b?'{IN_SINGLE}\\?      INVALID("this character has no `'` to end it");

"."/[0-9]              { ADD('.'); BEGIN(POSITION); }
<POSITION>[0-9]+       { parser_add_literal(yyextra, literal_read_number(DIAGS, yyextra->span)); BEGIN(INITIAL); }

"::"                   ADD(TOKEN_SCOPE);
"->"                   ADD(TOKEN_ARROW);
"=>"                   ADD(TOKEN_FAT_ARROW);
".."                   ADD(TOKEN_RANGE);
"..="                  ADD(TOKEN_RANGE_INCLUSIVE);
"++"                   ADD(TOKEN_APPEND);
"<<"                   ADD(TOKEN_SHIFT_LEFT);
">>"                   ADD(TOKEN_SHIFT_RIGHT);
"=="                   ADD(TOKEN_EQUAL);
"!="                   ADD(TOKEN_NOT_EQUAL);
"<="                   ADD(TOKEN_AT_MOST);
">="                   ADD(TOKEN_AT_LEAST);
"&&"                   ADD(TOKEN_AND);
"||"                   ADD(TOKEN_OR);
"??"                   ADD(TOKEN_HOLE);
[-+*/%&|^~!<>=.,:;?(){}\[\]] ADD(yytext[0]);

#.*                    |
[\xc0-\xff][\x80-\xbf]* |
<*>.|\n                { report_stray_character(yyextra); ADD(TOKEN_INVALID); }

%%

void scan_tokens(Parser *p) {
    yyscan_t scanner;
    if (yylex_init_extra(p, &scanner) != 0)
        abort();
    yy_scan_bytes(p->source->text, (int)p->source->size, scanner);
    yylex(scanner);
    yylex_destroy(scanner);
}
