/* What other languages, and other tools for binary formats, call our built-in names. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "elab/syntax/foreign.h"

static const struct {
    Namespace space;
    const char *theirs, *ours;
} NAMES[] = {
    {NAMESPACE_FORMAT, "byte", "u8"},
    {NAMESPACE_FORMAT, "char", "u8"},
    {NAMESPACE_FORMAT, "short", "i16le"},
    {NAMESPACE_FORMAT, "long", "i64le"},
    {NAMESPACE_FORMAT, "float", "f32le"},
    {NAMESPACE_FORMAT, "double", "f64le"},
    {NAMESPACE_FORMAT, "u8le", "u8"},
    {NAMESPACE_FORMAT, "u8be", "u8"},
    {NAMESPACE_FORMAT, "bool", "u8 as bool"},
    {NAMESPACE_FORMAT, "str", "utf8(bytes_until(0))"},
    {NAMESPACE_FORMAT, "strz", "utf8(bytes_until(0))"},
    {NAMESPACE_FORMAT, "string", "utf8(bytes_until(0))"},
    {NAMESPACE_FORMAT, "eof", "end"},
    {NAMESPACE_FORMAT, "assert", "check"},
    {NAMESPACE_FORMAT, "varint", "uleb128"},
    {NAMESPACE_FORMAT, "word", "u16le"},
    {NAMESPACE_FORMAT, "dword", "u32le"},
    {NAMESPACE_FORMAT, "cstring", "utf8(bytes_until(0))"},
    {NAMESPACE_FORMAT, "padding", "skip"},
    {NAMESPACE_FORMAT, "void", "()"},
    {NAMESPACE_FORMAT, "pass", "()"},
    {NAMESPACE_FORMAT, "many", "repeat"},
    {NAMESPACE_VALUE, "null", "None"},
    {NAMESPACE_VALUE, "nil", "None"},
    {NAMESPACE_VALUE, "length", "len"},
    {NAMESPACE_VALUE, "sizeof", "len"},
    {NAMESPACE_VALUE, "strlen", "len"},
    {NAMESPACE_VALUE, "reduce", "fold"},
    {NAMESPACE_TYPE, "string", "str"},
    {NAMESPACE_TYPE, "bytes", "[u8]"},
    {NAMESPACE_TYPE, "int", "i64"},
    {NAMESPACE_TYPE, "usize", "u64"},
    {NAMESPACE_TYPE, "size_t", "u64"},
    {NAMESPACE_TYPE, "float", "f64"},
    {NAMESPACE_TYPE, "double", "f64"},
};

/* Removes the first place where `word` stands in the text, and returns whether there was one. */
static bool take_word(char *text, const char *word) {
    char *found = strstr(text, word);
    if (found)
        memmove(found, found + strlen(word), strlen(found + strlen(word)) + 1);
    return found != NULL;
}

/* A number such as `uint32_t`, `le_u32`, `s16le`, `u4be` (in bytes), or `float32`. */
static const char *foreign_number(Arena *arena, Namespace space, Name name) {
    char *text = arena_copy(arena, name, strlen(name));
    for (char *c = text; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    take_word(text, "_t");
    while (take_word(text, "_"))
        continue;
    const char *order = take_word(text, "be") ? "be" : take_word(text, "le") ? "le" : NULL;
    char family = take_word(text, "uint") || take_word(text, "u")    ? 'u'
                  : take_word(text, "float") || take_word(text, "f") ? 'f'
                  : take_word(text, "sint") || take_word(text, "int") || take_word(text, "s") || take_word(text, "i")
                      ? 'i'
                      : 0;
    char *end;
    unsigned long bits = strtoul(text, &end, 10);
    if (order && bits <= 4)
        bits *= 8;
    bool exists = bits == 32 || bits == 64 || (family != 'f' && (bits == 8 || bits == 16));
    if (!family || *end || !exists)
        return NULL;
    bool has_order = space == NAMESPACE_FORMAT && bits > 8;
    return arena_printf(arena, "%c%lu%s", family, bits, !has_order ? "" : order ? order : "le");
}

const char *foreign_name(Arena *arena, Namespace space, const char *name) {
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        if (NAMES[i].space == space && strcmp(NAMES[i].theirs, name) == 0)
            return NAMES[i].ours;
    return space == NAMESPACE_FORMAT || space == NAMESPACE_TYPE ? foreign_number(arena, space, name) : NULL;
}

const char *foreign_sized_format(Arena *arena, const char *name, const char *size) {
    const char *format = find_word("str string text", name) >= 0           ? "utf8(bytes(%s))"
                         : find_word("char chars strz cstring", name) >= 0 ? "ascii(padded(%s, 0))"
                         : find_word("byte bytes", name) >= 0              ? "bytes(%s)"
                         : find_word("pad padding skip", name) >= 0        ? "skip(%s)"
                                                                           : NULL;
    return format ? arena_printf(arena, format, size) : NULL;
}

const char *foreign_advice(Namespace space, Name name) {
    static const struct {
        Namespace space;
        const char *theirs, *advice;
    } ideas[] = {
        {NAMESPACE_VALUE, "self this", "an earlier field is known by its name alone"},
        {NAMESPACE_VALUE, "parent _parent root _root",
         "a format sees only its own fields and parameters: pass it what it needs, as in `body(header.size)`"},
        {NAMESPACE_VALUE, "float double str bool char ord chr",
         "numbers, chars and bools are converted with `as`, as in `x as f64`; bytes become text with `from_utf8`"},
        {NAMESPACE_VALUE, "range", "a range is written `0..n`"},
        {NAMESPACE_VALUE, "pow", "a power of two is `1 << n`"},
        {NAMESPACE_VALUE, "eof", "`remaining == 0` tells whether the input has ended"},
        {NAMESPACE_FORMAT, "array vec list",
         "read `n` items with `[item; n]`, or all that are left with `repeat(item)`"},
        {NAMESPACE_FORMAT, "seek goto",
         "to read somewhere else, write `at(offset, item)`; to pass over bytes, `skip(n)`"},
        {NAMESPACE_FORMAT, "while", "to read until something holds, use `repeat_until(item, |x| condition)`"},
    };
    for (size_t i = 0; i < COUNT_OF(ideas); i++)
        if (ideas[i].space == space && find_word(ideas[i].theirs, name) >= 0)
            return ideas[i].advice;
    return NULL;
}

const char *snake_case(Arena *arena, const char *name) {
    Text text = {.arena = arena};
    for (const char *c = name; *c; c++) {
        if (c > name && isupper((unsigned char)*c) &&
            (islower((unsigned char)c[-1]) || (isupper((unsigned char)c[-1]) && islower((unsigned char)c[1]))))
            text_add(&text, "_");
        text_append(&text, &(char){(char)tolower((unsigned char)*c)}, 1);
    }
    return text_string(&text);
}

Span comment_opening(Span term) {
    uint32_t start = term.end + (uint32_t)strspn(term.source->text + term.end, " \t");
    return (Span){term.source, start, start + 2};
}

/* Prose has two words in a row, and arithmetic does not. */
const char *comment_as_divisor(Span term) {
    const char *at = term.source->text + comment_opening(term).start;
    if (!string_starts_with(at, "//"))
        return NULL;
    const char *divisor = at + 2 + strspn(at + 2, " (");
    for (at = divisor; word_size(at) > 0;) {
        at += word_size(at);
        at += strspn(at, " ");
        if (!*at || strchr(",)]}\r\n", *at) || string_starts_with(at, "then ") || string_starts_with(at, "//"))
            return divisor;
        size_t symbols = strspn(at, "+-*/%<>=!&|.([ ");
        at += symbols;
        if (symbols == 0)
            break;
    }
    return NULL;
}
