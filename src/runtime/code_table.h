/* code_table.h: the table of a prefix code. prefix.h builds and uses one; the walks over a value only look at it.
 *
 * It is one array of 32-bit words with no pointer in it, so it can be moved, or written out as a constant. An *entry*
 * is `base << 16 | length << 8 | bits`, where `bits` counts the code and the extra bits after it. */
#ifndef FORMIC_RUNTIME_CODE_TABLE_H
#define FORMIC_RUNTIME_CODE_TABLE_H

#include "src/runtime/compiler.h"

enum { FORMIC_LONGEST_CODE = 16, FORMIC_QUICK_BITS = 10, FORMIC_RUN_BITS = 11, FORMIC_NO_CODE = 0xff };

/* Where each part starts, in words. */
enum {
    FORMIC_CODE_COUNT, /* of symbols */
    FORMIC_CODE_RUNS,  /* where the runs start, or 0 if there are none */
    /* By the next bits, the first one lowest: an entry; or FORMIC_NO_CODE, if no code is so short. */
    FORMIC_CODE_QUICK,
    /* By length: the code after its last one, padded to 16 bits; and what turns a code into its rank among all. */
    FORMIC_CODE_LIMITS = FORMIC_CODE_QUICK + (1 << FORMIC_QUICK_BITS),
    FORMIC_CODE_BIASES = FORMIC_CODE_LIMITS + FORMIC_LONGEST_CODE + 1,
    /* The entry of each symbol, and then the same again in the order of their codes. The runs come last. */
    FORMIC_CODE_ENTRIES = FORMIC_CODE_BIASES + FORMIC_LONGEST_CODE + 1,
};

static FORMIC_INLINE const uint32_t *formic_code_words(const formic_code_table *table) {
    return (const void *)table;
}

static FORMIC_INLINE size_t formic_code_count(const formic_code_table *table) {
    return formic_code_words(table)[FORMIC_CODE_COUNT];
}

/* In bytes. */
static FORMIC_INLINE size_t formic_code_table_size(const formic_code_table *table) {
    size_t runs = formic_code_words(table)[FORMIC_CODE_RUNS] ? 2 << FORMIC_RUN_BITS : 0;
    return sizeof(uint32_t) * (FORMIC_CODE_ENTRIES + 2 * formic_code_count(table) + runs);
}

/* A table's JSON is the array of these. */
static FORMIC_INLINE unsigned formic_code_length(const formic_code_table *table, size_t symbol) {
    return formic_code_words(table)[FORMIC_CODE_ENTRIES + symbol] >> 8 & 0xff;
}

/* Two tables are equal if these are. */
static FORMIC_INLINE formic_bytes formic_code_entries(const formic_code_table *table) {
    return (formic_bytes){(const uint8_t *)(formic_code_words(table) + FORMIC_CODE_ENTRIES),
                          sizeof(uint32_t) * formic_code_count(table)};
}

#endif
