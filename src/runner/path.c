/* Resolves and compares paths. */
#include "src/runner/path.h"

#include <limits.h>
#include <stdlib.h>

#include "elab/base/source.h"

const char *path_absolute(Arena *arena, const char *path) {
    const char *name = path_file_name(path);
    char real[PATH_MAX];
    return realpath(arena_printf(arena, "%.*s.", (int)(name - path), path), real) ? path_join(arena, real, name) : path;
}

size_t path_shared_folders(const char *a, const char *b) {
    size_t shared = 0;
    for (size_t i = 0; a[i] && a[i] == b[i]; i++)
        shared = a[i] == '/' ? i + 1 : shared;
    return shared;
}
