/* walk_json.c: writes a value of any layout as JSON. */
#include "src/runtime/walk.h"

#if FORMIC_HOSTED

static void json_word(formic_json *json, const char *word) {
    formic_json_raw(json, word, strlen(word));
}

enum { FORMIC_SHORT_NAME = 64 };

/* The length of a name that is short and needs no escapes, as most are; else 0. */
static size_t plain_length(const char *name) {
    size_t len = 0;
    while (len < FORMIC_SHORT_NAME && name[len] > '"' && name[len] < 0x7f && name[len] != '\\')
        len++;
    return name[len] ? 0 : len;
}

static FORMIC_INLINE void json_name(formic_json *json, const char *name) {
    formic_json_name *known = &json->names[(uintptr_t)name % FORMIC_JSON_NAMES];
    if (FORMIC_UNLIKELY(known->name != name))
        *known = (formic_json_name){name, plain_length(name)};
    size_t len = known->plain;
    if (FORMIC_UNLIKELY(!len || FORMIC_JSON_BUFFER - json->len < len + 2)) {
        formic_json_string(json, name, strlen(name));
        return;
    }
    char *to = json->buffer + json->len;
    json->len += len + 2;
    to[0] = to[len + 1] = '"';
    memcpy(to + 1, name, len);
}

static void json_code_table(formic_json *json, const formic_code_table *table) {
    formic_json_put(json, '[');
    for (size_t i = 0; i < formic_code_count(table); i++) {
        json_word(json, i ? "," : "");
        formic_json_unsigned(json, formic_code_length(table, i));
    }
    formic_json_put(json, ']');
}

static void json_member(formic_json *json, formic_value value) {
    const char *name = formic_member_of(value);
    if (name)
        json_name(json, name);
    else if (formic_is_signed(value.layout))
        formic_json_signed(json, (int64_t)formic_integer_of(value));
    else
        formic_json_unsigned(json, formic_integer_of(value));
}

static void json_text(formic_json *json, formic_value value) {
    formic_bytes bytes = formic_items_of(value);
    if (value.layout->kind == FORMIC_KIND_STR)
        formic_json_string(json, (const char *)bytes.data, bytes.len);
    else
        formic_json_hex(json, bytes.data, bytes.len);
}

static FORMIC_INLINE void json_open(formic_json *json, formic_walk *walk, formic_value value, char bracket) {
    formic_json_put(json, bracket);
    if (!formic_walk_enter(walk, value, 0))
        json->failed = true;
}

static void json_integers(formic_json *json, formic_value value) {
    formic_bytes items = formic_items_of(value);
    formic_value item = {value.layout->parts[0].layout, items.data};
    bool is_signed = formic_is_signed(item.layout);
    formic_json_put(json, '[');
    for (size_t i = 0; i < items.len && !json->failed; i++) {
        if (i > 0)
            formic_json_put(json, ',');
        item.at = items.data + i * item.layout->size;
        if (is_signed)
            formic_json_signed(json, (int64_t)formic_integer_of(item));
        else
            formic_json_unsigned(json, formic_integer_of(item));
    }
    formic_json_put(json, ']');
}

static FORMIC_INLINE void json_sequence(formic_json *json, formic_walk *walk, formic_value value) {
    if (value.layout->parts[0].layout->kind <= FORMIC_KIND_I64)
        json_integers(json, value);
    else
        json_open(json, walk, value, '[');
}

static FORMIC_INLINE void json_variant(formic_json *json, formic_walk *walk, formic_value value) {
    const formic_part *variant = &value.layout->parts[formic_tag_of(value)];
    if (variant->layout)
        json_open(json, walk, value, '{');
    else
        json_name(json, variant->name);
}

/* Writes a value that has no parts; or else its opening bracket, and starts a visit to them. */
static FORMIC_INLINE void json_start(formic_json *json, formic_walk *walk, formic_value value) {
    while (value.layout->kind == FORMIC_KIND_LAZY ||
           (value.layout->kind == FORMIC_KIND_OPTION && formic_is_present(value)))
        value = formic_part_of(value, 0);
    switch (value.layout->kind) {
    case FORMIC_KIND_U8:
    case FORMIC_KIND_U16:
    case FORMIC_KIND_U32:
    case FORMIC_KIND_U64: formic_json_unsigned(json, formic_word_at(value.at, value.layout->size)); break;
    case FORMIC_KIND_I8:
    case FORMIC_KIND_I16:
    case FORMIC_KIND_I32:
    case FORMIC_KIND_I64: formic_json_signed(json, (int64_t)formic_integer_of(value)); break;
    case FORMIC_KIND_F32: formic_json_f32(json, *(const float *)value.at); break;
    case FORMIC_KIND_F64: formic_json_f64(json, *(const double *)value.at); break;
    case FORMIC_KIND_BOOL: json_word(json, *(const bool *)value.at ? "true" : "false"); break;
    case FORMIC_KIND_CHAR: formic_json_char(json, *(const uint32_t *)value.at); break;
    case FORMIC_KIND_STR:
    case FORMIC_KIND_BYTES: json_text(json, value); break;
    case FORMIC_KIND_CODE_TABLE: json_code_table(json, formic_pointer_at(value.at)); break;
    case FORMIC_KIND_LAZY:
    case FORMIC_KIND_OPTION:
    case FORMIC_KIND_OPAQUE: json_word(json, "null"); break;
    case FORMIC_KIND_ENUM: json_member(json, value); break;
    case FORMIC_KIND_TUPLE: json_open(json, walk, value, '['); break;
    case FORMIC_KIND_SEQ: json_sequence(json, walk, value); break;
    case FORMIC_KIND_RECORD: json_open(json, walk, value, '{'); break;
    case FORMIC_KIND_UNION: json_variant(json, walk, value); break;
    }
}

/* Closes what is complete, and writes what comes before the next value. Returns false if there is none. */
static FORMIC_INLINE bool json_advance(formic_json *json, formic_walk *walk, formic_value *value) {
    for (; walk->depth > 0 && !json->failed; walk->depth--) {
        formic_visit *visit = &walk->visits[walk->depth - 1];
        const formic_layout *layout = visit->whole.layout;
        bool is_object = layout->kind == FORMIC_KIND_RECORD || layout->kind == FORMIC_KIND_UNION;
        if (visit->next == visit->end) {
            formic_json_put(json, is_object ? '}' : ']');
            continue;
        }
        if (visit->next > 0 && layout->kind != FORMIC_KIND_UNION)
            formic_json_put(json, ',');
        if (is_object) {
            json_name(json, layout->parts[visit->next].name);
            formic_json_put(json, ':');
        }
        *value = formic_visit_next(visit);
        return true;
    }
    return false;
}

void formic_json_value(formic_json *json, formic_value value) {
    formic_walk walk;
    formic_walk_open(&walk);
    do
        json_start(json, &walk, value);
    while (json_advance(json, &walk, &value));
    formic_walk_close(&walk);
}

bool formic_print_json(formic_value value, FILE *out) {
    formic_json json;
    formic_json_open(&json, out);
    formic_json_value(&json, value);
    return formic_json_flush(&json);
}

#endif
