/* spec_search.h: finding the specs under a folder. */
#ifndef FORMIC_DRIVER_SPEC_SEARCH_H
#define FORMIC_DRIVER_SPEC_SEARCH_H

#include "src/driver/process.h"

/* Start one with `arena` and `budget`. */
typedef struct {
    Arena *arena;
    size_t budget;       /* how many more entries of folders it may look at */
    bool is_shallow;     /* it does not look in inner folders */
    Words specs;         /* in order of name */
    const char *problem; /* with the first folder that could not be read */
} SpecSearch;

/* Adds the specs under a folder. Hidden files, and links to folders, are passed over, so there can be no cycle. */
void spec_search_add(SpecSearch *search, const char *folder);

const char *path_join(Arena *arena, const char *folder, const char *name);

#endif
