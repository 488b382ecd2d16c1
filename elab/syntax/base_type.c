/* The names, sizes and ranges of the base types, and the sets of them that have names. */
#include "elab/syntax/base_type.h"

#include <string.h>

#include "elab/base/arena.h"

static const char *const NAMES[BASE_COUNT] = {"u8",  "u16", "u32", "u64",  "i8",   "i16", "i32",
                                              "i64", "f32", "f64", "bool", "char", "str", "code_table"};

static const struct {
    const char *name;
    BaseSet set;
} CLASSES[] = {
    {"num", SET_NUMBER},
    {"int", SET_INTEGER},
    {"unsigned", SET_UNSIGNED},
    {"signed", SET_SIGNED | SET_FLOAT},
    {"float", SET_FLOAT},
    {"ordered", SET_NUMBER | BASE_BIT(BASE_CHAR)},
    {"sized", SET_SEQUENCE | BASE_BIT(BASE_STR)},
};

const char *base_name(BaseType base) {
    return NAMES[base];
}

bool base_from_name(const char *name, BaseType *base) {
    for (unsigned i = 0; i < BASE_COUNT; i++)
        if (strcmp(NAMES[i], name) == 0) {
            *base = (BaseType)i;
            return true;
        }
    return false;
}

bool base_in(BaseType base, BaseSet set) {
    return (BASE_BIT(base) & set) != 0;
}

unsigned base_bits(BaseType base) {
    return base == BASE_F32 ? 32 : base == BASE_F64 ? 64 : 8u << (base % 4);
}

uint64_t base_max(BaseType base) {
    return UINT64_MAX >> (64 - base_bits(base) + base_in(base, SET_SIGNED));
}

int64_t base_min(BaseType base) {
    return base_in(base, SET_SIGNED) ? -(int64_t)base_max(base) - 1 : 0;
}

BaseSet base_narrower(BaseType wide) {
    BaseSet set = 0;
    for (BaseType base = BASE_U8; base <= BASE_I64; base++)
        if (base_max(base) <= base_max(wide) && base_min(base) >= base_min(wide))
            set |= BASE_BIT(base);
    return set;
}

BaseSet base_holding(uint64_t magnitude, bool negative) {
    BaseSet set = 0;
    for (BaseType base = BASE_U8; base <= BASE_I64; base++)
        if (magnitude <= (negative ? -(uint64_t)base_min(base) : base_max(base)))
            set |= BASE_BIT(base);
    uint64_t significand = magnitude ? magnitude / (magnitude & -magnitude) : 0;
    if (significand >> 24 == 0)
        set |= BASE_BIT(BASE_F32);
    if (significand >> 53 == 0)
        set |= BASE_BIT(BASE_F64);
    return set;
}

BaseType base_smallest(uint64_t magnitude, bool is_signed) {
    BaseType base = is_signed ? BASE_I8 : BASE_U8;
    while (base != base_widest(base) && base_max(base) < magnitude)
        base++;
    return base;
}

BaseType base_widest(BaseType base) {
    return base_in(base, SET_UNSIGNED) ? BASE_U64 : base_in(base, SET_SIGNED) ? BASE_I64 : BASE_F64;
}

bool base_set_from_name(const char *name, BaseSet *set) {
    for (size_t i = 0; i < COUNT_OF(CLASSES); i++)
        if (strcmp(CLASSES[i].name, name) == 0) {
            *set = CLASSES[i].set;
            return true;
        }
    return false;
}

const char *base_set_name(BaseSet set) {
    for (size_t i = 0; i < COUNT_OF(CLASSES); i++)
        if (CLASSES[i].set == set)
            return CLASSES[i].name;
    return NULL;
}
