/* Fuzzes a front end and all that follows it. An input is a spec, and then, after a NUL, data for its `main`.
 * SPEC_NAME chooses the front end. */
#include <stdlib.h>
#include <string.h>

#include "src/emit/emit.h"
#include "tests/fuzz/fuzz.h"

#ifndef SPEC_NAME
#define SPEC_NAME "fuzzed.fmc"
#endif

static void decode(Session *session, const uint8_t *data, size_t size, FILE *out) {
    Interpreter *interpreter = interpreter_new(session->program, session->constants, (InterpreterOptions){0});
    fuzz_interpret(interpreter, data, size, out);
    interpreter_free(interpreter);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    Request request = {.spec = SPEC_NAME, .text = arena_copy(&arena, data, size), .entry = "main"};
    size_t skipped = strlen(request.text) < size ? strlen(request.text) + 1 : size;
    Capture out;
    capture_open(&out);

    Session session;
    if (session_open(&session, &request) == STATUS_OK) {
        decode(&session, data + skipped, size - skipped, out.file);
        emit_decoder(session.program, session.constants, (EmitOptions){.file_stem = "fuzzed", .with_main = true});
    }
    diags_print(&session.diags, out.file, false);
    session_type(&session, "main");
    session_close(&session);

    fclose(out.file);
    /* Nothing from a spec or its data may reach a terminal as a control code. */
    if (memchr(out.text, '\x1b', out.size) || memchr(out.text, '\0', out.size))
        abort();
    free(out.text);
    arena_free(&arena);
    return 0;
}
