/* identify.c: `formic identify`. */
#include <errno.h>
#include <string.h>

#include "src/cli/command.h"
#include "src/driver/bundled.h"
#include "src/driver/terminal.h"
#include "src/eval/interpreter.h"
#include "src/program/program.h"

typedef struct {
    const char *name;
    Session session;
    Interpreter *interpreter; /* NULL if the format cannot run by itself */
} Contender;

typedef struct {
    const Args *args;
    Contender *candidates;
    size_t count;
    uint8_t *probe; /* room for CONVINCING_SIZE bytes */
    formic_ctx ctx;
} Lineup;

/* Some formats have no signature, and find a value at the start of almost any file. So one that stops early is named
 * only if that was no accident: it read more than a length of 16 bits could announce, or it insists on several of the
 * first bytes. */
enum { CONVINCING_SIZE = 1 << 17, BYTES_PROBED = 8, BYTES_INSISTED_ON = 2 };

/* Whether the format rejects the file when one bit is changed, for enough of the bytes that it read first. */
static bool insists(Lineup *lineup, const Contender *candidate, formic_file file, size_t consumed) {
    size_t size = file.size < CONVINCING_SIZE ? file.size : CONVINCING_SIZE, rejected = 0;
    memcpy(lineup->probe, file.data, size);
    for (size_t i = 0; i < consumed && i < BYTES_PROBED && rejected < BYTES_INSISTED_ON; i++) {
        Decoded decoded;
        formic_reset(&lineup->ctx);
        lineup->probe[i] ^= 1;
        rejected += !interpreter_run(candidate->interpreter, &lineup->ctx, lineup->probe, size, &decoded);
        lineup->probe[i] ^= 1;
    }
    return rejected == BYTES_INSISTED_ON;
}

static void try_candidate(Lineup *lineup, const Contender *candidate, formic_file file, Text *whole, Text *partial) {
    formic_ctx *ctx = &lineup->ctx;
    Decoded decoded;
    if (candidate->interpreter && interpreter_run(candidate->interpreter, ctx, file.data, file.size, &decoded)) {
        size_t left = file.size - ctx->consumed;
        /* One that follows offsets may have read it all, wherever it stops. */
        if (left == 0 || candidate->session.program->start->effects & EFFECT_SEEK)
            text_printf(whole, "%s%s", whole->len ? ", " : "", candidate->name);
        else if (ctx->consumed >= CONVINCING_SIZE || insists(lineup, candidate, file, ctx->consumed))
            text_printf(partial, "%s%s (%zu byte%s left over)", partial->len ? ", " : "", candidate->name, left,
                        left == 1 ? "" : "s");
    }
    formic_reset(ctx);
}

/* Lines of text, or none, can spell a whole value of a format that has no signature. They are never meant to. */
static bool is_plain_text(formic_file file) {
    for (size_t i = 0; i < file.size; i++)
        if (file.data[i] < ' ' && file.data[i] != '\t' && file.data[i] != '\n' && file.data[i] != '\r')
            return false;
    return file.size == 0 || (file.data[0] < 0x80 && file.data[file.size - 1] == '\n');
}

static Status identify(Lineup *lineup, const char *path) {
    Arena *arena = lineup->args->arena;
    formic_file file;
    if (!formic_file_load(&file, path))
        return usage_error("cannot read %s: %s", path, strerror(errno));
    Text whole = {.arena = arena}, partial = {.arena = arena};
    size_t count = is_plain_text(file) ? 0 : lineup->count;
    for (size_t i = 0; i < count; i++)
        try_candidate(lineup, &lineup->candidates[i], file, &whole, &partial);
    formic_file_unload(&file);
    const Text *names = whole.len ? &whole : &partial;
    printf("%s: %s\n", terminal_line(arena, path), names->len ? text_string(names) : "unknown");
    return names->len ? STATUS_OK : STATUS_REJECTED;
}

static Status run_identify(const Args *args) {
    BundledList formats = bundled_formats(args->arena);
    Lineup lineup = {.args = args,
                     .candidates = NEW_ARRAY(args->arena, Contender, formats.len),
                     .count = formats.len,
                     .probe = NEW_ARRAY(args->arena, uint8_t, CONVINCING_SIZE)};
    VEC_EACH (i, formats) {
        Contender *candidate = &lineup.candidates[i];
        Session *session = &candidate->session;
        candidate->name = formats.items[i].name;
        if (session_open(session, &(Request){.spec = candidate->name, .entry = "main"}) == STATUS_OK)
            candidate->interpreter = interpreter_new(session->program, session->constants, (InterpreterOptions){0});
    }
    Status worst = STATUS_OK;
    for (size_t i = 0; i < args->operands.len; i++) {
        Status status = identify(&lineup, args->operands.items[i]);
        worst = status_worse(worst, status);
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
                   "none, it names those that accept its start, and not by accident, or else says `unknown` and exits "
                   "with status 1.",
    .examples = {{"identify downloads/*", "see what some files are, whatever they are called"}},
    .run = run_identify,
};
