/* Lists the types that a value can hold, names them, and writes each to the module and to its stubs. A label is one
 * generic class, whichever unions have it, so `Text(x)` is the same pattern everywhere. */
#include "src/python/classes.h"

#include <inttypes.h>
#include <string.h>

#include "src/python/names.h"

typedef struct {
    size_t number;    /* counted from 1, or 0 if no value holds the type */
    const char *name; /* of its class or alias, or NULL */
} ClassRow;

typedef struct {
    Arena *arena;
    const PythonDecoder *decoder;
    VEC(const Type *) types;
    ClassRow *rows; /* by type id */
    Map labels;     /* from a label to its class */
    Names names;
    Text module, stubs;
} ModuleWriter;

/* Every enum has these already. The members of one from a .ksy file are in lower case too. */
static const char ENUM_ATTRIBUTES[] = "name value mro real imag numerator denominator conjugate as_integer_ratio "
                                      "bit_length bit_count is_integer to_bytes from_bytes";

#define ADD_TO_BOTH(w, ...) (text_printf(&(w)->module, __VA_ARGS__), text_printf(&(w)->stubs, __VA_ARGS__))

static size_t visible_parts(const Type *type) {
    return type->kind == TYPE_RECORD ? type->shown : type->kind == TYPE_EXTERN || type_is_bytes(type) ? 0 : type->count;
}

static void reach(ModuleWriter *w, const Type *type) {
    if (!type || w->rows[type->id].number)
        return;
    VEC_PUSH(w->arena, &w->types, type);
    w->rows[type->id].number = w->types.len;
}

/* ---- Names and annotations ---- */

/* Without an alias, its annotation might never end, or double at each level. */
static bool needs_alias(const Type *type) {
    bool is_nested = false;
    for (size_t i = 0; type->kind == TYPE_TUPLE && i < type->count; i++)
        is_nested |= visible_parts(type->parts[i].type) > 0;
    return is_nested || (type->infinite && type->kind == TYPE_SEQ && type_item(type)->kind != TYPE_RECORD &&
                         type_item(type)->kind != TYPE_UNION);
}

static void name_type(ModuleWriter *w, const Type *type) {
    const char *in_c = w->decoder->emitted->types[type->id].name,
               *name = in_c ? python_class_name(w->arena, in_c) : NULL;
    if (type->kind == TYPE_RECORD || type->kind == TYPE_UNION || type->kind == TYPE_ENUM)
        w->rows[type->id].name = python_claim(&w->names, name,
                                              type->kind == TYPE_RECORD  ? "Record"
                                              : type->kind == TYPE_UNION ? "Union"
                                                                         : "Enum");
    else if (needs_alias(type) || (type->kind == TYPE_OPTION && type->infinite && type_item(type)->kind == TYPE_LAZY))
        w->rows[type->id].name = arena_printf(w->arena, "_Type%zu", w->rows[type->id].number);
}

static void add_annotation(ModuleWriter *w, const Type *type);

static void add_structure(ModuleWriter *w, const Type *type) {
    Text *out = &w->stubs;
    if (type->kind == TYPE_BASE) {
        text_add(out, type_in(type, SET_FLOAT)                            ? "_b.float"
                      : type_is_integer(type)                             ? "_b.int"
                      : type->base == BASE_BOOL                           ? "_b.bool"
                      : type->base == BASE_STR || type->base == BASE_CHAR ? "_b.str"
                                                                          : "_b.bytes");
        return;
    }
    if (!visible_parts(type)) {
        text_add(out, type_is_bytes(type) ? "_b.memoryview" : "None");
        return;
    }
    text_add(out, type->kind == TYPE_SEQ ? "_values.Sequence[" : type->kind == TYPE_TUPLE ? "_b.tuple[" : "");
    for (size_t i = 0; i < type->count; i++) {
        if (type->kind == TYPE_UNION)
            text_printf(out, "%s%s[", i ? "] | " : "", (const char *)map_get(&w->labels, type->parts[i].name));
        else
            text_add(out, i ? ", " : "");
        add_annotation(w, type->parts[i].type);
    }
    text_add(out, type->kind == TYPE_OPTION ? " | None" : type->kind == TYPE_LAZY ? "" : "]");
}

static void add_annotation(ModuleWriter *w, const Type *type) {
    if (!type)
        text_add(&w->stubs, "None");
    else if (w->rows[type->id].name)
        text_add(&w->stubs, w->rows[type->id].name);
    else
        add_structure(w, type);
}

/* A spec's text stays text. */
static void add_docstring(Text *out, const char *indent, const char *doc) {
    if (!doc || !*doc)
        return;
    text_printf(out, "%s\"\"\"", indent);
    for (size_t left = strlen(doc), size; left > 0; doc += size, left -= size) {
        uint32_t code = 0xfffd;
        size = utf8_decode(doc, left, &code);
        if (code == '\n')
            text_printf(out, "\n%s", indent);
        else if (code == '"' || code == '\\')
            text_printf(out, "\\%c", (char)code);
        else if (!size || steers_terminal(code))
            text_printf(out, "\\U%08" PRIx32, code);
        else
            text_append(out, doc, size);
        size += !size;
    }
    text_add(out, "\"\"\"\n");
}

/* ---- Classes ---- */

static void open_class(ModuleWriter *w, const char *name, const char *base, const char *doc) {
    text_add(&w->module, "\n\n");
    text_add(&w->stubs, "\n@_typing.final\n");
    ADD_TO_BOTH(w, "class %s(_values.%s):\n", name, base);
    add_docstring(&w->module, "    ", doc);
    add_docstring(&w->stubs, "    ", doc);
}

static void write_labels(ModuleWriter *w, const Type *type) {
    for (size_t i = 0; type->kind == TYPE_UNION && i < type->count; i++) {
        if (map_get(&w->labels, type->parts[i].name))
            continue;
        const char *name = python_claim(&w->names, type->parts[i].name, "_");
        map_put(w->arena, &w->labels, type->parts[i].name, name);
        open_class(w, name, "Variant[_T]", NULL);
        ADD_TO_BOTH(w, "    __slots__ = ()\n");
    }
}

static void write_record(ModuleWriter *w, const Type *type) {
    const TypeNames *described = &w->decoder->emitted->types[type->id];
    Names scope = {.arena = w->arena};
    Text fields = {.arena = w->arena}, optional = {.arena = w->arena}, tags = {.arena = w->arena};
    open_class(w, w->rows[type->id].name, "Record", described->doc);
    for (size_t i = 0; i < type->shown; i++) {
        const char *name = python_claim(&scope, type->parts[i].name, "_");
        text_printf(&fields, "%s\"%s\"%s", i ? ", " : "", name, type->shown == 1 ? "," : "");
        Role role = w->decoder->writing ? writing_role(w->decoder->writing, type, i).role : ROLE_GIVEN;
        if (role == ROLE_DERIVED || role == ROLE_COMPUTED)
            text_printf(&optional, "%s\"%s\",", optional.len ? " " : "", name);
        if (role == ROLE_TAG)
            text_printf(&tags, "%s\"%s\",", tags.len ? " " : "", name);
        text_printf(&w->stubs, "    %s: _typing.Final[", name);
        add_annotation(w, type->parts[i].type);
        text_add(&w->stubs, "]\n");
        add_docstring(&w->stubs, "    ", described->field_docs ? described->field_docs[i] : NULL);
    }
    text_printf(&w->module, "    __slots__ = ()\n    __match_args__ = _fields = (%s)\n", text_string(&fields));
    if (optional.len)
        text_printf(&w->module, "    _optional = (%s)\n", text_string(&optional));
    if (tags.len)
        text_printf(&w->module, "    _tags = (%s)\n", text_string(&tags));
    text_printf(&w->stubs, "    __match_args__ = (%s)\n", text_string(&fields));
}

static void write_enum(ModuleWriter *w, const Type *type) {
    Names scope = {.arena = w->arena};
    open_class(w, w->rows[type->id].name, "Enum", type->decl->doc ? type->decl->doc : type->decl->name);
    VEC_EACH (i, type->decl->members) {
        const EnumMember *member = &type->decl->members.items[i];
        bool is_negative = base_in(type->base, SET_SIGNED) && member->value > INT64_MAX;
        const char *spelt = find_word(ENUM_ATTRIBUTES, member->name) < 0 ? "%s" : "%s_";
        const char *name = python_claim(&scope, arena_printf(w->arena, spelt, member->name), "_");
        ADD_TO_BOTH(w, "    %s = %s%" PRIu64 "\n", name, is_negative ? "-" : "",
                    is_negative ? -member->value : member->value);
        add_docstring(&w->stubs, "    ", member->doc);
    }
}

static void add_labels(ModuleWriter *w, const Type *type, const char *separator) {
    for (size_t i = 0; i < type->count; i++)
        text_printf(&w->module, "%s%s", i ? separator : "", (const char *)map_get(&w->labels, type->parts[i].name));
}

static void write_alias(ModuleWriter *w, const Type *type) {
    const char *name = w->rows[type->id].name;
    text_printf(&w->stubs, "%s: _typing.TypeAlias = ", name);
    add_structure(w, type);
    text_add(&w->stubs, "\n");
    if (type->kind != TYPE_UNION)
        return;
    text_printf(&w->module, "%s = _typing.Union[", name);
    add_labels(w, type, ", ");
    text_add(&w->module, "]\n");
}

/* The arguments of `bind` in template/module/_values.py. */
static void write_row(ModuleWriter *w, const Type *type) {
    Text *out = &w->module;
    text_add(out, type->kind == TYPE_UNION ? "    ((" : "    (");
    if (type->kind == TYPE_UNION)
        add_labels(w, type, ", ");
    text_printf(out, "%s, (",
                type->kind == TYPE_UNION                               ? ",)"
                : type->kind == TYPE_RECORD || type->kind == TYPE_ENUM ? w->rows[type->id].name
                : type->kind == TYPE_SEQ                               ? "_values.Sequence"
                                                                       : "None");
    for (size_t i = 0; i < visible_parts(type); i++) {
        const Type *part = type->parts[i].type;
        text_printf(out, part ? "%s%zu," : "%sNone,", i ? " " : "", part ? w->rows[part->id].number - 1 : 0);
    }
    text_add(out, ")),\n");
}

/* ---- The module ---- */

static void write_head(ModuleWriter *w, const Program *program) {
    const char *doc = arena_printf(w->arena, "The decoder of %s. Formic wrote this file: do not edit it.",
                                   path_file_name(program->source->path));
    add_docstring(&w->module, "", doc);
    add_docstring(&w->stubs, "", doc);
    text_add(&w->stubs, "import builtins as _b\n");
    ADD_TO_BOTH(w, "import typing as _typing\n\nfrom . import _values\n");
    static const char *const imported[] = {"DecodeError", "DecodeWarning", "EncodeError", "plain", "replace"};
    for (size_t i = 0; i < COUNT_OF(imported); i++)
        ADD_TO_BOTH(w, "from ._values import %s as %s\n", name_of(&w->names, imported[i]), imported[i]);
    ADD_TO_BOTH(w, "\n_T = _typing.TypeVar(\"_T\", covariant=True)\n");
}

static void write_function(ModuleWriter *w, const char *name, const char *parameters) {
    text_printf(&w->module, "%s = _values.%s\n", name, name);
    text_printf(&w->stubs, "\ndef %s(%s, max_stack: int = 0) -> ", name, parameters);
}

static void write_functions(ModuleWriter *w) {
    static const char limits[] = "*, max_depth: int = 0, max_work: int = 0, max_memory: int = 0";
    write_function(w, "decode", arena_printf(w->arena, "data: _values.Buffer, %s", limits));
    add_annotation(w, w->decoder->program->start->type);
    text_add(&w->stubs, ": ...\n");
    if (w->decoder->each) {
        write_function(w, "each", arena_printf(w->arena, "file: _values.File, %s", limits));
        text_add(&w->stubs, "_typing.Iterator[");
        add_annotation(w, w->decoder->each->element);
        text_add(&w->stubs, "]: ...\n");
    }
    if (w->decoder->writing) {
        write_function(w, "encode", "value: object, *, max_depth: int = 0");
        text_add(&w->stubs, "bytes: ...\n");
    }
}

PythonModule python_module(const PythonDecoder *decoder) {
    const Program *program = decoder->program;
    Arena *arena = program->arena;
    ModuleWriter w = {arena,
                      decoder,
                      .rows = NEW_ARRAY(arena, ClassRow, program->types->all.len),
                      .names = {.arena = arena},
                      .module = {.arena = arena},
                      .stubs = {.arena = arena}};
    reach(&w, program->start->type);
    VEC_EACH (i, w.types)
        for (size_t j = 0; j < visible_parts(w.types.items[i]); j++)
            reach(&w, w.types.items[i]->parts[j].type);
    write_head(&w, program);
    VEC_EACH (i, w.types)
        write_labels(&w, w.types.items[i]);
    VEC_EACH (i, w.types)
        name_type(&w, w.types.items[i]);
    VEC_EACH (i, w.types)
        if (w.types.items[i]->kind == TYPE_RECORD || w.types.items[i]->kind == TYPE_ENUM)
            (w.types.items[i]->kind == TYPE_RECORD ? write_record : write_enum)(&w, w.types.items[i]);
    text_add(&w.module, "\n\n");
    text_add(&w.stubs, "\n");
    VEC_EACH (i, w.types) {
        const Type *type = w.types.items[i];
        if (w.rows[type->id].name && type->kind != TYPE_RECORD && type->kind != TYPE_ENUM)
            write_alias(&w, type);
    }
    write_functions(&w);
    text_add(&w.module, "\n_values.bind(\n");
    VEC_EACH (i, w.types)
        write_row(&w, w.types.items[i]);
    if (decoder->each)
        text_printf(&w.module, "    element=%zu,\n", w.rows[decoder->each->element->id].number - 1);
    text_add(&w.module, ")\n");
    return (PythonModule){w.module, w.stubs};
}
