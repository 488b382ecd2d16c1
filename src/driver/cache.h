/* cache.h: files that are slow to make, kept in $XDG_CACHE_HOME/formic, or else ~/.cache/formic.
 *
 * An entry is a folder that holds one product and the whole of its key, so a hash is never trusted. It is made under
 * another name and then renamed: several processes may use the cache at once, and none sees half an entry. One that is
 * damaged is made again, and one that has not been used for a month is removed. Only its user may open the cache. */
#ifndef FORMIC_DRIVER_CACHE_H
#define FORMIC_DRIVER_CACHE_H

#include <stdbool.h>

#include "elab/base/text.h"

typedef struct {
    Arena *arena;
    const char *folder;
    const char *problem; /* once a call has failed */
} Cache;

bool cache_open(Cache *cache, Arena *arena);
/* Removes what is old, and with it any file named `entry-...` that a caller keeps in the folder. */
void cache_sweep(const Cache *cache);

typedef struct {
    const char *product; /* the name of its file */
    Text key;            /* all that it depends on */
    /* Writes the product into `folder`, where other files may be left. Returns NULL, or why it failed. */
    const char *(*make)(const void *data, const char *folder);
    const void *data;
    bool exclusive; /* others that want such a product wait, and do not make it too */
} Recipe;

/* Returns the path of the product, which it makes if need be; or NULL. */
const char *cache_get(Cache *cache, const Recipe *recipe);

#endif
