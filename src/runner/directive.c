/* Steps through the text by a rough idea of its tokens, which is enough to tell a comment from a string. */
#include "src/runner/directive.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "elab/syntax/load.h"
#include "src/runtime/checksum.h"

enum { LONGEST_NAME = 64 };

static const char *trimmed(Arena *arena, const char *text, size_t size) {
    while (size && isspace((unsigned char)*text))
        text++, size--;
    while (size && isspace((unsigned char)text[size - 1]))
        size--;
    return arena_copy(arena, text, size);
}

/* Splits `text` at the first `separator`. With none, it is all `*before`, and the result is NULL. */
static const char *split(Arena *arena, const char *text, const char *separator, const char **before) {
    const char *at = strstr(text, separator);
    *before = trimmed(arena, text, at ? (size_t)(at - text) : strlen(text));
    if (!at)
        return NULL;
    at += strlen(separator);
    return trimmed(arena, at, strlen(at));
}

static bool parse_hex(Arena *arena, const char *text, Case *c) {
    uint8_t *data = arena_alloc(arena, strlen(text) / 2 + 1);
    size_t digits = 0;
    for (; *text; text++) {
        int digit = tolower((unsigned char)*text);
        if (isspace(digit))
            continue;
        if (!isxdigit(digit))
            return false;
        data[digits / 2] = (uint8_t)(data[digits / 2] << 4 | (isdigit(digit) ? digit - '0' : digit - 'a' + 10));
        digits++;
    }
    c->data = data;
    c->size = digits / 2;
    return digits % 2 == 0;
}

static const char *unquoted(Arena *arena, const char *text) {
    size_t size = strlen(text);
    return size >= 2 && text[0] == '"' && text[size - 1] == '"' ? arena_copy(arena, text + 1, size - 2) : text;
}

/* A directive may end in a comment of its own. */
static size_t size_before_comment(const char *text, size_t size) {
    bool is_quoted = false;
    for (size_t i = 0; i + 2 < size; i++) {
        if (!is_quoted && isspace((unsigned char)text[i]) && text[i + 1] == '/' && text[i + 2] == '/')
            return i;
        is_quoted ^= text[i] == '"';
        i += is_quoted && text[i] == '\\';
    }
    return size;
}

/* Splits `BEFORE => HEX`, where the first part may hold an arrow of its own. */
static bool parse_product(Arena *arena, const char *text, Case *c) {
    const char *arrow = NULL;
    for (const char *at = text; (at = strstr(at, "=>")); at++)
        arrow = at;
    Case product;
    if (!arrow || !parse_hex(arena, arrow + 2, &product))
        return false;
    c->subject = trimmed(arena, text, (size_t)(arrow - text));
    c->product = (formic_bytes){product.data, product.size};
    return *c->subject;
}

/* Reads what follows a directive's first word, and returns whether it has the right form. */
static bool parse_operands(Arena *arena, const char *text, Case *c) {
    const char *hex = NULL;
    switch (c->kind) {
    case CASE_TYPE:
    case CASE_EFFECTS: c->expected = split(arena, text, ":", &c->subject); return c->expected && *c->subject;
    case CASE_DECODE: c->expected = split(arena, text, "=>", &hex); return c->expected && parse_hex(arena, hex, c);
    case CASE_REJECT:
        c->expected = split(arena, text, "@", &hex);
        return (!c->expected || *c->expected) && parse_hex(arena, hex, c);
    case CASE_ENCODE: return parse_product(arena, text, c);
    case CASE_REFUSE: c->subject = text; return *text != '\0';
    case CASE_EDIT:
        text = split(arena, text, "with ", &hex);
        return text && parse_product(arena, text, c) && parse_hex(arena, hex, c);
    case CASE_ERROR: c->expected = text; return *text != '\0';
    case CASE_SAMPLE: c->subject = unquoted(arena, text); return *c->subject != '\0';
    case CASE_REJECT_SAMPLE:
        c->expected = split(arena, text, *text == '"' ? "\" @" : " @", &c->subject);
        c->subject = *text == '"' && c->expected ? c->subject + 1 : unquoted(arena, c->subject);
        return (!c->expected || *c->expected) && *c->subject;
    case CASE_CHECKS:
    case CASE_GENERATE:
    case CASE_INVALID: break;
    }
    return false;
}

Case case_invalid(Case c, const char *why) {
    return (Case){.kind = CASE_INVALID, .line = c.line, .name = c.name, .expected = why};
}

/* A name leaves out what the case expects, so that it lasts when that changes. A long one ends in a hash. */
static const char *name_of_case(Arena *arena, const char *text, CaseKind kind) {
    bool has_arrow = kind == CASE_DECODE || kind == CASE_ENCODE || kind == CASE_EDIT;
    const char *end = has_arrow ? "=>" : kind == CASE_TYPE || kind == CASE_EFFECTS ? ":" : "\n";
    split(arena, text, end, &text);
    Text name = {.arena = arena};
    for (; *text; text++)
        if (!isspace((unsigned char)text[0]) || !isspace((unsigned char)text[1]))
            text_append(&name, isspace((unsigned char)*text) ? " " : text, 1);
    if (name.len <= LONGEST_NAME)
        return text_string(&name);
    int kept = LONGEST_NAME - 12;
    while (kept && utf8_continues(name.data[kept]))
        kept--;
    return arena_printf(arena, "%.*s...%08" PRIx32, kept, name.data,
                        formic_crc32((formic_bytes){(const uint8_t *)name.data, name.len}));
}

/* Reads from `line`, which follows a marker, to the end of that line. `*is_meant` tells whether it looks like a
 * directive and not like prose. */
static Case parse_directive(Arena *arena, const Source *source, const char *line, bool *is_meant) {
    static const struct {
        const char *word;
        CaseKind kind;
        const char *form;
    } directives[] = {
        {"type", CASE_TYPE, "NAME : TYPE"},
        {"effects", CASE_EFFECTS, "NAME : EFFECT, ..."},
        {"decode", CASE_DECODE, "HEX => JSON`, with two digits to a byte in `HEX"},
        {"reject", CASE_REJECT, "HEX [@ PATH]`, with two digits to a byte in `HEX"},
        {"encode", CASE_ENCODE, "JSON => HEX"},
        {"refuse", CASE_REFUSE, "JSON"},
        {"edit", CASE_EDIT, "HEX with PATH=JSON => HEX"},
        {"error", CASE_ERROR, "CODE"},
        {"sample", CASE_SAMPLE, "GLOB"},
        {"reject-sample", CASE_REJECT_SAMPLE, "GLOB [@ PATH]"},
    };
    const char *text = trimmed(arena, line, size_before_comment(line, strcspn(line, "\n")));
    Case c = {.line = source_position(source, (uint32_t)(line - source->text)).line,
              .name = name_of_case(arena, text, CASE_INVALID)};
    size_t size = strcspn(text, " \t");
    const char *operands = text + size + strspn(text + size, " \t");
    Suggestion suggestion = {.wanted = arena_copy(arena, text, size)};
    for (size_t i = 0; i < COUNT_OF(directives); i++) {
        suggestion_offer(&suggestion, directives[i].word);
        if (strcmp(directives[i].word, suggestion.wanted) != 0)
            continue;
        c.kind = directives[i].kind;
        c.name = name_of_case(arena, text, c.kind);
        *is_meant = true;
        if (parse_operands(arena, operands, &c))
            return c;
        *is_meant = c.kind == CASE_DECODE || c.kind == CASE_REJECT;
        return case_invalid(c, arena_printf(arena, "write it as `%s %s %s`", path_is_ksy(source->path) ? "#!" : "//!",
                                            directives[i].word, directives[i].form));
    }
    const char *hint =
        suggestion.best
            ? arena_printf(arena, "did you mean `%s`?", suggestion.best)
            : "they are type, effects, decode, reject, encode, refuse, edit, error, sample and reject-sample";
    return case_invalid(c, arena_printf(arena, "there is no directive `%s`; %s", suggestion.wanted, hint));
}

/* If a comment opens with something like the marker, such as `// !`, `///!` or a block's star and `!`, returns what
 * follows that. A true directive behind a second comment sign has been switched off on purpose. */
static const char *after_near_marker(const char *comment, const char *marker) {
    const char *bang = comment + strspn(comment, "/*# \t");
    size_t before_bang = strcspn(marker, "!"), size = (size_t)(bang - comment);
    bool is_switched_off = size > 2 * before_bang && strncmp(bang - before_bang, marker, 3) == 0;
    return *bang == '!' && !is_switched_off ? bang + 1 : NULL;
}

/* If a comment opens with the marker but for one key, as `///` and `//1` do, returns what follows that. */
static const char *after_slip(const char *comment) {
    return comment[1] == '/' && comment[2] && strchr("/1|", comment[2]) ? comment + 3 : NULL;
}

/* Whether a doc comment could not hold the same words by chance. */
static bool is_beyond_prose(const Case *c) {
    if (c->kind == CASE_SAMPLE || c->kind == CASE_REJECT_SAMPLE)
        return strchr(c->subject, '*') && !strchr(c->subject, ' ');
    return c->kind == CASE_DECODE || c->kind == CASE_EDIT || (c->kind == CASE_REJECT && c->size > 0);
}

/* Steps over one comment, quoted token or character. */
static const char *skip_token(const char *at) {
    if (at[0] == '/' && at[1] == '/')
        return at + strcspn(at, "\n");
    if (at[0] == '/' && at[1] == '*') {
        const char *end = strstr(at + 2, "*/");
        return end ? end + 2 : at + 2;
    }
    if (*at == '"' || *at == '\'' || *at == '`')
        for (const char *end = at + 1; *end && *end != '\n'; end += end[0] == '\\' && end[1] ? 2 : 1)
            if (*end == *at)
                return end + 1;
    return at + 1;
}

/* Steps over one YAML comment or word, with the blank after it. A `#` inside a word starts no comment. */
static const char *skip_yaml_token(const char *at) {
    at += strcspn(at, *at == '#' ? "\n" : " \t\n");
    return at + 1;
}

Cases directives_find(Arena *arena, const Source *source) {
    Cases cases = {0};
    bool is_ksy = path_is_ksy(source->path);
    const char *marker = is_ksy ? "#! " : "//!";
    for (const char *at = source->text; at < source->text + source->size;
         at = (is_ksy ? skip_yaml_token : skip_token)(at)) {
        if (is_ksy ? *at != '#' : at[0] != '/' || (at[1] != '/' && at[1] != '*'))
            continue;
        bool is_marked = string_starts_with(at, marker), is_meant = false;
        const char *line = is_marked ? at + strlen(marker) : after_near_marker(at, marker);
        bool is_slip = !line && !is_ksy;
        line = is_slip ? after_slip(at) : line;
        if (!line)
            continue;
        Case c = parse_directive(arena, source, line, &is_meant);
        if (is_slip && !is_beyond_prose(&c))
            continue;
        if (c.kind == CASE_INVALID && strstr(arena_copy(arena, line, strcspn(line, "\n")), "\xc2\xa0"))
            c = case_invalid(c, "this line holds a no-break space, U+00A0, which only looks like a plain one");
        if (!is_marked)
            c = case_invalid(
                c, arena_printf(arena, "a directive starts with `%s`, not `%.*s`", marker, (int)(line - at), at));
        if (is_marked || is_meant)
            VEC_PUSH(arena, &cases, c);
    }
    return cases;
}
