/* value.h: values, as the interpreter builds them and the views read them.
 *
 * A Value is two words and does not know its type, so it always travels with one:
 *
 *   integer, enum   `as.integer`, sign-extended          bool, char   `as.integer`
 *   f32, f64        `as.real`                            str          `as.data` and `len`
 *   tuple, record   `as.parts`                           option       `len` is 1 with `as.parts[0]`, or else 0
 *   union           `len` is the variant's index, and `as.parts[0]` its payload, if it has one
 *   sequence        `len` items, read with value_item    lazy         `as.lazy`
 *   code_table      `as.table`
 *
 * A sequence of numbers, enums, bools or chars is a plain C array at `as.data`, so `[u8]` points into the input. Most
 * others are arrays of Values at `as.parts`. Values share their parts freely. */
#ifndef FORMIC_EVAL_VALUE_H
#define FORMIC_EVAL_VALUE_H

#include "elab/tree/type.h"
#include "src/runtime/walk.h"

typedef struct Value Value;
typedef struct Lazy Lazy;

struct Value {
    union {
        uint64_t integer;
        double real;
        const uint8_t *data;
        const Value *parts;
        Lazy *lazy;
        const formic_code_table *table;
    } as;
    uint64_t len;
};

struct Lazy {
    bool done;
    Value value; /* once it is done */
};

/* Reads the value, if this is the first time. A failure is left in the context of the decode that made it. */
bool lazy_force(Lazy *lazy);

/* How a sequence stores its items. */
typedef enum { PACK_VALUE, PACK_U8, PACK_U16, PACK_U32, PACK_64, PACK_I8, PACK_I16, PACK_I32, PACK_F32 } Packing;

Packing packing_of(const Type *item);

static FORMIC_INLINE size_t packing_size(Packing packing) {
    static const uint8_t sizes[] = {sizeof(Value), 1, 2, 4, 8, 1, 2, 4, 4};
    return sizes[packing];
}

static FORMIC_INLINE Value value_integer(uint64_t integer) {
    return (Value){.as.integer = integer};
}

static FORMIC_INLINE Value value_real(double real) {
    return (Value){.as.real = real};
}

static FORMIC_INLINE Value value_sequence(const void *items, uint64_t len) {
    return (Value){.as.data = items, .len = len};
}

/* Of a `[u8]` or a `str`. */
static FORMIC_INLINE formic_bytes value_bytes(Value value) {
    return (formic_bytes){value.as.data, (size_t)value.len};
}

static FORMIC_INLINE formic_str value_str(Value value) {
    return (formic_str){(const char *)value.as.data, (size_t)value.len};
}

static FORMIC_INLINE Value packing_load(Packing packing, const void *items, uint64_t index) {
    switch (packing) {
    case PACK_VALUE: break;
    case PACK_U8: return value_integer(((const uint8_t *)items)[index]);
    case PACK_U16: return value_integer(((const uint16_t *)items)[index]);
    case PACK_U32: return value_integer(((const uint32_t *)items)[index]);
    case PACK_64: return value_integer(((const uint64_t *)items)[index]);
    case PACK_I8: return value_integer((uint64_t)((const int8_t *)items)[index]);
    case PACK_I16: return value_integer((uint64_t)((const int16_t *)items)[index]);
    case PACK_I32: return value_integer((uint64_t)((const int32_t *)items)[index]);
    case PACK_F32: return value_real(((const float *)items)[index]);
    }
    return ((const Value *)items)[index];
}

static FORMIC_INLINE void packing_store(Packing packing, void *items, uint64_t index, Value item) {
    switch (packing) {
    case PACK_VALUE: ((Value *)items)[index] = item; break;
    case PACK_U8:
    case PACK_I8: ((uint8_t *)items)[index] = (uint8_t)item.as.integer; break;
    case PACK_U16:
    case PACK_I16: ((uint16_t *)items)[index] = (uint16_t)item.as.integer; break;
    case PACK_U32:
    case PACK_I32: ((uint32_t *)items)[index] = (uint32_t)item.as.integer; break;
    case PACK_64: ((uint64_t *)items)[index] = item.as.integer; break;
    case PACK_F32: ((float *)items)[index] = (float)item.as.real; break;
    }
}

/* The item at `index`, which must be below `sequence.len`, of a sequence of the type `type`. */
Value value_item(const Type *type, Value sequence, uint64_t index);

typedef enum { SAMENESS_DIFFERENT, SAMENESS_EQUAL, SAMENESS_FAILED } Sameness;

/* Compares two values part by part. That takes work and forces lazy values, so it can fail. */
Sameness value_compare(formic_ctx *ctx, const Type *type, Value a, Value b);

#endif
