/* utype.h: types while they are being inferred.
 *
 * UTypes form a graph, and union-find joins those that are equal: utype_find gives the one that stands for a class.
 * Constraints are solved as they arrive, so what a variable carries is what is not settled yet:
 *
 *   Equiv   `?X ~ T`             its `link`
 *   Elem    `?X in S`            its `elem`
 *   Proj    `?X.label ~ ?Y`      its `parts`, which wait for its shape
 *
 * A variable that meets a label links to a union, whose VMId is the key of a partial map from labels to payloads. */
#ifndef FORMIC_INFER_UTYPE_H
#define FORMIC_INFER_UTYPE_H

#include "elab/syntax/node.h"

/* The number of a node, and of the variable for its type. */
typedef uint32_t UVar;
/* The key of a union's map of variants. */
typedef uint32_t VMId;

/* How many definitions and `let`s are open around the place where a type was made; no part has a greater one. What
 * is still deeper than the place at hand is known to nothing outside, and may be generalised. */
typedef uint32_t Level;
#define LEVEL_FILE ((Level)0)
#define LEVEL_GENERIC UINT32_MAX

typedef enum {
    UTYPE_VAR,
    UTYPE_RIGID, /* a variable of a `forall`, which equals only itself */
    UTYPE_EMPTY, /* the type `never` */
    UTYPE_HOLE,  /* of `??` or of a term in error: it is erased by whatever it meets */
    UTYPE_BASE,
    UTYPE_NAMED, /* an enum, or an extern type with its arguments */
    UTYPE_TUPLE,
    UTYPE_RECORD,
    UTYPE_SEQ,
    UTYPE_OPTION,
    UTYPE_LAZY,
    UTYPE_FUNCTION, /* the parameters, then the result */
    UTYPE_FORALL,   /* its variables, then its body */
    UTYPE_UNION,
} UTypeKind;

typedef struct UType UType;
typedef struct Claim Claim;

/* A field or a variant by its label, or else a position. */
typedef struct {
    Name label;
    size_t index;
} Key;

/* The position that stands for "the 64-bit type of this number's family". */
#define KEY_WIDE SIZE_MAX

static inline bool key_is_wide(Key key) {
    return !key.label && key.index == KEY_WIDE;
}

typedef struct {
    Key key;
    UType *type; /* NULL for a variant with no payload */
    Span cause;
    Claim *claim; /* of a variant that has been matched, and so far neither built nor declared */
} UPart;

/* On a variable, a part is a projection. */
typedef UPart Proj;

/* The base types that a variable may become. Literals are kept apart from other demands, to tell which is to blame. */
typedef struct {
    BaseSet demanded;
    BaseSet holding;   /* the types that hold its literals */
    BaseSet preferred; /* defaults besides those of literals */
    Span demand, literal;
    UType *wide_of; /* the number of which the variable is the 64-bit type */
} Elem;

#define SET_ANY UINT32_MAX

struct UType {
    Level level;
    uint32_t id;   /* a union's VMId; a UVar if `is_node`; else it is ancillary, and numbered apart */
    uint32_t mark; /* of the traversal that last saw it */
    UTypeKind kind : 5;
    BaseType base : 5;
    bool is_node : 1;
    bool written : 1;      /* it is spelt out in an annotation or a signature, so subtyping applies against it */
    bool is_count : 1;     /* a `u64` that was written `count` */
    bool is_closed : 1;    /* a union that takes no more variants */
    bool is_bound : 1;     /* a rigid variable inside its `forall` */
    bool may_be_never : 1; /* a variable that is `never` if nothing decides */
    bool has_forall : 1;
    bool is_undecided : 1; /* later text may add to it; such a HOLE is the unknown type (unknown.h) */
    bool is_copy : 1;      /* an instance of a scheme or of an alias with parameters, so its name does not say all */
    bool may_recur : 1;    /* the result of a recursive format */
    unsigned rank : 8;     /* bounds the length of the links that lead to it */
    UType *link;
    UType *copy; /* made by that traversal */
    Span cause;
    Name name;      /* a variable's Label; what a recursive type is printed as */
    const Def *def; /* a named type's; the one in whose signature a variable has its Label */
    Elem *elem;     /* or NULL */
    VEC(UPart) parts;
    Map *index; /* of many parts, by key */
};

UType *utype_find(UType *type);
/* Follows the links of variables only, to a type as it was made. */
UType *utype_unwrap(UType *type);

/* The part with this key, or NULL. Adding a part may move the others. */
UPart *utype_part(Arena *arena, UType *type, Key key);
void utype_add_part(Arena *arena, UType *type, UPart part);

/* Links a structure to an equal one, which keeps its name if it is recursive. */
void utype_merge(UType *kept, UType *gone);

static inline UType *utype_at(const UType *type, size_t index) {
    return type->parts.items[index].type;
}

static inline UType *utype_last(const UType *type) {
    return utype_at(type, type->parts.len - 1);
}

/* What a format, a function or a constant gives, once it has a type. */
static inline UType *def_result_type(const Def *def) {
    return def_is_called(def) ? utype_last(def->type) : def->type;
}

/* Whether the type is known to be a base type of that set. */
bool utype_in(UType *type, BaseSet set);
bool utype_is_bytes(UType *type);
/* What a type may still be, among base types, enums and sequences: SET_ANY for a variable that is free. */
BaseSet utype_set(UType *type);
/* The default of a variable with an Elem. Returns false if it has none. */
bool elem_default(const Elem *elem, BaseType *base);

#endif
