/* Reads numbers and quoted literals from their spelling, and words what is wrong with one. */
#include "elab/syntax/literal.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

uint64_t literal_bits(const Literal *literal) {
    return literal->negative ? -literal->magnitude : literal->magnitude;
}

static unsigned digit_value(char c) {
    if (isdigit((unsigned char)c))
        return (unsigned)(c - '0');
    return isxdigit((unsigned char)c) ? (unsigned)(tolower((unsigned char)c) - 'a' + 10) : UINT8_MAX;
}

static Literal *bad_number(Diags *diags, Span span) {
    const char *text = span_text(diags->arena, span);
    Diag *diag = diag_error(diags, DIAG_SYNTAX, span, "`%s` is not a number", span_excerpt(diags->arena, span));
    diag_help(diag, "numbers look like `42`, `0xff`, `0b1010`, `0o17` or `1.5`, with an optional type, as in `7u16`");
    bool is_hex = string_starts_with(text, "0x") || string_starts_with(text, "0X");
    int size = (int)strspn(text, is_hex ? "0123456789abcdefABCDEF_xX" : "0123456789_."),
        hex = (int)strspn(text, "0123456789abcdefABCDEF");
    if (find_word("h H", text + hex) >= 0)
        diag_fix(diag, span, "0x%.*s", hex, text);
    else if (find_word("u U", text + size) >= 0 || (strchr(text, '.') && find_word("f F d", text + size) >= 0))
        diag_fix(diag, span, "%.*s", size, text);
    else if (strspn(text + size, "uUlL") == strlen(text + size) && text[size] && size > 2 * is_hex)
        diag_fix(diag, span, "%.*s%s", size, text, strpbrk(text + size, "uU") ? "u64" : "");
    else if (find_word("usize isize", text + size) >= 0)
        diag_fix(diag, span, "%.*s%c64", size, text, text[size]);
    else if (find_word("b B", text + strspn(text, "01")) >= 0)
        diag_fix(diag, span, "0b%.*s", size, text);
    return NULL;
}

static bool read_suffix(Literal *literal, const char *suffix, BaseSet allowed) {
    literal->suffixed = *suffix != '\0';
    return !literal->suffixed || (base_from_name(suffix, &literal->suffix) && base_in(literal->suffix, allowed));
}

static Literal *read_float(Diags *diags, Span span, Literal *literal, const char *text) {
    char *suffix;
    literal->kind = LITERAL_FLOAT;
    literal->real = strtod(text, &suffix);
    if (!read_suffix(literal, suffix, SET_FLOAT))
        return bad_number(diags, span);
    if (isinf(literal->real)) {
        diag_error(diags, DIAG_LITERAL_RANGE, span, "this number is too large for an `f64`");
        return NULL;
    }
    return literal;
}

Literal *literal_read_number(Diags *diags, Span span) {
    Text spelling = {.arena = diags->arena};
    for (uint32_t i = span.start; i < span.end; i++)
        if (span.source->text[i] != '_')
            text_append(&spelling, span.source->text + i, 1);
    const char *text = text_string(&spelling);
    int prefix = text[0] == '0' ? tolower((unsigned char)text[1]) : 0;
    unsigned radix = prefix == 'x' ? 16 : prefix == 'o' ? 8 : prefix == 'b' ? 2 : 10;
    Literal *literal = NEW(diags->arena, Literal);
    if (radix == 10 && strpbrk(text, ".eEf"))
        return read_float(diags, span, literal, text);

    const char *digits = radix == 10 ? text : text + 2, *at = digits;
    bool overflows = false;
    for (; digit_value(*at) < radix; at++) {
        overflows |= literal->magnitude > (UINT64_MAX - digit_value(*at)) / radix;
        literal->magnitude = literal->magnitude * radix + digit_value(*at);
    }
    if (at == digits || !read_suffix(literal, at, SET_INTEGER))
        return bad_number(diags, span);
    if (overflows) {
        diag_error(diags, DIAG_LITERAL_RANGE, span, "this number does not fit in 64 bits");
        return NULL;
    }
    if (text[0] == '0' && radix == 10 && literal->magnitude > 7 && !strpbrk(text, "89")) {
        Diag *diag = diag_warning(diags, DIAG_LOOKALIKE, span, "a leading zero does not make a number octal");
        bool is_binary = strlen(text) == 8 && strspn(text, "01") == 8;
        diag_help(diag, "an octal number starts with `0o`, and a binary one with `0b`; a decimal one needs no zero");
        diag_fix(diag, span, is_binary ? "0b%s" : "0o%s", text + (is_binary ? 0 : strspn(text, "0")));
    }
    return literal;
}

/* The inside of a quoted literal, as it is being read. */
typedef struct {
    Diags *diags;
    Span whole, left;
    bool of_bytes;
} Quoted;

static char peek(const Quoted *q) {
    return q->left.start < q->left.end ? q->left.source->text[q->left.start] : '\0';
}

static bool accept(Quoted *q, char c) {
    bool found = peek(q) == c;
    q->left.start += found;
    return found;
}

static unsigned read_hex(Quoted *q, unsigned most, uint32_t *code) {
    unsigned count = 0;
    for (*code = 0; count < most && digit_value(peek(q)) < 16; count++, q->left.start++)
        *code = *code << 4 | digit_value(peek(q));
    return count;
}

/* Reads what follows a backslash. Returns NULL, or else what is wrong with it. */
static const char *read_escape(Quoted *q, uint32_t *code) {
    static const char letters[] = "nrt0\\\"'", values[] = "\n\r\t\0\\\"'";
    for (size_t i = 0; letters[i]; i++)
        if (accept(q, letters[i])) {
            *code = (uint32_t)values[i];
            return NULL;
        }
    if (accept(q, 'x')) {
        if (read_hex(q, 2, code) != 2)
            return "`\\x` takes two hex digits, as in `\\x1f`";
        return *code < 0x80 || q->of_bytes ? NULL : "text is UTF-8: for raw bytes write `b\"...\"`";
    }
    if (accept(q, 'u')) {
        if (!accept(q, '{') || !read_hex(q, 6, code) || !accept(q, '}'))
            return "`\\u` takes hex digits in braces, as in `\\u{e9}`";
        if (q->of_bytes)
            return "bytes hold no characters: write each byte as `\\xNN`";
        return *code > 0x10ffff || (*code >= 0xd800 && *code <= 0xdfff) ? "Unicode has no such character" : NULL;
    }
    q->left.start += (uint32_t)utf8_decode(q->left.source->text + q->left.start, q->left.end - q->left.start, code);
    return "the escapes are \\n \\r \\t \\0 \\\\ \\\" \\' \\xNN and \\u{NNNN}";
}

/* Reports C's `\177` at the backslash `at`, and returns whether it is one. `\012` is valid, and means something else.
 */
static bool report_octal_escape(Diags *diags, Span at) {
    const char *digits = at.source->text + at.start + 1;
    uint32_t count = 0, byte = 0;
    while (count < 3 && digit_value(digits[count]) < 8)
        byte = byte * 8 + digit_value(digits[count++]);
    if (count == 0 || byte > UINT8_MAX || (digits[0] == '0' && count < 3))
        return false;
    at.end = at.start + 1 + count;
    Diag *diag = digits[0] == '0' ? diag_warning(diags, DIAG_LOOKALIKE, at,
                                                 "this is a zero byte and two digits, not an octal escape")
                                  : diag_error(diags, DIAG_SYNTAX, at, "there are no octal escapes");
    diag_help(diag, "a byte is written in hexadecimal, and a zero before digits as `\\x00`");
    diag_fix(diag, at, "\\x%02x", byte);
    return true;
}

static bool read_character(Quoted *q, Text *value, uint32_t *code) {
    Span span = q->left;
    const char *text = span.source->text + span.start;
    if (!accept(q, '\\')) {
        size_t length = utf8_decode(text, span.end - span.start, code);
        text_append(value, text, length);
        q->left.start += (uint32_t)length;
        return true;
    }
    const char *problem = read_escape(q, code);
    if (report_octal_escape(q->diags, span) && problem)
        return false;
    if (problem) {
        span.end = q->left.start;
        Diag *diag =
            diag_error(q->diags, DIAG_SYNTAX, span, "`%s` cannot be used here", span_excerpt(q->diags->arena, span));
        diag_help(diag, "%s", problem);
        if (text[1] == 'x' && *code >= 0x80)
            diag_fix(diag, span_before(q->whole), "b");
    } else if (q->of_bytes) {
        text_append(value, &(uint8_t){(uint8_t)*code}, 1);
    } else {
        text_add_char(value, *code);
    }
    return !problem;
}

Literal *literal_read_quoted(Diags *diags, Span span) {
    const char *text = span.source->text + span.start;
    bool of_bytes = text[0] == 'b', is_single = text[of_bytes] == '\'';
    Quoted q = {diags, span, {span.source, span.start + 1 + of_bytes, span.end - 1}, of_bytes};
    Span inside = q.left;
    Text value = {.arena = diags->arena};
    uint32_t code = 0;
    size_t count = 0;
    for (; q.left.start < q.left.end; count++)
        if (!read_character(&q, &value, &code))
            return NULL;

    Literal *literal = NEW(diags->arena, Literal);
    if (!is_single) {
        *literal = (Literal){of_bytes ? LITERAL_BYTES : LITERAL_STRING, .data = text_string(&value), .size = value.len};
    } else if (count == 1 && !of_bytes) {
        *literal = (Literal){LITERAL_CHAR, .magnitude = code};
    } else if (value.len == 1) {
        *literal = (Literal){LITERAL_INTEGER, .suffixed = true, .suffix = BASE_U8, .magnitude = code};
    } else {
        Diag *diag = diag_error(diags, DIAG_SYNTAX, span, "single quotes hold one %s", of_bytes ? "byte" : "character");
        diag_help(diag, "a string goes in double quotes");
        diag_fix(diag, span, "%s\"%.*s\"", of_bytes ? "b" : "", (int)(inside.end - inside.start),
                 span.source->text + inside.start);
        return NULL;
    }
    return literal;
}
