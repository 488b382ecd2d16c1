/* Starting a process costs more than decoding a small file, so each task of the batch is a group of files. */
#include "src/cli/decoding_native.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "src/cli/batch.h"
#include "src/driver/native.h"
#include "src/driver/process.h"
#include "src/driver/worker.h"

enum { LARGEST_GROUP = 128, GROUPS_A_PROCESS = 4 };

typedef struct {
    const char *program;
    Words options;
    Strings files;
    size_t group_size;
    bool quiet, streams;
} FileGroups;

static Words options_of(const Args *args, const char *path) {
    static const char *const passed[] = {"raw", "quiet", "strict", "offset", "max-depth", "max-memory", "max-work"};
    Words words = {0};
    VEC_PUSH(args->arena, &words, "formic");
    if (path && *path)
        VEC_PUSH(args->arena, &words, arena_printf(args->arena, "--select=%s", path));
    for (size_t i = 0; i < COUNT_OF(passed); i++) {
        const char *value = args_string(args, passed[i]);
        if (value && *value)
            VEC_PUSH(args->arena, &words, arena_printf(args->arena, "--%s=%s", passed[i], value));
        else if (value)
            VEC_PUSH(args->arena, &words, arena_printf(args->arena, "--%s", passed[i]));
    }
    VEC_PUSH(args->arena, &words, "--");
    return words;
}

/* A stream in memory has no file that a process could write to, and messages must wait for a progress line to go. */
static FILE *file_for(const Task *task, FILE *stream, bool quiet) {
    bool waits = stream == stderr && task->progress && (quiet || !isatty(STDOUT_FILENO));
    if (stream == stdout && !quiet)
        task_will_write(task, stream);
    return stream == stdout || (stream == stderr && !waits) ? stream : tmpfile();
}

static void pass_on(FILE *file, FILE *stream) {
    if (!file || file == stream)
        return;
    char buffer[1 << 16];
    rewind(file);
    for (size_t size; (size = fread(buffer, 1, sizeof buffer, file)) > 0;)
        fwrite(buffer, 1, size, stream);
    fclose(file);
}

/* The messages of a stream cannot wait for its end, so a thread passes each on, between two progress lines. */
typedef struct {
    const Task *task;
    FILE *from, *to;
    pthread_t thread;
} Relay;

static void *relay_lines(void *data) {
    const Relay *relay = data;
    char *line = NULL;
    for (size_t capacity = 0; getline(&line, &capacity, relay->from) > 0;) {
        task_will_write(relay->task, stderr);
        fputs(line, stderr);
        task_has_read(relay->task, 0);
    }
    free(line);
    return NULL;
}

/* Returns the file that the process is to write to, or NULL. */
static FILE *relay_open(Relay *relay) {
    int ends[2];
    if (pipe(ends) != 0)
        return NULL;
    relay->from = fdopen(ends[0], "r");
    relay->to = fdopen(ends[1], "w");
    return relay->from && relay->to && worker_start(&relay->thread, relay_lines, relay) ? relay->to : NULL;
}

static void relay_close(Relay *relay) {
    fclose(relay->to);
    pthread_join(relay->thread, NULL);
    fclose(relay->from);
}

static Status run_group(const void *shared, const Task *task) {
    const FileGroups *groups = shared;
    Arena arena = {0};
    Words words = {0};
    VEC_EACH (i, groups->options)
        VEC_PUSH(&arena, &words, groups->options.items[i]);
    for (size_t i = task->index * groups->group_size, n = 0; i < groups->files.len && n < groups->group_size; i++, n++)
        VEC_PUSH(&arena, &words, groups->files.items[i]);
    Relay relay = {.task = task};
    bool relays = groups->streams && task->progress && (groups->quiet || !isatty(STDOUT_FILENO));
    FILE *out = file_for(task, task->out, groups->quiet),
         *err = relays ? relay_open(&relay) : file_for(task, task->err, groups->quiet);
    int status = out && err && fflush(task->out) == 0 ? process_run(&arena, groups->program, words, out, err) : -1;
    int error = errno;
    if (relays && err)
        relay_close(&relay);
    task_will_write(task, task->err);
    pass_on(out, task->out);
    pass_on(relays ? NULL : err, task->err);
    arena_free(&arena);
    if (status >= 0 && WIFEXITED(status) && WEXITSTATUS(status) <= STATUS_USAGE)
        return (Status)WEXITSTATUS(status);
    if (status < 0)
        fprintf(task->err, "formic: error: cannot run the decoder that was built: %s\n", strerror(error));
    else if (WIFEXITED(status))
        fprintf(task->err, "formic: error: the decoder ended with exit status %d\n", WEXITSTATUS(status));
    else if (WTERMSIG(status) == SIGPIPE)
        raise(SIGPIPE);
    else
        fprintf(task->err, "formic: error: the decoder was stopped: %s\n", strsignal(WTERMSIG(status)));
    return STATUS_USAGE;
}

Status decoding_native(const Args *args, Session *session, const Decoding *decoding, uint64_t processes) {
    const char *path = decoding->selection.text;
    Goal goal = decoding->goal;
    goal.selected = NULL; /* One program serves every selection. */
    goal.ignores_elements = false;
    Native native = native_build_with(session, (EmitOptions){.each = goal.kind == GOAL_EACH ? &goal : NULL,
                                                             .sink = goal.kind == GOAL_SINK ? &goal : NULL,
                                                             .each_path = args_string(args, "each"),
                                                             .sink_path = path});
    if (!native.path) {
        size_t len = strcspn(native.problem, "\n");
        usage_error("%.*s", (int)len, native.problem);
        if (native.problem[len])
            fprintf(stderr, "%s\n", native.problem + len + 1);
        return STATUS_USAGE;
    }
    FileGroups groups = {native.path,   options_of(args, path),   {args->operands.items + 1, args->operands.len - 1},
                         LARGEST_GROUP, args_flag(args, "quiet"), goal.kind == GOAL_EACH};
    if (processes > 1 && groups.files.len / GROUPS_A_PROCESS / processes < LARGEST_GROUP)
        groups.group_size = (size_t)(groups.files.len / GROUPS_A_PROCESS / processes) + 1;
    VEC(const char *) leaders = {0};
    for (size_t i = 0; i < groups.files.len; i += groups.group_size)
        VEC_PUSH(args->arena, &leaders, groups.files.items[i]);
    return batch_run((Strings){leaders.items, leaders.len}, processes, run_group, &groups);
}
