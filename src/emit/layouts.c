/* Writes the tables by which the runtime walks a value (src/runtime/layout.h). */
#include <inttypes.h>

#include "src/emit/unit.h"

static const char *const KINDS[] = {
    [TYPE_ENUM] = "ENUM", [TYPE_TUPLE] = "TUPLE",   [TYPE_RECORD] = "RECORD", [TYPE_UNION] = "UNION",
    [TYPE_SEQ] = "SEQ",   [TYPE_OPTION] = "OPTION", [TYPE_LAZY] = "LAZY"};

static Code base_kind(Unit *unit, BaseType base) {
    return CODE(unit, "FORMIC_KIND_%s", spell_upper(unit->arena, base_name(base)));
}

static Code part_row(Unit *unit, const Type *type, size_t i) {
    const CType *c = ctype_of(unit, type);
    const TypePart *part = &type->parts[i];
    Code name = part->name ? static_text(unit, part->name) : "NULL";
    Code layout = part->type ? layout_of(unit, part->type) : "NULL", offset = "0";
    if (part->type && type->kind != TYPE_SEQ)
        offset = CODE(unit, "offsetof(%s, %s%s)", c->name, type->kind == TYPE_UNION ? "as." : "", c->members[i]);
    return CODE(unit, "{%s, %s, %s, %s},", name, layout, offset, c->boxed[i] ? "true" : "false");
}

static Code member_row(Unit *unit, const EnumMember *member) {
    return CODE(unit, "{%s, %s},", static_text(unit, member->name),
                spell_integer(unit->arena, BASE_U64, member->value));
}

/* Writes the table of a type's parts or members, and returns the initialisers that refer to it. */
static Code write_rows(Unit *unit, const Type *type) {
    bool is_enum = type->kind == TYPE_ENUM;
    const char *what = is_enum ? "member" : "part";
    size_t count = is_enum ? type->decl->members.len : type->count;
    Text rows = {.arena = unit->arena};
    for (size_t i = 0; i < count; i++)
        spell_line(&rows, 4, is_enum ? member_row(unit, &type->decl->members.items[i]) : part_row(unit, type, i));
    if (!count)
        return "";
    Code name = namespace_claim(&unit->names, CODE(unit, "%s_%ss", ctype_of(unit, type)->name, what));
    text_printf(&unit->tables, "static const formic_%s %s[] = {\n%s};\n", what, name, text_string(&rows));
    return CODE(unit, ", .count = %zu, .%ss = %s", count, what, name);
}

static void write_layout(Unit *unit, const Type *type) {
    Code spelt = ctype(unit, type);
    CType *c = ctype_of(unit, type);
    c->layout = namespace_claim(&unit->names, CODE(unit, "%s_layout", c->name));
    if (type->infinite)
        text_printf(&unit->tables, "static const formic_layout %s;\n", c->layout);
    Text fields = {.arena = unit->arena};
    text_printf(&fields, ".kind = FORMIC_KIND_%s, .size = sizeof(%s)%s", KINDS[type->kind], spelt,
                write_rows(unit, type));
    if (type->kind == TYPE_ENUM)
        text_printf(&fields, ", .base = %s", base_kind(unit, type->base));
    if (type->kind == TYPE_UNION)
        text_printf(&fields, ", .tag_size = sizeof((%s *)0)->tag", spelt);
    text_add(&fields, type->infinite ? ", .infinite = true" : "");
    text_add(&fields, type->holds & HOLDS_LAZY ? ", .holds_lazy = true" : "");
    text_add(&fields, type->holds & HOLDS_ITEMS ? ", .holds_items = true" : "");
    text_printf(&unit->tables, "static FORMIC_UNUSED const formic_layout %s = {\n", c->layout);
    spell_line(&unit->tables, 4, text_string(&fields));
    text_add(&unit->tables, "};\n\n");
}

/* What the runtime may not look into still needs its size, as the item of a sequence. */
static void write_opaque_layout(Unit *unit, const Type *type) {
    Code spelt = ctype(unit, type);
    CType *c = ctype_of(unit, type);
    c->layout = namespace_claim(&unit->names, CODE(unit, "%s_layout", c->name));
    text_printf(&unit->tables, "static const formic_layout %s = {.kind = FORMIC_KIND_OPAQUE, .size = sizeof(%s)};\n\n",
                c->layout, spelt);
}

Code layout_of(Unit *unit, const Type *type) {
    if (type->kind == TYPE_BASE)
        return CODE(unit, "&formic_layouts[%s]", base_kind(unit, type->base));
    if (is_void(type) || type_is_bytes(type))
        return CODE(unit, "&formic_layouts[FORMIC_KIND_%s]", is_void(type) ? "OPAQUE" : "BYTES");
    const CType *c = ctype_of(unit, type);
    if (!c->layout && type->kind == TYPE_EXTERN)
        write_opaque_layout(unit, type);
    else if (!c->layout)
        write_layout(unit, type);
    return CODE(unit, "&%s", c->layout);
}
