/* bits.c: the slow paths of bit mode, and the tables of prefix codes. */
#include "src/runtime/bits.h"

uint64_t formic_last_bytes(const uint8_t *at, size_t size, bool msb) {
    uint8_t padded[8] = {0};
    memcpy(padded, at, size);
    return msb ? formic_u64be(padded) : formic_u64le(padded);
}

uint64_t formic_count_zeros(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, bool msb) {
    size_t size = 0;
    while (size < formic_left(at, end) && at[size] == 0)
        size++;
    if (!formic_spend_on_bytes(ctx, size))
        return UINT64_MAX;
    if (size < formic_left(at, end))
        return 8 * (uint64_t)size + (msb ? 7 - formic_highest_bit(at[size]) : formic_lowest_bit(at[size]));
    formic_run_out(ctx, end, &(formic_message){.format = "expected a bit that is one, found $e"});
    return UINT64_MAX;
}

/* Copies the lengths as bytes, and counts those of each size. */
static bool formic_count_lengths(formic_ctx *ctx, const void *lengths, size_t count, size_t width, uint8_t *copy,
                                 uint32_t counts[FORMIC_LONGEST_CODE + 1]) {
    for (size_t i = 0; i < count; i++) {
        unsigned length = width == 1 ? ((const uint8_t *)lengths)[i] : ((const uint16_t *)lengths)[i];
        if (length > FORMIC_LONGEST_CODE)
            return formic_invalid(ctx, "expected a code length of at most 16, found $a", length, 0);
        copy[i] = (uint8_t)length;
        counts[length]++;
    }
    return true;
}

/* The table for one more bit is two copies of the last, and the codes of that length. */
static void formic_fill_quick(formic_code_table *table, const uint32_t counts[FORMIC_LONGEST_CODE + 1]) {
    const uint16_t *symbol = table->sorted;
    table->quick[0] = FORMIC_NO_CODE;
    for (unsigned length = 1; length <= FORMIC_QUICK_BITS; length++) {
        size_t half = (size_t)1 << (length - 1);
        memcpy(table->quick + half, table->quick, half * sizeof *table->quick);
        uint32_t code = table->limit[length - 1];
        for (uint32_t i = 0; i < counts[length]; i++, code += 1u << (FORMIC_LONGEST_CODE - length))
            table->quick[formic_reverse_16(code)] = (uint32_t)*symbol++ << 8 | length;
    }
}

const formic_code_table *formic_huffman(formic_ctx *ctx, const void *lengths, size_t count, size_t width) {
    if (count > 1u << 16) {
        formic_invalid(ctx, "expected at most 65536 code lengths, found $a", count, 0);
        return NULL;
    }
    size_t size = sizeof(formic_code_table) + 3 * count;
    formic_code_table *table = formic_spend_on_bytes(ctx, size) ? formic_alloc(ctx, size, 1) : NULL;
    if (!table)
        return NULL;
    uint16_t *sorted = (uint16_t *)(table + 1);
    uint8_t *copy = (uint8_t *)(sorted + count);
    uint32_t counts[FORMIC_LONGEST_CODE + 1] = {0}, next[FORMIC_LONGEST_CODE + 1], used = 0;
    if (!formic_count_lengths(ctx, lengths, count, width, copy, counts))
        return NULL;

    table->limit[0] = table->bias[0] = 0;
    for (unsigned length = 1; length <= FORMIC_LONGEST_CODE; length++) {
        unsigned padding = FORMIC_LONGEST_CODE - length;
        table->limit[length] = table->limit[length - 1] + (counts[length] << padding);
        if (table->limit[length] > 1u << FORMIC_LONGEST_CODE) {
            formic_invalid(ctx, "the code lengths are over-subscribed: too many codes have at most $a bit$p", length,
                           0);
            return NULL;
        }
        table->bias[length] = used - (table->limit[length - 1] >> padding);
        next[length] = used;
        used += counts[length];
    }
    next[0] = used;
    for (size_t i = 0; i < count; i++)
        sorted[next[copy[i]]++] = (uint16_t)i;
    table->sorted = sorted;
    table->lengths = (formic_bytes){copy, count};
    formic_fill_quick(table, counts);
    return table;
}

uint32_t formic_symbol_slowly(formic_ctx *ctx, const formic_code_table *table, uint64_t buffer, unsigned count,
                              const uint8_t *end, bool msb) {
    uint32_t code = msb ? (uint32_t)(buffer >> 48) : formic_reverse_16(buffer & 0xffff);
    unsigned length = code < table->limit[FORMIC_QUICK_BITS] ? 1 : FORMIC_QUICK_BITS + 1;
    while (length <= FORMIC_LONGEST_CODE && code >= table->limit[length])
        length++;
    if (length > FORMIC_LONGEST_CODE && count > 0)
        formic_invalid(ctx, "expected a prefix code, found bits that start none in the table", 0, 0);
    else if (length > count)
        formic_run_out(ctx, end, &(formic_message){.format = "expected a prefix code, found $e"});
    else
        return (uint32_t)table->sorted[table->bias[length] + (code >> (FORMIC_LONGEST_CODE - length))] << 8 | length;
    return FORMIC_NO_CODE;
}
