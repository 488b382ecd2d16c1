/* search.c: scans for the bytes that a format must open with, forward or backward. */
#include "src/runtime/search.h"

#include "src/runtime/vector.h"

static bool formic_opens_with(const uint8_t *at, const uint8_t *end, formic_bytes opening) {
    return formic_left(at, end) >= opening.len && *at == *opening.data && memcmp(at, opening.data, opening.len) == 0;
}

static const uint8_t *formic_skip_forward(const uint8_t *at, const uint8_t *last, const uint8_t *end,
                                          formic_bytes opening) {
    size_t places = formic_left(at, end) < opening.len ? 0 : formic_left(at, end) - opening.len + 1;
    places = places < formic_left(at, last) ? places : formic_left(at, last);
    for (const uint8_t *stop = at + places; at < stop; at++) {
        if (FORMIC_WORTH_VECTORS(formic_left(at, stop)))
            at += formic_vector_search(at, formic_left(at, stop), opening);
        if (!(at = formic_find_byte(at, *opening.data, formic_left(at, stop))))
            break;
        if (formic_opens_with(at, end, opening))
            return at;
    }
    return last;
}

const uint8_t *formic_skip_to(formic_ctx *ctx, const uint8_t *at, const uint8_t *last, const uint8_t *end,
                              formic_bytes opening) {
    const uint8_t *found = opening.len > 0 && at < last ? formic_skip_forward(at, last, end, opening) : at;
    while (opening.len > 0 && found > last && !formic_opens_with(found, end, opening))
        found--;
    return formic_spend(ctx, found < at ? formic_left(found, at) : formic_left(at, found)) ? found : NULL;
}
