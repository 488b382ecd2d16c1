/* Expands the braces of a pattern, and then each alternative with glob, one folder at a time where it has a `**`. */
#include "src/runner/samples.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "elab/syntax/load.h"
#include "src/runner/snapshot.h"

enum { MOST_ALTERNATIVES = 4096 };

typedef struct {
    Arena *arena;
    Words paths; /* those of folders end in a slash */
} GlobMatches;

/* `pattern` in the folder that `path` ends in or lies in, whose own name is no pattern. */
static const char *inside(Arena *arena, const char *path, const char *pattern) {
    Text text = {.arena = arena};
    const char *slash = strrchr(path, '/');
    for (const char *at = path; slash && at <= slash; at++)
        text_printf(&text, "%s%c", strchr("\\*?[{", *at) ? "\\" : "", *at);
    text_add(&text, pattern);
    return text_string(&text);
}

static void add_globbed(GlobMatches *matches, const char *pattern) {
    glob_t found = {0};
    if (glob(pattern, GLOB_MARK, NULL, &found) == 0)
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
static void add_matches(GlobMatches *matches, const char *pattern) {
    Arena *arena = matches->arena;
    const char *stars = find_double_star(pattern);
    if (!stars) {
        add_globbed(matches, pattern);
        return;
    }
    const char *start = arena_copy(arena, pattern, (size_t)(stars - pattern));
    add_matches(matches, arena_printf(arena, "%s%s", start, stars[2] ? stars + 3 : "*"));
    GlobMatches below = {.arena = arena};
    add_globbed(&below, arena_printf(arena, "%s*", start));
    VEC_EACH (i, below.paths)
        if (string_ends_with(below.paths.items[i], "/") && is_real_folder(arena, below.paths.items[i]))
            add_matches(matches, inside(arena, below.paths.items[i], stars));
}

typedef struct {
    Arena *arena;
    const char *spec;
    size_t alternatives;
    Samples samples;
} SampleSearch;

static Words matches_of(const SampleSearch *search, const char *pattern) {
    GlobMatches matches = {.arena = search->arena};
    add_matches(&matches, pattern[0] == '/' ? pattern : inside(search->arena, search->spec, pattern));
    return matches.paths;
}

static bool is_file(const char *path) {
    struct stat info;
    return lstat(path, &info) == 0 && !S_ISDIR(info.st_mode);
}

/* A JSON file that has a snapshot is a sample, and no orphan. */
static void add_orphans(SampleSearch *search, const char *pattern, const char *ending) {
    Arena *arena = search->arena;
    Words paths =
        matches_of(search, arena_printf(arena, "%s%s%s", pattern, string_ends_with(pattern, "**") ? "/*" : "", ending));
    VEC_EACH (i, paths) {
        const char *sample = snapshot_sample(arena, paths.items[i]);
        if (sample && !is_file(sample) && !is_file(arena_printf(arena, "%s.json", paths.items[i])))
            VEC_PUSH(arena, &search->samples.orphans, paths.items[i]);
    }
}

static bool is_snapshot(Arena *arena, const char *path, const char *pattern) {
    const char *sample = snapshot_sample(arena, path);
    return sample && (!string_ends_with(pattern, ".json") || string_ends_with(sample, ".json") ||
                      strlen(sample) + strlen(".json") < strlen(path));
}

/* For a pattern without braces. Returns NULL, or why it names no sample. */
static const char *add_samples(SampleSearch *search, const char *pattern) {
    add_orphans(search, pattern, ".json");
    add_orphans(search, pattern, "@*.fmc.json");
    add_orphans(search, pattern, "@*.ksy.json");
    Words paths = matches_of(search, pattern);
    size_t before = search->samples.paths.len;
    VEC_EACH (i, paths) {
        const char *path = paths.items[i];
        if (!string_ends_with(path, "/") && !path_is_spec(path) && !is_snapshot(search->arena, path, pattern))
            VEC_PUSH(search->arena, &search->samples.paths, path);
    }
    if (search->samples.paths.len > before)
        return NULL;
    if (!paths.len)
        return arena_printf(search->arena, "no file matches `%s`, from the folder of the spec", pattern);
    if (string_ends_with(paths.items[0], "/"))
        return arena_printf(search->arena,
                            "`%s` matches a folder; end it in `/*` for the files in that, or `/**` for all below",
                            pattern);
    return arena_printf(search->arena, "`%s` matches only specs and snapshots", pattern);
}

/* The first of `stops` that is neither escaped nor inside further braces, or the end. */
static const char *find_outermost(const char *at, const char *stops) {
    for (size_t depth = 0; *at && (depth || !strchr(stops, *at)); at++) {
        depth += *at == '{';
        depth -= *at == '}' && depth;
        at += *at == '\\' && at[1];
    }
    return at;
}

static bool follows_wildcard(const char *pattern, const char *at) {
    for (; at > pattern && at[-1] != '/'; at--)
        if (strchr("*?[", at[-1]))
            return true;
    return false;
}

/* Braces list names, each of which must be there. But after a wildcard, as in `*.{jpg,jpeg}`, they only narrow it. */
static void expand(SampleSearch *search, const char *pattern) {
    Arena *arena = search->arena;
    Samples *samples = &search->samples;
    if (++search->alternatives > MOST_ALTERNATIVES)
        return;
    const char *open = find_outermost(pattern, "{"), *close = *open ? find_outermost(open + 1, "}") : open;
    if (!*close) {
        const char *problem = add_samples(search, pattern);
        if (problem)
            VEC_PUSH(arena, &samples->problems, problem);
        return;
    }
    size_t paths = samples->paths.len, problems = samples->problems.len;
    for (const char *start = open + 1, *end = NULL; start <= close; start = end + 1) {
        end = find_outermost(start, ",}");
        expand(search,
               arena_printf(arena, "%.*s%.*s%s", (int)(open - pattern), pattern, (int)(end - start), start, close + 1));
    }
    if (follows_wildcard(pattern, open) && samples->paths.len > paths)
        samples->problems.len = problems;
}

static int compare_paths(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void sort_unique(Words *paths) {
    if (!paths->len)
        return;
    qsort(paths->items, paths->len, sizeof *paths->items, compare_paths);
    size_t count = 1;
    VEC_EACH (i, *paths)
        if (strcmp(paths->items[count - 1], paths->items[i]) != 0)
            paths->items[count++] = paths->items[i];
    paths->len = count;
}

Samples samples_find(Arena *arena, const char *spec, const char *pattern) {
    SampleSearch search = {.arena = arena, .spec = spec};
    expand(&search, pattern);
    if (search.alternatives > MOST_ALTERNATIVES) {
        search.samples = (Samples){0};
        VEC_PUSH(arena, &search.samples.problems,
                 arena_printf(arena, "its braces stand for more than %d patterns", MOST_ALTERNATIVES));
    }
    sort_unique(&search.samples.paths);
    sort_unique(&search.samples.orphans);
    return search.samples;
}
