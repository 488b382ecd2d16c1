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
    [BASE_STR] = "formic_str", [BASE_CODE_TABLE] = "formic_code_table",
};

static const char *runtime_type(const Type *type) {
    if (type->kind == TYPE_BASE)
        return BASE_TYPES[type->base];
    return is_void(type) ? "formic_unit" : type_is_bytes(type) ? "formic_bytes" : NULL;
}

static bool is_pointer(const Type *type) {
    return type->kind == TYPE_LAZY || type->kind == TYPE_EXTERN || type_in(type, BASE_BIT(BASE_CODE_TABLE));
}

/* The C type of its values, from the name of its struct or its scalar. */
static Code type_from(Unit *unit, const Type *type, const char *name) {
    Code named = NAME(unit, name);
    return is_pointer(type) ? POINTER(unit, type->kind == TYPE_BASE ? CONST(unit, named) : named) : named;
}

static Code spelling(Unit *unit, const Type *type) {
    return type_from(unit, type, runtime_type(type) ? runtime_type(type) : type_name(unit, type));
}

static Code pointer_spelling(Unit *unit, const Type *type) {
    return POINTER(unit, CONST(unit, spelling(unit, type)));
}

bool ctype_is_struct(const Type *type) {
    return !is_pointer(type) && !is_integral(type) && !is_void(type) && !type_in(type, SET_FLOAT);
}

Code ctype_zero(const Type *type) {
    if (ctype_is_struct(type))
        return C_ALL_ZEROS;
    return is_pointer(type) ? C_NULL : type_in(type, BASE_BIT(BASE_BOOL)) ? C_FALSE : C_ZERO;
}

const char *ctype_items(const Type *sequence) {
    return sequence->kind == TYPE_BASE || type_is_bytes(sequence) ? "data" : "items";
}

/* ---- One type ---- */

/* A spec's comments are for those who use the header. */
static const char *public_doc(const Unit *unit, const char *doc) {
    return unit->type_section == &unit->public_types ? doc : NULL;
}

/* In C++, a member hides the typedef of its own name throughout the struct. */
static bool may_hide_types(Unit *unit, const Type *type) {
    for (size_t i = 0; i < type->count; i++)
        if (string_starts_with(ctype_of(unit, type)->members[i], unit->prefix))
            return true;
    return false;
}

static Code spelling_without_typedef(Unit *unit, const Type *type) {
    if (type->kind == TYPE_ENUM)
        return NAME(unit, BASE_TYPES[type->base]);
    return runtime_type(type) ? spelling(unit, type)
                              : type_from(unit, type, TEXT(unit, "struct %s", type_name(unit, type)));
}

static void write_part(Unit *unit, const Type *type, size_t i, size_t indent) {
    const CType *c = ctype_of(unit, type);
    const Type *part = type->parts[i].type;
    Code spelt = c->hides_types ? spelling_without_typedef(unit, part) : spelling(unit, part);
    spelt = is_boxed(unit, type, i) ? POINTER(unit, CONST(unit, spelt)) : spelt;
    print_comment(unit->type_section, indent, c->docs ? public_doc(unit, c->docs[i]) : NULL);
    print_line(unit->type_section, indent, "%c;", DECLARATOR(unit, spelt, c->members[i]));
}

static const char *write_tags(Unit *unit, const Type *type) {
    const CType *c = ctype_of(unit, type);
    const char *tag = namespace_claim(&unit->names, TEXT(unit, "%s_tag", c->name));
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
        write_part(unit, type, i, 2 * INDENT);
    }
    text_add(unit->type_section, is_open ? "    } as;\n" : "");
}

static void write_force(Unit *unit, const Type *lazy) {
    const char *name = ctype_of(unit, lazy)->name;
    const char *force = namespace_claim(&unit->names, TEXT(unit, "%s_force", name));
    Code parameter = c_variable(unit->arena, spelling(unit, lazy), "lazy"), head = ARROW(unit, parameter, "head");
    Signature signature = {"", pointer_spelling(unit, type_item(lazy)), force, {&parameter, 1, 1}, unit->prefix};
    print_comment(
        unit->type_section, 0,
        "Reads the value if that has not been done. Returns NULL if it fails, with the error in its context.");
    print_prototype(unit->type_section, &signature);
    Identifiers holders = ctype_of(unit, lazy)->holders;
    VEC_EACH (i, holders)
        text_printf(unit->type_section, "#define %s %s\n",
                    namespace_claim(&unit->names, TEXT(unit, "%s_force", holders.items[i])), force);
    text_add(unit->type_section, "\n");
    Code forced =
        CALL(unit, "formic_conclude", MEMBER(unit, head, "ctx"), CALL(unit, "formic_force", ADDRESS(unit, head)));
    Body body;
    body_begin(&body, unit->arena);
    body_add(&body, STATEMENT_RETURN,
             CONDITIONAL(unit, forced, ADDRESS(unit, ARROW(unit, parameter, "value")), C_NULL));
    print_function(&unit->entry_points, &signature, &body);
}

/* What is named after a type, with a suffix, is named after each of its aliases too. */
static void write_suffixed_aliases(Unit *unit, const Type *origin, const char *suffix, const char *name) {
    if (unit->type_section != &unit->public_types || (origin->kind != TYPE_RECORD && origin->kind != TYPE_UNION))
        return;
    Identifiers aliases = ctype_of(unit, origin)->aliases;
    VEC_EACH (i, aliases) {
        const char *alias = TEXT(unit, "%s_%s", aliases.items[i], suffix);
        if (!namespace_has(&unit->names, alias))
            text_printf(unit->type_section, "typedef %s %s;\n", name, namespace_claim(&unit->names, alias));
    }
    text_add(unit->type_section, aliases.len ? "\n" : "");
}

static void write_struct(Unit *unit, const Type *type) {
    CType *c = ctype_of(unit, type);
    Text *out = unit->type_section;
    c->hides_types = may_hide_types(unit, type);
    const char *tag = type->kind == TYPE_UNION ? write_tags(unit, type) : NULL;
    if (tag)
        write_suffixed_aliases(unit, type, "tag", tag);
    print_comment(out, 0, public_doc(unit, c->doc));
    text_printf(out, "%sstruct %s {\n", c->is_announced ? "" : "typedef ", c->name);
    if (type->kind == TYPE_SEQ) {
        print_line(out, INDENT, "%c;", DECLARATOR(unit, pointer_spelling(unit, type_item(type)), "items"));
        print_line(out, INDENT, "size_t len;");
    } else if (tag) {
        text_printf(out, "    %s tag;\n", tag);
        write_variants(unit, type);
    } else {
        text_add(out, type->kind == TYPE_OPTION ? "    bool present;\n" : "");
        text_add(out, type->kind == TYPE_LAZY ? "    formic_lazy head;\n" : "");
        for (size_t i = 0; i < type->count; i++)
            write_part(unit, type, i, INDENT);
    }
    text_add(out, c->is_announced ? "};\n\n" : TEXT(unit, "} %s;\n\n", c->name));
    if (type->kind == TYPE_LAZY && out == &unit->public_types)
        write_force(unit, type);
}

/* A value need not be a member, so the type is an integer. A member that an `int` cannot hold is a macro. */
static void write_enum(Unit *unit, const Type *type) {
    const CType *c = ctype_of(unit, type);
    Text *out = unit->type_section, members = {.arena = unit->arena};
    print_comment(out, 0, type->decl->doc);
    text_printf(out, "typedef %s %s;\n", BASE_TYPES[type->base], c->name);
    VEC_EACH (i, type->decl->members) {
        const EnumMember *member = &type->decl->members.items[i];
        Code value = static_number(unit, type->base, member->value);
        bool is_int = member->value <= INT_MAX || (base_in(type->base, SET_SIGNED) && 0 - member->value <= INT_MAX);
        print_comment(is_int ? &members : out, is_int ? INDENT : 0, member->doc);
        if (is_int)
            print_line(&members, INDENT, "%s = %c,", c->constants[i], value);
        else
            text_printf(out, "#define %s %s\n", c->constants[i], code_text(unit->arena, value));
    }
    text_add(out, members.len ? TEXT(unit, "enum {\n%s};\n\n", text_string(&members)) : "\n");
}

static void write_aliases(Unit *unit, const Type *type) {
    const CType *c = ctype_of(unit, type);
    if (unit->type_section != &unit->public_types)
        return;
    VEC_EACH (i, c->aliases) {
        const char *alias = c->aliases.items[i];
        print_line(unit->type_section, 0, "typedef %c;", DECLARATOR(unit, spelling(unit, type), alias));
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
            (is_boxed(unit, type, i) || type->kind == TYPE_SEQ || part->kind == TYPE_LAZY))
            announce(unit, part);
        else if (part)
            declare(unit, part);
    }
    const char *name = runtime_type(type) ? NULL : type_name(unit, type);
    if (is_struct)
        write_struct(unit, type);
    else if (type->kind == TYPE_ENUM)
        write_enum(unit, type);
    else if (name)
        text_printf(unit->type_section, "/* The host program defines this. */\ntypedef struct %s %s;\n\n", name, name);
    c->is_declared = true;
    if (is_struct && (type->kind == TYPE_SEQ || type->kind == TYPE_OPTION))
        write_suffixed_aliases(unit, type_item(type), type->kind == TYPE_SEQ ? "seq" : "option", name);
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
