/* sites.h: how a generated decoder says where it failed. Each place that can fail is a site: a row of a table in
 * STEM.c, which names that table FORMIC_SITES.
 *
 * A hosted build looks the row up at once. A freestanding one keeps only its number, and then those of the sites of
 * its callers. There the table is read by STEM_error_text alone, so a linker drops both unless that is called. */
#ifndef FORMIC_RUNTIME_SITES_H
#define FORMIC_RUNTIME_SITES_H

#include "src/runtime/read.h"

typedef struct {
    const char *place; /* or NULL */
    const char *path;  /* from the start of its function, as formic_blame takes it */
    const char *text;  /* what the spec says there; NULL in a hosted build, whose messages quote it themselves */
    uint32_t size;     /* of a read in a run, in bits or bytes */
    bool is_bits;
} formic_site;

#if FORMIC_HOSTED
typedef uint32_t formic_site_number;
#else
typedef uint16_t formic_site_number;
#endif

/* clang-format off */
#define FORMIC_SITE(place, path, text) {place, path, FORMIC_HOSTED ? NULL : text, 0, false}
#define FORMIC_CALLER(path) {NULL, path, NULL, 0, false}
#define FORMIC_BYTES(place, path, size) {place, path, NULL, size, false}
#define FORMIC_BITS(place, path, size) {place, path, NULL, size, true}
/* clang-format on */

/* Reads of fixed sizes that share one bounds check are a run, and have neighbouring sites. A run's table has the first
 * site, then the offset of each read in bits, then 0. This gives the index of the first read that the input lacks. */
static FORMIC_INLINE size_t formic_first_missing(const uint8_t *at, const uint8_t *end, const formic_site_number *run) {
    size_t index = 0;
    while ((size_t)run[2 + index] - 1 < 8 * formic_left(at, end))
        index++;
    return index;
}

/* FORMIC_BLAME(ctx, at, site, indices...)             formic_blame, for a site and the indices in its path
 * FORMIC_BLAME_RUN(ctx, at, end, table)               records and blames the failure of a run
 * FORMIC_WARNINGS_AT(ctx, first, site, indices...)    formic_warnings_within, likewise */
#if FORMIC_HOSTED
FORMIC_API FORMIC_COLD void formic_blame_site(formic_ctx *ctx, const uint8_t *at, const formic_site *sites,
                                              unsigned site, ...);
FORMIC_API FORMIC_COLD void formic_blame_run(formic_ctx *ctx, const uint8_t *at, const uint8_t *end,
                                             const formic_site *sites, const formic_site_number *run);
FORMIC_API FORMIC_COLD void formic_warnings_at_site(formic_ctx *ctx, size_t first, const formic_site *sites,
                                                    unsigned site, ...);

#define FORMIC_BLAME(ctx, at, ...) formic_blame_site(ctx, at, FORMIC_SITES, __VA_ARGS__)
#define FORMIC_BLAME_RUN(ctx, at, end, ...) formic_blame_run(ctx, at, end, FORMIC_SITES, __VA_ARGS__)
#define FORMIC_WARNINGS_AT(ctx, first, ...)                                                                            \
    ((ctx)->warnings.len > (first) ? formic_warnings_at_site(ctx, first, FORMIC_SITES, __VA_ARGS__) : (void)0)
#else
FORMIC_API void formic_blame_site(formic_ctx *ctx, const uint8_t *at, unsigned site);
FORMIC_API void formic_blame_run(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, const formic_site_number *run);
/* Adds a site or an index to a trail. */
FORMIC_API void formic_trail_add(formic_error *error, size_t step);

static FORMIC_INLINE void formic_trail_extend(formic_error *error, const uint64_t *steps, size_t count) {
    for (size_t i = 0; i < count; i++)
        formic_trail_add(error, steps[i] < UINT16_MAX ? (size_t)steps[i] : UINT16_MAX);
}

static FORMIC_INLINE void formic_blame_steps(formic_ctx *ctx, const uint8_t *at, const uint64_t *steps, size_t count) {
    formic_blame_site(ctx, at, (unsigned)steps[0]);
    formic_trail_extend(&ctx->error, steps + 1, count - 1);
}

static FORMIC_INLINE void formic_warnings_at_steps(formic_ctx *ctx, size_t first, const uint64_t *steps, size_t count) {
    for (; first < ctx->warnings.len; first++)
        formic_trail_extend(&ctx->warnings.items[first], steps, count);
}

#define FORMIC_STEPS(...) (const uint64_t[]){__VA_ARGS__}, sizeof((const uint64_t[]){__VA_ARGS__}) / sizeof(uint64_t)
#define FORMIC_BLAME(ctx, at, ...) formic_blame_steps(ctx, at, FORMIC_STEPS(__VA_ARGS__))
#define FORMIC_BLAME_RUN formic_blame_run
#define FORMIC_WARNINGS_AT(ctx, first, ...) formic_warnings_at_steps(ctx, first, FORMIC_STEPS(__VA_ARGS__))
#endif

/* FORMIC_BLAME, as the result of a function that returns where it stopped, or whether it succeeded. */
#define FORMIC_STOP(...) (FORMIC_BLAME(__VA_ARGS__), (const uint8_t *)NULL)
#define FORMIC_FAIL(...) (FORMIC_BLAME(__VA_ARGS__), false)

/* Most checks are one of these. Unless the condition holds, each blames a site, as FORMIC_BLAME would, and returns NULL
 * or false; or, with _OR, goes to a label. The condition of FORMIC_TRY records the failure itself. FORMIC_NEED is the
 * check of a run. */
#define FORMIC_CHECK(way_out, condition, record, ...)                                                                  \
    do {                                                                                                               \
        if (!(condition)) {                                                                                            \
            record;                                                                                                    \
            FORMIC_BLAME(ctx, __VA_ARGS__);                                                                            \
            way_out;                                                                                                   \
        }                                                                                                              \
    } while (0)
#define FORMIC_EXPECT(...) FORMIC_CHECK(return 0, __VA_ARGS__)
#define FORMIC_EXPECT_OR(label, ...) FORMIC_CHECK(goto label, __VA_ARGS__)
#define FORMIC_TRY(condition, ...) FORMIC_CHECK(return 0, condition, (void)0, __VA_ARGS__)
#define FORMIC_TRY_OR(label, condition, ...) FORMIC_CHECK(goto label, condition, (void)0, __VA_ARGS__)
#define FORMIC_NEED(at, end, size, run)                                                                                \
    do {                                                                                                               \
        if (formic_lacks(at, end, size)) {                                                                             \
            FORMIC_BLAME_RUN(ctx, at, end, run);                                                                       \
            return 0;                                                                                                  \
        }                                                                                                              \
    } while (0)

/* Makes a warning of the failure that `record` records. That can fail only at a limit, which nothing catches. */
#define FORMIC_WARN(ctx, record, ...)                                                                                  \
    FORMIC_TRY((record, FORMIC_BLAME(ctx, __VA_ARGS__), formic_demote(ctx)), __VA_ARGS__)
/* Makes a call, and puts the path of a site before those of the warnings that it gives. */
#define FORMIC_WITHIN(ctx, call, ...)                                                                                  \
    do {                                                                                                               \
        size_t formic_earlier = (ctx)->warnings.len;                                                                   \
        call;                                                                                                          \
        FORMIC_WARNINGS_AT(ctx, formic_earlier, __VA_ARGS__);                                                          \
    } while (0)

/* Writes an error as one line, as snprintf would. */
FORMIC_API size_t formic_error_text(const formic_error *error, const formic_site *sites, char *text, size_t size);

#endif
