/* Declares each type in C, after those that it needs. */
#include <limits.h>
#include <string.h>

#include "src/emit/unit.h"

static const char *const BASE_TYPES[BASE_COUNT] = {
    [BASE_U8] = "uint8_t",     [BASE_U16] = "uint16_t",
    [BASE_U32] = "uint32_t",   [BASE_U64] = "uint64_t",
    [BASE_I8] = "int8_t",      [BASE_I16] = "int16_t",
    [BASE_I32] = "int32_t",    [BASE_I64] = "int64_t",
    [BASE_F32] = "float",      [BASE_F64] = "double",
    [BASE_BOOL] = "bool",      [BASE_CHAR] = "uint32_t",
    [BASE_STR] = "formic_str", [BASE_CODE_TABLE] = "const formic_code_table *",
};

static Code runtime_type(const Type *type) {
    if (type->kind == TYPE_BASE)
        return BASE_TYPES[type->base];
    return is_void(type) ? "formic_unit" : type_is_bytes(type) ? "formic_bytes" : NULL;
}

static bool is_pointer(const Type *type) {
    return type->kind == TYPE_LAZY || type->kind == TYPE_EXTERN || type_in(type, BASE_BIT(BASE_CODE_TABLE));
}

static Code spelling(Unit *unit, const Type *type) {
    if (runtime_type(type))
        return runtime_type(type);
    return is_pointer(type) ? CODE(unit, "%s *", type_name(unit, type)) : type_name(unit, type);
}

static Code pointer_to(Unit *unit, const Type *type, Code spelt) {
    return CODE(unit, is_pointer(type) ? "%sconst *" : "const %s *", spelt);
}

static Code pointer_spelling(Unit *unit, const Type *type) {
    return pointer_to(unit, type, spelling(unit, type));
}

Code ctype_zero(const Type *type) {
    if (is_pointer(type))
        return "NULL";
    if (type_in(type, BASE_BIT(BASE_BOOL)))
        return "false";
    return is_integral(type) || is_void(type) || type_in(type, SET_FLOAT) ? "0" : "{0}";
}

const char *ctype_items(const Type *sequence) {
    return sequence->kind == TYPE_BASE || type_is_bytes(sequence) ? "data" : "items";
}

/* ---- One type ---- */

/* In C++, a member hides the typedef of its own name throughout the struct. */
static bool may_hide_types(Unit *unit, const Type *type) {
    for (size_t i = 0; i < type->count; i++)
        if (string_starts_with(ctype_of(unit, type)->members[i], unit->prefix))
            return true;
    return false;
}

static Code spelling_without_typedef(Unit *unit, const Type *type) {
    if (type->kind == TYPE_ENUM)
        return BASE_TYPES[type->base];
    return runtime_type(type) ? runtime_type(type) : CODE(unit, "struct %s", spelling(unit, type));
}

static void write_part(Unit *unit, const Type *type, size_t i, const char *indent) {
    const CType *c = ctype_of(unit, type);
    const Type *part = type->parts[i].type;
    Code spelt = c->hides_types ? spelling_without_typedef(unit, part) : spelling(unit, part);
    spelt = c->boxed[i] ? pointer_to(unit, part, spelt) : spelt;
    spell_comment(unit->type_section, indent, c->docs ? c->docs[i] : NULL);
    text_printf(unit->type_section, "%s%s;\n", indent, code_declarator(unit->arena, spelt, c->members[i]));
}

static Code write_tags(Unit *unit, const Type *type) {
    const CType *c = ctype_of(unit, type);
    Code tag = namespace_claim(&unit->names, CODE(unit, "%s_tag", c->name));
    if (!type->count)
        return "int";
    text_add(unit->type_section, "typedef enum {\n");
    for (size_t i = 0; i < type->count; i++)
        text_printf(unit->type_section, "    %s,\n", c->constants[i]);
    text_printf(unit->type_section, "} %s;\n\n", tag);
    return tag;
}

static void write_variants(Unit *unit, const Type *type) {
    bool is_open = false;
    for (size_t i = 0; i < type->count; i++) {
        if (!type->parts[i].type)
            continue;
        text_add(unit->type_section, is_open ? "" : "    union {\n");
        is_open = true;
        write_part(unit, type, i, "        ");
    }
    text_add(unit->type_section, is_open ? "    } as;\n" : "");
}

static void write_force(Unit *unit, const Type *lazy) {
    Code name = ctype_of(unit, lazy)->name;
    Code force = namespace_claim(&unit->names, CODE(unit, "%s_force", name));
    Code head = CODE(unit, "%s%s(%s *lazy)", pointer_spelling(unit, type_item(lazy)), force, name);
    text_printf(
        unit->type_section,
        "/* Reads the value if that has not been done. Returns NULL if it fails, with the error in its context. */\n"
        "%s;\n",
        head);
    Codes holders = ctype_of(unit, lazy)->holders;
    VEC_EACH (i, holders)
        text_printf(unit->type_section, "#define %s %s\n",
                    namespace_claim(&unit->names, CODE(unit, "%s_force", holders.items[i])), force);
    text_add(unit->type_section, "\n");
    text_printf(
        &unit->entry_points,
        "%s {\n    return formic_conclude(lazy->head.ctx, formic_force(&lazy->head)) ? &lazy->value : NULL;\n}\n\n",
        head);
}

static void write_struct(Unit *unit, const Type *type) {
    CType *c = ctype_of(unit, type);
    Text *out = unit->type_section;
    c->hides_types = may_hide_types(unit, type);
    Code tag = type->kind == TYPE_UNION ? write_tags(unit, type) : NULL;
    spell_comment(out, "", c->doc);
    text_printf(out, "%sstruct %s {\n", c->is_announced ? "" : "typedef ", c->name);
    if (type->kind == TYPE_SEQ) {
        text_printf(out, "    %sitems;\n    size_t len;\n", pointer_spelling(unit, type_item(type)));
    } else if (tag) {
        text_printf(out, "    %s tag;\n", tag);
        write_variants(unit, type);
    } else {
        text_add(out, type->kind == TYPE_OPTION ? "    bool present;\n" : "");
        text_add(out, type->kind == TYPE_LAZY ? "    formic_lazy head;\n" : "");
        for (size_t i = 0; i < type->count; i++)
            write_part(unit, type, i, "    ");
    }
    text_add(out, c->is_announced ? "};\n\n" : CODE(unit, "} %s;\n\n", c->name));
    if (type->kind == TYPE_LAZY && out == &unit->public_types)
        write_force(unit, type);
}

/* A value need not be a member, so the type is an integer. A member that an `int` cannot hold is a macro. */
static void write_enum(Unit *unit, const Type *type) {
    const CType *c = ctype_of(unit, type);
    Text *out = unit->type_section, members = {.arena = unit->arena};
    spell_comment(out, "", type->decl->doc);
    text_printf(out, "typedef %s %s;\n", BASE_TYPES[type->base], c->name);
    VEC_EACH (i, type->decl->members) {
        const EnumMember *member = &type->decl->members.items[i];
        Code value = spell_integer(unit->arena, type->base, member->value);
        bool is_int = member->value <= INT_MAX || (base_in(type->base, SET_SIGNED) && 0 - member->value <= INT_MAX);
        spell_comment(is_int ? &members : out, is_int ? "    " : "", member->doc);
        text_printf(is_int ? &members : out, is_int ? "    %s = %s,\n" : "#define %s %s\n", c->constants[i], value);
    }
    text_add(out, members.len ? CODE(unit, "enum {\n%s};\n\n", text_string(&members)) : "\n");
}

static void write_aliases(Unit *unit, const Type *type) {
    const CType *c = ctype_of(unit, type);
    if (unit->type_section != &unit->public_types)
        return;
    VEC_EACH (i, c->aliases) {
        Code alias = c->aliases.items[i];
        text_printf(unit->type_section, "typedef %s;\n", code_declarator(unit->arena, spelling(unit, type), alias));
        for (size_t j = 0; type->kind == TYPE_UNION && j < type->count; j++)
            text_printf(unit->type_section, "#define %s %s\n", constant_name(unit, alias, type->parts[j].name),
                        c->constants[j]);
    }
    text_add(unit->type_section, c->aliases.len ? "\n" : "");
}

/* ---- In order ---- */

/* Makes it possible to point to a type, which is then declared in its turn. */
static void announce(Unit *unit, const Type *type) {
    CType *c = ctype_of(unit, type);
    if (c->is_announced || c->is_declared)
        return;
    c->is_announced = true;
    text_printf(unit->type_section, "typedef struct %s %s;\n\n", type_name(unit, type), type_name(unit, type));
    VEC_PUSH(unit->arena, &unit->undeclared, type);
}

static void declare(Unit *unit, const Type *type) {
    CType *c = ctype_of(unit, type);
    if (c->is_declared)
        return;
    bool is_struct = !runtime_type(type) && type->kind != TYPE_ENUM && type->kind != TYPE_EXTERN;
    for (size_t i = 0; i < type->count && is_struct; i++) {
        const Type *part = type->parts[i].type;
        if (part && part->infinite && part->kind != TYPE_EXTERN &&
            (c->boxed[i] || type->kind == TYPE_SEQ || part->kind == TYPE_LAZY))
            announce(unit, part);
        else if (part)
            declare(unit, part);
    }
    Code name = runtime_type(type) ? NULL : type_name(unit, type);
    if (is_struct)
        write_struct(unit, type);
    else if (type->kind == TYPE_ENUM)
        write_enum(unit, type);
    else if (name)
        text_printf(unit->type_section, "/* The host program defines this. */\ntypedef struct %s %s;\n\n", name, name);
    c->is_declared = true;
    write_aliases(unit, type);
}

Code ctype(Unit *unit, const Type *type) {
    declare(unit, type);
    while (unit->undeclared.len)
        declare(unit, unit->undeclared.items[--unit->undeclared.len]);
    return spelling(unit, type);
}

Code ctype_pointer(Unit *unit, const Type *type) {
    ctype(unit, type);
    return pointer_spelling(unit, type);
}
