#include "elab/view/view.h"

#include "elab/runtime/bits.h"

/* A field or a label. If it is short and needs no escapes, `text` is ready to write: `"name":`. */
typedef struct {
    char text[31];
    uint8_t len; /* or 0 */
} Key;

typedef struct {
    bool seen;
    bool needs_forcing; /* it holds a lazy value, or may be nested without end */
    Key *keys;          /* for each part that has a name */
} Notes;

struct View {
    Notes *notes; /* by type id */
};

static Key key_of(Name name) {
    Key key = {0};
    for (const char *c = name; *c; c++)
        if (*c <= '"' || *c >= 0x7f || *c == '\\')
            return key;
    int len = snprintf(key.text, sizeof key.text, "\"%s\":", name);
    key.len = len < (int)sizeof key.text ? (uint8_t)len : 0;
    return key;
}

static bool take_notes(Arena *arena, View *view, const Type *type) {
    Notes *notes = &view->notes[type->id];
    if (notes->seen)
        return notes->needs_forcing;
    *notes = (Notes){true, type->infinite || type->kind == TYPE_LAZY, NEW_ARRAY(arena, Key, type->count)};
    for (size_t i = 0; i < type->shown; i++) {
        const TypePart *part = &type->parts[i];
        if (part->name)
            notes->keys[i] = key_of(part->name);
        if (part->type && take_notes(arena, view, part->type))
            notes->needs_forcing = true;
    }
    return notes->needs_forcing;
}

View *view_new(Arena *arena, const Program *program) {
    View *view = NEW(arena, View);
    view->notes = NEW_ARRAY(arena, Notes, program->types.all.len);
    take_notes(arena, view, program->start->type);
    return view;
}

Name view_member(const Type *type, Value value) {
    VEC_EACH (i, type->decl->members)
        if (type->decl->members.items[i].value == value.as.integer)
            return type->decl->members.items[i].name;
    return NULL;
}

/* ---- Forcing ---- */

typedef struct {
    const View *view;
    formic_ctx *ctx;
    Trace *trace;
} Forcing;

static bool force_parts(const Forcing *forcing, const Type *type, Value value, uint64_t level);

static bool force_lazy(const Forcing *forcing, Lazy *lazy) {
    if (lazy_force(lazy))
        return true;
    if (forcing->trace)
        forcing->trace->failed_lazy = lazy;
    return false;
}

static FORMIC_INLINE bool force(const Forcing *forcing, const Type *type, Value value, uint64_t level) {
    while (type && forcing->view->notes[type->id].needs_forcing) {
        if (type->infinite && !formic_step_down(forcing->ctx, level++))
            return false;
        if (type->kind == TYPE_UNION) {
            type = type->parts[value.len].type;
            value = type ? *value.as.parts : value;
        } else if (type->kind == TYPE_OPTION) {
            type = value.len ? type_item(type) : NULL;
            value = type ? *value.as.parts : value;
        } else if (type->kind != TYPE_LAZY) {
            return force_parts(forcing, type, value, level);
        } else if (force_lazy(forcing, value.as.lazy)) {
            type = type_item(type);
            value = value.as.lazy->value;
        } else {
            return false;
        }
    }
    return true;
}

static bool force_parts(const Forcing *forcing, const Type *type, Value value, uint64_t level) {
    formic_ctx *ctx = forcing->ctx;
    bool is_sequence = type->kind == TYPE_SEQ;
    for (uint64_t i = 0, count = is_sequence ? value.len : type->shown; i < count; i++) {
        const TypePart *part = &type->parts[is_sequence ? 0 : i];
        size_t warnings = ctx->warnings.len;
        bool ok = force(forcing, part->type, value.as.parts[i], level);
        if (type->kind != TYPE_TUPLE && (!ok || ctx->warnings.len > warnings))
            formic_within(ctx, is_sequence ? NULL : part->name, i, warnings, ok);
        if (!ok)
            return false;
    }
    return true;
}

bool view_force(const View *view, formic_ctx *ctx, const Type *type, Value value, Trace *trace) {
    return force(&(Forcing){view, ctx, trace}, type, value, 0);
}

bool view_weigh(formic_ctx *ctx, const Type *type, Value value) {
    if (!type || !(type->holds & HOLDS_ITEMS) || type->kind == TYPE_EXTERN)
        return true;
    if (type->kind == TYPE_BASE || type_is_bytes(type))
        return formic_spend_on_bytes(ctx, value.len);
    uint64_t count = type->shown;
    switch (type->kind) {
    case TYPE_UNION:
        return !type->parts[value.len].type || view_weigh(ctx, type->parts[value.len].type, *value.as.parts);
    case TYPE_OPTION: return !value.len || view_weigh(ctx, type_item(type), *value.as.parts);
    case TYPE_LAZY: return view_weigh(ctx, type_item(type), value.as.lazy->value);
    case TYPE_SEQ:
        if (!formic_spend(ctx, value.len))
            return false;
        count = type_item(type)->holds & HOLDS_ITEMS ? value.len : 0;
        break;
    default: break;
    }
    for (uint64_t i = 0; i < count; i++)
        if (!view_weigh(ctx, type->parts[type->kind == TYPE_SEQ ? 0 : i].type, value.as.parts[i]))
            return false;
    return true;
}

bool view_prepare(const View *view, formic_ctx *ctx, const Decoded *decoded) {
    return view_force(view, ctx, decoded->type, decoded->value, decoded->trace) &&
           view_weigh(ctx, decoded->type, decoded->value);
}

/* ---- JSON ---- */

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
