/* fuzz.h: what the fuzzers share. A fuzzer aborts when it finds a fault. It is linked so that Formic can read no spec
 * from the disk, whatever an input tells it to import. */
#ifndef FORMIC_TESTS_FUZZ_H
#define FORMIC_TESTS_FUZZ_H

#include "src/driver/session.h"
#include "src/eval/interpreter.h"

/* libFuzzer's interface. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *other, size_t other_size,
                                 uint8_t *out, size_t room, unsigned seed);

/* Low enough that an input which reaches one costs little time. */
static const formic_limits FUZZ_LIMITS = {.depth = 100, .work = 200000, .memory = 8 << 20};

/* Text that is written as a file is. Close the file before reading `text`, and free that afterwards. */
typedef struct {
    FILE *file;
    char *text;
    size_t size;
} Capture;

void capture_open(Capture *capture);

/* Decodes as `formic decode --json` does, within FUZZ_LIMITS, and writes the value and then the messages to `out`.
 * Returns the kind of the error. */
formic_error_kind fuzz_interpret(Interpreter *interpreter, const uint8_t *data, size_t size, FILE *out);

#endif
