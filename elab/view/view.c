#include "elab/view/view.h"

#include "elab/runtime/bits.h"

/* A field or a label, ready to write. */
typedef struct {
    size_t len;
    bool plain; /* it needs no escapes */
} Key;

typedef struct {
    bool seen;
    bool needs_forcing; /* it holds a lazy value, or may be nested without end */
    Key *keys;          /* for each part that has a name */
} Notes;

struct View {
    Notes *notes; /* by type id */
};

static bool take_notes(Arena *arena, View *view, const Type *type) {
    Notes *notes = &view->notes[type->id];
    if (notes->seen)
        return notes->needs_forcing;
    *notes = (Notes){true, type->infinite || type->kind == TYPE_LAZY, NEW_ARRAY(arena, Key, type->count)};
    for (size_t i = 0; i < type->shown; i++) {
        const TypePart *part = &type->parts[i];
        size_t len = part->name ? strlen(part->name) : 0, plain = 0;
        while (plain < len && part->name[plain] > '"' && part->name[plain] < 0x7f && part->name[plain] != '\\')
            plain++;
        notes->keys[i] = (Key){len, plain == len};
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

bool view_within(formic_ctx *ctx, Name name, uint64_t index, size_t first, bool ok) {
    if (ctx->warnings.len > first && name)
        formic_warnings_in_field(ctx, first, name);
    else if (ctx->warnings.len > first)
        formic_warnings_within(ctx, first, "[#]", index);
    if (!ok && name)
        formic_blame_field(ctx, name);
    else if (!ok)
        formic_blame(ctx, NULL, NULL, "[#]", index);
    return ok;
}

static bool force(const Forcing *forcing, const Type *type, Value value, uint64_t level);

static bool force_parts(const Forcing *forcing, const Type *type, Value value, uint64_t level) {
    formic_ctx *ctx = forcing->ctx;
    bool is_sequence = type->kind == TYPE_SEQ;
    for (uint64_t i = 0, count = is_sequence ? value.len : type->shown; i < count; i++) {
        const TypePart *part = &type->parts[is_sequence ? 0 : i];
        size_t warnings = ctx->warnings.len;
        bool ok = force(forcing, part->type, value.as.parts[i], level);
        if (type->kind != TYPE_TUPLE && (!ok || ctx->warnings.len > warnings))
            view_within(ctx, is_sequence ? NULL : part->name, i, warnings, ok);
        if (!ok)
            return false;
    }
    return true;
}

static bool force(const Forcing *forcing, const Type *type, Value value, uint64_t level) {
    if (!type || !forcing->view->notes[type->id].needs_forcing)
        return true;
    if (type->infinite && !value_descend(forcing->ctx, level++))
        return false;
    if (type->kind == TYPE_UNION)
        return !type->parts[value.len].type || force(forcing, type->parts[value.len].type, *value.as.parts, level);
    if (type->kind == TYPE_OPTION)
        return !value.len || force(forcing, type_item(type), *value.as.parts, level);
    if (type->kind != TYPE_LAZY)
        return force_parts(forcing, type, value, level);
    if (lazy_force(value.as.lazy))
        return force(forcing, type_item(type), value.as.lazy->value, level);
    if (forcing->trace)
        forcing->trace->failed_lazy = value.as.lazy;
    return false;
}

bool view_force(const View *view, formic_ctx *ctx, const Type *type, Value value, Trace *trace) {
    return force(&(Forcing){view, ctx, trace}, type, value, 0);
}

/* ---- JSON ---- */

static void write_word(formic_json *json, const char *word) {
    formic_json_raw(json, word, strlen(word));
}

static void write_key(formic_json *json, Name name, Key key) {
    if (!key.plain || key.len + 2 > FORMIC_JSON_BUFFER - json->len) {
        formic_json_string(json, name, key.len);
        return;
    }
    char *to = json->buffer + json->len;
    to[0] = to[key.len + 1] = '"';
    memcpy(to + 1, name, key.len);
    json->len += key.len + 2;
}

static void write_scalar(formic_json *json, BaseType base, Value value) {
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
    case BASE_CODE_TABLE:
        formic_json_put(json, '[');
        for (size_t i = 0; i < value.as.table->lengths.len; i++) {
            write_word(json, i ? "," : "");
            formic_json_unsigned(json, value.as.table->lengths.data[i]);
        }
        formic_json_put(json, ']');
        break;
    }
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
        if (item->kind == TYPE_BASE)
            write_scalar(json, item->base, packing_load(packing, value.as.data, i));
        else
            view_write_json(view, json, item, packing_load(packing, value.as.data, i));
    }
    formic_json_put(json, ']');
}

static void write_parts(const View *view, formic_json *json, const Type *type, Value value) {
    bool named = type->kind == TYPE_RECORD;
    const Key *keys = view->notes[type->id].keys;
    for (size_t i = 0; i < type->shown && !json->failed; i++) {
        formic_json_put(json, i ? ',' : named ? '{' : '[');
        if (named) {
            write_key(json, type->parts[i].name, keys[i]);
            formic_json_put(json, ':');
        }
        view_write_json(view, json, type->parts[i].type, value.as.parts[i]);
    }
    if (type->shown)
        formic_json_put(json, named ? '}' : ']');
    else
        write_word(json, named ? "{}" : "null");
}

static void write_variant(const View *view, formic_json *json, const Type *type, Value value) {
    const TypePart *variant = &type->parts[value.len];
    if (variant->type)
        formic_json_put(json, '{');
    write_key(json, variant->name, view->notes[type->id].keys[value.len]);
    if (!variant->type)
        return;
    formic_json_put(json, ':');
    view_write_json(view, json, variant->type, *value.as.parts);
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
