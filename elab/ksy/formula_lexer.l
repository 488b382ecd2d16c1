/* The scanner of Kaitai's expressions. What it cannot read becomes an invalid token, which the grammar reports. */
%option reentrant bison-bridge bison-locations stack noyy_top_state
%option noyywrap nounput noinput nodefault never-interactive 8bit warn
%option prefix="ksy_yy" extra-type="FormulaParser *"

%top{
#include "gen/formula_parser.h"
#define YYSTYPE KSY_YYSTYPE
#define YYLTYPE KSY_YYLTYPE
}

%{
#define YY_USER_ACTION                                                                                                 \
    yyextra->start = yyextra->end;                                                                                     \
    yyextra->end += (size_t)yyleng;                                                                                    \
    *yylloc = formula_token_span(yyextra);
#define GIVE(token, formula) return (*yylval = (formula), KSY_##token)
%}

/* ANGLES is the type in `.as<...>`, TEMPLATE the text of an f-string, and BRACES an expression inside one. After
 * `::` or a dot comes a MEMBER, which may be named like a keyword. */
%x ANGLES TEMPLATE MEMBER
%s BRACES

BLANK    [ \t\r\n]|\\\n
NAME     [A-Za-z_][A-Za-z0-9_]*
DIGITS   [0-9][0-9_]*
EXPONENT [eE][+-]?{DIGITS}

%%

%{
    if (yyextra->goal) {
        int goal = yyextra->goal;
        yyextra->goal = 0;
        *yylloc = formula_token_span(yyextra);
        return goal;
    }
%}

<INITIAL,BRACES,ANGLES,MEMBER>{BLANK}+
"not"                          return KSY_NOT;
"and"                          return KSY_AND;
"or"                           return KSY_OR;
"true"|"false"                 GIVE(LITERAL, formula_word(yyextra, FORMULA_BOOL));
"."{BLANK}*"as"{BLANK}*"<"     { yy_push_state(ANGLES, yyscanner); return KSY_CAST; }
"sizeof"{BLANK}*"<"            { yy_push_state(ANGLES, yyscanner); return KSY_SIZEOF; }
"bitsizeof"{BLANK}*"<"         { yy_push_state(ANGLES, yyscanner); return KSY_BITSIZEOF; }
<ANGLES>">"                    { yy_pop_state(yyscanner); return '>'; }
<INITIAL,BRACES,ANGLES>{NAME}  GIVE(NAME, formula_word(yyextra, FORMULA_NAME));
<INITIAL,BRACES,ANGLES>"::"    { yy_push_state(MEMBER, yyscanner); return KSY_SCOPE; }
"."                            { yy_push_state(MEMBER, yyscanner); return '.'; }
<MEMBER>{NAME}                 { yy_pop_state(yyscanner); GIVE(NAME, formula_word(yyextra, FORMULA_NAME)); }
<INITIAL,BRACES,ANGLES>[\[\]]  return yytext[0];

{DIGITS}?\.{DIGITS}{EXPONENT}? |
{DIGITS}\.                     |
{DIGITS}\.?{EXPONENT}          GIVE(LITERAL, formula_number(yyextra, FORMULA_FLOAT));
{DIGITS}/\.{BLANK}*[A-Za-z_]   |
[0-9][A-Za-z0-9_]*             GIVE(LITERAL, formula_number(yyextra, FORMULA_INTEGER));

\"([^"\\]|\\(.|\n))*\"         GIVE(STRING, formula_string(yyextra, 1, true));
'[^']*'                        GIVE(STRING, formula_string(yyextra, 1, false));
"f\""                          { yy_push_state(TEMPLATE, yyscanner); return KSY_TEMPLATE; }
<TEMPLATE>([^"\\{]|\\(.|\n))+  GIVE(STRING, formula_string(yyextra, 0, true));
<TEMPLATE>"{"                  { yy_push_state(BRACES, yyscanner); return '{'; }
<BRACES>"}"                    |
<TEMPLATE>\"                   { yy_pop_state(yyscanner); return yytext[0]; }

"<<"                           return KSY_SHIFT_LEFT;
">>"                           return KSY_SHIFT_RIGHT;
"=="                           return KSY_EQUAL;
"!="                           return KSY_NOT_EQUAL;
"<="                           return KSY_AT_MOST;
">="                           return KSY_AT_LEAST;
[-+*/%&|^~<>,:?()]             return yytext[0];

"&&"|"||"                      |
<*>[\xc0-\xff][\x80-\xbf]*     |
<*>.|\n                        return KSY_KSY_YYUNDEF;
<*><<EOF>>                     { yyextra->start = yyextra->end; return KSY_YYEOF; }

%%

void formula_scan(FormulaParser *p) {
    yyscan_t scanner;
    if (yylex_init_extra(p, &scanner) != 0)
        abort();
    yy_scan_bytes(p->scalar->text, (int)p->scalar->size, scanner);
    ksy_yyparse(scanner, p);
    yylex_destroy(scanner);
}
