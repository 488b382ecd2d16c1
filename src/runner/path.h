/* path.h: the runner's work on paths and folders. */
#ifndef FORMIC_RUNNER_PATH_H
#define FORMIC_RUNNER_PATH_H

#include "src/driver/process.h"

/* One name for a file, however its folder was reached. The file itself may be a link, or missing. */
const char *path_absolute(Arena *arena, const char *path);
/* How many bytes of whole folders, with the last slash, two paths start with alike. */
size_t path_shared_folders(const char *a, const char *b);

/* A search for specs. Start one with `arena` and `budget`. */
typedef struct {
    Arena *arena;
    size_t budget;       /* how many more entries of folders it may look at */
    Words specs;         /* in order of name */
    const char *problem; /* with the first folder that could not be read */
} SpecSearch;

/* Adds the specs under a folder. Hidden files, and links to folders, are passed over, so there can be no cycle. */
void path_find_specs(SpecSearch *search, const char *folder);

#endif
