/* data_type.h: the types of Kaitai's values. They decide what an operator or a method means. */
#ifndef FORMIC_KSY_DATA_TYPE_H
#define FORMIC_KSY_DATA_TYPE_H

#include "elab/base/text.h"
#include "elab/base/vec.h"
#include "elab/syntax/base_type.h"

typedef enum {
    DATA_ERROR, /* it was reported, and fits anything */
    DATA_INTEGER,
    DATA_FLOAT,
    DATA_BOOL,
    DATA_STR,
    DATA_BYTES,
    DATA_ARRAY,
    DATA_ENUM,
    DATA_OBJECT,
    DATA_IO,
    DATA_CHOICE, /* what a switch gives: one of its `options` */
    DATA_STRUCT, /* any object */
    DATA_ANY,
} DataKind;

typedef struct Class Class;
typedef struct Enum Enum;
typedef struct DataType DataType;
typedef VEC(const DataType *) DataTypes;

struct DataType {
    DataKind kind;
    BaseType base;
    const DataType *item;
    bool has_gaps; /* an item of the array may be null */
    Enum *of_enum;
    Class *class;
    DataTypes options;
};

/* A type of a kind that has no details. */
const DataType *data_plain(DataKind kind);
const DataType *data_number(BaseType base);
const DataType *data_array(Arena *arena, const DataType *item, bool has_gaps);
const DataType *data_enum(Arena *arena, Enum *of_enum);
/* The one type of all these, or else a choice between them. */
const DataType *data_choice(Arena *arena, DataTypes types);

bool data_equal(const DataType *a, const DataType *b);
/* Adds a type to a list that lacks it, and returns whether it did. */
bool data_include(Arena *arena, DataTypes *types, const DataType *type);
bool data_is_number(const DataType *type);
/* Whether it is a choice, `struct` or `any`. */
bool data_is_mixed(const DataType *type);
bool data_is_object(const DataType *type);
/* Whether it may be an object, or an array with objects at any depth. */
bool data_may_hold_object(const DataType *type);
/* The elements of an array or of bytes; else NULL. */
const DataType *data_item(const DataType *type);
/* A choice between numbers is used as a number. Any other type stays as it is. */
const DataType *data_used(const DataType *type);

/* The narrowest type that holds a literal, and that holds two number types. No integer holds both a `u8` and a signed
 * type: they give `s8`. */
BaseType data_base_of(uint64_t magnitude, bool negative);
BaseType data_base_holding(BaseType a, BaseType b);
/* The type that two branches have in common, or NULL. */
const DataType *data_join(Arena *arena, const DataType *a, const DataType *b);
/* Whether a value of one type may be given for another. */
bool data_fits(const DataType *from, const DataType *to);

/* As a spec writes it, such as "u4[]"; and as a message describes it, such as "an integer". */
const char *data_name(Arena *arena, const DataType *type);
const char *data_describe(Arena *arena, const DataType *type);

#endif
