/* Writes the tables by which the runtime walks a value (src/runtime/layout.h). */
#include "src/emit/unit.h"

static const char *const KINDS[] = {
    [TYPE_ENUM] = "ENUM", [TYPE_TUPLE] = "TUPLE",   [TYPE_RECORD] = "RECORD", [TYPE_UNION] = "UNION",
    [TYPE_SEQ] = "SEQ",   [TYPE_OPTION] = "OPTION", [TYPE_LAZY] = "LAZY",     [TYPE_EXTERN] = "OPAQUE"};

static Code part_row(Unit *unit, const Type *type, size_t i) {
    const CType *c = ctype_of(unit, type);
    const TypePart *part = &type->parts[i];
    Code name = part->name ? static_text(unit, part->name) : C_NULL;
    Code layout = part->type ? layout_of(unit, part->type) : C_NULL, offset = C_ZERO;
    if (type->kind == TYPE_RECORD && part->name && !is_boxed(unit, type, i) && strcmp(part->name, c->members[i]) == 0)
        return CALL(unit, "FORMIC_FIELD", NAME(unit, c->name), NAME(unit, c->members[i]), layout);
    if (part->type)
        offset =
            CALL(unit, "offsetof", NAME(unit, c->name),
                 type->kind == TYPE_UNION ? MEMBER(unit, NAME(unit, "as"), c->members[i]) : NAME(unit, c->members[i]));
    return BRACES(unit, name, layout, offset, c_bool(is_boxed(unit, type, i)));
}

static Code member_row(Unit *unit, const EnumMember *member) {
    return BRACES(unit, static_text(unit, member->name), INTEGER(unit, member->value));
}

static void add_field(Unit *unit, Code *fields, const char *name, Code value) {
    if (value != C_FALSE)
        *fields = c_append(unit->arena, *fields, DESIGNATED(unit, name, value));
}

/* The fields that list a type's parts or members. */
static void add_rows(Unit *unit, Code *fields, const Type *type) {
    bool is_enum = type->kind == TYPE_ENUM;
    Codes rows = {0};
    for (size_t i = 0; i < (is_enum ? type->decl->members.len : type->count); i++)
        VEC_PUSH(unit->arena, &rows,
                 is_enum ? member_row(unit, &type->decl->members.items[i]) : part_row(unit, type, i));
    if (rows.len)
        *fields = c_append(unit->arena, *fields,
                           c_list(unit->arena, C_CALL, is_enum ? "FORMIC_MEMBERS" : "FORMIC_PARTS", rows));
}

static void add_details(Unit *unit, Code *fields, const Type *type) {
    add_field(unit, fields, "infinite", c_bool(type->infinite));
    add_field(unit, fields, "holds_lazy", c_bool(type->holds & HOLDS_LAZY));
    if (type->kind == TYPE_SEQ) {
        *fields = c_append(unit->arena, *fields, CALL(unit, "FORMIC_ITEMS", layout_of(unit, type_item(type))));
        return;
    }
    add_field(unit, fields, "holds_pointers", c_bool(storage_holds_pointers(&unit->storage, type)));
    if (type->kind == TYPE_ENUM)
        add_field(unit, fields, "base",
                  NAME(unit, TEXT(unit, "FORMIC_KIND_%s", c_upper(unit->arena, base_name(type->base)))));
    if (type->kind == TYPE_UNION)
        add_field(unit, fields, "tag_size",
                  SIZEOF(unit, ARROW(unit, CAST(unit, POINTER(unit, ctype(unit, type)), C_ZERO), "tag")));
    add_rows(unit, fields, type);
}

/* What the runtime may not look into still needs its size, as the item of a sequence. */
static void write_layout(Unit *unit, const Type *type) {
    Code name = ctype(unit, type);
    CType *c = ctype_of(unit, type);
    c->layout = namespace_claim_private(&unit->names, TEXT(unit, "%s_layout", c->name));
    if (type->infinite)
        print_line(&unit->tables, 0, "static const formic_layout %s;", c->layout);
    Code definition = CALL(unit, "FORMIC_DESCRIBE", NAME(unit, c->layout), NAME(unit, KINDS[type->kind]), name);
    if (type->kind == TYPE_EXTERN)
        add_field(unit, &definition, "count", C_ZERO);
    else
        add_details(unit, &definition, type);
    print_line(&unit->tables, 0, "%c;", definition);
}

Code layout_of(Unit *unit, const Type *type) {
    if (type->kind == TYPE_BASE || is_void(type) || type_is_bytes(type)) {
        const char *kind = type->kind == TYPE_BASE ? base_name(type->base) : is_void(type) ? "opaque" : "bytes";
        return CALL(unit, "FORMIC_LAYOUT", NAME(unit, c_upper(unit->arena, kind)));
    }
    if (!ctype_of(unit, type)->layout)
        write_layout(unit, type);
    return ADDRESS(unit, NAME(unit, ctype_of(unit, type)->layout));
}
