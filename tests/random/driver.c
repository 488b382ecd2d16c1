/* Takes the place of formic_main in a decoder that was made with --main. For each file it prints what that program
 * would. Then it decodes the file again in other ways, and prints a "fault" line if one gives a result that it should
 * not: by _validate, with each call of malloc failing in turn, with too little of the caller's memory, with too little
 * work, and from each prefix while more may come. Link it with --wrap for malloc and realloc. */
#include <stdlib.h>

#include "src/program/program.h"
#include "src/runtime/memory.h"

enum { MOST_WORK = 1 << 20, MOST_DEPTH = 4, MOST_TRIALS = 40, LONGEST_PREFIX = 200 };

/* ---- An allocator that can be told to fail ---- */

static size_t calls, failing_call = SIZE_MAX; /* NOLINT: malloc takes no context */

void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_realloc(void *old, size_t size) __asm__("__real_realloc");
void *fallible_malloc(size_t size) __asm__("__wrap_malloc");
void *fallible_realloc(void *old, size_t size) __asm__("__wrap_realloc");

void *fallible_malloc(size_t size) {
    return calls++ == failing_call ? NULL : real_malloc(size);
}

void *fallible_realloc(void *old, size_t size) {
    return calls++ == failing_call ? NULL : real_realloc(old, size);
}

/* ---- One decode ---- */

typedef struct {
    const formic_program *program;
    const char *name;
    formic_file input;
} Subject;

typedef enum { WAY_VALIDATE, WAY_DECODE, WAY_SHOW } Way;

typedef struct {
    formic_error_kind kind;
    size_t consumed;
    char *json, *messages;
} Result;

static FILE *open_text(char **text, size_t *size) {
    FILE *file = open_memstream(text, size);
    if (!file)
        abort();
    return file;
}

static Result attempt(const Subject *subject, formic_ctx *ctx, Way way) {
    const formic_program *program = subject->program;
    void *value = real_malloc(program->layout->size);
    Result result = {0};
    size_t json_size, messages_size;
    FILE *json = open_text(&result.json, &json_size), *messages = open_text(&result.messages, &messages_size);
    if (!ctx->limits.work)
        ctx->limits.work = MOST_WORK;
    ctx->limits.depth = MOST_DEPTH;
    ctx->limit_prefix = "--max-";
    calls = 0;
    bool ok = way == WAY_VALIDATE ? program->validate(ctx, subject->input.data, subject->input.size)
                                  : program->decode(ctx, subject->input.data, subject->input.size, value);
    result.consumed = ok ? ctx->consumed : 0;
    if (ok && way == WAY_SHOW &&
        (ok = formic_conclude(ctx, formic_force_all(ctx, (formic_value){program->layout, value}))))
        formic_write_json(program->layout, value, json);
    if (ok != (ctx->error.kind == FORMIC_OK))
        fprintf(messages, "%s: fault: the verdict and the kind of error disagree\n", subject->name);
    formic_report(ctx, subject->name, messages);
    result.kind = ctx->error.kind;
    fclose(json);
    fclose(messages);
    free(value);
    return result;
}

static void result_free(Result result) {
    free(result.json);
    free(result.messages);
}

/* Frees `found`. It must be as expected, or else have reached `limit`, in which case this returns true. */
static bool compare(const Subject *subject, const char *how, Result expected, Result found, const char *limit) {
    bool same = found.kind == expected.kind && found.consumed == expected.consumed &&
                strcmp(found.json, expected.json) == 0 && strcmp(found.messages, expected.messages) == 0;
    bool limited = !same && limit && found.kind == FORMIC_LIMIT && strstr(found.messages, limit);
    if (!same && !limited)
        fprintf(stderr, "%s: fault: %s, it read %zu bytes, not %zu, and gave: %s\n%s", subject->name, how,
                found.consumed, expected.consumed, found.json, found.messages);
    result_free(found);
    return limited;
}

/* ---- The trials ---- */

static void try_validate(const Subject *subject, formic_ctx *ctx) {
    Result decoded = attempt(subject, ctx, WAY_DECODE);
    if (decoded.kind != FORMIC_LIMIT)
        compare(subject, "by _validate", decoded, attempt(subject, ctx, WAY_VALIDATE), NULL);
    result_free(decoded);
}

static void try_failing_malloc(const Subject *subject, Result expected) {
    for (bool failed = true; failed && failing_call + 1 < MOST_TRIALS;) {
        formic_ctx ctx = {0};
        failing_call++;
        failed = compare(subject, "with malloc failing", expected, attempt(subject, &ctx, WAY_SHOW), "out of memory");
        formic_free(&ctx);
    }
    failing_call = SIZE_MAX;
}

static void try_own_memory(const Subject *subject, Result expected) {
    bool failed = true;
    for (size_t size = 1; failed && size < MOST_WORK; size += 8 + size / 8) {
        uint8_t *memory = real_malloc(size + 1);
        formic_ctx ctx = {.memory = memory + 1, .memory_size = size};
        failed = compare(subject, "in the caller's memory", expected, attempt(subject, &ctx, WAY_SHOW), "memory");
        if (calls > 0)
            fprintf(stderr, "%s: fault: it called malloc, though it was given memory\n", subject->name);
        formic_free(&ctx);
        free(memory);
    }
}

static void try_little_work(const Subject *subject, Result expected) {
    bool failed = true;
    for (uint64_t work = 1; failed && work < MOST_WORK; work += 1 + work / 2) {
        formic_ctx ctx = {.limits.work = work};
        failed = compare(subject, "with little work", expected, attempt(subject, &ctx, WAY_SHOW), "the work limit");
        formic_free(&ctx);
    }
}

/* An error does not wait for the bytes that it would quote. */
static bool differs_only_in_quote(Result whole, Result early) {
    const char *error = strstr(early.messages, ": error: "), *quote = error ? strstr(error, ", found ") : NULL;
    return quote && early.kind == whole.kind &&
           strncmp(whole.messages, early.messages, (size_t)(quote - early.messages)) == 0;
}

/* While more may come, a prefix gives the outcome of the whole, or else says how long to wait: and never too long. */
static void try_prefixes(const Subject *subject, Way way) {
    formic_ctx ctx = {0};
    Result whole = attempt(subject, &ctx, way);
    size_t needed = 0;
    for (size_t size = 0; size <= subject->input.size && size <= LONGEST_PREFIX && whole.kind != FORMIC_LIMIT; size++) {
        char how[80];
        snprintf(how, sizeof how, "from %zu bytes, with more to come", size);
        uint8_t *copy = real_malloc(size + !size);
        Subject prefix = {subject->program, subject->name, {.data = memcpy(copy, subject->input.data, size), size}};
        formic_reset(&ctx);
        ctx.more = true;
        Result result = attempt(&prefix, &ctx, way);
        bool waits = result.kind == FORMIC_CUT_SHORT;
        if (waits ? ctx.needed <= size : size < needed && result.kind != FORMIC_LIMIT)
            fprintf(stderr, "%s: fault: %s, it needs %zu, after %zu, and gave: %s\n", subject->name, how, ctx.needed,
                    needed, result.messages);
        needed = waits && ctx.needed > needed ? ctx.needed : needed;
        if (waits || (ctx.fault.message.is_provisional && differs_only_in_quote(whole, result)))
            result_free(result);
        else
            compare(subject, how, whole, result, "limit");
        free(copy);
    }
    result_free(whole);
    formic_free(&ctx);
}

int formic_main(const formic_program *program, int argc, char **argv) {
    formic_ctx ctx = {0}; /* It is used again and again, as a caller's would be. */
    for (int i = 1; i < argc; i++) {
        Subject subject = {.program = program, .name = argv[i]};
        if (!formic_file_load(&subject.input, subject.name))
            return EXIT_FAILURE;
        Result result = attempt(&subject, &ctx, WAY_SHOW);
        if (result.kind == FORMIC_OK)
            puts(result.json);
        fputs(result.messages, stderr);
        fflush(stdout);
        try_validate(&subject, &ctx);
        if (result.kind != FORMIC_LIMIT) {
            try_failing_malloc(&subject, result);
            try_own_memory(&subject, result);
            try_little_work(&subject, result);
            try_prefixes(&subject, WAY_SHOW);
            try_prefixes(&subject, WAY_VALIDATE);
        }
        result_free(result);
        formic_reset(&ctx);
        formic_file_unload(&subject.input);
    }
    formic_free(&ctx);
    return EXIT_SUCCESS;
}
