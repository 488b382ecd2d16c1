/* search.h: lets SEARCH and SEARCH_BACK pass over the places where their body is sure to fail. */
#ifndef FORMIC_RUNTIME_SEARCH_H
#define FORMIC_RUNTIME_SEARCH_H

#include "src/runtime/read.h"

/* Goes from `at` toward `last`, which may lie either way, to the first place where all of `opening` stands before
 * `end`; or else to `last`. Each place that it passes is a step of work. Returns NULL at the limit. */
FORMIC_API const uint8_t *formic_skip_to(formic_ctx *ctx, const uint8_t *at, const uint8_t *last, const uint8_t *end,
                                         formic_bytes opening);

/* For SEARCH_BACK: where the last `size` bytes start. */
static FORMIC_INLINE const uint8_t *formic_window(const uint8_t *at, const uint8_t *end, uint64_t size) {
    return size < formic_left(at, end) ? end - size : at;
}

#endif
