/* main.c: finds the command, parses its arguments, runs it on a deep stack, and makes sure that its output arrived. */
#include <errno.h>
#include <string.h>

#include "elab/base/name.h"
#include "src/cli/usage.h"
#include "src/driver/file.h"
#include "src/driver/worker.h"

typedef struct {
    const Args *args;
    Status status;
} Invocation;

/* errno belongs to a thread, so this must run on the one that wrote. */
static Status flush_output(Status status) {
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    return usage_error("cannot write to standard output: %s", strerror(errno ? errno : EIO));
}

static void *run_job(void *data) {
    Invocation *job = data;
    job->status = flush_output(job->args->command->run(job->args));
    return NULL;
}

static Status run_command(Arena *arena, const Command *command, Strings words) {
    Args args = {.command = command, .arena = arena};
    const char *problem = args_parse(&args, words);
    if (problem)
        return usage_error("%s", problem);
    if (args.wants_help) {
        usage_print_command(arena, command, stdout);
        return flush_output(STATUS_OK);
    }
    Invocation job = {.args = &args};
    pthread_t thread;
    if (worker_start(&thread, run_job, &job)) {
        file_defer_interrupts();
        pthread_join(thread, NULL);
    } else {
        run_job(&job);
    }
    return job.status;
}

static Status dispatch(Arena *arena, const char *name, Strings words) {
    Suggestion suggestion = {.wanted = name};
    for (const Command *const *command = commands; *command; command++) {
        if (strcmp((*command)->name, name) == 0)
            return run_command(arena, *command, words);
        suggestion_offer(&suggestion, (*command)->name);
    }
    suggestion_offer(&suggestion, "--help");
    suggestion_offer(&suggestion, "--version");
    const char *what = name[0] == '-' ? "option" : "command";
    if (suggestion.best)
        return usage_error("unknown %s `%s`; did you mean `%s`?", what, name, suggestion.best);
    return usage_error("unknown %s `%s`; see `formic --help`", what, name);
}

static Status run_program(Arena *arena, const char *first, Strings rest) {
    static const char *const help[] = {"--help"};
    bool wants_help = strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0 || strcmp(first, "help") == 0;
    if (wants_help && rest.len)
        return dispatch(arena, rest.items[0], (Strings){help, 1});
    if (wants_help)
        usage_print_program(stdout);
    else if (strcmp(first, "--version") == 0 || strcmp(first, "-V") == 0)
        puts("formic " FORMIC_VERSION);
    else
        return dispatch(arena, first, rest);
    return flush_output(STATUS_OK);
}

int main(int argc, char **argv) {
    if (argc < 2) {
        usage_print_program(stderr);
        return STATUS_USAGE;
    }
    Arena arena = {0};
    Status status = run_program(&arena, argv[1], (Strings){(const char *const *)argv + 2, (size_t)argc - 2});
    arena_free(&arena);
    return (int)status;
}
