/* Datums from decoded values, and to the bytes that a writer reads. */
#include "src/write/datum.h"

#include <inttypes.h>
#include <string.h>

#include "elab/write/wire.h"
#include "src/runtime/decimal.h"

enum { LONGEST_PATH = 200, LONGEST_BRIEF = 40 };
enum { COPIES_OF_BYTES = 3 }; /* on the wire as it grows, and in the input of a writer */

static void add_path(Text *text, const Path *path) {
    if (!path)
        return;
    add_path(text, path->outer);
    if (path->field)
        text_printf(text, "%s%s", text->len ? "." : "", path->field);
    else
        text_printf(text, "[%" PRIu64 "]", path->index);
}

const char *path_spelling(Arena *arena, const Path *path) {
    Text text = {.arena = arena};
    add_path(&text, path);
    const char *whole = text_string(&text);
    return text.len > LONGEST_PATH ? arena_printf(arena, "...%s", whole + text.len - LONGEST_PATH) : whole;
}

const char *path_message(Arena *arena, const Path *path, const char *format, ...) {
    va_list values;
    va_start(values, format);
    const char *message = arena_vprintf(arena, format, values);
    va_end(values);
    return path ? arena_printf(arena, "in %s: %s", path_spelling(arena, path), message) : message;
}

size_t datum_count(const Type *type, const Datum *datum) {
    switch (type->kind) {
    case TYPE_TUPLE:
    case TYPE_RECORD: return type->count;
    case TYPE_UNION: return type->parts[datum->word].type != NULL;
    case TYPE_SEQ: return type_is_bytes(type) ? 0 : datum->word;
    case TYPE_OPTION: return datum->word;
    default: return 0;
    }
}

const Type *datum_part_type(const Type *type, const Datum *datum, size_t index) {
    bool has_parts = type->kind == TYPE_TUPLE || type->kind == TYPE_RECORD;
    return type_forced(type->parts[has_parts ? index : type->kind == TYPE_UNION ? datum->word : 0].type);
}

static bool is_scalar(const Type *type) {
    return type->kind == TYPE_ENUM || type_in(type, SET_SCALAR);
}

static formic_value value_forced(const Type *type, formic_value value) {
    for (; type->kind == TYPE_LAZY; type = type_item(type))
        value = formic_part_of(value, 0);
    return value;
}

static Datum datum_without_parts(const Type *type, formic_value value) {
    Datum datum = {.origin = DECODED};
    if (is_scalar(type))
        datum.word = type_in(type, SET_FLOAT) ? formic_word_at(value.at, wire_size(type)) : formic_integer_of(value);
    else if (type_is_string(type) || type->kind == TYPE_SEQ)
        datum = (Datum){DECODED, formic_items_of(value).len, .bytes = formic_items_of(value).data};
    else if (type->kind == TYPE_UNION || type->kind == TYPE_OPTION)
        datum.word = type->kind == TYPE_UNION ? formic_tag_of(value) : formic_is_present(value);
    return datum;
}

/* Makes `*type` and `*value`, which are those of `whole`, those of one of its parts. */
static void enter_part(const Datum *whole, size_t i, const Type **type, formic_value *value) {
    TypeKind kind = (*type)->kind;
    size_t index = kind == TYPE_UNION ? whole->word : kind == TYPE_SEQ ? 0 : i;
    *value = kind == TYPE_SEQ ? formic_item_of(*value, i) : formic_part_of(*value, index);
    *type = (*type)->parts[index].type;
}

Datum datum_of_value(Arena *arena, const Type *type, formic_value value) {
    value = value_forced(type, value);
    type = type_forced(type);
    Datum datum = datum_without_parts(type, value);
    size_t count = datum_count(type, &datum);
    if (count)
        datum.parts = NEW_ARRAY(arena, Datum, count);
    for (size_t i = 0; i < count; i++) {
        const Type *part_type = type;
        formic_value part = value;
        enter_part(&datum, i, &part_type, &part);
        datum.parts[i] = wire_has_part(type, i) ? datum_of_value(arena, part_type, part) : (Datum){.origin = LEFT_OUT};
    }
    return datum;
}

bool datum_would_fit(const Type *type, formic_value value, uint64_t *room) {
    value = value_forced(type, value);
    type = type_forced(type);
    Datum datum = datum_without_parts(type, value);
    size_t count = datum_count(type, &datum);
    uint64_t size = type_is_string(type) ? COPIES_OF_BYTES * datum.word : (uint64_t)count * sizeof datum;
    bool fits = size <= *room;
    *room -= fits ? size : 0;
    for (size_t i = 0; fits && i < count; i++) {
        const Type *part_type = type;
        formic_value part = value;
        enter_part(&datum, i, &part_type, &part);
        fits = !wire_has_part(type, i) || datum_would_fit(part_type, part, room);
    }
    return fits;
}

/* ---- For messages ---- */

static const char *brief_scalar(Arena *arena, const Type *type, uint64_t word) {
    for (size_t i = 0; type->kind == TYPE_ENUM && i < type->decl->members.len; i++)
        if (type->decl->members.items[i].value == word)
            return arena_printf(arena, "\"%s\"", type->decl->members.items[i].name);
    char digits[FORMIC_DECIMAL_SIZE];
    float single;
    double real;
    memcpy(&single, &(uint32_t){(uint32_t)word}, sizeof single);
    memcpy(&real, &word, sizeof real);
    switch (type->base) {
    case BASE_BOOL: return word ? "true" : "false";
    case BASE_CHAR: return arena_printf(arena, "U+%04" PRIX64, word);
    case BASE_F32: return arena_copy(arena, digits, formic_decimal_f32(digits, single));
    case BASE_F64: return arena_copy(arena, digits, formic_decimal_f64(digits, real));
    default: return arena_printf(arena, base_in(type->base, SET_SIGNED) ? "%" PRId64 : "%" PRIu64, word);
    }
}

static const char *brief_string(Arena *arena, const Type *type, const Datum *datum) {
    Text text = {.arena = arena};
    size_t size = datum->word < LONGEST_BRIEF ? datum->word : LONGEST_BRIEF;
    if (type_is_bytes(type) && datum->word > LONGEST_BRIEF / 2)
        return arena_printf(arena, "%" PRIu64 " bytes", datum->word);
    while (size < datum->word && utf8_continues((char)datum->bytes[size]))
        size++;
    text_add(&text, "\"");
    for (size_t i = 0; i < size; i++)
        text_printf(&text, type_is_bytes(type) ? "%02x" : datum->bytes[i] < ' ' ? "\\u%04x" : "%c", datum->bytes[i]);
    text_add(&text, size < datum->word ? "...\"" : "\"");
    return text_string(&text);
}

const char *datum_brief(Arena *arena, const Type *type, const Datum *datum) {
    if (is_scalar(type))
        return brief_scalar(arena, type, datum->word);
    if (type_is_string(type))
        return brief_string(arena, type, datum);
    switch (type->kind) {
    case TYPE_SEQ: return arena_printf(arena, "%" PRIu64 " item%s", datum->word, datum->word == 1 ? "" : "s");
    case TYPE_UNION: return arena_printf(arena, "`%s`", type->parts[datum->word].name);
    case TYPE_OPTION: return datum->word ? datum_brief(arena, datum_part_type(type, datum, 0), datum->parts) : "null";
    default: return "a value";
    }
}

/* ---- To the wire ---- */

void wire_add_count(Text *out, uint64_t count) {
    for (; count > 0x7f; count >>= 7)
        text_append(out, &(uint8_t){(uint8_t)(count | 0x80)}, 1);
    text_append(out, &(uint8_t){(uint8_t)count}, 1);
}

void wire_add_word(Text *out, uint64_t word, size_t size) {
    uint8_t bytes[sizeof word];
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)(word >> 8 * i);
    text_append(out, bytes, size);
}

/* Of a union that may hold itself, the first variant that does not. */
static size_t simplest_variant(const Type *type) {
    size_t index = 0;
    while (index + 1 < type->count && type->parts[index].type && type->parts[index].type->infinite)
        index++;
    return index;
}

/* An option that stands for a size or a count most likely has one. */
static void add_filler(Text *out, const Type *type, uint64_t word, bool is_there) {
    type = type_forced(type);
    if (is_scalar(type)) {
        wire_add_word(out, type->base == BASE_CHAR ? word & 0x7f : word, wire_size(type));
    } else if (type_is_string(type)) {
        wire_add_count(out, word ? 4 : 0);
        text_append(out, word == 1 ? "aaaa" : "zzzz", word ? 4 : 0);
    } else if (type->kind == TYPE_SEQ) {
        wire_add_count(out, 0);
    } else if (type->kind == TYPE_OPTION || type->kind == TYPE_UNION) {
        size_t index = type->kind == TYPE_UNION ? simplest_variant(type) : is_there && is_scalar(type_item(type));
        wire_add_count(out, index);
        if (type->kind == TYPE_UNION ? type->parts[index].type != NULL : index)
            add_filler(out, type->parts[type->kind == TYPE_UNION ? index : 0].type, word, false);
    } else if (type->kind == TYPE_TUPLE || type->kind == TYPE_RECORD) {
        for (size_t i = 0; i < type->count; i++)
            if (wire_has_part(type, i))
                add_filler(out, type->parts[i].type, word, false);
    }
}

static void fill_field(Text *out, const Type *record, size_t field, const Filler *filler) {
    Role role = writing_role(filler->writing, record, field).role;
    bool is_chosen = role == ROLE_TAG && (!filler->record || (filler->record == record && filler->field == field));
    if (is_chosen && filler->left) {
        is_chosen = *filler->left > 0;
        *filler->left -= is_chosen;
    }
    add_filler(out, record->parts[field].type, is_chosen ? filler->word : 0, role == ROLE_DERIVED);
}

void datum_to_wire(Text *out, const Type *type, const Datum *datum, const Filler *filler) {
    type = type_forced(type);
    if (is_scalar(type))
        wire_add_word(out, datum->word, wire_size(type));
    else if (type_is_string(type) || type->kind == TYPE_SEQ || type->kind == TYPE_UNION || type->kind == TYPE_OPTION)
        wire_add_count(out, datum->word);
    if (type_is_string(type))
        text_append(out, datum->bytes, datum->word);
    for (size_t i = 0, count = datum_count(type, datum); i < count; i++) {
        if (!wire_has_part(type, i))
            continue;
        if (datum->parts[i].origin == LEFT_OUT)
            fill_field(out, type, i, filler);
        else
            datum_to_wire(out, datum_part_type(type, datum, i), &datum->parts[i], filler);
    }
}
