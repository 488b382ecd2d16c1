/* Runs the writers of a format, in either back end, and its decoder. */
#include "src/write/kit.h"

#include <string.h>
#include <sys/wait.h>

#include "elab/syntax/load.h"
#include "src/driver/native.h"
#include "src/runtime/failure.h"

/* A writer takes several calls for one of the decoder's, and an editor reads a value again at each level above it. */
static formic_limits limits_for(const Kit *kit, WriterKind kind, size_t size) {
    if (kind == WRITER_GENERATOR)
        return (formic_limits){.depth = 400, .work = kit->generator_work, .memory = 1 << 22};
    return (formic_limits){.depth = 12000, .work = (1 << 26) + ((uint64_t)size << 14)};
}

void kit_open(Kit *kit, Session *session, bool tracks_coverage) {
    Program *program = session->program;
    *kit = (Kit){.session = session, .format = program->start, .type = program->start->type};
    kit->generator_work = MOST_GENERATOR_WORK;
    kit->node_count = program->node_count;
    kit->reached = tracks_coverage ? NEW_ARRAY(&session->arena, bool, kit->node_count) : NULL;
    kit->writing = writing_analyse(program, &session_loader(session)->rules, kit->format);
    kit->decoder = interpreter_new(program, session->constants,
                                   (InterpreterOptions){.reached = kit->reached, .only_branches = true});
}

const char *kit_problem(const Kit *kit) {
    const Instance *external = interpreter_extern(kit->decoder);
    return !external ? NULL
                     : arena_printf(&kit->session->arena,
                                    "cannot run the extern fn `%s`, which a host program must supply; use `formic "
                                    "compile --encode`, and link the encoder with its definition",
                                    external->name);
}

void kit_close(Kit *kit) {
    for (Runner *runner = kit->runners; runner < kit->runners + COUNT_OF(kit->runners); runner++) {
        if (runner->interpreter)
            interpreter_free(runner->interpreter);
        formic_free(&runner->ctx);
    }
    interpreter_free(kit->decoder);
}

const Writing *kit_writing(Kit *kit, WriterKind kind) {
    Runner *runner = &kit->runners[kind];
    if (!runner->writing) {
        runner->writing = writing_make(kit->session->program, &session_loader(kit->session)->rules, kit->format, kind);
        runner->program = *kit->session->program;
        runner->program.start = runner->writing->writer;
        runner->program.entries.len = 0;
    }
    return runner->writing;
}

const char *error_text(Arena *arena, const formic_error *error) {
    bool has_path = *error->path, has_place = *error->place;
    return arena_printf(arena, "%s%s%s%s%s%s%s", has_path ? "in " : "", error->path, has_path ? ": " : "",
                        error->message, has_place ? " (" : "", error->place, has_place ? ")" : "");
}

/* An editor reads the original with `decode`, and where it had got to in that says nothing about a refusal. */
static const char *without_offset(Arena *arena, const char *text) {
    static const char ending[] = " of the decoded data";
    const char *start = strstr(text, ", at byte "), *end = start ? strstr(start, ending) : NULL;
    return end ? arena_printf(arena, "%.*s%s", (int)(start - text), text, end + strlen(ending)) : text;
}

static Product run_interpreted(Kit *kit, Arena *arena, WriterKind kind, const Text *input) {
    Runner *runner = &kit->runners[kind];
    if (!runner->interpreter)
        runner->interpreter = interpreter_new(&runner->program, kit->session->constants, (InterpreterOptions){0});
    formic_reset(&runner->ctx);
    runner->ctx.limits = limits_for(kit, kind, input->len);
    runner->ctx.limit_prefix = "";
    Decoded decoded;
    if (!interpreter_run(runner->interpreter, &runner->ctx, input->data, input->len, &decoded))
        return refusal(without_offset(arena, error_text(arena, &runner->ctx.error)));
    formic_bytes bytes = formic_items_of(decoded.value);
    return (Product){.bytes = {(const uint8_t *)arena_copy(arena, bytes.data, bytes.len), bytes.len}};
}

/* ---- Generated C ---- */

static Product trouble(const char *problem) {
    return (Product){.status = STATUS_USAGE, .problem = problem};
}

static const char *build(Kit *kit, Runner *runner) {
    Program *program = kit->session->program;
    kit->session->program = &runner->program;
    Native native = native_build(kit->session);
    kit->session->program = program;
    runner->native = native.path;
    return native.path ? NULL : native.problem;
}

static Product read_back(Arena *arena, FILE *file) {
    long size = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    uint8_t *data = arena_alloc(arena, size < 0 ? 1 : (size_t)size + 1);
    rewind(file);
    if (size < 0 || fread(data, 1, (size_t)size, file) != (size_t)size)
        return trouble("cannot read a temporary file");
    return (Product){.bytes = {data, (size_t)size}};
}

static Product run_program(Arena *arena, const char *program, formic_limits limits, FILE *const files[3]) {
    const char *words[] = {"formic", "--raw", arena_printf(arena, "--max-depth=%ju", (uintmax_t)limits.depth),
                           arena_printf(arena, "--max-work=%ju", (uintmax_t)limits.work),
                           arena_printf(arena, "/dev/fd/%d", fileno(files[0]))};
    int status = process_run(arena, program, (Words){words, COUNT_OF(words), COUNT_OF(words)}, files[1], files[2]);
    if (status >= 0 && WIFEXITED(status) && WEXITSTATUS(status) <= STATUS_REJECTED)
        return WEXITSTATUS(status) == STATUS_OK ? read_back(arena, files[1]) : refusal(NULL);
    Product messages = read_back(arena, files[2]);
    return trouble(arena_printf(arena, "the writer that was built did not run to its end\n%s",
                                messages.bytes.data ? (const char *)messages.bytes.data : ""));
}

/* Its messages count bytes of the wire, which mean nothing to a user, so the interpreter words a refusal. */
static Product run_native(Kit *kit, Arena *arena, WriterKind kind, const Text *input) {
    Runner *runner = &kit->runners[kind];
    const char *problem = runner->native ? NULL : build(kit, runner);
    if (problem)
        return trouble(problem);
    FILE *files[] = {tmpfile(), tmpfile(), tmpfile()};
    bool is_ready = files[0] && files[1] && files[2] &&
                    (!input->len || fwrite(input->data, 1, input->len, files[0]) == input->len) &&
                    fseek(files[0], 0, SEEK_SET) == 0;
    Product product = is_ready ? run_program(arena, runner->native, limits_for(kit, kind, input->len), files)
                               : trouble("cannot write a temporary file");
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (files[i])
            fclose(files[i]);
    if (product.status != STATUS_REJECTED)
        return product;
    product = run_interpreted(kit, arena, kind, input);
    return product.status == STATUS_OK ? trouble("generated C refuses a value that the interpreter writes") : product;
}

Product kit_run(Kit *kit, Arena *arena, WriterKind kind, const Text *input) {
    const Writing *writing = kit_writing(kit, kind);
    if (!writing->writer)
        return refusal(writing->obstacles.items[writing->obstacles.len - 1].message);
    return (kit->is_native && kind != WRITER_GENERATOR ? run_native : run_interpreted)(kit, arena, kind, input);
}

bool kit_decode(Kit *kit, Arena *arena, formic_bytes bytes, Reread *reread) {
    Decoded decoded;
    formic_reset(&reread->ctx);
    reread->ctx.limit_prefix = "";
    bool is_valid = interpreter_run(kit->decoder, &reread->ctx, bytes.data, bytes.len, &decoded) &&
                    formic_prepare(&reread->ctx, decoded.value);
    bool looks_further = (kit->format->effects & EFFECT_SEEK) || (kit->type->holds & HOLDS_LAZY);
    reread->problem = is_valid ? NULL : error_text(arena, &reread->ctx.error);
    reread->value = decoded.value;
    reread->left_over = is_valid && !looks_further ? bytes.len - reread->ctx.consumed : 0;
    return is_valid;
}
