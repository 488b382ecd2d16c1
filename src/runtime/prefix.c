/* prefix.c: builds the tables of prefix codes, and finds the codes that are too long for them. */
#include "src/runtime/prefix.h"

/* What HUFFMAN is given. With no `bases`, each symbol stands for its index. */
typedef struct {
    const void *lengths;
    size_t count, width;
    const uint16_t *bases;
    const uint8_t *extras;
} formic_alphabet;

/* Writes the entry of each symbol, and counts the codes of each length. */
static bool formic_list_entries(formic_ctx *ctx, formic_alphabet alphabet, uint32_t *entries, uint32_t *counts) {
    for (size_t i = 0; i < alphabet.count; i++) {
        uint32_t length =
            alphabet.width == 1 ? ((const uint8_t *)alphabet.lengths)[i] : ((const uint16_t *)alphabet.lengths)[i];
        uint32_t base = alphabet.bases ? alphabet.bases[i] : (uint32_t)i,
                 extra = alphabet.bases ? alphabet.extras[i] : 0;
        if (length > FORMIC_LONGEST_CODE)
            return formic_invalid(ctx, "expected a code length of at most 16, found $a", length, 0);
        if (extra > 16 || base + (1u << extra) > 1u << 16)
            return formic_invalid(ctx, "expected values that fit in 16 bits, found a base of $a with $b extra bits",
                                  base, extra);
        entries[i] = base << 16 | length << 8 | (length + extra);
        counts[length]++;
    }
    return true;
}

/* Gives out the codes, shortest first, and lists the entries in that order. */
static bool formic_assign_codes(formic_ctx *ctx, uint32_t *words, const uint32_t *counts) {
    uint32_t *limits = words + FORMIC_CODE_LIMITS, *biases = words + FORMIC_CODE_BIASES;
    uint32_t next[FORMIC_LONGEST_CODE + 1], used = 0;
    limits[0] = biases[0] = 0;
    for (unsigned length = 1; length <= FORMIC_LONGEST_CODE; length++) {
        unsigned padding = FORMIC_LONGEST_CODE - length;
        limits[length] = limits[length - 1] + (counts[length] << padding);
        if (limits[length] > 1u << FORMIC_LONGEST_CODE)
            return formic_invalid(ctx, "the code lengths are over-subscribed: too many codes have at most $a bit$p",
                                  length, 0);
        biases[length] = used - (limits[length - 1] >> padding);
        next[length] = used;
        used += counts[length];
    }
    next[0] = used;
    uint32_t *entries = words + FORMIC_CODE_ENTRIES, *sorted = entries + words[FORMIC_CODE_COUNT];
    for (const uint32_t *entry = entries; entry < sorted; entry++)
        sorted[next[*entry >> 8 & 0xff]++] = *entry;
    return true;
}

/* The table for one more bit is two copies of the last, and the codes of that length. */
static void formic_fill_quick(uint32_t *words, const uint32_t *counts) {
    const uint32_t *sorted = words + FORMIC_CODE_ENTRIES + words[FORMIC_CODE_COUNT];
    uint32_t *quick = words + FORMIC_CODE_QUICK;
    quick[0] = FORMIC_NO_CODE;
    for (unsigned length = 1; length <= FORMIC_QUICK_BITS; length++) {
        size_t half = (size_t)1 << (length - 1);
        memcpy(quick + half, quick, half * sizeof *quick);
        uint32_t code = words[FORMIC_CODE_LIMITS + length - 1];
        for (uint32_t i = 0; i < counts[length]; i++, code += 1u << (FORMIC_LONGEST_CODE - length))
            quick[formic_reverse_16(code)] = *sorted++;
    }
}

#if FORMIC_HOSTED
/* A run, and the bits that spell it. */
typedef struct {
    uint32_t head, bytes, spelling;
} formic_run;

/* Runs in the order of their sizes: those of n bits go from `starts[n]` up to `starts[n + 1]`. */
enum { FORMIC_MOST_RUNS = 384 };

typedef struct {
    formic_run items[FORMIC_MOST_RUNS];
    size_t starts[FORMIC_RUN_BITS + 2];
} formic_runs;

/* Lists the runs of one symbol, with each choice of its extra bits. What does not fit is left to formic_symbol. */
static void formic_list_singles(const uint32_t *words, const uint32_t *counts, formic_runs *singles) {
    const uint32_t *sorted = words + FORMIC_CODE_ENTRIES + words[FORMIC_CODE_COUNT];
    size_t count = 0, shorter = 0;
    for (uint32_t size = 1; size <= FORMIC_RUN_BITS; size++) {
        singles->starts[size] = count;
        shorter += counts[size];
        for (uint32_t rank = 0; rank < shorter; rank++) {
            if ((sorted[rank] & 0xff) != size)
                continue;
            uint32_t length = sorted[rank] >> 8 & 0xff, code = rank - words[FORMIC_CODE_BIASES + length];
            uint32_t spelling = formic_reverse_16(code << (FORMIC_LONGEST_CODE - length));
            for (uint32_t extra = 0; extra < 1u << (size - length) && count < FORMIC_MOST_RUNS; extra++) {
                uint32_t value = (sorted[rank] >> 16) + extra;
                singles->items[count++] = (formic_run){value < 256 ? 1 << 8 | size : value << 16 | size,
                                                       value < 256 ? value : 0, spelling | extra << length};
            }
        }
    }
    singles->starts[FORMIC_RUN_BITS + 1] = count;
}

/* As with `quick`, each size starts as two copies of the last. Its own runs are a symbol after a shorter run that is
 * still open, of which the first is the empty one. */
static void formic_fill_runs(uint32_t *words, const uint32_t *counts) {
    formic_runs singles, open;
    formic_list_singles(words, counts, &singles);
    uint32_t *table = words + words[FORMIC_CODE_RUNS];
    table[0] = FORMIC_NO_CODE;
    table[1] = 0;
    open.items[0] = (formic_run){0, 0, 0};
    open.starts[0] = 0;
    size_t count = 1;
    for (unsigned size = 1; size <= FORMIC_RUN_BITS; size++) {
        memcpy(table + ((size_t)1 << size), table, sizeof *table << size);
        open.starts[size] = count;
        for (size_t i = 0; i < open.starts[size]; i++) {
            formic_run first = open.items[i];
            unsigned used = first.head & 0xff, taken = first.head >> 8;
            for (size_t j = singles.starts[size - used]; j < singles.starts[size - used + 1]; j++) {
                formic_run last = singles.items[j];
                formic_run run = {first.head + last.head, first.bytes | last.bytes << 8 * taken,
                                  first.spelling | last.spelling << used};
                table[(size_t)2 * run.spelling] = run.head;
                table[(size_t)2 * run.spelling + 1] = formic_u32le((const uint8_t *)&run.bytes);
                open.items[count] = run;
                count += run.head >> 8 < FORMIC_LONGEST_RUN && count + 1 < FORMIC_MOST_RUNS;
            }
        }
    }
}
#endif

/* Runs are for an alphabet that has more than bytes, where memory is not short. */
static const formic_code_table *formic_build_table(formic_ctx *ctx, formic_alphabet alphabet) {
    if (alphabet.count > 1u << 16) {
        formic_invalid(ctx, "expected at most 65536 code lengths, found $a", alphabet.count, 0);
        return NULL;
    }
    bool has_runs = FORMIC_HOSTED && alphabet.bases && alphabet.count > 256 && !ctx->memory;
    size_t runs = FORMIC_CODE_ENTRIES + 2 * alphabet.count, size = runs + (has_runs ? 2 << FORMIC_RUN_BITS : 0);
    uint32_t *words = formic_spend_on_bytes(ctx, size * sizeof *words) ? formic_alloc(ctx, size, sizeof *words) : NULL;
    if (!words)
        return NULL;
    words[FORMIC_CODE_COUNT] = (uint32_t)alphabet.count;
    words[FORMIC_CODE_RUNS] = has_runs ? (uint32_t)runs : 0;
    uint32_t counts[FORMIC_LONGEST_CODE + 1] = {0};
    if (!formic_list_entries(ctx, alphabet, words + FORMIC_CODE_ENTRIES, counts) ||
        !formic_assign_codes(ctx, words, counts))
        return NULL;
    formic_fill_quick(words, counts);
#if FORMIC_HOSTED
    if (has_runs)
        formic_fill_runs(words, counts);
#endif
    return (const void *)words;
}

const formic_code_table *formic_huffman(formic_ctx *ctx, const void *lengths, size_t count, size_t width) {
    return formic_build_table(ctx, (formic_alphabet){lengths, count, width, NULL, NULL});
}

const formic_code_table *formic_huffman_with(formic_ctx *ctx, const void *lengths, size_t count, size_t width,
                                             const uint16_t *bases, size_t base_count, formic_bytes extras) {
    if (base_count >= count && extras.len >= count)
        return formic_build_table(ctx, (formic_alphabet){lengths, count, width, bases, extras.data});
    formic_invalid(ctx, "expected a base and a count of extra bits for each of $a symbol$p, found $b", count,
                   base_count < extras.len ? base_count : extras.len);
    return NULL;
}

uint32_t formic_symbol_slowly(formic_ctx *ctx, const formic_code_table *table, uint64_t buffer, size_t count,
                              const uint8_t *end, bool msb) {
    const uint32_t *words = formic_code_words(table), *limits = words + FORMIC_CODE_LIMITS;
    uint32_t code = msb ? (uint32_t)(buffer >> 48) : formic_reverse_16(buffer & 0xffff), entry = FORMIC_NO_CODE;
    unsigned length = code < limits[FORMIC_QUICK_BITS] ? 1 : FORMIC_QUICK_BITS + 1;
    while (length <= FORMIC_LONGEST_CODE && code >= limits[length])
        length++;
    if (length <= FORMIC_LONGEST_CODE) {
        uint32_t rank = words[FORMIC_CODE_BIASES + length] + (code >> (FORMIC_LONGEST_CODE - length));
        entry = words[FORMIC_CODE_ENTRIES + words[FORMIC_CODE_COUNT] + rank];
    }
    if ((entry & 0xff) <= count)
        return entry;
    if (entry == FORMIC_NO_CODE && count > 0)
        formic_invalid(ctx, "expected a prefix code, found bits that start none in the table", 0, 0);
    else
        formic_run_out(ctx, end, &(formic_message){.format = "expected a prefix code, found $e"});
    return FORMIC_NO_CODE;
}
