/* program.c: the program that `--main` adds. It prints what `formic decode --json` prints. */
#include "src/program/program.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

#include "src/runtime/reader.h"

#ifdef __linux__
#include <sys/resource.h>
#endif

enum { FORMIC_EXIT_OK, FORMIC_EXIT_REJECTED, FORMIC_EXIT_USAGE };

typedef struct {
    const formic_program *program;
    formic_options options;
    formic_selection selection;
    formic_ctx ctx;
    void *value;
} formic_run;

static int run_out_of_memory(const formic_run *run) {
    formic_say("%s: error: out of memory", run->options.name);
    return FORMIC_EXIT_USAGE;
}

static int run_input(formic_run *run, const char *name, const uint8_t *data, size_t size) {
    const formic_options *options = &run->options;
    formic_ctx *ctx = &run->ctx;
    formic_value value = {run->program->layout, run->value};
    bool writes = !options->quiet && !options->validate;
    formic_outcome outcome = {name, size, options->strict, .notes_rest = writes && !run->program->seeks};
    bool wants_value = writes || options->select || options->raw || run->program->layout->holds_lazy;
    bool extracts =
        writes && options->raw && run->program->sink_path && strcmp(run->selection.text, run->program->sink_path) == 0;
    if (extracts)
        run->program->extract(ctx, data, size, formic_file_sink(stdout));
    else if (options->validate || !wants_value)
        run->program->validate(ctx, data, size);
    else if (run->program->decode(ctx, data, size, run->value))
        formic_conclude(ctx, formic_selection_force(&run->selection, ctx, value, outcome.reason));
    bool accepted = formic_outcome_accepts(&outcome, ctx);
    if (accepted && writes && !extracts)
        formic_selection_write(&run->selection, value, stdout);
    formic_outcome_report(&outcome, ctx, stdout, stderr);
    formic_reset(ctx);
    return accepted ? FORMIC_EXIT_OK : FORMIC_EXIT_REJECTED;
}

static int run_each(formic_run *run, const char *path, const char *name) {
    const formic_options *options = &run->options;
    formic_each each = {run->program->steps,
                        &run->selection,
                        options->offset,
                        options->strict,
                        .notes_rest = !run->selection.quiet && !run->program->seeks,
                        .out = stdout,
                        .err = stderr};
    formic_ending ending = formic_each_run(&each, &run->ctx, path, name);
    if (ending == FORMIC_UNREADABLE)
        formic_say("%s: error: cannot read %s: %s", options->name, name, strerror(errno));
    if (ending == FORMIC_SHORTER_THAN_OFFSET)
        formic_say("%s: error: --offset %" PRIu64 " is past the end of %s", options->name, options->offset, name);
    return ending == FORMIC_ACCEPTED   ? FORMIC_EXIT_OK
           : ending == FORMIC_REJECTED ? FORMIC_EXIT_REJECTED
                                       : FORMIC_EXIT_USAGE;
}

static int run_file(formic_run *run, const char *path) {
    uint64_t offset = run->options.offset;
    int status = FORMIC_EXIT_USAGE;
    formic_file file = {.data = NULL};
    char *name = formic_plain_text(path);
    if (!name)
        run_out_of_memory(run);
    else if (run->program->steps)
        status = run_each(run, path, name);
    else if (!formic_file_load(&file, path))
        formic_say("%s: error: cannot read %s: %s", run->options.name, name, strerror(errno));
    else if (offset > file.size)
        formic_say("%s: error: --offset %" PRIu64 " is past the end of %s, which has %zu byte%s", run->options.name,
                   offset, name, file.size, file.size == 1 ? "" : "s");
    else
        status = run_input(run, name, file.data + offset, file.size - (size_t)offset);
    formic_file_unload(&file);
    free(name);
    return status;
}

static int run_files(formic_run *run) {
    char reason[FORMIC_REASON_SIZE];
    const formic_program *program = run->program;
    const char *each = run->options.each;
    if (each && (!program->each_path || strcmp(each, program->each_path) != 0)) {
        formic_say("%s: error: this program was not compiled with `--each %s`", run->options.name, each);
        return FORMIC_EXIT_USAGE;
    }
    const formic_layout *layout =
        program->steps ? formic_event_layout(program->steps, FORMIC_EVENT_ITEM) : program->layout;
    if (!formic_selection_parse(&run->selection, reason) || !formic_selection_fits(&run->selection, layout, reason)) {
        formic_say("%s: error: %s", run->options.name, reason);
        return FORMIC_EXIT_USAGE;
    }
    int worst = FORMIC_EXIT_OK;
    for (size_t i = 0; i < run->options.file_count && !ferror(stdout); i++) {
        int status = run_file(run, run->options.files[i]);
        worst = status > worst ? status : worst;
    }
    return worst;
}

/* Linux lets the stack of a running program grow to nearly 128 MiB, which a raised depth limit needs. Returns how
 * much of it recursion may use, or 0 if that is not known. */
static size_t enlarge_stack(void) {
#ifdef __linux__
    const rlim_t wanted = (rlim_t)120 << 20;
    struct rlimit limit;
    if (getrlimit(RLIMIT_STACK, &limit) == 0 && limit.rlim_cur < wanted) {
        limit.rlim_cur = limit.rlim_max < wanted ? limit.rlim_max : wanted;
        setrlimit(RLIMIT_STACK, &limit);
    }
    if (getrlimit(RLIMIT_STACK, &limit) == 0)
        return (size_t)(limit.rlim_cur < wanted ? limit.rlim_cur : wanted) / 2;
#endif
    return 0;
}

static int run_options(formic_run *run) {
    const char *path = run->options.select ? run->options.select : "";
    run->selection = (formic_selection){path, calloc(strlen(path) + 1, sizeof(formic_step)), 0, run->options.raw,
                                        run->options.quiet || run->options.validate};
    run->value = malloc(run->program->layout->size);
    run->ctx.limits = run->options.limits;
    run->ctx.limit_prefix = "--max-";
    run->ctx.origin = run->options.offset;
    run->ctx.stack_size = enlarge_stack();
    int status = run->selection.steps && run->value ? run_files(run) : run_out_of_memory(run);
    formic_free(&run->ctx);
    free(run->value);
    free(run->selection.steps);
    return status;
}

int formic_main(const formic_program *program, int argc, char **argv) {
    formic_run run = {.program = program};
    if (!formic_options_parse(&run.options, argc, argv))
        return FORMIC_EXIT_USAGE;
    if (run.options.help)
        formic_options_help(&run.options, program->name, stdout);
    if (run.options.help && program->each_path)
        printf("It prints a line for each element of `%s`, as soon as that has been read.\n", program->each_path);
    int status = run.options.help ? FORMIC_EXIT_OK : run_options(&run);
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    formic_say("%s: error: cannot write to standard output: %s", run.options.name, strerror(errno ? errno : EIO));
    return FORMIC_EXIT_USAGE;
}
