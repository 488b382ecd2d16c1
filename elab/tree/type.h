/* type.h: the types of the typed tree. No variable is left in them.
 *
 * Types are interned, recursive ones too, so two are the same exactly when their pointers are. They form a graph, with
 * cycles and with much sharing: a pass over types must visit each `id` once, and never walk one as a tree. */
#ifndef FORMIC_TREE_TYPE_H
#define FORMIC_TREE_TYPE_H

#include "elab/base/name.h"
#include "elab/base/source.h"
#include "elab/base/text.h"
#include "elab/syntax/base_type.h"
#include "elab/syntax/enum_decl.h"

typedef enum {
    TYPE_NEVER,    /* has no value: a node of this type always fails */
    TYPE_BASE,     /* `base` */
    TYPE_ENUM,     /* `decl`, and `base`, which is its integer type */
    TYPE_TUPLE,    /* a part for each position; `()` has none */
    TYPE_RECORD,   /* a named part for each field, in order; never none */
    TYPE_UNION,    /* a named part for each variant, sorted by label; a variant with no payload has no type */
    TYPE_SEQ,      /* one part */
    TYPE_OPTION,   /* one part */
    TYPE_LAZY,     /* one part */
    TYPE_EXTERN,   /* `name`, and a part for each argument */
    TYPE_FUNCTION, /* a part for each parameter, then the result. Back ends meet it only as the type of a lambda. */
} TypeKind;

/* HOLDS_ITEMS is for a sequence or a `str`. */
enum { HOLDS_FUNCTION = 1, HOLDS_LAZY = 2, HOLDS_CODE_TABLE = 4, HOLDS_EXTERN = 8, HOLDS_ITEMS = 16 };
enum { UNROLLED_DEPTH = 4 };

typedef struct Type Type;

typedef struct {
    Name name;
    const Type *type;
} TypePart;

struct Type {
    TypeKind kind;
    BaseType base;
    const EnumDecl *decl;
    Name name;
    size_t count;
    TypePart *parts;
    size_t shown;   /* the parts that views show: all but the fields at the end whose names start with `_` */
    size_t id;      /* its index in Types.all, for tables on the side */
    unsigned holds; /* a HOLDS_ bit for each such type that it is or contains */
    bool infinite;  /* it contains a type that contains itself */

    /* Private to type.c. */
    bool interned;
    size_t low; /* of a draft, whose `id` counts drafts: the earliest unfinished one that it reaches */
    uint32_t unrolled[UNROLLED_DEPTH];
    const Type *forward;
    Map by_name;
};

/* Start one with `Types types = {.arena = arena}`. */
typedef struct {
    Arena *arena;
    VEC(const Type *) all;
    Table table, cycles;
    VEC(Type *) drafts, assumed;
    size_t draft_count;
    const Type *bases[BASE_COUNT];
} Types;

const Type *type_base(Types *types, BaseType base);
/* `never`, `()`, or a sequence, option or lazy value of `part`. */
const Type *type_make(Types *types, TypeKind kind, const Type *part);

/* Types that may contain themselves are built depth first. type_draft gives one to fill in, which may be made a part at
 * once. type_finish returns the interned type; or the draft, while it is on a cycle through one that is not finished.
 * type_settled maps a draft to what it has become. */
Type *type_draft(Types *types, TypeKind kind, size_t count);
const Type *type_finish(Types *types, Type *draft);
const Type *type_settled(const Type *type);

/* Whether it is a base type of that set. */
bool type_in(const Type *type, BaseSet set);
bool type_is_unit(const Type *type);
bool type_is_bytes(const Type *type);
/* An integer type, or an enum. */
bool type_is_integer(const Type *type);
/* `[u8]` or `str`: what a string literal may be. */
bool type_is_string(const Type *type);
/* The one part of a sequence, an option or a lazy value. */
const Type *type_item(const Type *type);
/* The index of a field or a variant, or `type->count` if there is none of that name. */
size_t type_find(const Type *type, Name name);
/* Appends the type in the language's syntax, cut short where it is recursive or very large. */
void type_print(Text *text, const Type *type);
const char *type_text(Arena *arena, const Type *type);

#endif
