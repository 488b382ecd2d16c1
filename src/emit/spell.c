/* Spells names, literals and comments as C, and makes small edits to expressions that are already text. */
#include "src/emit/spell.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { LINE_WIDTH = 120, DEEPEST_INDENT = 80, CONTINUATION = 8, MOST_UNDERSCORES = 16 };

/* ---- Names ---- */

static bool same_name(const void *item, const void *key) {
    return code_is(item, key);
}

bool namespace_has(const Namespace *names, const char *name) {
    return table_find(&names->table, hash_bytes(name, strlen(name)), same_name, name) != NULL;
}

Code namespace_claim(Namespace *names, const char *name) {
    const char *wanted = name;
    for (int tries = 0; is_reserved(name) || namespace_has(names, name); tries++)
        name = tries == MOST_UNDERSCORES ? arena_printf(names->arena, "%s_%zu", wanted, names->table.len)
                                         : arena_printf(names->arena, "%s_", name);
    table_add(names->arena, &names->table, hash_bytes(name, strlen(name)), (void *)name);
    return name;
}

static bool is_upper(char c) {
    return c >= 'A' && c <= 'Z';
}

static bool is_lower(char c) {
    return c >= 'a' && c <= 'z';
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

bool is_identifier_char(char c) {
    return is_lower(c) || is_upper(c) || is_digit(c) || c == '_';
}

Code spell_identifier(Arena *arena, const char *name) {
    char *copy = (char *)arena_printf(arena, "%s%s", !*name || is_digit(*name) ? "_" : "", name);
    for (char *c = copy; *c; c++)
        *c = is_identifier_char(*c) ? *c : '_';
    return copy;
}

Code spell_lower(Arena *arena, const char *name) {
    char *spelt = arena_alloc(arena, 2 * strlen(name) + 1), *next = spelt;
    for (const char *c = name; *c; c++) {
        if (is_upper(*c) && c > name && is_lower(c[-1]))
            *next++ = '_';
        *next++ = is_upper(*c) ? (char)(*c - 'A' + 'a') : is_identifier_char(*c) ? *c : '_';
    }
    return spelt;
}

Code spell_upper(Arena *arena, const char *name) {
    char *spelt = (char *)spell_lower(arena, name);
    for (char *c = spelt; *c; c++)
        *c = is_lower(*c) ? (char)(*c - 'a' + 'A') : *c;
    return spelt;
}

/* ---- Literals and comments ---- */

Code spell_string(Arena *arena, const void *data, size_t size) {
    const uint8_t *bytes = data;
    char *spelt = arena_alloc(arena, 4 * size + 3), *next = spelt;
    *next++ = '"';
    for (size_t i = 0; i < size; i++) {
        uint8_t byte = bytes[i];
        bool is_printable = byte >= ' ' && byte < 0x7f, could_be_trigraph = byte == '?' && i && bytes[i - 1] == '?';
        if (!is_printable || byte == '"' || byte == '\\' || could_be_trigraph)
            *next++ = '\\';
        if (is_printable)
            *next++ = (char)byte;
        for (int shift = 6; !is_printable && shift >= 0; shift -= 3)
            *next++ = (char)('0' + (byte >> shift & 7));
    }
    *next = '"';
    return spelt;
}

Code spell_integer(Arena *arena, BaseType base, uint64_t value) {
    int64_t number = (int64_t)value;
    if (!base_in(base, SET_SIGNED) && value > INT32_MAX)
        return arena_printf(arena, value > UINT32_MAX ? "UINT64_C(%#" PRIx64 ")" : "%#" PRIx64 "u", value);
    if (number == INT64_MIN)
        return "INT64_MIN";
    return arena_printf(arena, number > INT32_MAX || number < -INT32_MAX ? "INT64_C(%" PRId64 ")" : "%" PRId64, number);
}

Code spell_real(Arena *arena, BaseType base, double value) {
    if (!isfinite(value))
        return isnan(value) ? "NAN" : value < 0 ? "-INFINITY" : "INFINITY";
    Code digits = arena_printf(arena, "%.*g", base == BASE_F32 ? 9 : 17, value);
    /* Where C works in excess precision, as on 32-bit x86, only a cast rounds a literal to its type. */
    bool is_exact = fabs(value) < 1e6 && value * 8 == (double)(int32_t)(value * 8);
    Code cast = is_exact ? "" : base == BASE_F32 ? "(float)" : "(double)";
    return arena_printf(arena, "%s%s%s%s", cast, digits, strpbrk(digits, ".e") ? "" : ".0",
                        base == BASE_F32 ? "f" : "");
}

void spell_comment(Text *out, const char *indent, const char *doc) {
    if (!doc)
        return;
    text_printf(out, "%s/* ", indent);
    uint32_t previous = 0;
    for (size_t at = 0, size = strlen(doc); at < size;) {
        uint32_t code = 0;
        size_t len = utf8_decode(doc + at, size - at, &code);
        at += len ? len : 1;
        if ((previous == '*' && code == '/') || (previous == '/' && code == '*') || (previous == '?' && code == '?'))
            text_add(out, " ");
        if (code == '\n' && at < size)
            text_printf(out, "%s\n%s *%s", previous == '\\' ? "." : "", indent, doc[at] == '\n' ? "" : " ");
        else if (len && !steers_terminal(code))
            text_add_char(out, code);
        else if (at < size)
            text_add(out, " ");
        previous = code == ' ' && previous == '\\' ? previous : code;
    }
    text_add(out, " */\n");
}

/* ---- Expressions and lines ---- */

/* The character after the one at `c`, or after the string literal that starts there. */
static const char *step_over(const char *c) {
    if (*c == '"')
        for (c++; *c != '"'; c++)
            c += *c == '\\';
    return c + 1;
}

/* The last space that a line may be broken at within `room` columns; or else the first after that, or its end. */
static const char *find_break(Code line, size_t room) {
    const char *best = NULL, *c = line;
    for (; *c && (!best || (size_t)(c - line) <= room); c = step_over(c))
        if (*c == ' ' && c > line && strchr(",&|", c[-1]))
            best = c;
    return best && (*c || (size_t)(c - line) > room) ? best : c;
}

void spell_line(Text *out, size_t indent, Code line) {
    static const char SPACES[] = "                                                                                "
                                 "        ";
    indent = indent < DEEPEST_INDENT ? indent : DEEPEST_INDENT;
    for (size_t margin = indent;; margin = indent + CONTINUATION) {
        const char *stop = find_break(line, LINE_WIDTH - margin);
        text_append(out, SPACES, margin);
        text_append(out, line, (size_t)(stop - line));
        text_add(out, "\n");
        if (!*stop)
            return;
        line = stop + 1;
    }
}

void spell_item(Text *list, Code item) {
    text_printf(list, "%s%s", list->len ? ", " : "", item);
}

Code code_bare(Arena *arena, Code code) {
    if (*code != '(')
        return code;
    const char *c = code + 1;
    for (size_t depth = 1; depth; c = step_over(c))
        depth = depth + (*c == '(') - (*c == ')');
    return *c ? code : arena_copy(arena, code + 1, (size_t)(c - code) - 2);
}

/* Where `==` or `!=` is, in an expression in parentheses that has no other operator outside inner ones. */
static const char *find_equality(Code code) {
    const char *sign = NULL, *c = code + 1;
    for (size_t depth = 1, spaces = 0; depth; c = step_over(c)) {
        depth = depth + (*c == '(') - (*c == ')');
        if (depth == 1 && *c == ' ' && ++spaces != 2)
            sign = spaces == 1 && strchr("=!", c[1]) && c[2] == '=' ? c + 1 : NULL;
    }
    return *c ? NULL : sign;
}

Code code_not(Arena *arena, Code condition) {
    if (code_is(condition, "true") || code_is(condition, "false"))
        return *condition == 't' ? "false" : "true";
    const char *sign = *condition == '(' ? find_equality(condition) : NULL;
    if (sign)
        return arena_printf(arena, "%.*s%c%s", (int)(sign - condition), condition, *sign == '=' ? '!' : '=', sign + 1);
    return *condition == '!' ? condition + 1 : arena_printf(arena, "!%s", condition);
}

Code code_member(Arena *arena, Code object, const char *member) {
    if (*object != '*')
        return arena_printf(arena, "%s.%s", object, member);
    return arena_printf(arena, object[1] == '*' ? "(%s)->%s" : "%s->%s", object + 1, member);
}

Code code_address(Arena *arena, Code object) {
    return *object == '*' ? object + 1 : arena_printf(arena, "&%s", object);
}

Code code_declarator(Arena *arena, Code type, const char *name) {
    return arena_printf(arena, type[strlen(type) - 1] == '*' ? "%s%s" : "%s %s", type, name);
}

bool code_is_simple(Code code) {
    return !strpbrk(code, "( !~\"");
}

bool code_is(Code code, const char *text) {
    return strcmp(code, text) == 0;
}
