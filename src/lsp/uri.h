/* uri.h: between the URIs that name documents and the paths that name files. */
#ifndef FORMIC_LSP_URI_H
#define FORMIC_LSP_URI_H

#include "elab/base/arena.h"

/* The path of a `file:` URI on this machine, with its escapes read; or NULL for any other. */
const char *uri_to_path(Arena *arena, const char *uri);
const char *uri_of_path(Arena *arena, const char *path);
/* One spelling for a file, however it is reached, and even if it has not been saved yet. */
const char *path_identity(Arena *arena, const char *path);

#endif
