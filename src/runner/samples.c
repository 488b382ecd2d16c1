/* Expands a pattern with glob, one folder at a time where it has a `**`. */
#include "src/runner/samples.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "elab/syntax/load.h"

#ifndef GLOB_BRACE
#define GLOB_BRACE 0
#endif

typedef struct {
    Arena *arena;
    VEC(const char *) paths; /* those of folders end in a slash */
} Matches;

/* `pattern` in the folder that `path` ends in or lies in, whose own name is no pattern. */
static const char *inside(Arena *arena, const char *path, const char *pattern) {
    Text text = {.arena = arena};
    const char *slash = strrchr(path, '/');
    for (const char *at = path; slash && at <= slash; at++)
        text_printf(&text, "%s%c", strchr("\\*?[{", *at) ? "\\" : "", *at);
    text_add(&text, pattern);
    return text_string(&text);
}

static void add_globbed(Matches *matches, const char *pattern) {
    glob_t found = {0};
    if (glob(pattern, GLOB_MARK | GLOB_BRACE, NULL, &found) == 0)
        for (size_t i = 0; i < found.gl_pathc; i++)
            VEC_PUSH(matches->arena, &matches->paths,
                     arena_copy(matches->arena, found.gl_pathv[i], strlen(found.gl_pathv[i])));
    globfree(&found);
}

static const char *find_double_star(const char *pattern) {
    for (const char *at = strstr(pattern, "**"); at; at = strstr(at + 1, "**"))
        if ((at == pattern || at[-1] == '/') && (!at[2] || at[2] == '/'))
            return at;
    return NULL;
}

static bool is_real_folder(Arena *arena, const char *path) {
    struct stat info;
    return lstat(arena_copy(arena, path, strlen(path) - 1), &info) == 0 && S_ISDIR(info.st_mode);
}

/* `**` follows no link, so that there can be no cycle. */
static void add_matches(Matches *matches, const char *pattern) {
    Arena *arena = matches->arena;
    const char *stars = find_double_star(pattern);
    if (!stars) {
        add_globbed(matches, pattern);
        return;
    }
    const char *start = arena_copy(arena, pattern, (size_t)(stars - pattern));
    add_matches(matches, arena_printf(arena, "%s%s", start, stars[2] ? stars + 3 : "*"));
    Matches below = {.arena = arena};
    add_globbed(&below, arena_printf(arena, "%s*", start));
    VEC_EACH (i, below.paths)
        if (string_ends_with(below.paths.items[i], "/") && is_real_folder(arena, below.paths.items[i]))
            add_matches(matches, inside(arena, below.paths.items[i], stars));
}

static int compare_paths(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

Strings samples_find(Arena *arena, const char *spec, const char *pattern, const char **why) {
    Matches matches = {.arena = arena};
    add_matches(&matches, pattern[0] == '/' ? pattern : inside(arena, spec, pattern));
    const char **paths = matches.paths.items, *snapshot = string_ends_with(pattern, ".json") ? ".json.json" : ".json";
    if (!matches.paths.len) {
        *why = "no file matches it, from the folder of the spec";
        return (Strings){0};
    }
    qsort(paths, matches.paths.len, sizeof *paths, compare_paths);
    *why = string_ends_with(paths[0], "/")
               ? "it matches a folder; end it in `/*` for the files in that, or `/**` for all below"
               : "it matches only specs and snapshots";
    size_t count = 0;
    for (size_t i = 0; i < matches.paths.len; i++)
        if (!string_ends_with(paths[i], "/") && !string_ends_with(paths[i], snapshot) && !path_is_spec(paths[i]) &&
            !(count && strcmp(paths[count - 1], paths[i]) == 0))
            paths[count++] = paths[i];
    return (Strings){paths, count};
}
