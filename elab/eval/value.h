/* value.h: values, as the interpreter builds them and the views read them.
 *
 * A Value is two words and does not know its type, so it always travels with one:
 *
 *   integer, enum   `as.integer`, sign-extended          bool, char   `as.integer`
 *   f32, f64        `as.real`                            str          `as.data` and `len`
 *   tuple, record   `as.parts`                           option       `len` is 1 with `as.parts[0]`, or else 0
 *   union           `len` is the variant's index, and `as.parts[0]` its payload, if it has one
 *   sequence        `len` items, read with value_item    lazy         `as.lazy`
 *   code_table      `as.table`, as the runtime builds it
 *
 * A sequence of numbers, enums, bools or chars is a plain C array at `as.data`, so `[u8]` points into the input. Any
 * other is an array of Values at `as.parts`. Values share their parts freely. */
#ifndef FORMIC_EVAL_VALUE_H
#define FORMIC_EVAL_VALUE_H

#include "elab/tree/type.h"

typedef struct Value Value;
typedef struct Lazy Lazy;

struct Value {
    union {
        uint64_t integer;
        double real;
        const uint8_t *data;
        const Value *parts;
        Lazy *lazy;
        const void *table;
    } as;
    uint64_t len;
};

/* Whoever makes one puts it at the start of a struct that holds what `read` needs. */
struct Lazy {
    /* Sets `value`. If it cannot, it returns false with the failure recorded in the context of the decode. */
    bool (*read)(Lazy *lazy);
    bool done;
    Value value;
};

/* Makes `lazy->value` valid, reading it if this is the first time. */
bool lazy_force(Lazy *lazy);

/* The item at `index`, which must be below `sequence.len`, of a sequence of the type `type`. */
Value value_item(const Type *type, Value sequence, uint64_t index);

#endif
