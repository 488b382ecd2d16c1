/* Drives the scanner and the grammar of expressions, and reads their literals. An expression gets one error at most. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "gen/formula_parser.h"

Formula *formula_new(Arena *arena, FormulaKind kind, Span span) {
    Formula *formula = NEW(arena, Formula);
    *formula = (Formula){.kind = kind, .span = span, .name_span = span};
    return formula;
}

const char *formula_path(Arena *arena, const Formula *formula, size_t count) {
    Text text = {.arena = arena};
    for (size_t i = 0; i < count; i++)
        text_printf(&text, "%s%s", i ? "::" : "", formula->path.items[i]);
    return text_string(&text);
}

Span formula_token_span(const FormulaParser *p) {
    Span whole = p->scalar->span;
    uint32_t start = p->offsets[p->start], end = p->end > p->start ? p->offsets[p->end - 1] + 1 : start;
    return (Span){whole.source, start, end < whole.end ? end : whole.end};
}

static const char *token_text(const FormulaParser *p) {
    return arena_copy(p->context->arena, p->scalar->text + p->start, p->end - p->start);
}

/* Returns NULL if the expression has had its error. */
static Diag *report(FormulaParser *p, DiagCode code, const char *message) {
    bool is_first = !p->failed;
    p->failed = true;
    return is_first ? diag_error(p->context->diags, code, formula_token_span(p), "%s", message) : NULL;
}

void formula_report_unexpected(FormulaParser *p) {
    static const char *const meant[][2] = {{"&&", "and"}, {"||", "or"}, {"!", "not "}, {"=", "=="}};
    const char *token = token_text(p);
    Diag *diag = report(p, DIAG_SYNTAX,
                        !*token ? "this expression ends too soon"
                        : strcmp(token, "\"") == 0 || strcmp(token, "'") == 0
                            ? "this string has no quote to end it"
                            : arena_printf(p->context->arena, "`%s` does not belong here in an expression", token));
    for (size_t i = 0; diag && i < COUNT_OF(meant); i++)
        if (strcmp(token, meant[i][0]) == 0)
            diag_suggest(diag, diag->span, meant[i][1]);
}

void formula_report_too_deep(FormulaParser *p) {
    report(p, DIAG_LIMIT, "this expression is nested too deeply");
}

Formula *formula_add(FormulaParser *p, Formula *whole, Formula *part) {
    if (!part)
        return whole;
    VEC_PUSH(p->context->arena, &whole->parts, part);
    whole->height = part->height >= whole->height ? part->height + 1 : whole->height;
    if (whole->height > p->context->max_depth)
        formula_report_too_deep(p);
    return whole;
}

Formula *formula_word(FormulaParser *p, FormulaKind kind) {
    Formula *formula = formula_new(p->context->arena, kind, formula_token_span(p));
    formula->text = name_of(p->context->names, token_text(p));
    formula->integer.magnitude = strcmp(formula->text, "true") == 0;
    return formula;
}

static unsigned digit_value(char c) {
    return isdigit((unsigned char)c)    ? (unsigned)(c - '0')
           : isxdigit((unsigned char)c) ? (unsigned)(c | 0x20) - 'a' + 10
                                        : 16;
}

bool integer_parse(const char *text, Integer *integer) {
    *integer = (Integer){.negative = *text == '-'};
    text += *text == '-' || *text == '+';
    if (!isdigit((unsigned char)*text))
        return false;
    int prefix = *text == '0' ? tolower((unsigned char)text[1]) : 0;
    unsigned radix = prefix == 'x' ? 16 : prefix == 'b' ? 2 : prefix ? 8 : 10;
    text += prefix == 'x' || prefix == 'b' || prefix == 'o' ? 2 : 0;
    bool has_digits = false;
    for (; *text; text++) {
        if (*text == '_')
            continue;
        unsigned digit = digit_value(*text);
        if (digit >= radix || integer->magnitude > (UINT64_MAX - digit) / radix)
            return false;
        integer->magnitude = integer->magnitude * radix + digit;
        has_digits = true;
    }
    integer->negative &= integer->magnitude != 0;
    return has_digits && !(integer->negative && integer->magnitude > (uint64_t)INT64_MAX + 1);
}

Formula *formula_number(FormulaParser *p, FormulaKind kind) {
    Formula *formula = formula_new(p->context->arena, kind, formula_token_span(p));
    const char *token = token_text(p);
    if (kind == FORMULA_INTEGER) {
        if (token[0] == '0' && token[1] && !isalpha((unsigned char)token[1]) && p->end - p->start < p->scalar->size)
            report(p, DIAG_SYNTAX, "in an expression no number starts with 0; an octal one starts with `0o`");
        else if (!integer_parse(token, &formula->integer))
            report(p, DIAG_LITERAL_RANGE, "this is not an integer of at most 64 bits");
        return formula;
    }
    Text digits = {.arena = p->context->arena};
    for (; *token; token++)
        text_append(&digits, token, *token != '_');
    formula->real = strtod(text_string(&digits), NULL);
    if (isinf(formula->real))
        report(p, DIAG_LITERAL_RANGE, "this number is too large for a float");
    return formula;
}

/* Reads at most `most` digits, and returns how many there were. */
static unsigned read_digits(const char **at, unsigned radix, unsigned most, uint32_t *code) {
    unsigned count = 0;
    for (*code = 0; count < most && digit_value(**at) < radix; count++)
        *code = *code * radix + digit_value(*(*at)++);
    return count;
}

/* Reads `uXXXX`, and the escape after it if the two are a surrogate pair. */
static bool read_unicode(const char **at, uint32_t *code) {
    ++*at;
    if (read_digits(at, 16, 4, code) < 4)
        return false;
    if (*code >> 10 != 0xd800 >> 10 || strncmp(*at, "\\u", 2) != 0)
        return true;
    uint32_t low;
    *at += 2;
    read_digits(at, 16, 4, &low);
    *code = 0x10000 + ((*code & 0x3ff) << 10 | (low & 0x3ff));
    return low >> 10 == 0xdc00 >> 10;
}

/* Adds what the escape after a backslash stands for, and returns where it ends. */
static const char *add_escape(FormulaParser *p, Text *text, const char *at) {
    static const char letters[] = "abtnvfre\"'\\", escaped[] = "\a\b\t\n\v\f\r\033\"'\\";
    const char *letter = *at ? strchr(letters, *at) : NULL;
    if (letter) {
        text_append(text, escaped + (letter - letters), 1);
        return at + 1;
    }
    uint32_t code;
    bool is_whole = *at == 'u' ? read_unicode(&at, &code) : read_digits(&at, 8, 6, &code) > 0;
    if (!is_whole || (code >= 0xd800 && code <= 0xdfff))
        report(p, DIAG_SYNTAX, "this string has a `\\` that stands for no character");
    else
        text_add_char(text, code);
    return at;
}

Formula *formula_string(FormulaParser *p, size_t quotes, bool has_escapes) {
    Text text = {.arena = p->context->arena};
    const char *at = p->scalar->text + p->start + quotes, *end = p->scalar->text + p->end - quotes;
    while (at < end)
        if (has_escapes && *at == '\\')
            at = add_escape(p, &text, at + 1);
        else
            text_append(&text, at++, 1);
    Formula *formula = formula_new(p->context->arena, FORMULA_STRING, formula_token_span(p));
    formula->text = name_intern(p->context->names, text_string(&text), text.len);
    formula->size = text.len;
    return formula;
}

Formula *formula_parse(const Context *context, const Yaml *scalar, FormulaGoal goal) {
    static const int starts[] = {[GOAL_EXPRESSION] = KSY_START_EXPRESSION,
                                 [GOAL_TYPE] = KSY_START_TYPE,
                                 [GOAL_ENUM] = KSY_START_ENUM,
                                 [GOAL_PROCESS] = KSY_START_PROCESS};
    FormulaParser p = {
        .context = context, .scalar = scalar, .offsets = yaml_offsets(context->arena, scalar), .goal = starts[goal]};
    formula_scan(&p);
    return p.failed ? formula_new(context->arena, FORMULA_ERROR, scalar->span) : p.result;
}
