/* number.c: the messages of arithmetic that has no result. */
#include "src/runtime/number.h"

static const char *arithmetic_format(char sign, uint64_t b, unsigned bits, bool is_signed) {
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

void formic_bad_arithmetic(formic_ctx *ctx, char sign, uint64_t a, uint64_t b, unsigned bits, bool is_signed) {
    static const char types[2][4][4] = {{"u8", "u16", "u32", "u64"}, {"i8", "i16", "i32", "i64"}};
    formic_message message = {.format = arithmetic_format(sign, b, bits, is_signed), .a = a, .b = b};
    message.text = types[is_signed][formic_lowest_bit(bits / 8)];
    formic_fail(ctx, FORMIC_INVALID, &message);
}

void formic_misfit(formic_ctx *ctx, uint64_t value, bool is_signed, const char *type) {
    formic_message message = {.a = value, .text = type};
    message.format = is_signed ? "$A does not fit in $t" : "$a does not fit in $t";
    formic_fail(ctx, FORMIC_INVALID, &message);
}

void formic_real_misfit(formic_ctx *ctx, double value, const char *type) {
    formic_message message = {.format = "$f does not fit in $t", .text = type};
    memcpy(&message.a, &value, sizeof value);
    formic_fail(ctx, FORMIC_INVALID, &message);
}

void formic_bad_index(formic_ctx *ctx, uint64_t index, uint64_t len) {
    formic_invalid(ctx, "index $b is out of range for a sequence of $a element$p", len, index);
}

void formic_bad_range(formic_ctx *ctx, uint64_t from, uint64_t to, uint64_t len) {
    if (from > to)
        formic_invalid(ctx, "the range $a..$b runs backward", from, to);
    else
        formic_invalid(ctx, "a range that ends at $b is out of range for a sequence of $a element$p", len, to);
}
