/* Walks the folders, and deals their specs and samples out to the shards in turn. */
#include "src/runner/plan.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "elab/syntax/load.h"
#include "src/runner/directive.h"
#include "src/runner/samples.h"

static bool takes_next_unit(Plan *plan) {
    return plan->units++ % plan->shards == plan->shard - 1;
}

/* Returns how many files the directive names. With none, it becomes a case that says why. */
static size_t add_samples(Plan *plan, Suite *suite, Case *directive) {
    const char *why = NULL;
    Strings paths = samples_find(plan->arena, suite->path, directive->expected, &why);
    if (!paths.len)
        *directive = case_invalid(*directive, why);
    for (size_t i = 0; i < paths.len; i++) {
        Case sample = *directive;
        sample.subject = paths.items[i];
        sample.title = arena_printf(plan->arena, "sample %s", sample.subject);
        if (takes_next_unit(plan))
            VEC_PUSH(plan->arena, &suite->cases, sample);
    }
    return paths.len;
}

static const char *add_spec(Plan *plan, const char *path) {
    const Source *source = source_read(plan->arena, path);
    if (!source)
        return arena_printf(plan->arena, "cannot read %s: %s", path, strerror(errno));
    Suite suite = {.path = path};
    Cases directives = directives_find(plan->arena, source);
    bool takes_directives = takes_next_unit(plan);
    if (directives.len == 0 && takes_directives)
        VEC_PUSH(plan->arena, &suite.cases, (Case){.kind = CASE_CHECKS, .line = 1, .title = "has no errors"});
    VEC_EACH (i, directives) {
        Case c = directives.items[i];
        size_t samples = c.kind == CASE_SAMPLE ? add_samples(plan, &suite, &c) : 0;
        plan->found += samples ? samples : 1;
        if (c.kind == CASE_ERROR)
            VEC_PUSH(plan->arena, &suite.errors, c);
        if (takes_directives && !samples)
            VEC_PUSH(plan->arena, &suite.cases, c);
    }
    if (suite.cases.len)
        VEC_PUSH(plan->arena, &plan->suites, suite);
    return NULL;
}

/* Links to folders are not followed, so that there can be no cycle. */
static const char *add_folder(Plan *plan, const char *folder) {
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, alphasort);
    if (count < 0)
        return arena_printf(plan->arena, "cannot read %s: %s", folder, strerror(errno));
    const char *problem = NULL;
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        const char *path =
            arena_printf(plan->arena, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", name);
        struct stat info;
        if (!problem && name[0] != '.' && lstat(path, &info) == 0)
            problem = S_ISDIR(info.st_mode) ? add_folder(plan, path) : path_is_spec(name) ? add_spec(plan, path) : NULL;
        free(entries[i]);
    }
    free(entries);
    return problem;
}

const char *plan_add(Plan *plan, const char *path) {
    if (strcmp(path, "-") == 0)
        return "`test` takes files and folders, not standard input";
    struct stat info;
    return stat(path, &info) == 0 && S_ISDIR(info.st_mode) ? add_folder(plan, path) : add_spec(plan, path);
}
