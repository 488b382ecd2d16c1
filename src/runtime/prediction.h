/* prediction.h: the linear prediction of lossless audio codecs. */
#ifndef FORMIC_RUNTIME_PREDICTION_H
#define FORMIC_RUNTIME_PREDICTION_H

#include "src/runtime/failure.h"

/* Within these bounds no sum can overflow. */
enum { FORMIC_MOST_COEFFICIENTS = 128, FORMIC_PREDICTED_BITS = 40 };

/* Returns `count` new values in the arena, or NULL once it has recorded a failure. */
FORMIC_API const int64_t *formic_linear_prediction(formic_ctx *ctx, const int64_t *residuals, size_t count,
                                                   const int16_t *coefficients, size_t order, uint64_t shift);

#endif
