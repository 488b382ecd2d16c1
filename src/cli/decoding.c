/* Runs the interpreter on one file, and hands what it read to the view that was asked for. */
#include "src/cli/decoding.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "src/cli/command.h"
#include "src/driver/terminal.h"
#include "src/view/html.h"
#include "src/view/tree.h"

typedef struct {
    const Decoding *decoding;
    const Task *task;
    formic_outcome outcome;
} DecodeRun;

bool decoding_is_traced(const Decoding *decoding) {
    return decoding->output != OUTPUT_SELECTION && !decoding->quiet;
}

bool decoding_wants_value(const Decoding *decoding, const Type *type) {
    return !decoding->quiet || decoding->selection.count || decoding->selection.raw || type->holds & HOLDS_LAZY;
}

static void write_outline(const DecodeRun *run, const Decoded *decoded, bool finished) {
    const Decoding *decoding = run->decoding;
    const Task *task = run->task;
    Outline outline;
    outline_open(&outline, decoded, finished, task->ctx);
    task_will_write(task, task->out);
    if (decoding->output == OUTPUT_HTML) {
        view_html(&outline, decoding->program, task->ctx, run->outcome.name, task->out);
    } else {
        if (decoding->names_files)
            fprintf(task->out, "%s%s:\n", task->index ? "\n" : "", run->outcome.name);
        view_tree(&outline, decoding->offset, decoding->colour, task->out);
    }
    outline_close(&outline);
}

/* The tree and the page show all that was read, even after a failure. */
static void show_outline(const DecodeRun *run, const Decoded *decoded, bool finished) {
    formic_ctx *ctx = run->task->ctx;
    if (finished && decoded->trace)
        formic_prepare(ctx, decoded->value);
    else if (finished)
        formic_conclude(ctx, formic_force_all(ctx, decoded->value));
    if (decoded->trace)
        write_outline(run, decoded, finished);
}

/* Returns false if memory runs out. */
static bool write_escaped(const formic_selection *selection, formic_value value, FILE *out) {
    char *data = NULL;
    size_t size = 0;
    FILE *held = open_memstream(&data, &size);
    if (!held)
        return false;
    formic_selection_write(selection, value, held);
    bool intact = !ferror(held);
    intact = fclose(held) == 0 && intact;
    Arena arena = {0};
    if (intact)
        fputs(terminal_text(&arena, data, size), out);
    arena_free(&arena);
    free(data);
    return intact;
}

/* Returns false if memory runs out. */
static bool show_selection(DecodeRun *run, const Decoded *decoded) {
    const Decoding *decoding = run->decoding;
    const Task *task = run->task;
    bool is_read = formic_selection_force(&decoding->selection, task->ctx, decoded->value, run->outcome.reason);
    formic_conclude(task->ctx, is_read);
    if (decoding->quiet || !formic_outcome_accepts(&run->outcome, task->ctx))
        return true;
    task_will_write(task, task->out);
    if (decoding->escapes_raw)
        return write_escaped(&decoding->selection, decoded->value, task->out);
    formic_selection_write(&decoding->selection, decoded->value, task->out);
    return true;
}

static Status decode_input(DecodeRun *run, formic_bytes input) {
    const Decoding *decoding = run->decoding;
    const Task *task = run->task;
    formic_ctx *ctx = task->ctx;
    ctx->limits = decoding->limits;
    ctx->limit_prefix = "--max-";
    ctx->origin = decoding->offset;
    run->outcome.size = input.len;
    Decoded decoded = {0};
    progress_watch(task->progress, task->index, &decoded, input);
    bool sinks = decoding->goal.kind == GOAL_SINK;
    if (sinks) {
        task_will_write(task, task->out);
        ctx->sink = formic_file_sink(task->out);
    }
    bool finished = interpreter_run(decoding->interpreter, ctx, input.data, input.len, &decoded);
    progress_watch(task->progress, task->index, NULL, input);
    if (decoding->output != OUTPUT_SELECTION)
        show_outline(run, &decoded, finished);
    else if (finished && !sinks && !show_selection(run, &decoded))
        return usage_error("there is no memory to show %s on a terminal; send the output to a file", task->path);
    if (!formic_outcome_is_silent(&run->outcome, ctx))
        task_will_write(task, task->err);
    formic_outcome_report(&run->outcome, ctx, task->out, task->err);
    return formic_outcome_accepts(&run->outcome, ctx) ? STATUS_OK : STATUS_REJECTED;
}

static void will_write(const void *task, FILE *stream) {
    task_will_write(task, stream);
}

static void has_read(const void *task, uint64_t size) {
    task_has_read(task, size);
}

static bool is_typed(const Task *task) {
    return strcmp(task->path, "-") == 0 && isatty(STDIN_FILENO);
}

/* Sets `*problem` if the file cannot be read. */
static Status decode_each(const DecodeRun *run, Arena *arena, const char **problem) {
    const Decoding *decoding = run->decoding;
    const Task *task = run->task;
    formic_each each = {decoding->steps,
                        &decoding->selection,
                        decoding->offset,
                        decoding->strict,
                        run->outcome.notes_rest,
                        task->out,
                        task->err,
                        will_write,
                        decoding->escapes_raw ? write_escaped : NULL,
                        task,
                        is_typed(task) ? NULL : has_read};
    task->ctx->limits = decoding->limits;
    task->ctx->limit_prefix = "--max-";
    formic_ending ending = formic_each_run(&each, task->ctx, task->path, run->outcome.name);
    if (ending == FORMIC_UNREADABLE)
        *problem = arena_printf(arena, "cannot read %s: %s", run->outcome.name, strerror(errno));
    if (ending == FORMIC_SHORTER_THAN_OFFSET)
        *problem =
            arena_printf(arena, "--offset %" PRIu64 " is past the end of %s", decoding->offset, run->outcome.name);
    return *problem ? STATUS_USAGE : ending == FORMIC_ACCEPTED ? STATUS_OK : STATUS_REJECTED;
}

Status decoding_interpret(const void *shared, const Task *task) {
    const Decoding *decoding = shared;
    Arena arena = {0};
    const char *name = terminal_line(&arena, task->path), *problem = NULL;
    /* A format that follows offsets may have read it all, wherever it stops. */
    bool notes_rest = !decoding->quiet && !(decoding->program->start->effects & EFFECT_SEEK);
    DecodeRun run = {decoding, task, {.name = name, .strict = decoding->strict, .notes_rest = notes_rest}};
    Status status = STATUS_USAGE;
    formic_file file = {0};
    if (is_typed(task))
        task_will_write(task, task->err);
    if (decoding->steps)
        status = decode_each(&run, &arena, &problem);
    else if (!formic_file_load(&file, task->path))
        problem = arena_printf(&arena, "cannot read %s: %s", name, strerror(errno));
    else if (decoding->offset > file.size)
        problem = arena_printf(&arena, "--offset %" PRIu64 " is past the end of %s, which has %zu byte%s",
                               decoding->offset, name, file.size, file.size == 1 ? "" : "s");
    else
        status = decode_input(&run, (formic_bytes){file.data + decoding->offset, file.size - (size_t)decoding->offset});
    if (problem) {
        task_will_write(task, task->err);
        fflush(task->out);
        fprintf(task->err, "formic: error: %s\n", problem);
    }
    formic_file_unload(&file);
    arena_free(&arena);
    return status;
}
