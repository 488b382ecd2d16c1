/* base_type.h: the types that have no parts, and sets of them. */
#ifndef FORMIC_SYNTAX_BASE_TYPE_H
#define FORMIC_SYNTAX_BASE_TYPE_H

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    BASE_U8,
    BASE_U16,
    BASE_U32,
    BASE_U64,
    BASE_I8,
    BASE_I16,
    BASE_I32,
    BASE_I64,
    BASE_F32,
    BASE_F64,
    BASE_BOOL,
    BASE_CHAR,
    BASE_STR,
    BASE_CODE_TABLE,
} BaseType;

enum { BASE_COUNT = BASE_CODE_TABLE + 1 };

/* One bit for each BaseType, and two that stand for every enum and every sequence. */
typedef uint32_t BaseSet;

#define BASE_BIT(base) ((BaseSet)1 << (base))

enum {
    SET_UNSIGNED = 0x00f,
    SET_SIGNED = 0x0f0,
    SET_FLOAT = 0x300,
    SET_INTEGER = SET_UNSIGNED | SET_SIGNED,
    SET_NUMBER = SET_INTEGER | SET_FLOAT,
    SET_ENUM = 1 << BASE_COUNT,
    SET_SEQUENCE = 2 << BASE_COUNT,
    SET_SCALAR = SET_NUMBER | SET_ENUM | BASE_BIT(BASE_BOOL) | BASE_BIT(BASE_CHAR), /* what `as` converts between */
};

const char *base_name(BaseType base);
bool base_from_name(const char *name, BaseType *base);
bool base_in(BaseType base, BaseSet set);
/* The size of a number. */
unsigned base_bits(BaseType base);
/* The range of an integer type. */
uint64_t base_max(BaseType base);
int64_t base_min(BaseType base);
/* The integer types all of whose values `wide` holds, itself included. */
BaseSet base_narrower(BaseType wide);
/* The number types that hold an integer exactly. */
BaseSet base_holding(uint64_t magnitude, bool negative);
/* The narrowest integer type of that family that holds a magnitude, or else its widest. */
BaseType base_smallest(uint64_t magnitude, bool is_signed);
/* u64, i64 or f64: the widest type of a number's family. */
BaseType base_widest(BaseType base);

/* The sets that signatures and printed types call by name: num, int, unsigned, signed, float, ordered and sized. */
bool base_set_from_name(const char *name, BaseSet *set);
/* Returns NULL for a set with no name. */
const char *base_set_name(BaseSet set);

#endif
