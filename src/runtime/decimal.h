/* decimal.h: numbers as text, whatever the locale. Each writes at most FORMIC_DECIMAL_SIZE bytes, with no NUL, and
 * returns how many count. */
#ifndef FORMIC_RUNTIME_DECIMAL_H
#define FORMIC_RUNTIME_DECIMAL_H

#include "src/runtime/compiler.h"

#if FORMIC_HOSTED

enum { FORMIC_DECIMAL_SIZE = 40 };

/* Writes eight characters that were worked out side by side, the lowest first. */
static FORMIC_INLINE void formic_store_u64le(char *to, uint64_t word) {
    if (formic_host_is_little_endian())
        memcpy(to, &word, sizeof word);
    else
        for (size_t i = 0; i < sizeof word; i++)
            ((unsigned char *)to)[i] = (unsigned char)(word >> 8 * i);
}

FORMIC_API size_t formic_decimal_unsigned(char *to, uint64_t value);
FORMIC_API size_t formic_decimal_signed(char *to, int64_t value);
/* The fewest digits that read back the same, such as `1`, `0.25`, `1e-7` or `-0.0`; `NaN`, `Infinity`, `-Infinity`. */
FORMIC_API size_t formic_decimal_f32(char *to, float value);
FORMIC_API size_t formic_decimal_f64(char *to, double value);

#endif
#endif
