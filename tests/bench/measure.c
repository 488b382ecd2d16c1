/* measure.c: times a generated decoder beside its rivals. It takes the place of the runtime's formic_main, so it links
 * with the output of `formic compile --main` for any spec.
 *
 *     measure WORKLOAD ROUNDS CONTESTANT,... FILE...
 *
 * The contestants are decode, validate, json (decoding and writing), memcpy, and the rivals for WORKLOAD: baseline and
 * library. For each it prints the name, the bytes that it is rated by, the least CPU seconds that all the files
 * took, and the peak memory in bytes. It fails if a rival's values are not the decoder's. */
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "src/program/program.h"
#include "src/runtime/read.h"
#include "tests/bench/bench.h"

enum { MOST_CONTESTANTS = 8, MOST_FILES = 4096, ARENA_BYTES_PER_INPUT_BYTE = 32, ARENA_MIN_SIZE = 1 << 20 };

/* A shorter time would mostly be that of reading the clock. */
static const double SHORTEST_TIMING = 0.002;

typedef enum { RUN_DECODE, RUN_VALIDATE, RUN_JSON, RUN_MEMCPY, RUN_RIVAL } RunKind;

typedef struct {
    const char *name;
    RunKind kind;
    const Rival *rival;
    Arena arena;
    formic_ctx ctx;
    const void *tree;
    double seconds;
    long memory;
} Contestant;

typedef struct {
    const formic_program *program;
    Bytes files[MOST_FILES];
    size_t file_count, size;
    Contestant contestants[MOST_CONTESTANTS];
    size_t count;
    FILE *sink;
} Race;

/* ---- Running ---- */

static bool run_once(const Race *race, Contestant *c, Bytes in) {
    const formic_program *program = race->program;
    switch (c->kind) {
    case RUN_RIVAL: c->tree = c->rival->decode(in, c->arena); return true;
    case RUN_MEMCPY: memcpy(c->arena.next, in.data, in.size); return true;
    case RUN_VALIDATE: formic_reset(&c->ctx); return program->validate(&c->ctx, in.data, in.size);
    case RUN_DECODE:
    case RUN_JSON: break;
    }
    formic_reset(&c->ctx);
    formic_value value = {program->layout, c->arena.next};
    if (!program->decode(&c->ctx, in.data, in.size, c->arena.next))
        return false;
    if (c->kind == RUN_JSON)
        return formic_write_json(value.layout, value.at, race->sink);
    return !value.layout->holds_lazy || formic_conclude(&c->ctx, formic_force_all(&c->ctx, value));
}

static void run(const Race *race, Contestant *c) {
    for (size_t i = 0; i < race->file_count; i++)
        if (!run_once(race, c, race->files[i])) {
            formic_error_print(&c->ctx, stderr);
            fail("the generated decoder rejects its input");
        }
}

static void take_time(const Race *race, Contestant *c) {
    size_t runs = c->seconds > 0 ? (size_t)(SHORTEST_TIMING / c->seconds) + 1 : 1;
    double start = cpu_seconds();
    for (size_t i = 0; i < runs; i++)
        run(race, c);
    double seconds = (cpu_seconds() - start) / (double)runs;
    c->seconds = c->seconds > 0 && c->seconds < seconds ? c->seconds : seconds;
}

static long peak_memory(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss * 1024;
}

/* A process has only one peak, so each contestant runs in a copy of this one. */
static void take_memory(const Race *race, Contestant *c) {
    int channel[2], status;
    pid_t pid = pipe(channel) == 0 ? fork() : -1;
    if (pid == 0) {
        long before = peak_memory();
        run(race, c);
        long grown = peak_memory() - before;
        _exit(write(channel[1], &grown, sizeof grown) != sizeof grown);
    }
    if (pid < 0 || waitpid(pid, &status, 0) != pid || status != 0 ||
        read(channel[0], &c->memory, sizeof c->memory) != sizeof c->memory)
        fail("a contestant did not finish");
    close(channel[0]);
    close(channel[1]);
}

/* ---- Proving the values ---- */

/* Mixes in all of a value; or if `field` is not NULL, only its fields of that name. */
static void mix_value(uint32_t *sum, formic_value value, const char *field) {
    const formic_layout *layout = value.layout;
    formic_kind kind = layout ? layout->kind : FORMIC_KIND_OPAQUE;
    if (kind == FORMIC_KIND_RECORD || kind == FORMIC_KIND_TUPLE) {
        for (size_t i = 0; i < layout->count; i++) {
            bool found = field && layout->parts[i].name && strcmp(layout->parts[i].name, field) == 0;
            mix_value(sum, formic_part_of(value, i), found ? NULL : field);
        }
    } else if (kind == FORMIC_KIND_SEQ) {
        if (!field)
            mix(sum, formic_items_of(value).len);
        for (size_t i = 0; i < formic_items_of(value).len; i++)
            mix_value(sum, formic_item_of(value, i), field);
    } else if (kind == FORMIC_KIND_UNION) {
        if (!field)
            mix_label(sum, layout->parts[formic_tag_of(value)].name);
        mix_value(sum, formic_part_of(value, formic_tag_of(value)), field);
    } else if (field || kind == FORMIC_KIND_OPAQUE) {
        return;
    } else if (kind == FORMIC_KIND_BYTES || kind == FORMIC_KIND_STR) {
        mix_bytes(sum, (Bytes){formic_items_of(value).data, formic_items_of(value).len});
    } else if (kind == FORMIC_KIND_F32 || kind == FORMIC_KIND_F64) {
        mix_real(sum, kind == FORMIC_KIND_F32 ? *(const float *)value.at : *(const double *)value.at);
    } else if (kind <= FORMIC_KIND_BOOL) {
        uint64_t word = formic_word_at(value.at, layout->size);
        bool is_signed = kind >= FORMIC_KIND_I8 && kind <= FORMIC_KIND_I64;
        mix(sum, is_signed ? (uint64_t)formic_sign_extend(word, 8 * (unsigned)layout->size) : word);
    } else {
        fail("no rival has a value of this kind");
    }
}

static void prove(Race *race, const Contestant *decoder, const Contestant *other) {
    uint32_t ours = FNV_BASIS, theirs = FNV_BASIS;
    mix_value(&ours, (formic_value){race->program->layout, decoder->arena.next}, other->rival->inflated);
    other->rival->mix(&theirs, other->tree);
    if (ours != theirs)
        fail("the generated decoder's values are not those of its rival");
    if (other->rival->inflated)
        race->size = ((const Bytes *)other->tree)->size;
}

/* ---- Setting up ---- */

static void *reserve(size_t size) {
    void *base = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (base == MAP_FAILED)
        fail("cannot reserve memory");
    return base;
}

static void enter(Race *race, const char *name, RunKind kind, const Rival *rival) {
    size_t size = ARENA_MIN_SIZE + ARENA_BYTES_PER_INPUT_BYTE * race->size;
    uint8_t *base = reserve(size);
    race->contestants[race->count++] = (Contestant){name, kind, rival, .arena = {base, base + size}};
}

static void enter_all(Race *race, const char *workload, const char *names) {
    static const char *const kinds[] = {"decode", "validate", "json", "memcpy"};
    for (RunKind kind = RUN_DECODE; kind < RUN_RIVAL; kind++)
        if (kind == RUN_DECODE || strstr(names, kinds[kind]))
            enter(race, kinds[kind], kind, NULL);
    const Rival *rival = strstr(names, "baseline") ? baselines : strstr(names, "library") ? libraries : NULL;
    for (; rival && rival->name; rival++)
        if (strcmp(rival->workload, workload) == 0)
            enter(race, rival->name, RUN_RIVAL, rival);
}

/* Read and not mapped, so that all of it is in memory before any of that is counted. */
static void load(Race *race, const char *path) {
    struct stat status;
    FILE *file = fopen(path, "rb");
    if (race->file_count == MOST_FILES || !file || fstat(fileno(file), &status) != 0)
        fail("cannot read the input");
    uint8_t *data = reserve((size_t)status.st_size + 1);
    size_t size = fread(data, 1, (size_t)status.st_size, file);
    race->files[race->file_count++] = (Bytes){data, size};
    race->size += size;
    fclose(file);
}

int formic_main(const formic_program *program, int argc, char **argv) {
    if (argc < 5)
        fail("usage: measure WORKLOAD ROUNDS CONTESTANT,... FILE...");
    Race *race = reserve(sizeof *race);
    race->program = program;
    race->sink = fopen("/dev/null", "w");
    for (int i = 4; i < argc; i++)
        load(race, argv[i]);
    size_t input_size = race->size;
    enter_all(race, argv[1], argv[3]);
    Contestant *first = race->contestants, *end = first + race->count;
    for (Contestant *c = first; c < end; c++)
        take_memory(race, c);
    for (Contestant *c = first; c < end; c++) {
        run(race, c);
        if (c->rival && c->rival->mix)
            prove(race, first, c);
    }
    /* The second of two runs finds the caches as its own work left them, whoever came before. */
    for (long round = strtol(argv[2], NULL, 10); round > 0; round--)
        for (Contestant *c = first; c < end; c++)
            for (int i = c->kind == RUN_JSON; i < 2; i++)
                take_time(race, c);
    for (Contestant *c = first; c < end; c++)
        printf("%s %zu %.9g %ld\n", c->name, c->kind == RUN_MEMCPY ? input_size : race->size, c->seconds, c->memory);
    return EXIT_SUCCESS;
}
