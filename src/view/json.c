/* A forced value as JSON. src/runtime/walk_json.c writes the same bytes for the values of generated decoders. */
#include "src/runtime/bits.h"
#include "src/view/notes.h"

static void write_word(formic_json *json, const char *word) {
    formic_json_raw(json, word, strlen(word));
}

static FORMIC_INLINE void write_key(formic_json *json, Name name, const Key *key) {
    if (key->len && FORMIC_JSON_BUFFER - json->len >= sizeof *key) {
        memcpy(json->buffer + json->len, key, sizeof *key);
        json->len += key->len;
    } else {
        formic_json_string(json, name, strlen(name));
        formic_json_put(json, ':');
    }
}

static void write_lengths(formic_json *json, formic_bytes lengths) {
    formic_json_put(json, '[');
    for (size_t i = 0; i < lengths.len; i++) {
        write_word(json, i ? "," : "");
        formic_json_unsigned(json, lengths.data[i]);
    }
    formic_json_put(json, ']');
}

static FORMIC_INLINE void write_scalar(formic_json *json, BaseType base, Value value) {
    switch (base) {
    case BASE_U8:
    case BASE_U16:
    case BASE_U32:
    case BASE_U64: formic_json_unsigned(json, value.as.integer); break;
    case BASE_I8:
    case BASE_I16:
    case BASE_I32:
    case BASE_I64: formic_json_signed(json, (int64_t)value.as.integer); break;
    case BASE_F32: formic_json_f32(json, (float)value.as.real); break;
    case BASE_F64: formic_json_f64(json, value.as.real); break;
    case BASE_BOOL: write_word(json, value.as.integer ? "true" : "false"); break;
    case BASE_CHAR: formic_json_char(json, (uint32_t)value.as.integer); break;
    case BASE_STR: formic_json_string(json, value_str(value).data, value_str(value).len); break;
    case BASE_CODE_TABLE: write_lengths(json, value.as.table->lengths); break;
    }
}

static FORMIC_INLINE void write_part(const View *view, formic_json *json, const Type *type, Value value) {
    if (type->kind == TYPE_BASE)
        write_scalar(json, type->base, value);
    else
        view_write_json(view, json, type, value);
}

static void write_sequence(const View *view, formic_json *json, const Type *item, Value value) {
    if (item->kind == TYPE_BASE && item->base == BASE_U8) {
        formic_json_hex(json, value.as.data, (size_t)value.len);
        return;
    }
    Packing packing = packing_of(item);
    formic_json_put(json, '[');
    for (uint64_t i = 0; i < value.len && !json->failed; i++) {
        if (i)
            formic_json_put(json, ',');
        write_part(view, json, item, packing_load(packing, value.as.data, i));
    }
    formic_json_put(json, ']');
}

static void write_parts(const View *view, formic_json *json, const Type *type, Value value) {
    bool named = type->kind == TYPE_RECORD;
    const Key *keys = view->notes[type->id].keys;
    for (size_t i = 0; i < type->shown && !json->failed; i++) {
        formic_json_put(json, i ? ',' : named ? '{' : '[');
        if (named)
            write_key(json, type->parts[i].name, &keys[i]);
        write_part(view, json, type->parts[i].type, value.as.parts[i]);
    }
    if (type->shown)
        formic_json_put(json, named ? '}' : ']');
    else
        write_word(json, named ? "{}" : "null");
}

static void write_variant(const View *view, formic_json *json, const Type *type, Value value) {
    const TypePart *variant = &type->parts[value.len];
    if (!variant->type) {
        formic_json_string(json, variant->name, strlen(variant->name));
        return;
    }
    formic_json_put(json, '{');
    write_key(json, variant->name, &view->notes[type->id].keys[value.len]);
    write_part(view, json, variant->type, *value.as.parts);
    formic_json_put(json, '}');
}

static void write_member(formic_json *json, const Type *type, Value value) {
    Name member = view_member(type, value);
    if (member)
        formic_json_string(json, member, strlen(member));
    else
        write_scalar(json, type->base, value);
}

void view_write_json(const View *view, formic_json *json, const Type *type, Value value) {
    switch (type->kind) {
    case TYPE_BASE: write_scalar(json, type->base, value); break;
    case TYPE_ENUM: write_member(json, type, value); break;
    case TYPE_TUPLE:
    case TYPE_RECORD: write_parts(view, json, type, value); break;
    case TYPE_UNION: write_variant(view, json, type, value); break;
    case TYPE_SEQ: write_sequence(view, json, type->parts[0].type, value); break;
    case TYPE_LAZY: view_write_json(view, json, type_item(type), value.as.lazy->value); break;
    case TYPE_OPTION:
        if (value.len)
            view_write_json(view, json, type_item(type), *value.as.parts);
        else
            write_word(json, "null");
        break;
    case TYPE_NEVER:
    case TYPE_EXTERN:
    case TYPE_FUNCTION: write_word(json, "null"); break;
    }
}

bool view_json(const View *view, const Type *type, Value value, FILE *out) {
    formic_json json;
    formic_json_open(&json, out);
    view_write_json(view, &json, type, value);
    return formic_json_flush(&json);
}
