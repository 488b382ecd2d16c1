/* Reads a file, its `meta`, and the types and enums in it. */
#include <stdlib.h>
#include <string.h>

#include "elab/ksy/reader.h"

/* The versions of Kaitai Struct whose language this reads, as minor versions of 0. */
enum { OLDEST_VERSION = 6, NEWEST_VERSION = 11 };

/* ---- `meta` ---- */

static bool parse_version(const char *text, unsigned long parts[3]) {
    size_t count = 0;
    for (char *end; count < 3; text = end + 1) {
        if (*text < '0' || *text > '9')
            return false;
        parts[count++] = strtoul(text, &end, 10);
        if (*text == '0' && end > text + 1)
            return false;
        if (*end != '.')
            return !*end && count > 1;
    }
    return false;
}

static void check_version(Spec *spec, const Yaml *node) {
    unsigned long parts[3] = {0};
    Name text = read_string(spec, node);
    if (!text)
        return;
    if (!parse_version(text, parts)) {
        diag_error(spec->diags, DIAG_SYNTAX, node->span, "`%s` is not a version, such as 0.9 or 0.9.1", text);
    } else if (parts[0] > 0 || parts[1] > NEWEST_VERSION || parts[1] < OLDEST_VERSION) {
        diag_error(spec->diags, DIAG_SYNTAX, node->span, "version %s is not supported: those from 0.%d to 0.%d are",
                   text, OLDEST_VERSION, NEWEST_VERSION);
    } else if (node->is_plain && strcmp(text, "0.10") == 0) {
        Diag *diag = diag_error(spec->diags, DIAG_SYNTAX, node->span, "to YAML this is the number 0.1");
        diag_help(diag, "put quotes around it");
        diag_fix(diag, node->span, "'0.10'");
    }
}

static Order read_order(Spec *spec, const Yaml *node) {
    return read_word(spec, node, "be le") == 1 ? ORDER_LITTLE : ORDER_BIG;
}

static ItemCase read_order_case(Spec *spec, Member *member, const Yaml *node) {
    (void)member;
    return (ItemCase){CASE_NUMBER, node->span, .order = read_order(spec, node)};
}

static void read_endian(Spec *spec, Class *class, const Yaml *node) {
    class->is_little = NULL;
    class->byte_order = node->kind == NODE_MAP ? ORDER_NONE : read_order(spec, node);
    if (node->kind != NODE_MAP)
        return;
    class->is_little = member_new(spec, class, MEMBER_FIELD, "_is_little", node->span);
    read_switch(spec, class->is_little, node, read_order_case);
}

static void read_meta(Spec *spec, Class *class, const Yaml *meta) {
    read_keys(spec, meta, "`meta`",
              "id title application file-extension xref tags license imports encoding endian bit-endian ks-version "
              "ks-debug ks-opaque-types ks-zero-copy-substream",
              "");
    const Yaml *endian = yaml_get(meta, "endian"), *bit_endian = yaml_get(meta, "bit-endian");
    if (endian)
        read_endian(spec, class, endian);
    if (bit_endian)
        class->bit_order = read_order(spec, bit_endian);
    Name encoding = read_string(spec, yaml_get(meta, "encoding"));
    const Yaml *title = yaml_get(meta, "title");
    class->encoding = encoding ? encoding : class->encoding;
    if (title && title->kind == NODE_SCALAR)
        class->doc = class->doc ? arena_printf(spec->arena, "%s\n\n%s", title->text, class->doc) : title->text;
    if (class->outer)
        read_id(spec, yaml_get(meta, "id"));
    const Yaml *imports = yaml_get(meta, "imports");
    if (imports && imports->kind == NODE_SCALAR)
        VEC_PUSH(spec->arena, &spec->imports, imports);
    else if (imports && read_is(spec, imports, NODE_LIST))
        VEC_EACH (i, imports->items)
            VEC_PUSH(spec->arena, &spec->imports, imports->items.items[i]);
    class->allows_opaque = read_bool(spec, yaml_get(meta, "ks-opaque-types"), class->allows_opaque);
    read_bool(spec, yaml_get(meta, "ks-debug"), false);
    read_bool(spec, yaml_get(meta, "ks-zero-copy-substream"), false);
    check_version(spec, yaml_get(meta, "ks-version"));
}

/* ---- Enums ---- */

static void read_label(Spec *spec, Enum *of_enum, const Yaml *key, const Yaml *node) {
    EnumLabel *label = NEW(spec->arena, EnumLabel);
    if (!integer_parse(key->text, &label->value))
        diag_error(spec->diags, DIAG_SYNTAX, key->span, "the keys of an enum are integers of at most 64 bits");
    if (node->kind == NODE_MAP) {
        read_keys(spec, node, "an enum's member", "id doc doc-ref", "");
        label->doc = read_doc(spec, node);
        node = read_required(spec, node, "id", "an enum's member");
    }
    if (!(label->name = read_id(spec, node)))
        return;
    label->span = node->span;
    const EnumLabel *first = map_get(&of_enum->by_name, label->name);
    if (first) {
        diag_note(diag_error(spec->diags, DIAG_DUPLICATE, label->span, "the enum `%s` already has a member `%s`",
                             of_enum->name, label->name),
                  first->span, "it is here");
        return;
    }
    map_put(spec->arena, &of_enum->by_name, label->name, label);
    VEC_PUSH(spec->arena, &of_enum->labels, *label);
}

static void read_enum(Spec *spec, Class *class, const Yaml *key, const Yaml *map) {
    Enum *of_enum = NEW(spec->arena, Enum);
    *of_enum = (Enum){.name = key->text, .span = key->span, .owner = class};
    read_id(spec, key);
    VEC_PUSH(spec->arena, &spec->enums, of_enum);
    VEC_PUSH(spec->arena, &class->enums, of_enum);
    map_put(spec->arena, &class->enums_by_name, of_enum->name, of_enum);
    if (!read_is(spec, map, NODE_MAP))
        return;
    VEC_EACH (i, map->keys)
        read_label(spec, of_enum, map->keys.items[i], map->items.items[i]);
    VEC_EACH (i, of_enum->labels) {
        Integer value = of_enum->labels.items[i].value;
        of_enum->base = data_base_holding(of_enum->base, data_base_of(value.magnitude, value.negative));
    }
}

/* ---- Types ---- */

/* A class that starts with the `meta` of the one around it. */
static Class *class_new(Spec *spec, Class *outer, Name name, Span span) {
    Class *class = NEW(spec->arena, Class);
    *class = (Class){.name = name, .span = span, .outer = outer, .top = outer ? outer->top : class};
    class->type = (DataType){DATA_OBJECT, .class = class};
    class->bit_order = outer ? outer->bit_order : ORDER_BIG;
    class->self = member_new(spec, class, MEMBER_PARAM, "_self", span);
    class->parent = member_new(spec, class, MEMBER_PARAM, "_parent", span);
    class->root = member_new(spec, class, MEMBER_PARAM, "_root", span);
    class->io = member_new(spec, class, MEMBER_PARAM, "_io", span);
    VEC_PUSH(spec->arena, &spec->classes, class);
    if (!outer)
        return class;
    class->byte_order = outer->byte_order;
    class->encoding = outer->encoding;
    class->allows_opaque = outer->allows_opaque;
    class->is_little = outer->is_little ? member_new(spec, class, MEMBER_PARAM, "_is_little", span) : NULL;
    VEC_PUSH(spec->arena, &outer->inner, class);
    map_put(spec->arena, &outer->inner_by_name, name, class);
    return class;
}

static void read_class(Spec *spec, Class *class, const Yaml *map) {
    read_keys(spec, map, "a type", "meta doc doc-ref params seq instances types enums to-string", "");
    const Yaml *meta = yaml_get(map, "meta"), *enums = yaml_get(map, "enums"), *types = yaml_get(map, "types");
    class->doc = read_doc(spec, map);
    if (read_is(spec, meta, NODE_MAP))
        read_meta(spec, class, meta);
    class->to_string = read_formula(spec, yaml_get(map, "to-string"), GOAL_EXPRESSION);
    read_members(spec, class, map);
    if (read_is(spec, enums, NODE_MAP))
        VEC_EACH (i, enums->keys)
            read_enum(spec, class, enums->keys.items[i], enums->items.items[i]);
    if (!read_is(spec, types, NODE_MAP))
        return;
    VEC_EACH (i, types->keys) {
        const Yaml *key = types->keys.items[i];
        read_id(spec, key);
        Class *inner = class_new(spec, class, key->text, key->span);
        if (read_is(spec, types->items.items[i], NODE_MAP))
            read_class(spec, inner, types->items.items[i]);
    }
}

void read_file(Spec *spec, const Source *source) {
    map_put(spec->arena, &spec->read, loader_identity(spec->loader, source->path), source);
    const Yaml *map = yaml_read(spec->context, source);
    if (!read_is(spec, map, NODE_MAP)) {
        spec->lacks_import = true;
        return;
    }
    const Yaml *meta = read_required(spec, map, "meta", "a spec");
    const Yaml *id = meta && meta->kind == NODE_MAP ? read_required(spec, meta, "id", "a spec's `meta`") : NULL;
    Name name = read_id(spec, id);
    Class *top = class_new(spec, NULL, name ? name : "main", id ? id->span : map->span);
    VEC_PUSH(spec->arena, &spec->files, top);
    read_class(spec, top, map);
}
