/* prefix.h: reading prefix codes, in bit mode. A function that returns false or NULL has recorded the failure. */
#ifndef FORMIC_RUNTIME_PREFIX_H
#define FORMIC_RUNTIME_PREFIX_H

#include "src/runtime/bits.h"
#include "src/runtime/code_table.h"
#include "src/runtime/output.h"

/* HUFFMAN, of `count` lengths that are each `width` bytes wide: uint8_t or uint16_t. */
FORMIC_API const formic_code_table *formic_huffman(formic_ctx *ctx, const void *lengths, size_t count, size_t width);
/* HUFFMAN_WITH. */
FORMIC_API const formic_code_table *formic_huffman_with(formic_ctx *ctx, const void *lengths, size_t count,
                                                        size_t width, const uint16_t *bases, size_t base_count,
                                                        formic_bytes extras);
/* Looks up any code in a buffer of `count` bits. Returns its entry, or FORMIC_NO_CODE after a failure. */
FORMIC_API uint32_t formic_symbol_slowly(formic_ctx *ctx, const formic_code_table *table, uint64_t buffer, size_t count,
                                         const uint8_t *end, bool msb);

static FORMIC_INLINE uint32_t formic_reverse_16(uint32_t word) {
    word = (word & 0x5555) << 1 | (word >> 1 & 0x5555);
    word = (word & 0x3333) << 2 | (word >> 2 & 0x3333);
    word = (word & 0x0f0f) << 4 | (word >> 4 & 0x0f0f);
    return (word & 0x00ff) << 8 | word >> 8;
}

/* With `refills`, it also tops the buffer up. It looks the code up first, so that neither waits for the other. */
static FORMIC_INLINE bool formic_symbol(formic_ctx *ctx, formic_bits *bits, const formic_code_table *table, bool msb,
                                        bool refills, uint16_t *out) {
    uint64_t next = msb ? formic_reverse_16((uint32_t)(bits->buffer >> 48)) : bits->buffer;
    uint32_t entry = formic_code_words(table)[FORMIC_CODE_QUICK + (next & ((1u << FORMIC_QUICK_BITS) - 1))];
    if (FORMIC_UNLIKELY((entry & 0xff) > bits->count)) {
        formic_refill(bits, msb);
        entry = formic_symbol_slowly(ctx, table, bits->buffer, bits->count, bits->end, msb);
        if (entry == FORMIC_NO_CODE)
            return false;
    } else if (refills && FORMIC_LIKELY(formic_left(bits->at, bits->end) >= 8)) {
        formic_refill(bits, msb);
    }
    uint64_t before = bits->buffer, after = msb ? before << (entry & 63) : before >> (entry & 63);
    unsigned length = entry >> 8 & 63;
    uint64_t extra =
        msb ? before << length >> 1 >> (63 - (entry & 63) + length) : (before ^ after << (entry & 63)) >> length;
    bits->buffer = after;
    bits->count -= entry & 0xff;
    *out = (uint16_t)((entry >> 16) + extra);
    return true;
}

/* A *run* is all that the next FORMIC_RUN_BITS bits hold, the first one lowest: up to four bytes, and then perhaps a
 * value that is no byte. It is two words: `value << 16 | byte count << 8 | bits`, or FORMIC_NO_CODE; and the bytes. */
enum { FORMIC_LONGEST_RUN = 4 };

static FORMIC_INLINE bool formic_emit_symbols(formic_ctx *ctx, formic_bits *bits, formic_output *output,
                                              const formic_code_table *table, bool msb, uint16_t *out) {
    const uint32_t *words = formic_code_words(table);
    size_t runs = FORMIC_HOSTED && !msb ? words[FORMIC_CODE_RUNS] : 0;
    do {
        size_t run = runs + 2 * (bits->buffer & ((1u << FORMIC_RUN_BITS) - 1));
        if (FORMIC_LIKELY(runs && (words[run] & 0xff) <= bits->count && formic_left(bits->at, bits->end) >= 8 &&
                          output->capacity - output->len >= FORMIC_LONGEST_RUN)) {
            uint32_t head = words[run];
            formic_refill(bits, false);
            bits->buffer >>= head & 63;
            bits->count -= head & 0xff;
            memcpy(output->data + output->len, words + run + 1, FORMIC_LONGEST_RUN);
            output->len += head >> 8 & 0xff;
            *out = (uint16_t)(head >> 16);
        } else if (!formic_symbol(ctx, bits, table, msb, true, out) ||
                   (*out < 256 && !formic_emit(ctx, output, (uint8_t)*out))) {
            return false;
        }
        if (*out >= 256)
            return true;
    } while (formic_spend(ctx, 1));
    return false;
}

#endif
