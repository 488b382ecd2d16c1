/* Fuzzes the generated decoder of one bundled format, and holds `_decode`, `_validate` and the interpreter to the same
 * result. The decoder is made with --main, and its `main` is renamed: all that does is hand over a formic_program. */
#include <stdlib.h>
#include <string.h>

#include "src/runtime/walk.h"
#include "tests/fuzz/fuzz.h"

int decoder_main(int argc, char **argv);
int take_program(const formic_program *program, int argc, char **argv) __asm__("__wrap_formic_main");

/* NOLINTNEXTLINE: libFuzzer passes no context. */
static struct {
    formic_program program;
    Session session;
    Interpreter *interpreter;
} subject;

int take_program(const formic_program *program, int argc, char **argv) {
    (void)argc;
    (void)argv;
    subject.program = *program;
    Session *session = &subject.session;
    if (session_open(session, &(Request){.spec = program->name, .entry = "main"}) != STATUS_OK)
        abort();
    subject.interpreter = interpreter_new(session->program, session->constants, (InterpreterOptions){0});
    return 0;
}

static bool same_error(const formic_error *a, const formic_error *b) {
    return a->kind == b->kind && a->offset == b->offset && strcmp(a->path, b->path) == 0 &&
           strcmp(a->message, b->message) == 0;
}

static void check_validate(const formic_ctx *decoded, const uint8_t *data, size_t size) {
    formic_ctx ctx = {.limits = FUZZ_LIMITS};
    subject.program.validate(&ctx, data, size);
    if (decoded->error.kind != FORMIC_LIMIT &&
        (!same_error(&ctx.error, &decoded->error) || ctx.warnings.len != decoded->warnings.len)) {
        formic_report(decoded, "_decode", stderr);
        formic_report(&ctx, "_validate", stderr);
        abort();
    }
    formic_free(&ctx);
}

/* The counterpart of fuzz_interpret. */
static formic_error_kind run_decoder(const uint8_t *data, size_t size, FILE *out) {
    const formic_layout *layout = subject.program.layout;
    formic_ctx ctx = {.limits = FUZZ_LIMITS};
    void *value = malloc(layout->size);
    bool decoded = subject.program.decode(&ctx, data, size, value);
    check_validate(&ctx, data, size);
    if (decoded && formic_conclude(&ctx, formic_force_all(&ctx, (formic_value){layout, value})))
        formic_write_json(layout, value, out);
    formic_report(&ctx, NULL, out);
    formic_error_kind kind = ctx.error.kind;
    formic_free(&ctx);
    free(value);
    return kind;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!subject.interpreter)
        decoder_main(0, NULL);
    Capture native, reference;
    capture_open(&native);
    capture_open(&reference);
    bool comparable = run_decoder(data, size, native.file) != FORMIC_LIMIT &&
                      fuzz_interpret(subject.interpreter, data, size, reference.file) != FORMIC_LIMIT;
    fclose(native.file);
    fclose(reference.file);
    if (comparable && strcmp(native.text, reference.text) != 0) {
        fprintf(stderr, "the interpreter gives\n%.2000s\nand generated C\n%.2000s\n", reference.text, native.text);
        abort();
    }
    free(native.text);
    free(reference.text);
    return 0;
}
