/* generate.c: `formic generate`. */
#include "src/write/generate.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "src/cli/writing.h"
#include "src/driver/file.h"

enum { DEFAULT_COUNT = 100, MOST_INPUTS = 1000000 };

/* To create a file is much quicker than to replace one. */
static bool write_input(const char *path, formic_bytes bytes) {
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file < 0)
        return errno == EEXIST && file_replace(path, bytes.data, bytes.len);
    bool is_whole = write(file, bytes.data, bytes.len) == (ssize_t)bytes.len;
    if (close(file) == 0 && is_whole)
        return true;
    unlink(path);
    return file_replace(path, bytes.data, bytes.len);
}

static Status generate_files(const Args *args, Kit *kit) {
    const char *folder = args_string(args, "output"), *problem = NULL;
    size_t count = args_number(args, "count", DEFAULT_COUNT);
    Inputs inputs = generate_inputs(kit, args->arena, count, args_number(args, "seed", 0), &problem);
    if (!inputs.len) {
        Product none = refusal(arena_printf(args->arena, "no valid input was found; one that was tried failed %s%s",
                                            string_starts_with(problem, "in ") ? "" : "as ", problem));
        return writing_deliver(args, &none, args->operands.items[0], NULL);
    }
    if (!file_make_folders(folder, 0777))
        return usage_error("cannot make the folder %s: %s", folder, strerror(errno));
    int digits = snprintf(NULL, 0, "%zu", count - 1);
    for (size_t i = 0; i < count; i++) {
        const char *path = arena_printf(args->arena, "%s/%0*zu.bin", folder, digits, i);
        sigset_t mask = file_defer_interrupts();
        bool is_written = write_input(path, inputs.items[i].bytes);
        pthread_sigmask(SIG_SETMASK, &mask, NULL);
        if (!is_written)
            return usage_error("cannot write %s: %s", path, strerror(errno));
    }
    return STATUS_OK;
}

static Status run_generate(const Args *args) {
    uint64_t count = args_number(args, "count", DEFAULT_COUNT);
    if (count == 0 || count > MOST_INPUTS)
        return usage_error("`--count` needs a number from 1 to %d", MOST_INPUTS);
    if (!args_flag(args, "output"))
        return usage_error("name a folder for the inputs, with `-o DIR`");
    return writing_run(args, NEEDS_COVERAGE, generate_files);
}

const Command generate_command = {
    .name = "generate",
    .operands = "SPEC",
    .summary = "make valid inputs for tests and fuzzers",
    .description = "Writes small and varied files that SPEC accepts, with their sizes and checksums right. It steers "
                   "toward the branches of the spec that no file has reached yet. The same seed gives the same files.",
    .options = {{"count", 'n', OPTION_NUMBER, "N", "make N files; by default 100"},
                {"output", 'o', OPTION_STRING, "DIR", "put them in DIR, as 000.bin and so on"},
                {"seed", 0, OPTION_NUMBER, "S", "start the random choices from S; by default 0"},
                OPTION_ENTRY,
                OPTION_ARG,
                OPTION_INCLUDE},
    .examples = {{"generate gzip -n 200 --seed 1 -o inputs", "seed a fuzzer"}},
    .run = run_generate,
};
