/* unit.h: the pair of C files that is being written, and all in them that is not a function. Private to this folder.
 *
 * Nothing is written ahead of need. Asking for the name of a type, a layout or a constant writes it, and all that it
 * depends on, to a section of its own; emit.c puts the sections in order. */
#ifndef FORMIC_EMIT_UNIT_H
#define FORMIC_EMIT_UNIT_H

#include "elab/analysis/alike.h"
#include "elab/analysis/bounds.h"
#include "elab/analysis/range.h"
#include "elab/analysis/traits.h"
#include "elab/passes/lower.h"
#include "src/emit/c/names.h"
#include "src/emit/c/print.h"
#include "src/emit/runtime.h"
#include "src/eval/constants.h"

typedef struct Function Function;
/* The whole of it, and its base cases. */
enum { VARIANTS_OF_A_FUNCTION = 2 };
/* In bytes. */
enum { LARGEST_BY_VALUE = 16 };

typedef VEC(const char *) Identifiers;

/* How a type is stored, and what it and its parts are called. */
typedef struct {
    const char *name;
    Identifiers aliases;
    Identifiers holders;    /* of a lazy type: the names of the formats and fields that hold one, for its `_force` */
    const char **members;   /* for each part */
    const char **constants; /* for each variant or enum member */
    const char **docs;      /* for each field, or NULL */
    const char *doc;
    const char *layout;
    bool is_being_named, is_announced, is_declared, hides_types;
    const void *visitor;
} CType;

typedef struct {
    Arena *arena;
    const Program *program; /* the checked one, which gives the names */
    Instances named;        /* those of its instances that name types, callees first */
    const Program *lowered;
    Goals goals;
    const Constants *constants;
    Traits traits;
    const char *prefix; /* such as "png_" */
    CNamespace names;

    Storage storage;
    CType *types; /* by type id */

    Function **functions; /* VARIANTS_OF_A_FUNCTION for each instance id */
    VEC(Function *) pending;
    Map written; /* from a constant, a guard, an extern type or a `lazy` node to the name of its C */
    Table arrays, contents;
    Codes sites; /* from number 1 on */

    unsigned layers;
    Mirrors mirrors; /* each pair shares one function, which is told the byte order */
    Bounds *bounds;  /* for each goal */
    bool is_linear;  /* its work is linear in its input */

    Text public_types, bounds_text, prototypes;                      /* of the header */
    Text private_types, tables, forwards, definitions, entry_points; /* of the source */
    Text *type_section;
    VEC(const Type *) undeclared;
} Unit;

static inline CType *ctype_of(const Unit *unit, const Type *type) {
    return &unit->types[type->id];
}

/* What a goal's instance became. */
const Instance *lowered_for(const Unit *unit, const Instance *checked, GoalKind kind);

/* Has an optional layer of the runtime included, and shipped. */
static inline void use_layer(Unit *unit, Layer layer) {
    unit->layers |= 1u << layer;
}

/* Whether it has no value worth storing. */
static inline bool is_void(const Type *type) {
    return type->kind == TYPE_NEVER || type_is_unit(type);
}

static inline bool is_boxed(Unit *unit, const Type *type, size_t part) {
    return type_is_aggregate(type) && storage_boxed(&unit->storage, type)[part];
}

/* Whether it is passed by address. */
static inline bool type_is_large(Unit *unit, const Type *type) {
    return storage_size(&unit->storage, type) > LARGEST_BY_VALUE;
}

/* ---- types/names.c ---- */

/* Names the types that formats yield after them, and the types inside those after their fields. */
void types_name(Unit *unit, const char **entry_types);
/* Without any claim to it: `png_chunk`, or with its variant `png_sized_u16be`. */
const char *instance_name(Unit *unit, const Instance *instance, bool with_variant);
/* Of the typedef. Names it, and its parts, if that has not been done. */
const char *type_name(Unit *unit, const Type *type);
/* The name of the constant for a variant or a member, under one of the type's names. */
const char *constant_name(Unit *unit, const char *type, Name label);

/* ---- types/decls.c ---- */

/* The C type of its values, which is then complete. */
Code ctype(Unit *unit, const Type *type);
/* `const T *`, for any T. */
Code ctype_pointer(Unit *unit, const Type *type);
/* An initialiser that suits any value of it. */
Code ctype_zero(const Type *type);
/* Whether it is a struct. */
bool ctype_is_struct(const Type *type);
/* `data` or `items`. */
const char *ctype_items(const Type *sequence);

/* ---- types/layouts.c ---- */

/* A pointer to its formic_layout. */
Code layout_of(Unit *unit, const Type *type);

/* ---- statics.c ---- */

/* A `const char *` to these bytes, with a NUL after them. */
Code static_string(Unit *unit, const void *data, size_t size);
Code static_text(Unit *unit, const char *text);
/* What was given with this text the first time: `thing`, if that is now. With NULL, it only looks. */
const void *first_with_content(Unit *unit, const char *content, const void *thing);
/* An array with these rows, which is written once however often it is asked for. */
Code static_table(Unit *unit, Code type, const char *wanted_name, Codes rows);
/* An object with this initialiser. Returns its name. */
Code static_object(Unit *unit, Code type, const char *wanted_name, Code value);
/* A sign-extended value of an integer type. */
Code static_number(Unit *unit, BaseType base, uint64_t value);
/* An integer, an enum, a char or a bool. */
Code static_integer(Unit *unit, const Type *type, uint64_t value);
/* The object that holds the value of a `const`. */
Code static_constant(Unit *unit, const Instance *constant, formic_value value);

/* ---- bounds.c ---- */

void bounds_find(Unit *unit);
void bounds_write(Unit *unit);

/* ---- sites.c ---- */

/* Gives each of a C_BRACES of rows a number, one after another, and returns the first. */
Code sites_add(Unit *unit, Code rows);
void sites_write(Unit *unit, Text *out);

/* ---- guards.c ---- */

/* A function of `at` and `end` that gives the branch that a guard selects, FORMIC_CONTRADICTED or FORMIC_INPUT_ENDS. */
const char *guard_function(Unit *unit, const Guard *guard, const char *wanted_name);

#endif
