/* drafts.h: what the tests of unfinished specs share. They run from the root of the source tree. */
#ifndef FORMIC_TESTS_DRAFTS_H
#define FORMIC_TESTS_DRAFTS_H

#include <glob.h>
#include <stdlib.h>

#include "src/driver/verdict.h"

typedef VEC(const Source *) Sources;

static inline Sources sources_matching(Arena *arena, const char *pattern) {
    Sources sources = {0};
    glob_t found;
    if (glob(pattern, 0, NULL, &found) != 0)
        return sources;
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const Source *source = source_read(arena, found.gl_pathv[i]);
        VEC_PUSH(arena, &sources, source);
    }
    globfree(&found);
    return sources;
}

/* The verdict on a text that will go on. `*why` is its first error, or else empty. */
static inline Verdict verdict_of(Arena *arena, const char *path, const char *text, size_t size, const char **why) {
    Arena scratch = {0};
    Session session;
    Verdict verdict = verdict_as_draft(&session, &(Request){0}, source_new(&scratch, path, text, size));
    const Diag *first = session.diags.list.len ? session.diags.list.items[0] : NULL;
    *why = first ? arena_printf(arena, "%s: %s", span_place(&scratch, first->span), first->message) : "";
    session_close(&session);
    arena_free(&scratch);
    return verdict;
}

/* The last few characters before an offset. */
static inline const char *text_before(Arena *arena, const Source *source, uint32_t offset) {
    return span_excerpt(arena, (Span){source, offset > 40 ? offset - 40 : 0, offset});
}

/* One cut in so many is tried, or in as many as $FORMIC_CUTS says. */
static inline bool is_sampled(const Source *source, uint32_t offset, unsigned long one_in) {
    const char *asked = getenv("FORMIC_CUTS");
    one_in = asked ? strtoul(asked, NULL, 10) : one_in;
    return one_in <= 1 || hash_mix(hash_mix(source->size, offset), 0) % one_in == 0;
}

/* The specs that match, or those that $FORMIC_SPECS does. */
static inline Sources specs_to_try(Arena *arena, const char *pattern) {
    const char *asked = getenv("FORMIC_SPECS");
    return sources_matching(arena, asked ? asked : pattern);
}

#endif
