/* path.h: the runner's work on paths. */
#ifndef FORMIC_RUNNER_PATH_H
#define FORMIC_RUNNER_PATH_H

#include "src/driver/spec_search.h"

/* One name for a file, however its folder was reached. The file itself may be a link, or missing. */
const char *path_absolute(Arena *arena, const char *path);
/* How many bytes of whole folders, with the last slash, two paths start with alike. */
size_t path_shared_folders(const char *a, const char *b);

#endif
