/* The evaluators of the operators, of conversions, and of the functions of numbers. */
#include "src/eval/machine.h"
#include "src/runtime/number.h"

static FORMIC_INLINE int64_t signed_of(Value value) {
    return (int64_t)value.as.integer;
}

/* Rounding an f64 result gives the same as working in f32, as it has more than twice the digits. */
static Value rounded(const Op *op, double real) {
    return value_real(op->bits == 32 ? (float)real : real);
}

/* ---- Arithmetic ---- */

#define CHECKED_OPERATIONS(family, type)                                                                               \
    static FORMIC_INLINE bool compute_##family(formic_ctx *ctx, Prim prim, type a, type b, unsigned bits, type *out) { \
        switch (prim) {                                                                                                \
        case PRIM_ADD: return formic_add_##family(ctx, a, b, bits, out);                                               \
        case PRIM_SUBTRACT: return formic_subtract_##family(ctx, a, b, bits, out);                                     \
        case PRIM_MULTIPLY: return formic_multiply_##family(ctx, a, b, bits, out);                                     \
        case PRIM_DIVIDE: return formic_divide_##family(ctx, a, b, bits, out);                                         \
        case PRIM_REMAINDER: return formic_remainder_##family(ctx, a, b, bits, out);                                   \
        case PRIM_SHIFT_LEFT: return formic_shift_left_##family(ctx, a, (uint64_t)b, bits, out);                       \
        default: return formic_shift_right_##family(ctx, a, (uint64_t)b, bits, out);                                   \
        }                                                                                                              \
    }
CHECKED_OPERATIONS(unsigned, uint64_t)
CHECKED_OPERATIONS(signed, int64_t)

static Value compute_real(Machine *m, const Op *op, Prim prim, double a, double b) {
    switch (prim) {
    case PRIM_ADD: return rounded(op, a + b);
    case PRIM_SUBTRACT: return rounded(op, a - b);
    case PRIM_MULTIPLY: return rounded(op, a * b);
    default: return formic_real_divisor(m->ctx, b) ? rounded(op, a / b) : blame(m, op);
    }
}

/* Works at the type that `op` yields. */
static FORMIC_INLINE Value compute(Machine *m, const Op *op, Prim prim, Value a, Value b) {
    if (FORMIC_UNLIKELY(op->is_real))
        return compute_real(m, op, prim, a.as.real, b.as.real);
    uint64_t word = 0;
    int64_t number = 0;
    if (!op->is_signed)
        return compute_unsigned(m->ctx, prim, a.as.integer, b.as.integer, op->bits, &word) ? value_integer(word)
                                                                                           : blame(m, op);
    return compute_signed(m->ctx, prim, signed_of(a), signed_of(b), op->bits, &number) ? value_integer((uint64_t)number)
                                                                                       : blame(m, op);
}

Value run_arithmetic(Machine *m, const Op *op) {
    TRY(a, child(m, op, 0));
    TRY(b, child(m, op, 1));
    return compute(m, op, op->prim, a, b);
}

Value run_negate(Machine *m, const Op *op) {
    TRY(a, child(m, op, 0));
    if (op->is_real)
        return value_real(-a.as.real);
    return formic_negatable(m->ctx, 'n', signed_of(a), op->bits) ? value_integer(0 - a.as.integer) : blame(m, op);
}

Value run_abs(Machine *m, const Op *op) {
    TRY(a, child(m, op, 0));
    if (!op->is_signed)
        return op->is_real ? value_real(fabs(a.as.real)) : a;
    return formic_negatable(m->ctx, 'a', signed_of(a), op->bits) ? value_integer(formic_magnitude(signed_of(a)))
                                                                 : blame(m, op);
}

/* ---- Comparisons ---- */

Value compare_in_memory(Machine *m, const Op *op, Value a, Value b) {
    const formic_layout *layout = op->children[0]->layout;
    Scalar room[2];
    bool equal;
    return formic_compare(m->ctx, layout, value_in_memory(layout, a, &room[0]).at,
                          value_in_memory(layout, b, &room[1]).at, &equal)
               ? value_integer(equal)
               : blame(m, op);
}

Value run_equality(Machine *m, const Op *op) {
    TRY(a, child(m, op, 0));
    TRY(b, child(m, op, 1));
    TRY(equal, are_equal(m, op, a, b));
    return value_integer(equal.as.integer == (op->prim == PRIM_EQUAL));
}

static FORMIC_INLINE bool is_less(const Op *operand, Value a, Value b, bool or_equal) {
    if (FORMIC_UNLIKELY(operand->is_real))
        return or_equal ? a.as.real <= b.as.real : a.as.real < b.as.real;
    uint64_t bias = (uint64_t)operand->is_signed << 63, x = a.as.integer ^ bias, y = b.as.integer ^ bias;
    return (x < y) | (or_equal & (x == y));
}

Value run_ordering(Machine *m, const Op *op) {
    TRY(a, child(m, op, 0));
    TRY(b, child(m, op, 1));
    bool or_equal = op->prim == PRIM_AT_MOST || op->prim == PRIM_AT_LEAST;
    bool upward = op->prim == PRIM_LESS || op->prim == PRIM_AT_MOST;
    return value_integer(is_less(op->children[0], upward ? a : b, upward ? b : a, or_equal));
}

Value run_extreme(Machine *m, const Op *op) {
    TRY(a, child(m, op, 0));
    TRY(b, child(m, op, 1));
    return (op->prim == PRIM_MIN ? is_less(op, b, a, false) : is_less(op, a, b, false)) ? b : a;
}

/* ---- Conversions ---- */

static bool convert_to_real(formic_ctx *ctx, const Op *op, Value *value) {
    const Op *from = op->children[0];
    if (from->is_real && op->bits == 32 && !formic_f32_fits(ctx, value->as.real))
        return false;
    if (from->is_real)
        *value = rounded(op, value->as.real);
    else if (op->bits == 32) /* By way of an f64, it would be rounded twice. */
        *value = value_real(from->is_signed ? (float)signed_of(*value) : (float)value->as.integer);
    else
        *value = value_real(from->is_signed ? (double)signed_of(*value) : (double)value->as.integer);
    return true;
}

static bool convert(formic_ctx *ctx, const Op *op, Value *value) {
    const Op *from = op->children[0];
    BaseType base = op->node->type->base;
    if (op->is_real)
        return convert_to_real(ctx, op, value);
    if (base == BASE_CHAR)
        return formic_char_fits(ctx, value->as.integer, from->is_signed);
    int64_t min = base == BASE_BOOL ? 0 : base_min(base);
    uint64_t max = base == BASE_BOOL ? 1 : base_max(base);
    if (!from->is_real)
        return from->is_signed ? formic_signed_fits(ctx, signed_of(*value), min, max, base_name(base))
                               : formic_unsigned_fits(ctx, value->as.integer, max, base_name(base));
    if (!formic_real_fits(ctx, value->as.real, min, max, base_name(base)))
        return false;
    *value = value_integer(value->as.real < 0 ? (uint64_t)(int64_t)value->as.real : (uint64_t)value->as.real);
    return true;
}

static Value widen_union(Machine *m, const Op *op, Value narrow) {
    const formic_part *payload = &op->children[0]->layout->parts[value_tag(narrow)];
    return variant(m, op, op->table[value_tag(narrow)], payload->layout ? value_part(payload, narrow) : UNIT);
}

Value run_convert(Machine *m, const Op *op) {
    const uint8_t *start = start_of(m, op);
    TRY(value, child(m, op, 0));
    if (op->node->type->kind == TYPE_UNION)
        return widen_union(m, op, value);
    Value converted = value;
    return convert(m->ctx, op, &converted) ? converted : blame_at(m, op, start);
}
