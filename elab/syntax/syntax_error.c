/* Words a syntax error. The grammar knows only which tokens it expected; the tokens around the fault often show what
 * the author meant, as when a habit from another language slips in. Each `explain_` function tries one reading. */
#include <string.h>

#include "gen/parser.h"

enum { END = TOKEN_YYEOF };

typedef struct {
    Arena *arena;
    Diag *diag;
    const Token *first; /* of the definition */
    const Token *token; /* the one that does not fit */
    const int *expected;
    size_t count;
} Fault;

static bool expects(const Fault *f, int kind) {
    for (size_t i = 0; i < f->count; i++)
        if (f->expected[i] == kind)
            return true;
    return false;
}

static const Token *before(const Fault *f, ptrdiff_t steps) {
    static const Token nothing = {.kind = TOKEN_INVALID};
    return f->token - f->first >= steps ? f->token - steps : &nothing;
}

static const Token *after(const Fault *f) {
    return f->token->kind == END ? f->token : f->token + 1;
}

static bool is_word(const Token *token, const char *word) {
    return token->name && strcmp(token->name, word) == 0;
}

/* The innermost bracket that is open at the fault, or NULL. */
static const Token *open_bracket(const Fault *f) {
    size_t closed = 0;
    for (const Token *token = f->token; token-- > f->first;) {
        closed += token->kind == ')' || token->kind == ']' || token->kind == '}';
        if ((token->kind == '(' || token->kind == '[' || token->kind == '{') && closed-- == 0)
            return token;
    }
    return NULL;
}

/* The bracket that the token before the fault closes. There is always a token before that. */
static const Token *group_start(const Fault *f) {
    Fault inside = *f;
    inside.token--;
    const Token *open = open_bracket(&inside);
    return open && open > f->first ? open : f->token;
}

static bool in_braces(const Fault *f) {
    const Token *open = open_bracket(f);
    return open && open->kind == '{';
}

static bool starts_item(const Token *previous) {
    return previous->kind == '{' || previous->kind == ',' || previous->kind == ';';
}

static bool advise(const Fault *f, const char *help) {
    diag_help(f->diag, "%s", help);
    return true;
}

static bool replace(const Fault *f, Span span, const char *replacement, const char *help) {
    diag_fix(f->diag, span, "%s", replacement);
    return advise(f, help);
}

static bool insert(const Fault *f, const char *text, const char *help) {
    Span gap = f->token > f->first ? f->token[-1].span : f->token->span;
    gap.start = gap.end;
    return replace(f, gap, text, help);
}

static const char *in_lower_case(const Fault *f, Name name) {
    Text text = {.arena = f->arena};
    for (const char *c = name; *c; c++) {
        bool is_upper = *c >= 'A' && *c <= 'Z';
        if (is_upper && c > name && c[-1] >= 'a' && c[-1] <= 'z')
            text_add(&text, "_");
        text_add_char(&text, (unsigned char)(is_upper ? *c - 'A' + 'a' : *c));
    }
    return text_string(&text);
}

static bool explain_struct(const Fault *f) {
    const Token *name = after(f);
    bool is_struct = is_word(f->token, "struct") || is_word(f->token, "class") || is_word(f->token, "record");
    if (!is_struct || !expects(f, TOKEN_FORMAT) || !expects(f, END) || !name->name)
        return false;
    return replace(f, span_join(f->token->span, name->span),
                   arena_printf(f->arena, "format %s%s", in_lower_case(f, name->name), name[1].kind == '=' ? "" : " ="),
                   "a layout is described by a format, as in `format header = { magic: u32le, version: u16le }`");
}

static bool explain_foreign_word(const Fault *f) {
    static const struct {
        const char *word, *ours;
    } definitions[] = {{"def", "fn"},    {"var", "const"},    {"func", "fn"},    {"function", "fn"},
                       {"let", "const"}, {"typedef", "type"}, {"use", "import"}, {"include", "import"}},
      operators[] = {{"and", "&&"}, {"or", "||"}, {"elif", "else if"}, {"mod", "%"}, {"is", "=="}},
      prefixes[] = {{"not", "!"}, {"return", "yield"}, {"switch", "match"}};
    if (explain_struct(f))
        return true;
    for (size_t i = 0; i < COUNT_OF(definitions); i++)
        if (is_word(f->token, definitions[i].word) && expects(f, TOKEN_FORMAT) && expects(f, END))
            return diag_suggest(f->diag, f->token->span, definitions[i].ours);
    for (size_t i = 0; i < COUNT_OF(operators); i++)
        if (is_word(f->token, operators[i].word) && expects(f, TOKEN_AND))
            return diag_suggest(f->diag, f->token->span, operators[i].ours);
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (is_word(before(f, 1), prefixes[i].word))
            return diag_suggest(f->diag, before(f, 1)->span, prefixes[i].ours);
    if (f->token->kind == '{' && before(f, 1)->kind == ')' && is_word(group_start(f) - 1, "switch"))
        return advise(f, "choose with `match tag { 0 => First(a), 1 => Second(b), _ => fail(\"unknown tag\") }`");
    if (is_word(before(f, 1), "case"))
        return advise(f, "an arm is written `pattern => result`, with no `case`");
    if (is_word(before(f, 1), "lambda"))
        return advise(f, "a lambda is written `|x| body`");
    if (is_word(before(f, 1), "while"))
        return advise(f, "to read until something holds, use `repeat_until(item, |x| condition)` or `loop`");
    return false;
}

static bool explain_name(const Fault *f) {
    const Token *token = f->token, *previous = before(f, 1);
    if (token->kind == TOKEN_LABEL && previous->kind == '.')
        return replace(f, previous->span,
                       "::", "a member of an enum follows `::`; the names of fields are in lower case");
    bool names_field = token->kind == ':' || token->kind == '=';
    const Token *label = names_field && starts_item(before(f, 2)) ? previous : expects(f, TOKEN_NAME) ? token : NULL;
    if (label && label->kind == TOKEN_LABEL && !expects(f, END))
        return replace(
            f, label->span, in_lower_case(f, label->name),
            previous->kind == TOKEN_FORMAT
                ? "a format's name starts in lower case, here and at each use: a capital makes a label, which reads "
                  "nothing"
                : "names start in lower case; a capital is for the labels of variants and the members of enums");

    const Token *keyword = names_field ? previous : expects(f, TOKEN_NAME) ? token : NULL;
    if (keyword && keyword->kind >= TOKEN_IF && keyword->kind <= TOKEN_FORALL &&
        (names_field || previous->kind == '.' || after(f)->kind == ':' || !expects(f, TOKEN_INTEGER)))
        return replace(f, keyword->span, arena_printf(f->arena, "`%s`", keyword->name),
                       "a keyword can be a name only in backquotes");
    if (token->name && expects(f, TOKEN_LABEL) && !expects(f, TOKEN_NAME))
        return advise(f, "a label or a member of an enum starts with a capital letter");
    return false;
}

static bool explain_c_field(const Fault *f) {
    const Token *type = before(f, 1);
    int next = after(f)->kind;
    if (is_word(type, "unsigned") || is_word(type, "signed"))
        return advise(f, "a number is named by its sign, its bits and its byte order, as in `size: u32le`");
    if (f->token->kind != TOKEN_NAME || type->kind != TOKEN_NAME || !starts_item(before(f, 2)) || !in_braces(f) ||
        !(next == ';' || next == ',' || next == '}' || next == '['))
        return false;
    return replace(f, span_join(type->span, f->token->span),
                   arena_printf(f->arena, "%s: %s", f->token->name, type->name),
                   "a field's name comes first, then a colon and its format");
}

static bool explain_import(const Fault *f) {
    const Token *path = before(f, 1);
    const char *name = path->literal ? path->literal->data : "";
    if (*name && !name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_")])
        return replace(f, path->span, name, "a spec is imported by its name, with no quotes");
    return insert(f, " as name", "a file that is imported by its path needs a name");
}

static bool explain_definition(const Fault *f) {
    const Token *token = f->token;
    if (f->first->kind == TOKEN_ENUM && token->kind == '{' && expects(f, ':'))
        return insert(f, ": u8", "an enum states its integer type");
    if (f->first->kind == TOKEN_ENUM && expects(f, '='))
        return advise(f, "each member of an enum states its value, as in `Red = 0`");
    if (f->first->kind == TOKEN_FN && token->kind == ':' && expects(f, TOKEN_ARROW))
        return replace(f, token->span, " ->", "a function's result type follows `->`, and its body follows `=`");
    if (f->first->kind == TOKEN_IMPORT && before(f, 1)->kind == TOKEN_STRING && expects(f, TOKEN_AS))
        return explain_import(f);
    if (f->first->kind == TOKEN_FN && token->kind == '{' && expects(f, '='))
        return advise(f, "a function's body follows `=`, with no braces: `fn double(x) = x * 2`");
    if (token->kind == '{' && expects(f, '=') && !expects(f, '+'))
        return insert(f, " =", "a definition's body follows `=`");
    if (token->kind == TOKEN_NAME && after(f)->kind == '=' && expects(f, END))
        return replace(f, token->span, arena_printf(f->arena, "format %s", token->name),
                       "a definition starts with `format`, `fn`, `const`, `type` or `enum`");
    return false;
}

/* `Vec<u8>`, or `a < b < c`. */
static bool explain_comparison(const Fault *f) {
    const Token *generic = before(f, 3);
    if (f->token->kind != '>' || before(f, 2)->kind != '<' || generic->kind != TOKEN_LABEL)
        return advise(f, "comparisons do not chain: write `a < b && b < c`");
    return advise(f, is_word(generic, "Option")
                         ? "read what may be absent with `if condition then item`, or `optional(item)`"
                         : "read `n` items with `[item; n]`, or all that are left with `repeat(item)`");
}

static bool explain_equals(const Fault *f) {
    const Token *token = f->token, *previous = before(f, 1), *open = open_bracket(f);
    if (before(f, 2)->kind == ':' && before(f, 3)->name && in_braces(f))
        return replace(f, token->span, arena_printf(f->arena, "where %s ==", before(f, 3)->name),
                       "to test a field, use `where`; a computed field has no format, as in `name = 1`");
    if (previous->span.end == token->span.start && previous->kind < 128 && strchr("+-*/|&^", previous->kind))
        return advise(f, "a field never changes: give the new value a name of its own, as in `next = n + 1`");
    if (previous->span.end == token->span.start && (previous->kind == TOKEN_EQUAL || previous->kind == TOKEN_NOT_EQUAL))
        return replace(f, token->span, "", "values are compared with `==` and `!=`");
    if (open && open->kind == '(' && previous->kind == TOKEN_NAME)
        return advise(f, "arguments are given in order, without names; to compare, write `==`");
    return expects(f, TOKEN_AND) && replace(f, token->span, "==", "to compare, write `==`");
}

static bool explain_lambda(const Fault *f) {
    const Token *param = before(f, 1);
    if (param->kind != TOKEN_NAME || (before(f, 2)->kind != ',' && before(f, 2)->kind != '('))
        return advise(f, "a lambda is written `|x| body`");
    return replace(f, span_join(param->span, f->token->span), arena_printf(f->arena, "|%s|", param->name),
                   "a lambda is written `|x| body`");
}

static bool explain_colon_or_arrow(const Fault *f) {
    const Token *token = f->token;
    if (expects(f, TOKEN_FAT_ARROW))
        return replace(f, token->span, token->kind == ':' ? " =>" : "=>", "an arm is written `pattern => result`");
    if (token->kind == TOKEN_ARROW)
        return expects(f, '.') && after(f)->name && replace(f, token->span, ".", "a field is taken with `.`");
    if ((before(f, 2)->kind == ':' || before(f, 2)->kind == TOKEN_NAME) && after(f)->kind == TOKEN_INTEGER &&
        in_braces(f))
        return advise(f, "bit fields are read in bit mode: `..msb_first({ a: bits(3), b: bits(5) })`");
    if (expects(f, TOKEN_THEN))
        return replace(f, token->span, " then", "`if` is written `if condition then a else b`");
    return expects(f, ']') && replace(f, token->span, "..", "a range is written `from..to`");
}

/* `1, 2 => ...`, `u8*` or `u8+`. */
static bool explain_early_end(const Fault *f) {
    if (f->token->kind == ',' && expects(f, TOKEN_FAT_ARROW) && !expects(f, TOKEN_AND))
        return replace(f, f->token->span, " |",
                       "an arm is written `pattern => result`; several patterns are joined with `|`");
    int mark = before(f, 1)->kind;
    return (mark == '*' || mark == '+') && before(f, 3)->kind == ':' &&
           advise(f, "read any number of items with `repeat(item)`, or at least one with `repeat1(item)`");
}

static bool explain_punctuation(const Fault *f) {
    const Token *token = f->token;
    bool after_term = expects(f, TOKEN_AND);
    switch (token->kind) {
    case ';':
        if (expects(f, TOKEN_IN))
            return replace(f, token->span, " in", "`let` is written `let name = value in body`");
        return expects(f, ',') ? replace(f, token->span, ",", "items are separated by commas")
                               : replace(f, token->span, "", "a definition needs no `;` after it");
    case '=': return explain_equals(f);
    case ',':
    case '}': return explain_early_end(f);
    case TOKEN_IN:
        return after_term &&
               advise(f, "test a range with `low <= x && x <= high`, and a list with `any(xs, |y| y == x)`");
    case '*': return before(f, 1)->kind == '*' && advise(f, "there is no `**`; a power of two is `1 << n`");
    case TOKEN_ARROW:
    case ':': return explain_colon_or_arrow(f);
    case TOKEN_FAT_ARROW: return after_term && explain_lambda(f);
    case '?':
        return after_term && advise(f, "choose with `if c then a else b`; read what may be absent with `optional(F)`");
    case TOKEN_RANGE:
        if (expects(f, TOKEN_RANGE_INCLUSIVE))
            return advise(f, "a range in a pattern includes both ends, and is written `low..=high`");
        return before(f, 1)->kind == '[' && insert(f, "0", "a range states both of its ends");
    case ']':
        if (before(f, 1)->kind == '[')
            return advise(f, "read `n` items with `[item; n]`, or all that are left with `repeat(item)`");
        return before(f, 1)->kind == TOKEN_RANGE && advise(f, "a range states both of its ends; or use `drop(xs, n)`");
    case '<':
    case '>':
    case TOKEN_AT_MOST:
    case TOKEN_AT_LEAST:
    case TOKEN_EQUAL:
    case TOKEN_NOT_EQUAL: return after_term && explain_comparison(f);
    default: return false;
    }
}

static bool explain_missing(const Fault *f) {
    bool after_term = expects(f, TOKEN_AND);
    BaseType base;
    if (f->token->kind == '{' && after_term && expects(f, TOKEN_THEN))
        return advise(f, "`if` is written `if condition then a else b`, with no braces: those make a record");
    if (after_term && expects(f, TOKEN_THEN))
        return insert(f, " then", "`if` is written `if condition then a else b`");
    if (after_term && expects(f, TOKEN_DO))
        return insert(f, " do", "`for` is written `for x in xs do body`");
    if (after_term && expects(f, TOKEN_IN))
        return advise(f, "`let` is written `let name = value in body`; in a block, just write `name = value`");
    if (f->token->kind == TOKEN_IF && after_term && expects(f, ','))
        return advise(f, "the condition comes first: `name: if condition then format`");
    if (f->token->kind == TOKEN_FOR && after_term && expects(f, ']'))
        return advise(f, "a sequence is mapped with `for x in xs do body`, with no brackets");
    if (f->token->kind == TOKEN_WHERE && in_braces(f))
        return advise(f, "`where` follows a field that has a name; by itself, a condition is `check(condition)`");
    if (before(f, 1)->kind == ')' && before(f, 3)->kind == '(' && before(f, 2)->name && f->token->kind == TOKEN_NAME &&
        base_from_name(before(f, 2)->name, &base))
        return advise(f, arena_printf(f->arena, "a value is converted with `as`, as in `%s as %s`", f->token->name,
                                      base_name(base)));

    if (before(f, 1)->kind == ']' && f->token->kind == TOKEN_NAME && group_start(f)[-1].kind == ':' &&
        after(f)->kind != ':' && after(f)->kind != '=')
        return advise(f,
                      "if this is an array, it is written `[item; count]`; if it is another item, a comma is missing");

    const Token *open = open_bracket(f);
    if (!open)
        return false;
    const char *closer = open->kind == '(' ? ")" : open->kind == '[' ? "]" : "}";
    int kind = f->token->kind;
    if (f->count == 0 || (expects(f, closer[0]) && (kind == END || kind == ')' || kind == ']' || kind == '}')) ||
        (kind == TOKEN_FORMAT && after(f)->kind == TOKEN_NAME) || (kind == ':' && open->kind != '{')) {
        diag_note(f->diag, open->span, "this `%c` is never closed", open->kind);
        diag_help(f->diag, "add a `%s`", closer);
        return true;
    }
    return expects(f, ',') && kind != ',' && kind != ':' && kind != TOKEN_ELSE && kind != TOKEN_DO &&
           kind != TOKEN_IN && insert(f, ",", "a comma is missing");
}

static const char *describe_expected(const Fault *f) {
    static const struct {
        int kind;
        const char *text;
    } tokens[] = {{TOKEN_THEN, "`then`"}, {TOKEN_IN, "`in`"}, {TOKEN_DO, "`do`"}, {TOKEN_FAT_ARROW, "`=>`"},
                  {'=', "`=`"},           {',', "`,`"},       {'{', "`{`"},       {'}', "`}`"},
                  {')', "`)`"},           {']', "`]`"}};
    if (f->count == 0)
        return "the rest of this definition";
    if (expects(f, TOKEN_MATCH))
        return "a format or an expression";
    if (expects(f, TOKEN_FORALL))
        return "a type";
    if (expects(f, TOKEN_TRUE))
        return expects(f, '[') ? "a pattern" : "a literal";
    if (expects(f, END))
        return expects(f, TOKEN_FORMAT) ? "a definition" : "the end of the text";
    if (expects(f, TOKEN_NAME) && !expects(f, ':') && !expects(f, '!'))
        return "a name";
    if (expects(f, TOKEN_LABEL))
        return "a label";
    Text text = {.arena = f->arena};
    for (size_t i = 0; i < COUNT_OF(tokens); i++)
        if (expects(f, tokens[i].kind))
            text_printf(&text, "%s%s", text.len ? " or " : "", tokens[i].text);
    if (text.len)
        return text_string(&text);
    return expects(f, ':') ? "`:`" : expects(f, '(') ? "`(`" : expects(f, TOKEN_AS) ? "`as`" : "something else";
}

void report_unexpected(const Parser *p, size_t at, const int *expected, size_t count) {
    Fault f = {p->arena, NULL, &p->tokens.items[p->def_start], &p->tokens.items[at], expected, count};
    const char *found = f.token->kind == END
                            ? "the text ends"
                            : arena_printf(p->arena, "found `%s`", span_excerpt(p->arena, f.token->span));
    f.diag =
        diag_error(p->context->diags, DIAG_SYNTAX, f.token->span, "expected %s, but %s", describe_expected(&f), found);
    bool (*const readings[])(const Fault *) = {explain_foreign_word, explain_name,        explain_c_field,
                                               explain_definition,   explain_punctuation, explain_missing};
    for (size_t i = 0; i < COUNT_OF(readings); i++)
        if (readings[i](&f))
            return;
}

void report_stray_character(const Parser *p) {
    const char *text = p->source->text + p->span.start;
    uint32_t code;
    Span span = p->span;
    span.end = span.start + (uint32_t)utf8_decode(text, span.end - span.start, &code);
    if (p->tokens.len && p->tokens.items[p->tokens.len - 1].kind == TOKEN_INVALID)
        return;
    const char *shown = code > ' ' && code < 0x7f ? arena_printf(p->arena, "`%c`", (int)code)
                                                  : arena_printf(p->arena, "the character U+%04X", code);
    Diag *diag = diag_error(p->context->diags, DIAG_SYNTAX, span, "%s has no meaning here", shown);
    if (string_starts_with(text, "#define")) {
        diag_help(diag, "a constant is written `const name = value`");
    } else if (string_starts_with(text, "#include")) {
        diag_help(diag, "another spec is brought in with `import name`");
    } else if (code == '#') {
        diag_help(diag, "a comment starts with `//`");
        diag_fix(diag, span, "//");
    } else if (code >= 0x2018 && code <= 0x201f) {
        diag_help(diag, "this is a typographic quote: strings go in plain `\"`");
    } else if (code == 0xa0) {
        diag_help(diag, "this is a no-break space");
        diag_fix(diag, span, " ");
    } else if (code >= 0x80) {
        diag_help(diag, "a name with such characters goes in backquotes");
    }
}
