/* Resolves paths, and walks folders. */
#include "src/runner/path.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "elab/syntax/load.h"

static const char *joined(Arena *arena, const char *folder, const char *name) {
    return arena_printf(arena, "%s%s%s", folder, string_ends_with(folder, "/") ? "" : "/", name);
}

const char *path_absolute(Arena *arena, const char *path) {
    const char *name = path_file_name(path);
    char real[PATH_MAX];
    return realpath(arena_printf(arena, "%.*s.", (int)(name - path), path), real) ? joined(arena, real, name) : path;
}

size_t path_shared_folders(const char *a, const char *b) {
    size_t shared = 0;
    for (size_t i = 0; a[i] && a[i] == b[i]; i++)
        shared = a[i] == '/' ? i + 1 : shared;
    return shared;
}

static void visit(SpecSearch *search, const char *path) {
    struct stat info;
    if (lstat(path, &info) != 0)
        return;
    if (S_ISDIR(info.st_mode))
        path_find_specs(search, path);
    else if (path_is_spec(path))
        VEC_PUSH(search->arena, &search->specs, path);
}

void path_find_specs(SpecSearch *search, const char *folder) {
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, alphasort);
    if (count < 0 && !search->problem)
        search->problem = arena_printf(search->arena, "cannot read %s: %s", folder, strerror(errno));
    for (int i = 0; i < count; i++) {
        if (search->budget && entries[i]->d_name[0] != '.') {
            search->budget--;
            visit(search, joined(search->arena, folder, entries[i]->d_name));
        }
        free(entries[i]);
    }
    free(entries);
}
