/* Stands in for the disk, captures output, and runs the interpreter, for every fuzzer. */
#include "tests/fuzz/fuzz.h"

#include <errno.h>
#include <stdlib.h>

#include "src/runtime/failure.h"

/* The linker puts this in the place of source_read, and chooses its name. */
Source *no_source(Arena *arena, const char *path) __asm__("__wrap_source_read");

Source *no_source(Arena *arena, const char *path) {
    (void)arena;
    (void)path;
    errno = ENOENT;
    return NULL;
}

void capture_open(Capture *capture) {
    capture->file = open_memstream(&capture->text, &capture->size);
    if (!capture->file)
        abort();
}

formic_error_kind fuzz_interpret(Interpreter *interpreter, const uint8_t *data, size_t size, FILE *out) {
    formic_ctx ctx = {.limits = FUZZ_LIMITS};
    Decoded decoded;
    if (interpreter_run(interpreter, &ctx, data, size, &decoded) &&
        formic_conclude(&ctx, formic_force_all(&ctx, decoded.value)))
        formic_print_json(decoded.value, out);
    formic_report(&ctx, NULL, out);
    formic_error_kind kind = ctx.error.kind;
    formic_free(&ctx);
    return kind;
}
