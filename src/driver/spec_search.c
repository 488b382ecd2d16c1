/* Walks folders in order of name. */
#include "src/driver/spec_search.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "elab/syntax/load.h"

const char *path_join(Arena *arena, const char *folder, const char *name) {
    return arena_printf(arena, "%s%s%s", folder, string_ends_with(folder, "/") ? "" : "/", name);
}

static void visit(SpecSearch *search, const char *path) {
    struct stat info;
    if (lstat(path, &info) != 0)
        return;
    if (S_ISDIR(info.st_mode) && !search->is_shallow)
        spec_search_add(search, path);
    else if ((S_ISREG(info.st_mode) || S_ISLNK(info.st_mode)) && path_is_spec(path))
        VEC_PUSH(search->arena, &search->specs, path);
}

void spec_search_add(SpecSearch *search, const char *folder) {
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, alphasort);
    if (count < 0 && !search->problem)
        search->problem = arena_printf(search->arena, "cannot read %s: %s", folder, strerror(errno));
    for (int i = 0; i < count; i++) {
        if (search->budget && entries[i]->d_name[0] != '.') {
            search->budget--;
            visit(search, path_join(search->arena, folder, entries[i]->d_name));
        }
        free(entries[i]);
    }
    free(entries);
}
