/* Writes the tables by which the runtime walks a value (src/runtime/layout.h). */
#include "src/emit/unit.h"

static const char *const KINDS[] = {
    [TYPE_ENUM] = "ENUM", [TYPE_TUPLE] = "TUPLE",   [TYPE_RECORD] = "RECORD", [TYPE_UNION] = "UNION",
    [TYPE_SEQ] = "SEQ",   [TYPE_OPTION] = "OPTION", [TYPE_LAZY] = "LAZY",     [TYPE_EXTERN] = "OPAQUE"};

static Code kind_named(Unit *unit, const char *name) {
    return NAME(unit, TEXT(unit, "FORMIC_KIND_%s", c_upper(unit->arena, name)));
}

static Code part_row(Unit *unit, const Type *type, size_t i) {
    const CType *c = ctype_of(unit, type);
    const TypePart *part = &type->parts[i];
    Code name = part->name ? static_text(unit, part->name) : C_NULL;
    Code layout = part->type ? layout_of(unit, part->type) : C_NULL, offset = C_ZERO;
    if (part->type && type->kind != TYPE_SEQ)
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

/* Writes the table of a type's parts or members, and adds the fields that refer to it. */
static void add_rows(Unit *unit, Code *fields, const Type *type) {
    bool is_enum = type->kind == TYPE_ENUM;

    Codes rows = {0};
    for (size_t i = 0; i < (is_enum ? type->decl->members.len : type->count); i++)
        VEC_PUSH(unit->arena, &rows,
                 is_enum ? member_row(unit, &type->decl->members.items[i]) : part_row(unit, type, i));
    if (!rows.len)
        return;
    *fields =
        c_append(unit->arena, *fields, c_list(unit->arena, C_CALL, is_enum ? "FORMIC_MEMBERS" : "FORMIC_PARTS", rows));
}

/* What the runtime may not look into still needs its size, as the item of a sequence. */
static void write_layout(Unit *unit, const Type *type) {
    Code name = ctype(unit, type), fields = BRACES(unit, NULL);
    CType *c = ctype_of(unit, type);
    bool is_opaque = type->kind == TYPE_EXTERN;
    c->layout = namespace_claim_private(&unit->names, TEXT(unit, "%s_layout", c->name));
    if (type->infinite)
        print_line(&unit->tables, 0, "static const formic_layout %s;", c->layout);
    fields = c_append(unit->arena, fields, kind_named(unit, KINDS[type->kind]));
    add_field(unit, &fields, "size", SIZEOF(unit, name));
    if (!is_opaque) {

        add_field(unit, &fields, "infinite", c_bool(type->infinite));
        add_field(unit, &fields, "holds_lazy", c_bool(type->holds & HOLDS_LAZY));
        add_field(unit, &fields, "holds_pointers", c_bool(storage_holds_pointers(&unit->storage, type)));
    }
    if (type->kind == TYPE_ENUM)
        add_field(unit, &fields, "base", kind_named(unit, base_name(type->base)));
    if (type->kind == TYPE_UNION)
        add_field(unit, &fields, "tag_size", SIZEOF(unit, ARROW(unit, CAST(unit, POINTER(unit, name), C_ZERO), "tag")));
    if (!is_opaque)
        add_rows(unit, &fields, type);
    print_line(&unit->tables, 0, "static FORMIC_UNUSED const formic_layout %s = %c;\n", c->layout, fields);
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
