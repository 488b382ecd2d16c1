/* Makes, compares, joins and names the types of Kaitai's values. */
#include <stdlib.h>

#include "elab/ksy/spec.h"

const DataType *data_plain(DataKind kind) {
#define PLAIN(of) [of] = {.kind = of }
    static const DataType types[] = {PLAIN(DATA_ERROR), PLAIN(DATA_BOOL),   PLAIN(DATA_STR), PLAIN(DATA_BYTES),
                                     PLAIN(DATA_IO),    PLAIN(DATA_STRUCT), PLAIN(DATA_ANY)};
    return &types[kind];
}

const DataType *data_number(BaseType base) {
#define NUMBER(of) [of] = {.kind = of < BASE_F32 ? DATA_INTEGER : DATA_FLOAT, .base = of }
    static const DataType types[] = {NUMBER(BASE_U8),  NUMBER(BASE_U16), NUMBER(BASE_U32), NUMBER(BASE_U64),
                                     NUMBER(BASE_I8),  NUMBER(BASE_I16), NUMBER(BASE_I32), NUMBER(BASE_I64),
                                     NUMBER(BASE_F32), NUMBER(BASE_F64)};
    return &types[base];
}

static const DataType *copy_of(Arena *arena, DataType type) {
    DataType *copy = NEW(arena, DataType);
    *copy = type;
    return copy;
}

const DataType *data_array(Arena *arena, const DataType *item, bool has_gaps) {
    return item->kind == DATA_ERROR ? item : copy_of(arena, (DataType){DATA_ARRAY, .item = item, .has_gaps = has_gaps});
}

const DataType *data_enum(Arena *arena, Enum *of_enum) {
    return of_enum ? copy_of(arena, (DataType){DATA_ENUM, .of_enum = of_enum}) : data_plain(DATA_ERROR);
}

static bool includes(DataTypes types, const DataType *type) {
    VEC_EACH (i, types)
        if (data_equal(types.items[i], type))
            return true;
    return false;
}

bool data_include(Arena *arena, DataTypes *types, const DataType *type) {
    if (includes(*types, type))
        return false;
    VEC_PUSH(arena, types, type);
    return true;
}

bool data_equal(const DataType *a, const DataType *b) {
    if (a == b)
        return true;
    if (a->kind != b->kind || a->base != b->base || a->of_enum != b->of_enum || a->class != b->class ||
        a->has_gaps != b->has_gaps || a->options.len != b->options.len)
        return false;
    VEC_EACH (i, a->options)
        if (!includes(b->options, a->options.items[i]))
            return false;
    return !a->item || data_equal(a->item, b->item);
}

const DataType *data_choice(Arena *arena, DataTypes types) {
    DataType choice = {.kind = DATA_CHOICE};
    VEC_EACH (i, types) {
        if (types.items[i]->kind == DATA_ERROR)
            return types.items[i];
        data_include(arena, &choice.options, types.items[i]);
    }
    if (choice.options.len < 2)
        return types.len ? types.items[0] : data_plain(DATA_BYTES);
    const DataType *whole = copy_of(arena, choice), *number = data_used(whole);
    bool is_exact = data_is_number(number) && (number->kind == DATA_FLOAT || number->base == BASE_U64 ||
                                               !includes(choice.options, data_number(BASE_U64)));
    return is_exact ? number : whole;
}

bool data_is_number(const DataType *type) {
    return type->kind == DATA_INTEGER || type->kind == DATA_FLOAT;
}

bool data_is_mixed(const DataType *type) {
    return type->kind == DATA_CHOICE || type->kind == DATA_STRUCT || type->kind == DATA_ANY;
}

bool data_is_object(const DataType *type) {
    VEC_EACH (i, type->options)
        if (type->options.items[i]->kind != DATA_OBJECT)
            return false;
    return type->kind == DATA_OBJECT || type->kind == DATA_STRUCT || type->kind == DATA_CHOICE;
}

bool data_may_hold_object(const DataType *type) {
    return type->item ? data_may_hold_object(type->item) : type->kind == DATA_OBJECT || data_is_mixed(type);
}

const DataType *data_item(const DataType *type) {
    return type->kind == DATA_BYTES ? data_number(BASE_U8) : type->item;
}

const DataType *data_used(const DataType *type) {
    const DataType *number = NULL;
    VEC_EACH (i, type->options) {
        const DataType *option = type->options.items[i];
        if (!data_is_number(option))
            return type;
        number = number ? data_number(data_base_holding(number->base, option->base)) : option;
    }
    return number ? number : type;
}

BaseType data_base_of(uint64_t magnitude, bool negative) {
    BaseType base = BASE_U8;
    while (base < BASE_I64 && !base_in(base, base_holding(magnitude, negative)))
        base++;
    return base;
}

BaseType data_base_holding(BaseType a, BaseType b) {
    if (base_in(a, SET_FLOAT) || base_in(b, SET_FLOAT))
        return a == b ? a : BASE_F64;
    BaseType base = BASE_U8;
    while (base < BASE_I64 && !(base_in(a, base_narrower(base)) && base_in(b, base_narrower(base))))
        base++;
    return base;
}

const DataType *data_join(Arena *arena, const DataType *a, const DataType *b) {
    if (a->kind == DATA_ERROR || b->kind == DATA_ERROR)
        return data_plain(DATA_ERROR);
    if (data_equal(a, b))
        return a;
    if (data_is_number(data_used(a)) && data_is_number(data_used(b)))
        return data_number(data_base_holding(data_used(a)->base, data_used(b)->base));
    if (data_is_object(a) && data_is_object(b))
        return data_plain(DATA_STRUCT);
    if (data_is_mixed(a) || data_is_mixed(b))
        return data_plain(DATA_ANY);
    const DataType *item = data_item(a) && data_item(b) ? data_join(arena, data_item(a), data_item(b)) : NULL;
    return item ? data_array(arena, item, a->has_gaps || b->has_gaps) : NULL;
}

bool data_fits(const DataType *from, const DataType *to) {
    if (from->kind == DATA_ERROR || to->kind == DATA_ERROR || from->kind == DATA_ANY || to->kind == DATA_ANY ||
        data_equal(from, to))
        return true;
    if (from->kind == DATA_STRUCT)
        return data_is_object(to);
    VEC_EACH (i, from->options)
        if (data_fits(from->options.items[i], to))
            return true;
    if (data_is_number(from) && data_is_number(to))
        return from->kind == DATA_INTEGER || to->kind == DATA_FLOAT;
    if (data_item(from) && data_item(to))
        return data_fits(data_item(from), data_item(to));
    return includes(to->options, from) || (from->kind == DATA_OBJECT && to->kind == DATA_STRUCT);
}

const char *data_name(Arena *arena, const DataType *type) {
    switch (type->kind) {
    case DATA_INTEGER:
    case DATA_FLOAT: {
        int family = type->kind == DATA_FLOAT ? 'f' : base_in(type->base, SET_SIGNED) ? 's' : 'u';
        return arena_printf(arena, "%c%u", family, base_bits(type->base) / 8);
    }
    case DATA_BOOL: return "bool";
    case DATA_STR: return "str";
    case DATA_BYTES: return "bytes";
    case DATA_ARRAY: return arena_printf(arena, "%s[]", data_name(arena, type->item));
    case DATA_ENUM: return type->of_enum->name;
    case DATA_OBJECT: return type->class->name;
    case DATA_IO: return "io";
    case DATA_ERROR:
    case DATA_CHOICE:
    case DATA_STRUCT:
    case DATA_ANY: return data_is_object(type) ? "struct" : "any";
    }
    abort();
}

const char *data_describe(Arena *arena, const DataType *type) {
    switch (type->kind) {
    case DATA_INTEGER: return "an integer";
    case DATA_FLOAT: return "a float";
    case DATA_BOOL: return "a boolean";
    case DATA_STR: return "a string";
    case DATA_BYTES: return "a byte array";
    case DATA_ARRAY: return arena_printf(arena, "an array of `%s`", data_name(arena, type->item));
    case DATA_ENUM: return arena_printf(arena, "a value of the enum `%s`", type->of_enum->name);
    case DATA_OBJECT: return arena_printf(arena, "an object of type `%s`", type->class->name);
    case DATA_IO: return "a stream";
    case DATA_ERROR:
    case DATA_CHOICE:
    case DATA_STRUCT:
    case DATA_ANY: return data_is_object(type) ? "an object of no one type" : "a value of no one type";
    }
    abort();
}
