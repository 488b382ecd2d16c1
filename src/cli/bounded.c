/* Lowers the entries as the generator would, and reports their bounds. */
#include "src/cli/bounded.h"

#include <inttypes.h>
#include <string.h>

#include "elab/analysis/bounds.h"
#include "elab/passes/lower.h"

static Goals goals_of(Session *session, const char *entry) {
    const Program *program = session->program;
    Goals goals = {0};
    VEC_EACH (i, program->entries)
        entry = !entry && strcmp(program->entries.items[i].name, "main") == 0 ? "main" : entry;
    VEC_EACH (i, program->entries)
        if (!entry || strcmp(program->entries.items[i].name, entry) == 0)
            VEC_PUSH(&session->arena, &goals, (Goal){program->entries.items[i].instance, .kind = GOAL_VALUE});
    return goals;
}

static void print_bounds(const Session *session, Name name, Bounds bounds) {
    printf("%s: %s: ", session->source->path, name);
    if (is_bounded(bounds.input))
        printf("at most %" PRIu64 " byte%s of input, ", bounds.input, bounds.input == 1 ? "" : "s");
    else
        printf("no bound on input, ");
    if (is_bounded(bounds.memory))
        printf("at most %" PRIu64 " bytes of memory%s\n", bounds.memory, bounds.warnings ? ", warnings included" : "");
    else
        printf("no bound on memory\n");
    fflush(stdout);
}

Status bounded_check(Session *session, const char *entry, bool is_quiet) {
    Goals goals = goals_of(session, entry);
    if (!goals.len)
        return usage_error("%s has no format%s%s that a decode can start from", session->source->path, entry ? " " : "",
                           entry ? entry : "");
    Bounder *bounder = bounder_new(&session->arena, lower(&session->arena, session->program, goals, 0));
    VEC_EACH (i, goals) {
        Bounds bounds = bounds_of(bounder, goals.items[i].lowered, &session->diags);
        Name name = goals.items[i].checked->name;
        if (!is_quiet && (i == 0 || name != goals.items[i - 1].checked->name))
            print_bounds(session, name, bounds);
    }
    diags_sort(&session->diags);
    return session->diags.list.len ? STATUS_BAD_SPEC : STATUS_OK;
}
