/* verdict_cache.h: remembers which specs were valid, with no warning. Any other is checked anew each time.
 *
 * A spec has one entry, which holds all that its verdict rests on: the program, the options, its text, the text of each
 * import, and each place where an import was sought and not found. An entry counts only if all of that is still so,
 * byte for byte. A cache that cannot be used is passed over in silence. */
#ifndef FORMIC_DRIVER_VERDICT_CACHE_H
#define FORMIC_DRIVER_VERDICT_CACHE_H

#include "elab/base/name.h"
#include "src/driver/cache.h"
#include "src/driver/session.h"

typedef struct {
    Arena *arena;
    Cache folder;
    const char *path; /* of the entry; NULL if there is no cache */
    Text record;
    Map recorded; /* the interned paths in it */
    Names paths;
} VerdictCache;

/* Returns whether the spec is known to be valid. If not, it sets `request->reader`, to see what checking it reads. */
bool verdict_cache_find(VerdictCache *cache, Arena *arena, Request *request, const Source *source);
/* Records that the check found it valid, with no warning. */
void verdict_cache_store(VerdictCache *cache);

#endif
