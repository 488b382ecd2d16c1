/* Finds the samples that more than one spec names. The other spec need not be in this run, so it is looked for under
 * the nearest folder that holds both a spec and its sample. */
#include <string.h>
#include <sys/stat.h>

#include "elab/base/name.h"
#include "src/runner/directive.h"
#include "src/runner/path.h"
#include "src/runner/samples.h"

/* A spec and a sample that lie far apart must not have a whole disk searched. */
enum { MOST_ENTRIES_SEARCHED = 50000 };

/* Paths are absolute, and interned. */
typedef struct {
    Arena *arena;
    Names names;
    Map seen;   /* specs and folders */
    Map owners; /* the first spec that names each sample */
    Map shared; /* samples */
} SampleOwners;

static Name identity(SampleOwners *sharing, const char *path) {
    return name_of(&sharing->names, path_absolute(sharing->arena, path));
}

static bool is_new(SampleOwners *sharing, Name name) {
    bool seen = map_get(&sharing->seen, name);
    map_put(sharing->arena, &sharing->seen, name, name);
    return !seen;
}

static void note_sample(SampleOwners *sharing, Name spec, Name sample) {
    Name owner = map_get(&sharing->owners, sample);
    if (owner != spec)
        map_put(sharing->arena, owner ? &sharing->shared : &sharing->owners, sample, spec);
}

static void note_spec(SampleOwners *sharing, const char *path) {
    Name spec = identity(sharing, path);
    struct stat info;
    bool is_wanted = is_new(sharing, spec) && stat(spec, &info) == 0 && S_ISREG(info.st_mode);
    const Source *source = is_wanted ? source_read(sharing->arena, spec) : NULL;
    Cases directives = source ? directives_find(sharing->arena, source) : (Cases){0};
    VEC_EACH (i, directives) {
        if (directives.items[i].kind != CASE_SAMPLE)
            continue;
        Words paths = samples_find(sharing->arena, spec, directives.items[i].subject).paths;
        VEC_EACH (j, paths)
            note_sample(sharing, spec, identity(sharing, paths.items[j]));
    }
}

static void note_specs_under(SampleOwners *sharing, Name folder) {
    SpecSearch search = {.arena = sharing->arena, .budget = MOST_ENTRIES_SEARCHED};
    if (is_new(sharing, folder) && strcmp(folder, "/") != 0)
        spec_search_add(&search, folder);
    VEC_EACH (i, search.specs)
        note_spec(sharing, search.specs.items[i]);
}

static bool is_shared(SampleOwners *sharing, Name spec, Name sample) {
    size_t beside_spec = (size_t)(path_file_name(spec) - spec), above_both = path_shared_folders(spec, sample);
    note_specs_under(sharing, name_of(&sharing->names, arena_copy(sharing->arena, spec, beside_spec)));
    note_specs_under(sharing, name_of(&sharing->names, arena_copy(sharing->arena, spec, above_both)));
    return map_get(&sharing->shared, sample);
}

void plan_find_shared(Plan *plan) {
    SampleOwners sharing = {.arena = plan->arena, .names = {.arena = plan->arena}};
    VEC_EACH (i, plan->specs)
        note_spec(&sharing, plan->specs.items[i]);
    VEC_EACH (i, plan->suites) {
        Suite *suite = &plan->suites.items[i];
        Name spec = identity(&sharing, suite->path);
        VEC_EACH (j, suite->cases) {
            Case *c = &suite->cases.items[j];
            c->is_shared = c->kind == CASE_SAMPLE && is_shared(&sharing, spec, identity(&sharing, c->subject));
        }
    }
}
