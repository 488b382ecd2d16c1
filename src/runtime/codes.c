/* codes.c: starts and ends a decode in a freestanding build, where a failure is a kind, an offset and a trail of sites.
 */
#include "src/runtime/sites.h"

#if !FORMIC_HOSTED

const uint8_t *formic_begin_counting(formic_ctx *ctx, const void *data, size_t size) {
    const uint8_t *start = formic_begin(ctx, data, size);
    ctx->work_left = formic_work_limit(ctx, size);
    formic_conclude(ctx, true);
    return start;
}

bool formic_conclude(formic_ctx *ctx, bool ok) {
    ctx->stream = &ctx->input;
    ctx->is_confined = false;
    ctx->depth_left = formic_depth_limit(ctx);
    ctx->stack_floor = UINTPTR_MAX;
    formic_clear_fault(ctx);
    if (ok)
        ctx->error.kind = FORMIC_OK;
    return ok;
}

bool formic_reject(formic_ctx *ctx, const char *why) {
    return formic_invalid(ctx, why, 0, 0);
}

/* ---- Where ---- */

static FORMIC_INLINE void trail_add(formic_error *error, unsigned len, size_t step) {
    if (len < FORMIC_TRAIL_SIZE)
        error->trail[len] = (uint16_t)step;
    error->trail_len = (uint8_t)(len + (len <= FORMIC_TRAIL_SIZE));
}

void formic_trail_add(formic_error *error, size_t step) {
    trail_add(error, error->trail_len, step);
}

void formic_blame_site(formic_ctx *ctx, const uint8_t *at, unsigned site) {
    formic_fault *fault = &ctx->fault;
    size_t anchor = ctx->stream->anchor;
    if (fault->kind == FORMIC_OK)
        fault->kind = formic_edge(ctx, fault->ran_into) ? FORMIC_INVALID : FORMIC_CUT_SHORT;
    ctx->error.kind = fault->kind;
    if (at && !fault->is_located) {
        fault->is_located = true;
        ctx->error.offset = ctx->origin + (anchor ? anchor - 1 : formic_left(ctx->stream->zero, at));
    }
    trail_add(&ctx->error, (unsigned)fault->is_blamed * ctx->error.trail_len, site);
    fault->is_blamed = true;
}

void formic_blame_run(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, const formic_site_number *run) {
    size_t index = formic_first_missing(at, end, run);
    ctx->fault.ran_into = end;
    formic_blame_site(ctx, at + run[1 + index] / 8, run[0] + (unsigned)index);
}

bool formic_demote(formic_ctx *ctx) {
    size_t len = ctx->warnings.len;
    formic_clear_fault(ctx);
    if (len == ctx->warning_capacity) {
        formic_error *items = formic_grow(ctx, ctx->warnings.items, &ctx->warning_capacity, len + 1, sizeof *items);
        if (!items)
            return false;
        ctx->warnings.items = items;
    }
    ctx->warnings.items[ctx->warnings.len++] = ctx->error;
    return true;
}

/* ---- Words, on demand ---- */

typedef struct {
    char *text;
    size_t size, len;
    bool lacks_its_start, has_path, is_hiding;
} formic_words;

static void words_put(formic_words *words, char c) {
    if (++words->len < words->size)
        words->text[words->len - 1] = c;
}

static void words_add(formic_words *words, const char *text) {
    while (*text)
        words_put(words, *text++);
}

static void words_number(formic_words *words, formic_count number, unsigned base) {
    if (number >= base)
        words_number(words, number / base, base);
    words_put(words, "0123456789abcdef"[number % base]);
}

/* Writes the path of one site, whose indices are in the trail from `next` on. */
static void words_steps(formic_words *words, const formic_error *error, const char *path, size_t next) {
    for (; *path; path++) {
        if (*path == '.')
            words->is_hiding = path[1] == '_' && error->kind == FORMIC_CUT_SHORT;
        size_t index = *path == '#' ? next++ : 0;
        bool is_first = !words->has_path && !words->is_hiding, is_dot = *path == '.';
        path += *path == '\\';
        words->has_path |= is_first;
        words_add(words, !is_first ? "" : words->lacks_its_start ? ", in ..." : ", in ");
        if (words->is_hiding || (is_first && is_dot))
            continue;
        if (!index)
            words_put(words, *path);
        else if (index < FORMIC_TRAIL_SIZE && error->trail[index] < UINT16_MAX)
            words_number(words, error->trail[index], 10);
        else
            words_add(words, "...");
    }
}

/* Writes the path of the trail from `first` on. Callers come later in the trail, and earlier in the path. */
static void words_path(formic_words *words, const formic_error *error, const formic_site *sites, size_t first) {
    if (first >= FORMIC_TRAIL_SIZE && error->trail_len > FORMIC_TRAIL_SIZE) {
        words->lacks_its_start = true;
    } else if (first < error->trail_len) {
        const char *path = sites[error->trail[first]].path;
        size_t next = first + 1;
        for (const char *c = path; *c; c += 1 + (*c == '\\'))
            next += *c == '#';
        words_path(words, error, sites, next);
        words_steps(words, error, path, first + 1);
    }
}

static void words_failure(formic_words *words, const formic_error *error, const formic_site *sites) {
    const formic_site *site = &sites[error->site];
    words_add(words, "at byte ");
    words_number(words, error->offset, 10);
    words_add(words, " (0x");
    words_number(words, error->offset, 16);
    words_add(words, ")");
    words_path(words, error, sites, 0);
    if (error->kind != FORMIC_INVALID) {
        words_add(words, error->kind == FORMIC_LIMIT ? ": a limit was reached" : ": the input ends early");
    } else if (site->text) {
        words_add(words, ": the input does not satisfy `");
        words_add(words, site->text);
        words_add(words, "`");
    } else {
        words_add(words, ": the field runs past the end of its slice");
    }
    if (site->place) {
        words_add(words, " (");
        words_add(words, site->place);
        words_add(words, ")");
    }
}

size_t formic_error_text(const formic_error *error, const formic_site *sites, char *text, size_t size) {
    formic_words words = {.text = text, .size = size};
    if (error->kind == FORMIC_OK)
        words_add(&words, "no error");
    else
        words_failure(&words, error, sites);
    if (size > 0)
        text[words.len < size ? words.len : size - 1] = '\0';
    return words.len;
}

#endif
