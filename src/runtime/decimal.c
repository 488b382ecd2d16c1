/* decimal.c: integers are spelt eight digits at a time. A float gets its digits by Raffaello Giulietti's Schubfach
 * method, with exact products in place of that method's table of powers. */
#include "src/runtime/decimal.h"

#if FORMIC_HOSTED

#include <math.h>

/* ---- Integers ---- */

enum { FORMIC_EIGHT_DIGITS = 100000000 };

/* The eight digits of a number, one in each byte, the first lowest. Each step halves every lane at once. */
static FORMIC_INLINE uint64_t digit_lanes(uint32_t value) {
    uint64_t fours = value / 10000 | (uint64_t)(value % 10000) << 32;
    uint64_t hundreds = fours * 10486 >> 20 & UINT64_C(0x0000007f0000007f);
    uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    uint64_t tens = twos * 103 >> 10 & UINT64_C(0x000f000f000f000f);
    return tens | (twos - 10 * tens) << 8;
}

static FORMIC_INLINE void put_lanes(char *to, uint64_t lanes) {
    formic_store_u64le(to, lanes | UINT64_C(0x3030303030303030));
}

static FORMIC_INLINE size_t put_leading_digits(char *to, uint32_t value) {
    uint64_t lanes = digit_lanes(value);
    unsigned zeros = formic_lowest_bit(lanes | UINT64_C(1) << 56) / 8;
    put_lanes(to, lanes >> 8 * zeros);
    return 8 - zeros;
}

size_t formic_decimal_unsigned(char *to, uint64_t value) {
    if (value < FORMIC_EIGHT_DIGITS)
        return put_leading_digits(to, (uint32_t)value);
    uint64_t high = value / FORMIC_EIGHT_DIGITS;
    size_t len =
        high < FORMIC_EIGHT_DIGITS ? put_leading_digits(to, (uint32_t)high) : formic_decimal_unsigned(to, high);
    put_lanes(to + len, digit_lanes((uint32_t)(value - high * FORMIC_EIGHT_DIGITS)));
    return len + 8;
}

size_t formic_decimal_signed(char *to, int64_t value) {
    size_t sign = value < 0;
    to[0] = '-';
    return sign + formic_decimal_unsigned(to + sign, sign ? 0 - (uint64_t)value : (uint64_t)value);
}

/* ---- Scaling. Each gives x * 2^twos * 5^fives, rounded down, with its lowest bit set if that lost anything. ---- */

enum { FORMIC_FIVES_A_LIMB = 13, FORMIC_MOST_LIMBS = 30 };

static const uint32_t powers_of_five[FORMIC_FIVES_A_LIMB + 1] = {
    1, 5, 25, 125, 625, 3125, 15625, 78125, 390625, 1953125, 9765625, 48828125, 244140625, 1220703125};

/* A number of any size, lowest limb first. */
typedef struct {
    uint32_t limbs[FORMIC_MOST_LIMBS];
    int count;
} formic_big;

static void big_multiply(formic_big *big, uint32_t factor) {
    uint64_t carry = 0;
    for (int i = 0; i < big->count; i++, carry >>= 32) {
        carry += (uint64_t)big->limbs[i] * factor;
        big->limbs[i] = (uint32_t)carry;
    }
    if (carry)
        big->limbs[big->count++] = (uint32_t)carry;
}

/* Divides by 5^FORMIC_FIVES_A_LIMB, and says whether there was a remainder. */
static bool big_divide(formic_big *big) {
    uint64_t rest = 0;
    for (int i = big->count - 1; i >= 0; i--) {
        rest = rest << 32 | big->limbs[i];
        big->limbs[i] = (uint32_t)(rest / powers_of_five[FORMIC_FIVES_A_LIMB]);
        rest %= powers_of_five[FORMIC_FIVES_A_LIMB];
    }
    big->count -= !big->limbs[big->count - 1];
    return rest != 0;
}

/* What is left of each power, once whole limbs are taken out of it, is never negative and so is multiplied in. */
static uint64_t scale_slowly(uint64_t x, int twos, int fives) {
    int odd_twos = (twos % 32 + 32) % 32, limbs_up = (twos - odd_twos) / 32;
    int odd_fives = (fives % FORMIC_FIVES_A_LIMB + FORMIC_FIVES_A_LIMB) % FORMIC_FIVES_A_LIMB;
    int lowest = limbs_up > 0 ? limbs_up : 0, dropped = lowest - limbs_up;
    formic_big big = {.count = lowest + 2};
    big.limbs[lowest] = (uint32_t)x;
    big.limbs[lowest + 1] = (uint32_t)(x >> 32);
    big_multiply(&big, UINT32_C(1) << odd_twos);
    big_multiply(&big, powers_of_five[odd_fives]);
    bool lost = false;
    for (fives -= odd_fives; fives > 0; fives -= FORMIC_FIVES_A_LIMB)
        big_multiply(&big, powers_of_five[FORMIC_FIVES_A_LIMB]);
    for (; fives < 0; fives += FORMIC_FIVES_A_LIMB)
        lost |= big_divide(&big);
    for (int i = 0; i < dropped; i++)
        lost |= big.limbs[i] != 0;
    return (uint64_t)big.limbs[dropped + 1] << 32 | big.limbs[dropped] | lost;
}

/* Floats of everyday size need a product of one word, or of two. */
static FORMIC_INLINE uint64_t scale(uint64_t x, int twos, int fives) {
    if (twos >= 0 || twos <= -64 || fives < 0 || fives > 2 * FORMIC_FIVES_A_LIMB)
        return scale_slowly(x, twos, fives);
    uint64_t power = (uint64_t)powers_of_five[fives / 2] * powers_of_five[fives - fives / 2], low = x * power, high = 0;
    if (x > UINT32_MAX || power > UINT32_MAX) {
        uint64_t first = (x >> 32) * (uint32_t)power + ((x & UINT32_MAX) * (uint32_t)power >> 32);
        uint64_t second = (x & UINT32_MAX) * (power >> 32) + (uint32_t)first;
        high = (x >> 32) * (power >> 32) + (first >> 32) + (second >> 32);
    }
    return high << (64 + twos) | low >> -twos | (low << (64 + twos) != 0);
}

/* ---- Floats ---- */

/* digits * 10^exponent */
typedef struct {
    uint64_t digits;
    int exponent;
} formic_scientific;

/* The shortest number that rounds to mantissa * 2^exponent, and the nearest of those. `narrow` says that the float
 * below is only half as far as the one above. The scale is chosen so that at least one integer lies between the bounds
 * of rounding, and at most one multiple of ten. All three are in quarters. */
static formic_scientific shortest(uint64_t mantissa, int exponent, bool narrow) {
    const int32_t unit = 1 << 22, log_2 = 1262611, log_four_thirds = 524031, bias = 400;
    int tens = (int)(((int64_t)exponent * log_2 - (narrow ? log_four_thirds : 0) + (int64_t)bias * unit) / unit) - bias;
    uint64_t is_odd = mantissa & 1, middle = scale(4 * mantissa, exponent - tens, -tens);
    uint64_t low = scale(4 * mantissa - 2 + narrow, exponent - tens, -tens) + is_odd;
    uint64_t high = scale(4 * mantissa + 2, exponent - tens, -tens) - is_odd;

    uint64_t digits = middle / 4, fewer = digits / 10;
    bool down = low <= 40 * fewer, up = 40 * fewer + 40 <= high;
    if (down != up)
        return (formic_scientific){fewer + up, tens + 1};
    down = low <= 4 * digits;
    up = 4 * digits + 4 <= high;
    return (formic_scientific){digits + (down != up ? up : middle % 4 + digits % 2 > 2), tens};
}

static size_t put_word(char *to, const char *word) {
    size_t len = 0;
    for (; word[len]; len++)
        to[len] = word[len];
    return len;
}

static size_t put_scientific(char *to, formic_scientific number) {
    enum { MOST_WHOLE_DIGITS = 16, MOST_DIGITS = 17, MOST_LEADING_ZEROS = 4 };
    char digits[MOST_WHOLE_DIGITS + FORMIC_DECIMAL_SIZE] = {0};
    int count = (int)formic_decimal_unsigned(digits, number.digits), point = count + number.exponent;
    memset(digits + count, '0', MOST_WHOLE_DIGITS);
    while (digits[count - 1] == '0')
        count--;
    bool plain = point >= -MOST_LEADING_ZEROS && point <= MOST_WHOLE_DIGITS;
    if (plain && point <= 0) {
        memset(to, '0', 2 + MOST_LEADING_ZEROS);
        to[1] = '.';
        memcpy(to + 2 - point, digits, MOST_DIGITS);
        return (size_t)(2 - point) + (size_t)count;
    }
    int whole = plain ? point : 1;
    memcpy(to, digits, MOST_WHOLE_DIGITS);
    to[whole] = '.';
    memcpy(to + whole + 1, digits + whole, MOST_DIGITS - 1);
    size_t len = (size_t)(count > whole ? count + 1 : whole);
    if (plain)
        return len;
    to[len++] = 'e';
    return len + formic_decimal_signed(to + len, point - 1);
}

/* `bits` are those of the value at its own width, which has `fraction_bits` and then `exponent_bits`. */
static FORMIC_INLINE size_t put_real(char *to, double value, uint64_t bits, int fraction_bits, int exponent_bits) {
    if (isnan(value) || isinf(value))
        return put_word(to, isnan(value) ? "NaN" : value < 0 ? "-Infinity" : "Infinity");
    if (value == 0)
        return put_word(to, signbit(value) ? "-0.0" : "0");
    uint64_t one = UINT64_C(1) << fraction_bits, fraction = bits & (one - 1);
    int biased = (int)(bits >> fraction_bits & ((1U << exponent_bits) - 1));
    int exponent = (biased ? biased : 1) - ((1 << (exponent_bits - 1)) - 1) - fraction_bits;
    size_t sign = value < 0;
    to[0] = '-';
    return sign +
           put_scientific(to + sign, shortest(biased ? one | fraction : fraction, exponent, !fraction && biased > 1));
}

size_t formic_decimal_f32(char *to, float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return put_real(to, value, bits, 23, 8);
}

size_t formic_decimal_f64(char *to, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return put_real(to, value, bits, 52, 11);
}

#endif
