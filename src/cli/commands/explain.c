/* explain.c: `formic explain`. */
#include <string.h>

#include "elab/passes/lower.h"
#include "elab/tree/elaborate.h"
#include "src/cli/command.h"
#include "src/driver/goal.h"
#include "src/driver/terminal.h"

static bool is_asked_for(const Def *def, const char *name) {
    while (def->owner)
        def = def->owner;
    return !name || strcmp(def->name, name) == 0;
}

static void explain_inference(Session *session, const char *name, Text *out) {
    VEC_EACH (i, session->module->defs) {
        const Def *def = session->module->defs.items[i];
        if (def_is_term(def) && !def->decl->broken && is_asked_for(def, name)) {
            text_add(out, out->len ? "\n" : "");
            explain_def(session->infer, def, out);
        }
    }
}

/* As the C generator would have it, with `_decode` and `_validate` for each entry. */
static const Program *lowered_up_to(Session *session, Pass last) {
    Goals goals = {0};
    VEC_EACH (i, session->program->entries)
        for (GoalKind kind = GOAL_VALUE; kind <= GOAL_VERDICT; kind++)
            VEC_PUSH(&session->arena, &goals, (Goal){session->program->entries.items[i].instance, .kind = kind});
    return lower(&session->arena, session->program, goals, passes_after(last));
}

static void explain_typed(const Program *program, const char *name, Text *out) {
    VEC_EACH (i, program->instances) {
        const Instance *instance = program->instances.items[i];
        if (!instance->speculative && is_asked_for(instance->def, name)) {
            text_add(out, out->len ? "\n" : "");
            typed_print(out, instance);
        }
    }
}

static Status explain_stream(Session *session, const char *path, Pass last, const char *name, Text *out) {
    Goal goal;
    session->problem = goal_of_each(session, path, &goal);
    if (!session->problem)
        explain_typed(lower(&session->arena, session->program, (Goals){&goal, 1, 1}, passes_after(last)), name, out);
    return session->problem ? STATUS_USAGE : STATUS_OK;
}

static Status run_explain(const Args *args) {
    const char *name = args->operands.len > 1 ? args->operands.items[1] : NULL;
    const char *after = args_string(args, "after"), *each = args_string(args, "each");
    if (each && !after)
        return usage_error("`--each` needs `--after`, as in `--after cut`");
    if (after && pass_named(after) == PASS_COUNT)
        return usage_error("there is no pass named `%s`; they are %s", after, passes_text(args->arena, ~0u));
    Request request = args_request(args, args->operands.items[0]);
    request.explain = true;
    request.entry = each ? "main" : NULL;
    Session session;
    Status status = session_open(&session, &request);
    Text out = {.arena = &session.arena};
    if (status == STATUS_OK && name && !session_type(&session, name))
        status = usage_error("%s defines no format, function or constant named `%s`", session.source->path, name);
    else if (status == STATUS_OK && each)
        status = explain_stream(&session, each, pass_named(after), name, &out);
    else if (status == STATUS_OK && after)
        explain_typed(lowered_up_to(&session, pass_named(after)), name, &out);
    else if (status == STATUS_OK && args_flag(args, "typed"))
        explain_typed(session.program, name, &out);
    else if (status != STATUS_USAGE && !args_flag(args, "typed") && !after)
        explain_inference(&session, name, &out);
    for (char *line = out.data, *end; line && (end = strchr(line, '\n')); line = end + 1) {
        *end = '\0';
        puts(terminal_line(&session.arena, line));
    }
    fflush(stdout);
    session_report(&session);
    session_close(&session);
    return status;
}

const Command explain_command = {
    .name = "explain",
    .operands = "SPEC [NAME]",
    .summary = "show how types were inferred, or what a pass did",
    .description =
        "Shows each definition, or just NAME: its numbered nodes, the constraints in the order in which they "
        "arose, its unions and their merges, and the solution for each node. `?3` is the type of node 3, `?t3` "
        "an ancillary variable and `union#3` a union by its VMId. It works on a spec with errors too.",
    .options = {OPTION_INCLUDE,
                {"typed", 0, OPTION_FLAG, NULL, "print the elaborated tree of each instance instead"},
                {"after", 0, OPTION_STRING, "PASS", "print the tree as that pass leaves it instead"},
                {"each", 0, OPTION_STRING, "PATH", "with --after, for a reader of the sequence at PATH in `main`"},
                OPTION_WITHOUT},
    .examples = {{"explain image.fmc header", "see why `header` has its type"},
                 {"explain --typed image.fmc", "see the checked tree"},
                 {"explain --after lifetimes image.fmc", "see what the back ends are given"}},
    .run = run_explain,
};
