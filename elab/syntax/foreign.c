/* What other languages, and other tools for binary formats, call our built-in names. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "elab/syntax/foreign.h"

/* The names of one row are separated by spaces. Those in capitals are from Windows, where a `LONG` has 32 bits. */
static const struct {
    const char *theirs, *format, *type; /* the last two may be NULL */
} NAMES[] = {
    {"byte char uchar unsigned_char octet u1 u8le u8be", "u8", "u8"},
    {"sbyte signed_char s1", "i8", "i8"},
    {"short short_int signed_short", "i16le", "i16"},
    {"word ushort unsigned_short unsigned_short_int wchar wchar_t", "u16le", "u16"},
    {"LONG int signed signed_int integer", "i32le", "i32"},
    {"ULONG BOOL dword uint unsigned unsigned_int", "u32le", "u32"},
    {"long long_int long_long long_long_int isize ssize_t off_t time_t", "i64le", "i64"},
    {"qword ulong unsigned_long unsigned_long_int unsigned_long_long usize size_t", "u64le", "u64"},
    {"float single", "f32le", "f32"},
    {"double", "f64le", "f64"},
    {"bool boolean", "u8 as bool", "bool"},
    {"str strz string cstring c_string cstr", "utf8(bytes_until(0))", "str"},
    {"bytes", NULL, "[u8]"},
    {"bit", "flag", NULL},
    {"nibble", "bits(4)", NULL},
    {"guid uuid", "bytes(16)", NULL},
    {"greedy_bytes remainder", "rest", NULL},
    {"eof eos", "end", NULL},
    {"assert require ensure", "check", NULL},
    {"error raise panic abort", "fail", NULL},
    {"varint var_int leb128 uleb", "uleb128", NULL},
    {"padding pad", "skip", NULL},
    {"void pass nothing", "()", "()"},
    {"null nil none", "None", NULL},
    {"many greedy_range", "repeat", NULL},
    {"many1", "repeat1", NULL},
    {"option maybe", "optional", NULL},
    {"be big", "big_endian", NULL},
    {"le little", "little_endian", NULL},
};

static const struct {
    const char *theirs, *ours;
} VALUES[] = {
    {"null nil none nullptr", "None"},
    {"length sizeof strlen size", "len"},
    {"reduce", "fold"},
    {"reversed", "reverse"},
    {"atoi", "parse_int"},
    {"popcount", "count_ones"},
};

/* Removes the first place where `word` stands in the text, and returns whether there was one. */
static bool take_word(char *text, const char *word) {
    char *found = strstr(text, word);
    if (found)
        memmove(found, found + strlen(word), strlen(found + strlen(word)) + 1);
    return found != NULL;
}

/* A number such as `uint32_t`, `le_u32`, `s16le`, `u4be` (in bytes), `Int32ub` or `float32`. */
static const char *foreign_number(Arena *arena, Namespace space, Name name) {
    char *text = arena_copy(arena, name, strlen(name));
    for (char *c = text; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    take_word(text, "_t");
    while (take_word(text, "_"))
        continue;
    take_word(text, "endian");
    bool is_construct = string_starts_with(text, "int") && strlen(text) > 5 && strchr("bl", text[strlen(text) - 1]);
    const char *order = take_word(text, "big") || take_word(text, "be") || (is_construct && take_word(text, "b")) ? "be"
                        : take_word(text, "little") || take_word(text, "le") || (is_construct && take_word(text, "l"))
                            ? "le"
                            : NULL;
    if (is_construct)
        take_word(text, "int");
    char family = take_word(text, "uint") || take_word(text, "u")    ? 'u'
                  : take_word(text, "float") || take_word(text, "f") ? 'f'
                  : take_word(text, "sint") || take_word(text, "int") || take_word(text, "s") || take_word(text, "i")
                      ? 'i'
                      : 0;
    char *end;
    unsigned long bits = strtoul(text, &end, 10);
    if ((order && bits <= 4) || (bits == 8 && family == 'f'))
        bits *= 8;
    bool exists = bits == 32 || bits == 64 ||
                  (family != 'f' && (bits == 8 || bits == 16 || (bits == 24 && space == NAMESPACE_FORMAT)));
    if (!family || *end || !exists)
        return NULL;
    bool has_order = space == NAMESPACE_FORMAT && bits > 8;
    return arena_printf(arena, "%c%lu%s", family, bits, !has_order ? "" : order ? order : "le");
}

static const char *find_name(Arena *arena, Namespace space, const char *name) {
    for (size_t i = 0; space == NAMESPACE_VALUE && i < COUNT_OF(VALUES); i++)
        if (find_word(VALUES[i].theirs, name) >= 0)
            return VALUES[i].ours;
    if (space != NAMESPACE_FORMAT && space != NAMESPACE_TYPE)
        return NULL;
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        if (find_word(NAMES[i].theirs, name) >= 0)
            return space == NAMESPACE_FORMAT ? NAMES[i].format : NAMES[i].type;
    return foreign_number(arena, space, name);
}

const char *foreign_name(Arena *arena, Namespace space, const char *name) {
    name += string_starts_with(name, "const ") ? strlen("const ") : 0;
    const char *ours = find_name(arena, space, name);
    return ours ? ours : find_name(arena, space, snake_case(arena, name));
}

const char *foreign_sized_format(Arena *arena, const char *name, const char *size) {
    const char *format = find_word("str string text padded_string", name) >= 0 ? "utf8(bytes(%s))"
                         : find_word("char chars strz cstring", name) >= 0     ? "ascii(padded(%s, 0))"
                         : find_word("byte bytes binary", name) >= 0           ? "bytes(%s)"
                         : find_word("bit", name) >= 0                         ? "bits(%s)"
                         : find_word("pad padding skip", name) >= 0            ? "skip(%s)"
                                                                               : NULL;
    return format ? arena_printf(arena, format, size) : NULL;
}

bool names_count(const char *name) {
    name += name[0] == '_';
    return strstr(name, "count") || strstr(name, "len") || strstr(name, "size") || string_starts_with(name, "num") ||
           string_starts_with(name, "n_") || strcmp(name, "n") == 0;
}

const char *camel_case(Arena *arena, const char *name) {
    Text text = {.arena = arena};
    for (const char *c = name; *c; c++)
        if (*c != '_')
            text_append(&text, &(char){c == name || c[-1] == '_' ? (char)toupper((unsigned char)*c) : *c}, 1);
    return text_string(&text);
}

const char *snake_case(Arena *arena, const char *name) {
    Text text = {.arena = arena};
    for (const char *c = name; *c; c++) {
        if (c > name && isupper((unsigned char)*c) &&
            (islower((unsigned char)c[-1]) || (isupper((unsigned char)c[-1]) && islower((unsigned char)c[1]))))
            text_add(&text, "_");
        text_append(&text, &(char){*c == ' ' ? '_' : (char)tolower((unsigned char)*c)}, 1);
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
