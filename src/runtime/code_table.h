/* code_table.h: the table of a prefix code. bits.h builds and uses one; the walks over a value only look at it. */
#ifndef FORMIC_RUNTIME_CODE_TABLE_H
#define FORMIC_RUNTIME_CODE_TABLE_H

#include "src/runtime/formic.h"

enum { FORMIC_LONGEST_CODE = 16, FORMIC_QUICK_BITS = 10, FORMIC_NO_CODE = 0xff };

/* Two tables are equal if their lengths are, and a table's JSON is the array of its lengths. */
struct formic_code_table {
    /* By the next bits, the first one lowest: a symbol << 8 | its length; or FORMIC_NO_CODE, if no code is so short. */
    uint32_t quick[1 << FORMIC_QUICK_BITS];
    /* By length: the code after its last one, padded to 16 bits; and what turns a code into an index of `sorted`. */
    uint32_t limit[FORMIC_LONGEST_CODE + 1], bias[FORMIC_LONGEST_CODE + 1];
    const uint16_t *sorted; /* the symbols in use, in the order of their codes */
    formic_bytes lengths;
};

#endif
