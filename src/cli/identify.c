/* identify.c: `formic identify`. */
#include <errno.h>
#include <string.h>

#include "elab/eval/interpreter.h"
#include "src/cli/bundled.h"
#include "src/cli/command.h"
#include "src/cli/file.h"
#include "src/cli/terminal.h"

typedef struct {
    const char *name;
    Session session;
    Interpreter *interpreter; /* NULL if the format cannot run by itself */
} Candidate;

typedef struct {
    const Args *args;
    Candidate *candidates;
    size_t count;
    formic_ctx ctx;
} Lineup;

/* Some formats have no signature, and find a short value at the start of almost any file. So one that stops early is
 * named only if it has read most of the file, or enough of it to be no accident. One that follows offsets may
 * have read it all, wherever it stops. */
enum { CONVINCING_SIZE = 256 };

static void try_candidate(Lineup *lineup, const Candidate *candidate, FileData file, Text *whole, Text *partial) {
    formic_ctx *ctx = &lineup->ctx;
    Decoded decoded;
    if (candidate->interpreter && interpreter_run(candidate->interpreter, ctx, file.data, file.size, &decoded)) {
        size_t left = file.size - ctx->consumed;
        if (left == 0 || candidate->session.program->start->effects & EFFECT_SEEK)
            text_printf(whole, "%s%s", whole->len ? ", " : "", candidate->name);
        else if (left < ctx->consumed || ctx->consumed >= CONVINCING_SIZE)
            text_printf(partial, "%s%s (%zu byte%s left over)", partial->len ? ", " : "", candidate->name, left,
                        left == 1 ? "" : "s");
    }
    formic_reset(ctx);
}

static Status identify(Lineup *lineup, const char *path) {
    Arena *arena = lineup->args->arena;
    FileData file;
    if (!file_load(&file, path))
        return usage_error("cannot read %s: %s", path, strerror(errno));
    Text whole = {.arena = arena}, partial = {.arena = arena};
    for (size_t i = 0; i < lineup->count; i++)
        try_candidate(lineup, &lineup->candidates[i], file, &whole, &partial);
    file_unload(&file);
    const Text *names = whole.len ? &whole : &partial;
    printf("%s: %s\n", terminal_line(arena, path), names->len ? text_string(names) : "unknown");
    return names->len ? STATUS_OK : STATUS_REJECTED;
}

static Status run_identify(const Args *args) {
    BundledList formats = bundled_formats(args->arena);
    Lineup lineup = {args, NEW_ARRAY(args->arena, Candidate, formats.len), formats.len, {.user = NULL}};
    VEC_EACH (i, formats) {
        Candidate *candidate = &lineup.candidates[i];
        Session *session = &candidate->session;
        candidate->name = formats.items[i].name;
        if (session_open(session, &(Request){.spec = candidate->name, .entry = "main"}) == STATUS_OK)
            candidate->interpreter = interpreter_new(session->program, session->constants, (InterpreterOptions){0});
    }
    Status worst = STATUS_OK;
    for (size_t i = 0; i < args->operands.len; i++) {
        Status status = identify(&lineup, args->operands.items[i]);
        worst = status > worst ? status : worst;
    }
    formic_free(&lineup.ctx);
    VEC_EACH (i, formats) {
        if (lineup.candidates[i].interpreter)
            interpreter_free(lineup.candidates[i].interpreter);
        session_close(&lineup.candidates[i].session);
    }
    return worst;
}

const Command identify_command = {
    .name = "identify",
    .operands = "FILE...",
    .summary = "find which bundled formats accept each file",
    .description = "Decodes each FILE with every bundled format, and names those that accept all of it. If there is "
                   "none, it names those that accept a good part, or else says `unknown` and exits with status 1.",
    .examples = {{"identify downloads/*", "see what some files are, whatever they are called"}},
    .run = run_identify,
};
