/* decimal.c: a float of everyday size gets its digits from exact 64-bit arithmetic, one at a time until they single it
 * out. For the others, the C library rounds to more and more digits until they read back the same. */
#include "elab/runtime/decimal.h"

#include <math.h>
#include <stdlib.h>

size_t formic_decimal_unsigned(char *to, uint64_t value) {
    size_t len = 1;
    for (uint64_t power = 10; len < 20 && value >= power; power *= 10)
        len++;
    size_t i = len;
    for (; i >= 2; i -= 2, value /= 100) {
        unsigned pair = (unsigned)(value % 100);
        to[i - 2] = (char)('0' + pair / 10);
        to[i - 1] = (char)('0' + pair % 10);
    }
    if (i)
        to[0] = (char)('0' + value);
    return len;
}

size_t formic_decimal_signed(char *to, int64_t value) {
    size_t sign = value < 0;
    to[0] = '-';
    return sign + formic_decimal_unsigned(to + sign, sign ? 0 - (uint64_t)value : (uint64_t)value);
}

/* digits * 10^exponent */
typedef struct {
    uint64_t digits;
    int exponent;
} formic_scientific;

/* The digits of mantissa / 2^shift, for a shift from 1 to 58. Fractions are in quarters of the last place. */
static formic_scientific digits_exactly(uint64_t mantissa, int shift) {
    const uint64_t one = UINT64_C(4) << shift;
    uint64_t fraction = mantissa << 2 & (one - 1), above = 2, below = mantissa & (mantissa - 1) ? 2 : 1;
    uint64_t ties = mantissa % 2 == 0;
    formic_scientific number = {mantissa >> shift, 0};
    while (fraction > 0) {
        fraction *= 10, above *= 10, below *= 10;
        number.digits = 10 * number.digits + (fraction >> (shift + 2));
        number.exponent--;
        fraction &= one - 1;
        bool down = fraction<below + ties, up = fraction + above + ties> one;
        if (down || up) {
            number.digits += up && (!down || 2 * fraction + number.digits % 2 > one);
            break;
        }
    }
    return number;
}

static bool reads_back(formic_scientific number, double value, bool single) {
    char text[2 * FORMIC_DECIMAL_SIZE];
    size_t len = formic_decimal_unsigned(text, number.digits);
    text[len++] = 'e';
    text[len + formic_decimal_signed(text + len, number.exponent)] = '\0';
    return single ? strtof(text, NULL) == (float)value : strtod(text, NULL) == value;
}

/* Rounds to `count` digits, and says whether they read back. Above a power of two, floats are twice as far apart as
 * below it, so the next number up may do where the nearest does not. */
static bool round_to(double value, int count, bool single, formic_scientific *number) {
    char text[2 * FORMIC_DECIMAL_SIZE];
    snprintf(text, sizeof text, "%.*e", count - 1, value);
    const char *exponent = strrchr(text, 'e');
    *number = (formic_scientific){0, (int)strtol(exponent + 1, NULL, 10) - (count - 1)};
    for (const char *c = text; c < exponent; c++)
        if (*c >= '0' && *c <= '9')
            number->digits = 10 * number->digits + (uint64_t)(*c - '0');
    if (reads_back(*number, value, single))
        return true;
    number->digits++;
    return reads_back(*number, value, single);
}

static formic_scientific digits_by_trial(double value, bool single) {
    formic_scientific number;
    int too_few = 0, enough = single ? 9 : 17;
    while (enough - too_few > 1) {
        int count = (too_few + enough) / 2;
        *(round_to(value, count, single, &number) ? &enough : &too_few) = count;
    }
    round_to(value, enough, single, &number);
    return number;
}

static size_t put_word(char *to, const char *word) {
    size_t len = 0;
    for (; word[len]; len++)
        to[len] = word[len];
    return len;
}

static size_t put_scientific(char *to, formic_scientific number) {
    for (; number.digits % 10 == 0; number.digits /= 10)
        number.exponent++;
    char digits[FORMIC_DECIMAL_SIZE];
    int count = (int)formic_decimal_unsigned(digits, number.digits), point = count + number.exponent;
    bool plain = point > -5 && point <= 16;
    int whole = plain ? point : 1;
    size_t len = 0;
    for (int i = whole > 0 ? 0 : whole - 1; i < count || i < whole; i++) {
        if (i == whole)
            to[len++] = '.';
        to[len++] = (char)(i >= 0 && i < count ? digits[i] : '0');
    }
    if (plain)
        return len;
    to[len++] = 'e';
    return len + formic_decimal_signed(to + len, point - 1);
}

static size_t put_real(char *to, double value, bool single) {
    if (isnan(value) || isinf(value))
        return put_word(to, isnan(value) ? "NaN" : value < 0 ? "-Infinity" : "Infinity");
    if (value == 0)
        return put_word(to, signbit(value) ? "-0.0" : "0");
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    int unused = single ? 29 : 0, shift = 1075 - unused - (int)(bits >> 52 & 0x7ff);
    uint64_t mantissa = ((bits & ((UINT64_C(1) << 52) - 1)) | UINT64_C(1) << 52) >> unused;
    size_t sign = value < 0;
    to[0] = '-';
    return sign + put_scientific(to + sign, shift >= 1 && shift <= 58 ? digits_exactly(mantissa, shift)
                                                                      : digits_by_trial(fabs(value), single));
}

size_t formic_decimal_f32(char *to, float value) {
    return put_real(to, value, true);
}

size_t formic_decimal_f64(char *to, double value) {
    return put_real(to, value, false);
}
