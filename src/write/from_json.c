/* Reads JSON as a value of a type, in the form that `decode --json` prints, and words what is wrong with it. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "src/write/datum.h"

enum { LONGEST_QUOTE = 40, MOST_LISTED = 12 };

typedef struct {
    Arena *arena;
    const Writing *writing;
} Reading;

typedef VEC(const char *) Choices;

static const char *read_value(const Reading *r, const Type *type, const Json *json, const Path *path, Datum *datum);

static const char *quoted(const Reading *r, const Json *json) {
    if (json->kind == JSON_KIND_ARRAY || json->kind == JSON_KIND_OBJECT)
        return json->kind == JSON_KIND_ARRAY ? "an array" : "an object";
    size_t size = json->size < LONGEST_QUOTE ? json->size : LONGEST_QUOTE;
    while (size < json->size && utf8_continues(json->text[size]))
        size++;
    return arena_printf(r->arena, "%.*s%s", (int)size, json->text, size < json->size ? "..." : "");
}

static const char *expected(const Reading *r, const Path *path, const char *what, const Json *json) {
    return path_message(r->arena, path, "expected %s, found %s", what, quoted(r, json));
}

static bool is_word(const Json *json, const char *word) {
    return json->size == strlen(word) && memcmp(json->text, word, json->size) == 0;
}

static const char *unknown(const Reading *r, const Path *path, const char *what, const char *name, Choices choices) {
    Suggestion suggestion = {.wanted = name};
    Text all = {.arena = r->arena};
    VEC_EACH (i, choices) {
        suggestion_offer(&suggestion, choices.items[i]);
        if (i <= MOST_LISTED)
            text_printf(&all, "%s%s", i ? ", " : "", i < MOST_LISTED ? choices.items[i] : "...");
    }
    const char *hint = suggestion.best ? arena_printf(r->arena, "did you mean `%s`?", suggestion.best)
                                       : arena_printf(r->arena, "there are %s", text_string(&all));
    return path_message(r->arena, path, "there is no %s `%.*s`; %s", what, 2 * LONGEST_QUOTE, name, hint);
}

const char *no_such_part(Arena *arena, const Type *type, const char *name, const Path *path) {
    Choices choices = {0};
    for (size_t i = 0; i < (type->kind == TYPE_RECORD ? type->shown : type->count); i++)
        VEC_PUSH(arena, &choices, type->parts[i].name);
    return unknown(&(Reading){.arena = arena}, path, type->kind == TYPE_RECORD ? "field" : "label", name, choices);
}

size_t find_part(const Type *type, const char *name, size_t likely) {
    size_t count = type->kind == TYPE_RECORD ? type->shown : type->count;
    for (size_t i = 0; i < count; i++)
        if (strcmp(type->parts[(likely + i) % count].name, name) == 0)
            return (likely + i) % count;
    return type->count;
}

/* A name with a NUL in it is no name of the spec. */
static const char *name_in(const Reading *r, const Json *string) {
    size_t size;
    const char *text = json_string_text(r->arena, string, &size);
    return memchr(text, '\0', size) ? arena_copy(r->arena, string->text + 1, string->size - 2)
                                    : arena_copy(r->arena, text, size);
}

/* ---- Scalars ---- */

/* Takes 1e3 and 1.0 too. Returns false if the number is not whole, and gives UINT64_MAX for one that is too large. */
static bool magnitude_of(const char *text, const char *end, uint64_t *magnitude, bool *is_huge) {
    const char *mark = text;
    while (mark < end && *mark != 'e' && *mark != 'E')
        mark++;
    const char *point = memchr(text, '.', (size_t)(mark - text));
    long exponent = mark < end ? strtol(mark + 1, NULL, 10) : 0;
    exponent = exponent > INT32_MAX ? INT32_MAX : exponent < INT32_MIN ? INT32_MIN : exponent;
    long whole_digits = (point ? point : mark) - text + exponent;
    *magnitude = 0;
    for (; (text < mark || (whole_digits > 0 && *magnitude)) && !*is_huge; text++) {
        unsigned digit = text < mark ? (unsigned)(*text - '0') : 0;
        if (text == point)
            continue;
        if (whole_digits-- > 0)
            *is_huge = __builtin_mul_overflow(*magnitude, 10, magnitude) ||
                       __builtin_add_overflow(*magnitude, digit, magnitude);
        else if (digit)
            return false;
    }
    return true;
}

static const char *read_integer(const Reading *r, BaseType base, const Json *json, const Path *path, Datum *datum) {
    bool is_negative = json->text[0] == '-', is_huge = false;
    uint64_t magnitude;
    if (json->kind != JSON_KIND_NUMBER ||
        !magnitude_of(json->text + is_negative, json->text + json->size, &magnitude, &is_huge))
        return expected(r, path, "a whole number", json);
    if (is_huge || magnitude > (is_negative ? -(uint64_t)base_min(base) : base_max(base)))
        return path_message(r->arena, path, "%s is out of range: the type %s holds %" PRId64 " to %" PRIu64,
                            quoted(r, json), base_name(base), base_min(base), base_max(base));
    datum->word = is_negative ? -magnitude : magnitude;
    return NULL;
}

static const char *read_member(const Reading *r, const Type *type, const Json *json, const Path *path, Datum *datum) {
    if (json->kind != JSON_KIND_STRING)
        return json->kind == JSON_KIND_NUMBER ? read_integer(r, type->base, json, path, datum)
                                              : expected(r, path, "the name of a member, or a number", json);
    const char *name = name_in(r, json);
    Choices choices = {0};
    VEC_EACH (i, type->decl->members) {
        datum->word = type->decl->members.items[i].value;
        if (strcmp(type->decl->members.items[i].name, name) == 0)
            return NULL;
    }
    VEC_EACH (i, type->decl->members)
        VEC_PUSH(r->arena, &choices, type->decl->members.items[i].name);
    return unknown(r, path, "member", name, choices);
}

static const char *read_float(const Reading *r, BaseType base, const Json *json, const Path *path, Datum *datum) {
    bool is_named = is_word(json, "\"NaN\"") || is_word(json, "\"Infinity\"") || is_word(json, "\"-Infinity\"");
    if (json->kind != JSON_KIND_NUMBER && !is_named)
        return expected(r, path, "a number", json);
    float single = strtof(json->text + is_named, NULL);
    double real = base == BASE_F32 ? (double)single : strtod(json->text + is_named, NULL);
    if (isinf(real) && !is_named)
        return path_message(r->arena, path, "%s is out of range for the type %s", quoted(r, json), base_name(base));
    datum->word = base == BASE_F32 ? formic_word_at(&single, sizeof single) : formic_word_at(&real, sizeof real);
    return NULL;
}

static const char *read_text(const Reading *r, BaseType base, const Json *json, const Path *path, Datum *datum) {
    if (json->kind != JSON_KIND_STRING)
        return expected(r, path, "a string", json);
    size_t size, characters = 0;
    uint32_t code = 0;
    const char *text = json_string_text(r->arena, json, &size);
    for (size_t at = 0, length; at < size; at += length, characters++)
        if (!(length = utf8_decode(text + at, size - at, &code)))
            return path_message(r->arena, path, "this string is not UTF-8, as JSON must be");
    *datum = (Datum){STATED, base == BASE_CHAR ? code : size, .bytes = (const uint8_t *)text};
    return base == BASE_CHAR && characters != 1 ? expected(r, path, "one character", json) : NULL;
}

static int hex_digit(char c) {
    return c >= '0' && c <= '9' ? c - '0' : (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : -1;
}

static const char *read_byte_array(const Reading *r, const Json *json, const Path *path, Datum *datum) {
    uint8_t *bytes = arena_alloc(r->arena, json->size / 2);
    Path step = {.outer = path};
    for (const Json *item = json->first; item; item = item->next, step.index++) {
        const char *problem = read_integer(r, BASE_U8, item, &step, datum);
        if (problem)
            return problem;
        bytes[step.index] = (uint8_t)datum->word;
    }
    *datum = (Datum){STATED, step.index, .bytes = bytes};
    return NULL;
}

static const char *read_hex(const Reading *r, const Json *json, const Path *path, Datum *datum) {
    if (json->kind == JSON_KIND_ARRAY)
        return read_byte_array(r, json, path, datum);
    if (json->kind != JSON_KIND_STRING)
        return expected(r, path, "bytes, as a string of hexadecimal such as \"00ff\"", json);
    size_t size, digits = 0;
    const char *text = json_string_text(r->arena, json, &size);
    uint8_t *bytes = arena_alloc(r->arena, size / 2 + 1);
    for (size_t i = 0; i < size; i++) {
        int digit = hex_digit(text[i]);
        if (text[i] == ' ' && digits % 2 == 0)
            continue;
        if (digit < 0)
            return path_message(
                r->arena, path,
                "expected bytes in hexadecimal, such as \"00ff\", but character %zu of %s is no such digit", i + 1,
                quoted(r, json));
        bytes[digits / 2] = (uint8_t)(bytes[digits / 2] << 4 | digit);
        digits++;
    }
    *datum = (Datum){STATED, digits / 2, .bytes = bytes};
    return digits % 2 ? path_message(r->arena, path, "%s has an odd number of hexadecimal digits", quoted(r, json))
                      : NULL;
}

static const char *read_base(const Reading *r, BaseType base, const Json *json, const Path *path, Datum *datum) {
    if (base_in(base, SET_NUMBER))
        return (base_in(base, SET_FLOAT) ? read_float : read_integer)(r, base, json, path, datum);
    if (base == BASE_CHAR || base == BASE_STR)
        return read_text(r, base, json, path, datum);
    datum->word = is_word(json, "true");
    return base != BASE_BOOL || datum->word || is_word(json, "false") ? NULL : expected(r, path, "true or false", json);
}

/* ---- Values with parts ---- */

static const char *read_items(const Reading *r, const Type *type, const Json *json, const Path *path, Datum *datum) {
    size_t count = 0;
    for (const Json *item = json->first; item; item = item->next)
        count++;
    if (type_is_unit(type))
        return is_word(json, "null") ? NULL : expected(r, path, "null", json);
    if (json->kind != JSON_KIND_ARRAY)
        return expected(r, path, "an array", json);
    if (type->kind == TYPE_TUPLE && count != type->count)
        return path_message(r->arena, path, "expected an array of %zu, found one of %zu", type->count, count);
    *datum = (Datum){STATED, type->kind == TYPE_SEQ ? count : 0, .parts = NEW_ARRAY(r->arena, Datum, count)};
    const char *problem = NULL;
    Path step = {.outer = path};
    for (const Json *item = json->first; item && !problem; item = item->next, step.index++)
        problem = read_value(r, datum_part_type(type, datum, step.index), item, &step, &datum->parts[step.index]);
    return problem;
}

static const char *read_record(const Reading *r, const Type *type, const Json *json, const Path *path, Datum *datum) {
    if (json->kind != JSON_KIND_OBJECT)
        return expected(r, path, "an object", json);
    datum->parts = NEW_ARRAY(r->arena, Datum, type->count);
    for (size_t i = 0; i < type->count; i++)
        datum->parts[i].origin = LEFT_OUT;
    size_t index = 0;
    for (const Json *member = json->first; member; member = member->next, index++) {
        const char *name = name_in(r, member->key);
        index = find_part(type, name, index);
        if (index == type->count)
            return no_such_part(r->arena, type, name, path);
        if (datum->parts[index].origin != LEFT_OUT)
            return path_message(r->arena, path, "the field `%s` is given twice", name);
        const char *problem =
            read_value(r, type->parts[index].type, member, &(Path){path, name, 0}, &datum->parts[index]);
        if (problem)
            return problem;
    }
    for (size_t i = 0; i < type->count; i++) {
        if (datum->parts[i].origin != LEFT_OUT || writing_role(r->writing, type, i).role != ROLE_GIVEN)
            continue;
        const Type *part = type->parts[i].type; /* A record may be left out if all of its fields may. */
        if (part->kind != TYPE_RECORD || read_value(r, part, &(Json){.kind = JSON_KIND_OBJECT}, path, &datum->parts[i]))
            return path_message(r->arena, path, "the field `%s` is missing", type->parts[i].name);
    }
    return NULL;
}

static const char *read_variant(const Reading *r, const Type *type, const Json *json, const Path *path, Datum *datum) {
    const Json *payload = json->kind == JSON_KIND_OBJECT && json->first && !json->first->next ? json->first : NULL;
    if (!payload && json->kind != JSON_KIND_STRING)
        return expected(r, path, "a label, as in \"Label\" or {\"Label\": value}", json);
    const char *name = name_in(r, payload ? payload->key : json);
    datum->word = find_part(type, name, 0);
    if (datum->word == type->count)
        return no_such_part(r->arena, type, name, path);
    const Type *inside = type->parts[datum->word].type;
    if (!inside != !payload)
        return path_message(r->arena, path,
                            inside ? "`%s` holds a value: write {\"%s\": value}" : "`%s` holds nothing: write \"%s\"",
                            name, name);
    datum->parts = NEW(r->arena, Datum);
    return inside ? read_value(r, inside, payload, &(Path){path, name, 0}, datum->parts) : NULL;
}

static const char *read_value(const Reading *r, const Type *type, const Json *json, const Path *path, Datum *datum) {
    *datum = (Datum){.origin = STATED};
    switch (type->kind) {
    case TYPE_BASE: return read_base(r, type->base, json, path, datum);
    case TYPE_ENUM: return read_member(r, type, json, path, datum);
    case TYPE_SEQ: return type_is_bytes(type) ? read_hex(r, json, path, datum) : read_items(r, type, json, path, datum);
    case TYPE_TUPLE: return read_items(r, type, json, path, datum);
    case TYPE_RECORD: return read_record(r, type, json, path, datum);
    case TYPE_UNION: return read_variant(r, type, json, path, datum);
    case TYPE_LAZY: return read_value(r, type_item(type), json, path, datum);
    case TYPE_OPTION:
        if (is_word(json, "null"))
            return NULL;
        *datum = (Datum){STATED, 1, .parts = NEW(r->arena, Datum)};
        return read_value(r, type_item(type), json, path, datum->parts);
    case TYPE_NEVER:
    case TYPE_EXTERN:
    case TYPE_FUNCTION: break;
    }
    return path_message(r->arena, path, "no JSON stands for a value of the type %s", type_text(r->arena, type));
}

const char *datum_of_json(Arena *arena, const Writing *writing, const Type *type, const Json *json, const Path *path,
                          Datum *datum) {
    return read_value(&(Reading){arena, writing}, type, json, path, datum);
}
