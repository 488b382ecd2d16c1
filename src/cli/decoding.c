/* Runs the interpreter on one file, and hands what it read to the view that was asked for. */
#include "src/cli/decoding.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "src/cli/command.h"
#include "src/driver/terminal.h"
#include "src/program/program.h"
#include "src/runtime/failure.h"
#include "src/view/html.h"
#include "src/view/tree.h"

typedef struct {
    const Decoding *decoding;
    const Task *task;
    const char *name; /* the path, fit for a terminal */
    formic_bytes input;
} Run;

bool decoding_is_traced(const Decoding *decoding) {
    return decoding->output != OUTPUT_SELECTION && !decoding->quiet;
}

/* Messages follow the output, even where both streams go to one place. */
static void report(const Run *run, bool accepted) {
    const Task *task = run->task;
    const formic_ctx *ctx = task->ctx;
    /* A format that follows offsets may have read it all, wherever it stops. */
    bool mentions_rest = accepted && !run->decoding->quiet && ctx->consumed < run->input.len &&
                         !(run->decoding->program->start->effects & EFFECT_SEEK);
    if (accepted && !mentions_rest && !ctx->warnings.len)
        return;
    if (ferror(task->out) || fflush(task->out) != 0)
        return;
    formic_report(ctx, run->name, task->err);
    size_t left = run->input.len - ctx->consumed;
    if (mentions_rest)
        fprintf(task->err, "%s: note: %zu byte%s left over, from byte %" PRIu64 "\n", run->name, left,
                left == 1 ? " is" : "s are", ctx->origin + ctx->consumed);
}

static void write_outline(const Run *run, const Decoded *decoded, bool finished) {
    const Decoding *decoding = run->decoding;
    const Task *task = run->task;
    Outline outline;
    outline_open(&outline, decoded, finished);
    if (task->ctx->error.kind == FORMIC_LIMIT)
        outline_abridge(&outline);
    if (decoding->output == OUTPUT_HTML) {
        view_html(&outline, decoding->program, task->ctx, run->name, task->out);
    } else {
        if (decoding->names_files)
            fprintf(task->out, "%s%s:\n", task->index ? "\n" : "", run->name);
        view_tree(&outline, decoding->offset, decoding->colour, task->out);
    }
    outline_close(&outline);
}

/* The tree and the page show all that was read, even after a failure. */
static Status show_outline(const Run *run, const Decoded *decoded, bool finished) {
    formic_ctx *ctx = run->task->ctx;
    bool accepted = finished && (decoded->trace ? formic_prepare(ctx, decoded->value)
                                                : formic_conclude(ctx, formic_force_all(ctx, decoded->value)));
    if (decoded->trace)
        write_outline(run, decoded, finished);
    report(run, accepted);
    return accepted ? STATUS_OK : STATUS_REJECTED;
}

/* Returns false if memory runs out. */
static bool write_escaped(const Run *run, const Decoded *decoded) {
    char *data = NULL;
    size_t size = 0;
    FILE *held = open_memstream(&data, &size);
    if (!held)
        return false;
    formic_selection_write(&run->decoding->selection, decoded->value, held);
    bool intact = !ferror(held);
    intact = fclose(held) == 0 && intact;
    Arena arena = {0};
    if (intact)
        fputs(terminal_text(&arena, data, size), run->task->out);
    arena_free(&arena);
    free(data);
    return intact;
}

static Status show_selection(const Run *run, const Decoded *decoded, bool finished) {
    const Decoding *decoding = run->decoding;
    const Task *task = run->task;
    char reason[FORMIC_REASON_SIZE];
    formic_selected selected = FORMIC_SELECTION_FAILED;
    if (finished) {
        selected = formic_selection_force(&decoding->selection, task->ctx, decoded->value, reason);
        selected = formic_conclude(task->ctx, selected != FORMIC_SELECTION_FAILED) ? selected : FORMIC_SELECTION_FAILED;
    }
    bool writes = selected == FORMIC_SELECTED && !decoding->quiet;
    if (writes && !decoding->escapes_raw)
        formic_selection_write(&decoding->selection, decoded->value, task->out);
    else if (writes && !write_escaped(run, decoded))
        return usage_error("there is no memory to show %s on a terminal; send the output to a file", task->path);
    report(run, selected == FORMIC_SELECTED);
    if (selected == FORMIC_SELECTED_NOTHING) {
        Arena arena = {0};
        fprintf(task->err, "%s: error: nothing is selected: %s\n", run->name, terminal_line(&arena, reason));
        arena_free(&arena);
    }
    return selected == FORMIC_SELECTED ? STATUS_OK : STATUS_REJECTED;
}

static Status decode_input(const Run *run) {
    const Decoding *decoding = run->decoding;
    formic_ctx *ctx = run->task->ctx;
    ctx->limits = decoding->limits;
    ctx->origin = decoding->offset;
    Decoded decoded;
    bool finished = interpreter_run(decoding->interpreter, ctx, run->input.data, run->input.len, &decoded);
    return decoding->output == OUTPUT_SELECTION ? show_selection(run, &decoded, finished)
                                                : show_outline(run, &decoded, finished);
}

Status decoding_interpret(const void *shared, const Task *task) {
    const Decoding *decoding = shared;
    Arena arena = {0};
    Run run = {decoding, task, .name = terminal_line(&arena, task->path)};
    Status status = STATUS_USAGE;
    formic_file file = {0};
    if (!formic_file_load(&file, task->path)) {
        int error = errno;
        fflush(task->out);
        fprintf(task->err, "formic: error: cannot read %s: %s\n", run.name, strerror(error));
    } else if (decoding->offset > file.size) {
        fflush(task->out);
        fprintf(task->err, "formic: error: --offset %" PRIu64 " is past the end of %s, which has %zu byte%s\n",
                decoding->offset, run.name, file.size, file.size == 1 ? "" : "s");
    } else {
        run.input = (formic_bytes){file.data + decoding->offset, file.size - (size_t)decoding->offset};
        status = decode_input(&run);
    }
    formic_file_unload(&file);
    arena_free(&arena);
    return status;
}
