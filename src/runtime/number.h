/* number.h: checked arithmetic, conversions and indices. Each returns false once it has recorded a failure.
 *
 * formic_add_unsigned and its kin work at a width of `bits`, on operands that fit it. formic_add_u8 and the like are
 * the same at one type. Floats follow IEEE 754 at their own width, except that a zero divisor fails. `min(a, b)` is
 * `b < a ? b : a`, `max(a, b)` is `b > a ? b : a`, and `sum` adds from the left at 64 bits. */
#ifndef FORMIC_RUNTIME_NUMBER_H
#define FORMIC_RUNTIME_NUMBER_H

#include "src/runtime/failure.h"

#if FORMIC_HOSTED || !defined(__GNUC__)
#include <math.h>
#elif !defined(INFINITY)
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")
#define isfinite __builtin_isfinite
#define fabs __builtin_fabs
#define fabsf __builtin_fabsf
#endif

static FORMIC_INLINE const char *formic_arithmetic_format(char sign, uint64_t b, unsigned bits, bool is_signed) {
    if ((sign == '<' || sign == '>') && b >= bits)
        return "cannot shift a value of type $t by $b bits";
    if ((sign == '/' || sign == '%') && b == 0)
        return "division by zero";
    switch (sign) {
    case '+': return is_signed ? "overflow: $A + $B does not fit in $t" : "overflow: $a + $b does not fit in $t";
    case '-': return is_signed ? "overflow: $A - $B does not fit in $t" : "overflow: $a - $b is negative";
    case '*': return is_signed ? "overflow: $A * $B does not fit in $t" : "overflow: $a * $b does not fit in $t";
    case '<': return is_signed ? "overflow: $A << $b does not fit in $t" : "overflow: $a << $b does not fit in $t";
    case '/': return "overflow: $A / $B does not fit in $t";
    case 'n': return "overflow: -($A) does not fit in $t";
    default: return "overflow: abs($A) does not fit in $t";
    }
}

/* Record that `a sign b` has no result. The sign is one of `+ - * / % < >`, the last two being shifts, or `n` for the
 * negation and `a` for the magnitude of `a`. */
FORMIC_RECORDER void formic_bad_arithmetic(formic_ctx *ctx, char sign, uint64_t a, uint64_t b, unsigned bits,
                                           bool is_signed) {
    static const char types[2][4][4] = {{"u8", "u16", "u32", "u64"}, {"i8", "i16", "i32", "i64"}};
    formic_message message = {.format = formic_arithmetic_format(sign, b, bits, is_signed), .a = a, .b = b};
    message.text = types[is_signed][formic_lowest_bit(bits / 8)];
    formic_fail(ctx, FORMIC_INVALID, &message);
}

/* Record that a number is not a value of `type`. */
FORMIC_RECORDER void formic_misfit(formic_ctx *ctx, uint64_t value, bool is_signed, const char *type) {
    formic_message message = {.a = value, .text = type};
    message.format = is_signed ? "$A does not fit in $t" : "$a does not fit in $t";
    formic_fail(ctx, FORMIC_INVALID, &message);
}

FORMIC_RECORDER void formic_real_misfit(formic_ctx *ctx, double value, const char *type) {
    formic_message message = {.format = "$f does not fit in $t", .text = type};
    memcpy(&message.a, &value, sizeof value);
    formic_fail(ctx, FORMIC_INVALID, &message);
}

FORMIC_RECORDER void formic_bad_index(formic_ctx *ctx, uint64_t index, uint64_t len) {
    formic_invalid(ctx, "index $b is out of range for a sequence of $a element$p", len, index);
}

FORMIC_RECORDER void formic_bad_range(formic_ctx *ctx, uint64_t from, uint64_t to, uint64_t len) {
    if (from > to)
        formic_invalid(ctx, "the range $a..$b runs backward", from, to);
    else
        formic_invalid(ctx, "a range that ends at $b is out of range for a sequence of $a element$p", len, to);
}

static FORMIC_INLINE uint64_t formic_unsigned_max(unsigned bits) {
    return UINT64_MAX >> (64 - bits);
}

static FORMIC_INLINE int64_t formic_signed_max(unsigned bits) {
    return (int64_t)(UINT64_MAX >> (65 - bits));
}

static FORMIC_INLINE int64_t formic_signed_min(unsigned bits) {
    return -formic_signed_max(bits) - 1;
}

static FORMIC_INLINE uint64_t formic_magnitude(int64_t a) {
    return a < 0 ? 0 - (uint64_t)a : (uint64_t)a;
}

/* `>>` on a negative number is the compiler's to define, and this is not. */
static FORMIC_INLINE int64_t formic_shift_down(int64_t a, uint64_t by) {
    return a < 0 ? ~(~a >> by) : a >> by;
}

static FORMIC_INLINE bool formic_product_exceeds(uint64_t a, uint64_t b, uint64_t max) {
    uint64_t product;
    return formic_product_overflows(a, b, &product) || product > max;
}

#define FORMIC_CHECKED(name, type, b_type, is_signed, sign, fails, result)                                             \
    static FORMIC_INLINE bool name(formic_ctx *ctx, type a, b_type b, unsigned bits, type *out) {                      \
        if (FORMIC_UNLIKELY(fails)) {                                                                                  \
            formic_bad_arithmetic(ctx, sign, (uint64_t)a, (uint64_t)b, bits, is_signed);                               \
            return false;                                                                                              \
        }                                                                                                              \
        *out = (result);                                                                                               \
        return true;                                                                                                   \
    }
#define FORMIC_UNSIGNED(name, ...) FORMIC_CHECKED(formic_##name##_unsigned, uint64_t, uint64_t, false, __VA_ARGS__)
#define FORMIC_SIGNED(name, b_type, ...) FORMIC_CHECKED(formic_##name##_signed, int64_t, b_type, true, __VA_ARGS__)
FORMIC_UNSIGNED(add, '+', b > formic_unsigned_max(bits) - a, a + b)
FORMIC_UNSIGNED(subtract, '-', b > a, a - b)
FORMIC_UNSIGNED(multiply, '*', formic_product_exceeds(a, b, formic_unsigned_max(bits)), (a * b))
FORMIC_UNSIGNED(divide, '/', b == 0, a / b)
FORMIC_UNSIGNED(remainder, '%', b == 0, a % b)
FORMIC_UNSIGNED(shift_left, '<', b >= bits || a > formic_unsigned_max(bits) >> b, a << b)
FORMIC_UNSIGNED(shift_right, '>', b >= bits, a >> b)
FORMIC_SIGNED(add, int64_t, '+', b > 0 ? a > formic_signed_max(bits) - b : a < formic_signed_min(bits) - b, a + b)
FORMIC_SIGNED(subtract, int64_t, '-', b < 0 ? a > formic_signed_max(bits) + b : a < formic_signed_min(bits) + b, a - b)
FORMIC_SIGNED(multiply, int64_t, '*',
              formic_product_exceeds(formic_magnitude(a), formic_magnitude(b),
                                     (uint64_t)formic_signed_max(bits) + ((a < 0) != (b < 0))),
              (a * b))
FORMIC_SIGNED(divide, int64_t, '/', b == 0 || (b == -1 && a == formic_signed_min(bits)), a / b)
FORMIC_SIGNED(remainder, int64_t, '%', b == 0, b == -1 ? 0 : a % b)
FORMIC_SIGNED(shift_left, uint64_t, '<', b >= bits || (a < 0 ? ~a : a) > formic_signed_max(bits) >> b,
              (int64_t)((uint64_t)a << b))
FORMIC_SIGNED(shift_right, uint64_t, '>', b >= bits, formic_shift_down(a, b))
#undef FORMIC_UNSIGNED
#undef FORMIC_SIGNED
#undef FORMIC_CHECKED

#define FORMIC_AT_TYPE(name, suffix, type, b_type, family, wide, bits)                                                 \
    static FORMIC_INLINE bool formic_##name##_##suffix(formic_ctx *ctx, type a, b_type b, type *out) {                 \
        wide result = 0;                                                                                               \
        bool ok = formic_##name##_##family(ctx, a, b, bits, &result);                                                  \
        *out = (type)result;                                                                                           \
        return ok;                                                                                                     \
    }
#define FORMIC_ARITHMETIC(suffix, type, ...)                                                                           \
    FORMIC_AT_TYPE(add, suffix, type, type, __VA_ARGS__)                                                               \
    FORMIC_AT_TYPE(subtract, suffix, type, type, __VA_ARGS__)                                                          \
    FORMIC_AT_TYPE(multiply, suffix, type, type, __VA_ARGS__)                                                          \
    FORMIC_AT_TYPE(divide, suffix, type, type, __VA_ARGS__)                                                            \
    FORMIC_AT_TYPE(remainder, suffix, type, type, __VA_ARGS__)                                                         \
    FORMIC_AT_TYPE(shift_left, suffix, type, uint64_t, __VA_ARGS__)                                                    \
    FORMIC_AT_TYPE(shift_right, suffix, type, uint64_t, __VA_ARGS__)
FORMIC_ARITHMETIC(u8, uint8_t, unsigned, uint64_t, 8)
FORMIC_ARITHMETIC(u16, uint16_t, unsigned, uint64_t, 16)
FORMIC_ARITHMETIC(u32, uint32_t, unsigned, uint64_t, 32)
FORMIC_ARITHMETIC(u64, uint64_t, unsigned, uint64_t, 64)
FORMIC_ARITHMETIC(i8, int8_t, signed, int64_t, 8)
FORMIC_ARITHMETIC(i16, int16_t, signed, int64_t, 16)
FORMIC_ARITHMETIC(i32, int32_t, signed, int64_t, 32)
FORMIC_ARITHMETIC(i64, int64_t, signed, int64_t, 64)
#undef FORMIC_ARITHMETIC
#undef FORMIC_AT_TYPE

#define FORMIC_HOLDS(condition, record) (FORMIC_LIKELY(condition) || ((record), false))

/* Whether a signed number can be negated. The sign is `n` for NEGATE and `a` for ABS. */
static FORMIC_INLINE bool formic_negatable(formic_ctx *ctx, char sign, int64_t a, unsigned bits) {
    return FORMIC_HOLDS(a != formic_signed_min(bits), formic_bad_arithmetic(ctx, sign, (uint64_t)a, 0, bits, true));
}

static FORMIC_INLINE bool formic_real_divisor(formic_ctx *ctx, double divisor) {
    return FORMIC_HOLDS(divisor != 0, formic_invalid(ctx, "division by zero", 0, 0));
}

static FORMIC_INLINE uint64_t formic_wrapping_shl(uint64_t a, uint64_t by) {
    return by < 64 ? a << by : 0;
}

/* ---- Conversions. `type` names a base type: that of an enum's members, for an enum. A bool takes 0 and 1. ---- */

static FORMIC_INLINE bool formic_unsigned_fits(formic_ctx *ctx, uint64_t value, uint64_t max, const char *type) {
    return FORMIC_HOLDS(value <= max, formic_misfit(ctx, value, false, type));
}

static FORMIC_INLINE bool formic_signed_fits(formic_ctx *ctx, int64_t value, int64_t min, uint64_t max,
                                             const char *type) {
    return FORMIC_HOLDS(value >= min && (value < 0 || (uint64_t)value <= max),
                        formic_misfit(ctx, (uint64_t)value, true, type));
}

static FORMIC_INLINE bool formic_char_fits(formic_ctx *ctx, uint64_t value, bool is_signed) {
    return FORMIC_HOLDS(value <= 0x10ffff && (value < 0xd800 || value > 0xdfff),
                        formic_misfit(ctx, value, is_signed, "char"));
}

/* Whether a float, once truncated, lies in the range of an integer type. */
static FORMIC_INLINE bool formic_real_fits(formic_ctx *ctx, double value, int64_t min, uint64_t max, const char *type) {
    uint64_t half_above = max / 2 + 1;
    return FORMIC_HOLDS((value >= (double)min || value > (double)min - 1) && value < 2 * (double)half_above,
                        formic_real_misfit(ctx, value, type));
}

/* Whether an f64 rounds to a finite f32, or was not finite. */
static FORMIC_INLINE bool formic_f32_fits(formic_ctx *ctx, double value) {
    return FORMIC_HOLDS(!isfinite(value) || fabs(value) < 0x1.ffffffp127, formic_real_misfit(ctx, value, "f32"));
}

/* ---- Indices ---- */

static FORMIC_INLINE bool formic_has_index(formic_ctx *ctx, uint64_t index, size_t len) {
    return FORMIC_HOLDS(index < len, formic_bad_index(ctx, index, len));
}

static FORMIC_INLINE bool formic_has_range(formic_ctx *ctx, uint64_t from, uint64_t to, size_t len) {
    return FORMIC_HOLDS(from <= to && to <= len, formic_bad_range(ctx, from, to, len));
}

#endif
