/* prim.h: the table of primitives. Every Format, Expr and Pattern node is one of its rows, which are in prims.def.
 *
 * A row's signature is its typing rule, and gives the sort and order of its children:
 *
 *     (size: count, format body: A) -> A          (a: A, by: B) -> A where A: int, B: unsigned
 *
 * A parameter is an Expr unless it is marked `format` or `pattern`. In a row of two sorts, `format` means the sort of
 * the node. A `format` parameter of function type takes a lambda whose body is a Format. Labels are meta-variables,
 * and `where` puts each in a named set (base_type.h) or in a listed one, `u8 | u16`, whose first member is its
 * default. Three types are special: `count` takes any integer, worked out in 64 bits, and hands the primitive a `u64`;
 * `wide(A)` is the 64-bit type of A's family; `fitting(n)` is the narrowest unsigned type of `n` bits, if the argument
 * `n` is a literal, and `signed_fitting(n)` its signed twin. Rows may share a name if they differ in sort or in their
 * number of parameters.
 *
 * A row with no signature is a form of the grammar, with code of its own in each stage. */
#ifndef FORMIC_SYNTAX_PRIM_H
#define FORMIC_SYNTAX_PRIM_H

#include <stdint.h>

typedef enum { SORT_FORMAT = 1, SORT_EXPR = 2, SORT_PATTERN = 4 } Sort;

/* The built-in effects. The names that `extern fn` brings take the bits from EFFECT_FIRST_EXTERN up. */
typedef uint64_t Effects;

enum {
    EFFECT_BITS = 1 << 0,
    EFFECT_EMIT = 1 << 1,
    EFFECT_ENDIAN = 1 << 2,
    EFFECT_FAIL = 1 << 3,
    EFFECT_READ = 1 << 4,
    EFFECT_SEEK = 1 << 5,
    EFFECT_FIRST_EXTERN = 1 << 6,
};

/* Of bytes, or of bits: for those, ORDER_BIG is most significant first. */
typedef enum { ORDER_NONE, ORDER_BIG, ORDER_LITTLE } Order;

/* How a primitive moves through the input, for the analyses. The first is always safe. */
typedef enum {
    READS_SOME,    /* at least `width` bytes, or bits if it has the `bits` effect */
    READS_FIXED,   /* exactly `width` of them */
    READS_COUNT,   /* as many as its first child says */
    READS_BODY,    /* just what its last child reads, whose guard it shares */
    READS_NOTHING, /* it never advances */
} Reads;

typedef enum {
    RULE_JOINS = 1 << 0,      /* children of one meta-variable widen to the integer type that holds them all */
    RULE_FLOWS = 1 << 1,      /* a written type that the result is checked against reaches the children */
    RULE_ARITHMETIC = 1 << 2, /* in a count or a comparison, it is worked out in 64 bits */
    RULE_COMPARES = 1 << 3,   /* its children are data, and arithmetic in them is worked out in 64 bits */
    RULE_VARIADIC = 1 << 4,   /* its last parameter may be repeated */
    RULE_KEEPS_LAST = 1 << 5, /* `handles` does not apply to its last child */
    RULE_DEFERS = 1 << 6,     /* its child runs later, so the elaborator makes that a call on the values it captures */
    RULE_POSITION = 1 << 7,   /* it looks at the place in the input, so as an Expr it may stand only in a format */
    RULE_SYNTAX = 1 << 8,     /* it has syntax of its own, and `name` only describes that */
    RULE_WARNS = 1 << 9,      /* it may record a warning */
    RULE_NUMBER = 1 << 14,    /* it reads a number of `width` bytes, stored in the usual way */
    RULE_LOWERED = 1 << 15,   /* only a pass makes it, and no spec can name it */
} RuleFlag;

typedef struct {
    const char *name;
    unsigned sorts;
    const char *signature;
    Effects effects; /* its own */
    Effects handles; /* removed from its children; to handle `fail`, see RULE_KEEPS_LAST */
    Effects forbids; /* an error in its Format children */
    Reads reads;
    unsigned width;
    Order byte_order; /* a number's own, or the one that a handler of `endian` sets */
    Order bit_order;  /* the one that a handler of `bits` sets */
    unsigned flags;
    const char *doc;
} PrimRow;

typedef enum {
#define PRIM(id, ...) PRIM_##id,
#define PATTERN PRIM
#define PART PRIM
#include "elab/syntax/prims.def"
    PRIM_COUNT
} Prim;

const PrimRow *prim_row(Prim prim);
/* The row's ID, such as "SLICE". */
const char *prim_id(Prim prim);
/* The name of one built-in effect. */
const char *effect_name(Effects effect);

#endif
