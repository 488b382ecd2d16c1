/* Expands prims.def into the table of rows. */
#include "elab/syntax/prim.h"

#include <stdlib.h>

static const PrimRow ROWS[PRIM_COUNT] = {
#define PRIM(id, function, ...) [PRIM_##id] = {.name = __VA_ARGS__},
#define PATTERN PRIM
#define PART(id, ...) [PRIM_##id] = {.name = __VA_ARGS__},
#include "elab/syntax/prims.def"
};

const PrimRow *prim_row(Prim prim) {
    return &ROWS[prim];
}

const char *prim_id(Prim prim) {
    static const char *const ids[PRIM_COUNT] = {
#define PRIM(id, ...) #id,
#define PATTERN PRIM
#define PART PRIM
#include "elab/syntax/prims.def"
    };
    return ids[prim];
}

const char *effect_name(Effects effect) {
    static const char *const names[] = {"bits", "emit", "endian", "fail", "read", "seek"};
    for (unsigned i = 0; 1u << i < EFFECT_FIRST_EXTERN; i++)
        if (effect == 1u << i)
            return names[i];
    abort();
}
