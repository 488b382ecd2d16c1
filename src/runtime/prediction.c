/* prediction.c: the usual orders have loops of their own, in which the coefficients stay in registers. */
#include "src/runtime/prediction.h"

#include "src/runtime/memory.h"
#include "src/runtime/number.h"

typedef struct {
    const int64_t *residuals;
    int64_t *values;
    const int16_t *coefficients;
    size_t order;
    unsigned shift;
} formic_predictor;

enum { FORMIC_LONGEST_UNROLLED = 12 };

static FORMIC_INLINE bool formic_is_predictable(uint64_t value) {
    return (value + (UINT64_C(1) << (FORMIC_PREDICTED_BITS - 1))) >> FORMIC_PREDICTED_BITS == 0;
}

/* These two return the index at which they stop: `to`, or that of a value that is too large. */
static size_t formic_predict_plainly(formic_predictor p, size_t from, size_t to) {
    for (size_t i = from; i < to; i++) {
        int64_t sum = 0;
        for (size_t j = 0; j < p.order && i >= p.order; j++)
            sum += p.coefficients[j] * p.values[i - 1 - j];
        uint64_t value = (uint64_t)p.residuals[i] + (uint64_t)formic_shift_down(sum, p.shift);
        if (!formic_is_predictable(value))
            return i;
        p.values[i] = (int64_t)value;
    }
    return to;
}

/* `width` is a constant, from the order up to `from`. The latest value is added last, as the next must wait for it. */
static FORMIC_INLINE size_t formic_predict_unrolled(formic_predictor p, size_t from, size_t to, size_t width) {
    int64_t weights[FORMIC_LONGEST_UNROLLED], latest = p.values[from - 1];
    for (size_t j = 0; j < width; j++)
        weights[j] = j < p.order ? p.coefficients[j] : 0;
    for (size_t i = from; i < to; i++) {
        int64_t sum = 0;
#if FORMIC_GNU
#pragma GCC unroll 12
#endif
        for (size_t j = width - 1; j > 0; j--)
            sum += weights[j] * p.values[i - 1 - j];
        uint64_t value = (uint64_t)p.residuals[i] + (uint64_t)formic_shift_down(sum + weights[0] * latest, p.shift);
        if (FORMIC_UNLIKELY(!formic_is_predictable(value)))
            return i;
        p.values[i] = latest = (int64_t)value;
    }
    return to;
}

static size_t formic_predict(formic_predictor p, size_t count) {
    size_t from = FORMIC_LONGEST_UNROLLED;
    if (count <= from || p.order > FORMIC_LONGEST_UNROLLED)
        return formic_predict_plainly(p, 0, count);
    size_t done = formic_predict_plainly(p, 0, from);
    if (done < from)
        return done;
    return p.order <= 4   ? formic_predict_unrolled(p, from, count, 4)
           : p.order <= 8 ? formic_predict_unrolled(p, from, count, 8)
                          : formic_predict_unrolled(p, from, count, FORMIC_LONGEST_UNROLLED);
}

const int64_t *formic_linear_prediction(formic_ctx *ctx, const int64_t *residuals, size_t count,
                                        const int16_t *coefficients, size_t order, uint64_t shift) {
    if (order > FORMIC_MOST_COEFFICIENTS || shift > 63) {
        formic_invalid(ctx, "expected at most 128 coefficients and a shift below 64, found $a and $b", order, shift);
        return NULL;
    }
    int64_t *values = formic_spend(ctx, (uint64_t)count * (1 + order / 8)) ? formic_alloc(ctx, count, 8) : NULL;
    if (!values)
        return NULL;
    size_t done = formic_predict((formic_predictor){residuals, values, coefficients, order, (unsigned)shift}, count);
    if (done == count)
        return values;
    formic_invalid(ctx, "expected predicted values of at most 40 bits, found a larger one at index $a", done, 0);
    return NULL;
}
