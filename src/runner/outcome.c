/* Runs a back end with its output in temporary files, and reads those back. */
#include "src/runner/outcome.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "src/runtime/failure.h"

/* A job is a process of its own, whose end is reported as a failure of the case. */
static FILE *scratch_file(void) {
    FILE *file = tmpfile();
    if (!file) {
        perror("formic: error: cannot make a temporary file");
        _exit(EXIT_FAILURE);
    }
    return file;
}

/* Closes the file. */
static char *contents(Arena *arena, FILE *file) {
    long size = fseek(file, 0, SEEK_END) == 0 && !ferror(file) ? ftell(file) : -1;
    char *text = arena_alloc(arena, size < 0 ? 1 : (size_t)size + 1);
    rewind(file);
    if (size < 0 || fread(text, 1, (size_t)size, file) != (size_t)size) {
        perror("formic: error: cannot use a temporary file");
        _exit(EXIT_FAILURE);
    }
    fclose(file);
    return text;
}

Outcome outcome_interpreted(Arena *arena, Interpreter *interpreter, formic_file input) {
    formic_ctx ctx = {.limit_prefix = "--max-"};
    Decoded decoded;
    Outcome outcome = {.validates = interpreter_run(interpreter, &ctx, input.data, input.size, &decoded)};
    outcome.accepted = outcome.validates && formic_prepare(&ctx, decoded.value);
    FILE *out = scratch_file(), *err = scratch_file();
    if (outcome.accepted) {
        formic_print_json(decoded.value, out);
        fputc('\n', out);
        outcome.left_over = input.size - ctx.consumed;
    } else {
        outcome.hit_limit = ctx.error.kind == FORMIC_LIMIT;
        outcome.path = arena_copy(arena, ctx.error.path, strlen(ctx.error.path));
    }
    VEC_EACH (i, ctx.warnings) {
        const formic_error *warning = &ctx.warnings.items[i];
        VEC_PUSH(arena, &outcome.warnings,
                 arena_printf(arena, "at byte %" PRIu64 "%s%s: %s", warning->offset, *warning->path ? ", in " : "",
                              warning->path, warning->message));
    }
    formic_report(&ctx, NULL, err);
    formic_free(&ctx);
    outcome.json = contents(arena, out);
    outcome.messages = contents(arena, err);
    return outcome;
}

/* Drops the name of the input from each line, and the note about bytes that are left over. */
static const char *own_messages(Arena *arena, const char *text) {
    static const char name[] = "-: ", note[] = "note: ";
    Text messages = {.arena = arena};
    while (*text) {
        text += string_starts_with(text, name) ? strlen(name) : 0;
        size_t size = strcspn(text, "\n");
        size += text[size] == '\n';
        if (!string_starts_with(text, note))
            text_append(&messages, text, size);
        text += size;
    }
    return text_string(&messages);
}

Outcome outcome_native(Arena *arena, const char *program, const char *option, formic_file input, unsigned timeout) {
    FILE *in = scratch_file(), *out = scratch_file(), *err = scratch_file();
    bool written = fwrite(input.data, 1, input.size, in) == input.size && fseek(in, 0, SEEK_SET) == 0;
    pid_t pid = written ? fork() : -1;
    if (pid == 0) {
        dup2(fileno(in), STDIN_FILENO);
        dup2(fileno(out), STDOUT_FILENO);
        dup2(fileno(err), STDERR_FILENO);
        alarm(timeout);
        execl(program, program, option ? option : "-", option ? "-" : NULL, (char *)NULL);
        perror(program);
        _exit(127);
    }
    int status = 0;
    Outcome outcome = {0};
    if (pid < 0 || waitpid(pid, &status, 0) != pid)
        outcome.crash = arena_printf(arena, "it could not be run: %s", strerror(errno));
    else if (WIFSIGNALED(status))
        outcome.crash = strsignal(WTERMSIG(status));
    else if (WEXITSTATUS(status) > 1)
        outcome.crash = arena_printf(arena, "exit status %d", WEXITSTATUS(status));
    outcome.accepted = !outcome.crash && WEXITSTATUS(status) == 0;
    fclose(in);
    outcome.json = contents(arena, out);
    outcome.messages = own_messages(arena, contents(arena, err));
    return outcome;
}
