/* Turns the directives of specs into cases, names them, and deals them out to the shards in turn. */
#include "src/runner/plan.h"

#include <errno.h>
#include <fnmatch.h>
#include <string.h>
#include <sys/stat.h>

#include "elab/syntax/load.h"
#include "elab/syntax/parse.h"
#include "src/runner/directive.h"
#include "src/runner/path.h"
#include "src/runner/samples.h"

static bool takes_next_unit(Plan *plan) {
    return plan->units++ % plan->shards == plan->shard - 1;
}

static bool fits(const char *pattern, const char *name) {
    return strcmp(pattern, name) == 0 || fnmatch(pattern, name, 0) == 0;
}

static bool is_selected(Plan *plan, const Case *c) {
    bool selected = plan->wanted.len == 0;
    for (size_t i = 0; i < plan->wanted.len; i++) {
        const char *wanted = plan->wanted.items[i];
        bool names_file = case_reads_file(c) && (fits(wanted, c->subject) || fits(wanted, path_file_name(c->subject)));
        if (names_file || fits(wanted, c->name))
            selected = plan->is_matched[i] = true;
    }
    return selected;
}

/* A case for each file that a directive names, and an invalid one for each thing that is amiss. */
static void add_samples(Arena *arena, Cases *cases, const char *spec, Case directive) {
    Samples samples = samples_find(arena, spec, directive.subject);
    VEC_EACH (i, samples.problems)
        VEC_PUSH(arena, cases, case_invalid(directive, samples.problems.items[i]));
    for (size_t i = 0; directive.kind == CASE_SAMPLE && i < samples.orphans.len; i++) {
        Case orphan = case_invalid(directive, "its sample is gone; bring that back, or delete or rename the snapshot");
        orphan.name = arena_printf(arena, "snapshot %s", samples.orphans.items[i]);
        VEC_PUSH(arena, cases, orphan);
    }
    VEC_EACH (i, samples.paths) {
        Case sample = directive;
        sample.subject = samples.paths.items[i];
        sample.name = arena_printf(arena, "%.*s %s", (int)strcspn(directive.name, " "), directive.name, sample.subject);
        VEC_PUSH(arena, cases, sample);
    }
}

/* The second case of a name becomes "NAME (2)". */
static void number_namesakes(Arena *arena, Cases cases) {
    Names names = {.arena = arena};
    Map counts = {0};
    VEC_EACH (i, cases) {
        Name name = name_of(&names, cases.items[i].name);
        size_t *count = map_get(&counts, name);
        if (count)
            cases.items[i].name = arena_printf(arena, "%s (%zu)", name, ++*count + 1);
        else
            map_put(arena, &counts, name, NEW(arena, size_t));
    }
}

/* A spec that announces errors has no inputs. */
static bool has_main(Arena *arena, const Source *source, Cases directives) {
    VEC_EACH (i, directives)
        if (directives.items[i].kind == CASE_ERROR)
            return false;
    if (path_is_ksy(source->path))
        return true;
    Names names = {.arena = arena};
    Diags diags = {.arena = arena};
    Decls decls = parse_file(&(Context){arena, &names, &diags, .max_depth = DEFAULT_MAX_DEPTH}, source);
    VEC_EACH (i, decls)
        if (decls.items[i]->kind == DEF_FORMAT && strcmp(decls.items[i]->name, "main") == 0)
            return decls.items[i]->params.len == 0;
    return false;
}

static const char *add_spec(Plan *plan, const char *path) {
    Arena *arena = plan->arena;
    const Source *source = source_read(arena, path);
    if (!source)
        return arena_printf(arena, "cannot read %s: %s", path, strerror(errno));
    VEC_PUSH(arena, &plan->specs, path);
    Cases directives = directives_find(arena, source), cases = {0};
    VEC_EACH (i, directives)
        if (case_reads_file(&directives.items[i]))
            add_samples(arena, &cases, path, directives.items[i]);
        else
            VEC_PUSH(arena, &cases, directives.items[i]);
    if (plan->generates && has_main(arena, source, directives))
        VEC_PUSH(arena, &cases, (Case){.kind = CASE_GENERATE, .line = 1, .name = "generated inputs"});
    if (cases.len == 0)
        VEC_PUSH(arena, &cases, (Case){.kind = CASE_CHECKS, .line = 1, .name = "has no errors"});
    number_namesakes(arena, cases);

    Suite suite = {.path = path};
    bool takes_directives = takes_next_unit(plan);
    VEC_EACH (i, cases) {
        Case c = cases.items[i];
        if (c.kind == CASE_ERROR)
            VEC_PUSH(arena, &suite.errors, c);
        if (!is_selected(plan, &c))
            continue;
        plan->found += c.kind != CASE_CHECKS;
        if (case_reads_file(&c) ? takes_next_unit(plan) : takes_directives)
            VEC_PUSH(arena, &suite.cases, c);
    }
    if (suite.cases.len)
        VEC_PUSH(arena, &plan->suites, suite);
    return NULL;
}

static const char *add_path(Plan *plan, const char *path) {
    if (strcmp(path, "-") == 0)
        return "`test` takes files and folders, not standard input";
    struct stat info;
    if (stat(path, &info) != 0 || !S_ISDIR(info.st_mode))
        return add_spec(plan, path);
    SpecSearch search = {.arena = plan->arena, .budget = SIZE_MAX};
    spec_search_add(&search, path);
    for (size_t i = 0; !search.problem && i < search.specs.len; i++)
        search.problem = add_spec(plan, search.specs.items[i]);
    return search.problem;
}

const char *plan_make(Plan *plan, Strings paths) {
    plan->is_matched = NEW_ARRAY(plan->arena, bool, plan->wanted.len);
    const char *problem = NULL;
    for (size_t i = 0; !problem && i < paths.len; i++)
        problem = add_path(plan, paths.items[i]);
    for (size_t i = 0; !problem && i < plan->wanted.len; i++)
        if (!plan->is_matched[i])
            problem = arena_printf(plan->arena, "no case is named `%s`; --list shows the names", plan->wanted.items[i]);
    return problem;
}
