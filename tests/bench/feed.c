/* feed.c: times a generated reader beside a decode of the whole. It takes the place of the runtime's formic_main, so it
 * links with the output of `formic compile --main --each PATH` for any spec.
 *
 *     feed ROUNDS PIECE_SIZE FILE
 *
 * It prints the number of elements, and the least CPU seconds that the reader and the decode took. */
#include "src/program/program.h"
#include "src/runtime/reader.h"
#include "tests/bench/bench.h"

enum { ROOM = 1 << 16 }; /* for any one value */

static void *allocate(size_t size) {
    void *memory = malloc(size);
    if (!memory)
        fail("out of memory");
    return memory;
}

static Bytes load(const char *path) {
    FILE *in = fopen(path, "rb");
    long size = in && fseek(in, 0, SEEK_END) == 0 ? ftell(in) : -1;
    if (size <= 0 || fseek(in, 0, SEEK_SET) != 0)
        fail("cannot read the input");
    uint8_t *data = allocate((size_t)size);
    Bytes bytes = {data, fread(data, 1, (size_t)size, in)};
    fclose(in);
    return bytes;
}

static size_t count_elements(const formic_steps *steps, formic_ctx *ctx, Bytes in, size_t piece,
                             uint8_t (*room)[ROOM]) {
    formic_reader reader;
    formic_reader_open(&reader, ctx, steps, room[0], room[1], NULL);
    size_t count = 0;
    for (formic_event event; (event = formic_reader_next(&reader, room[2])) != FORMIC_DONE;) {
        if (event == FORMIC_FAILED)
            fail(ctx->error.message);
        count += event == FORMIC_ITEM;
        if (event == FORMIC_MORE) {
            size_t size = in.size < piece ? in.size : piece;
            formic_reader_feed(&reader, in.data, size);
            in = (Bytes){in.data + size, in.size - size};
        }
    }
    return count;
}

static double least(double so_far, double start) {
    double seconds = cpu_seconds() - start;
    return so_far > 0 && so_far < seconds ? so_far : seconds;
}

int formic_main(const formic_program *program, int argc, char **argv) {
    if (argc != 4)
        fail("usage: feed ROUNDS PIECE_SIZE FILE");
    Bytes in = load(argv[3]);
    uint8_t(*room)[ROOM] = allocate(3 * sizeof *room);
    formic_ctx streamed = {0}, whole = {0};
    double reading = 0, decoding = 0;
    size_t count = 0;
    for (long round = strtol(argv[1], NULL, 10); round > 0; round--) {
        double start = cpu_seconds();
        count = count_elements(program->steps, &streamed, in, strtoul(argv[2], NULL, 10), room);
        reading = least(reading, start);
        start = cpu_seconds();
        formic_reset(&whole);
        if (!program->decode(&whole, in.data, in.size, room))
            fail(whole.error.message);
        decoding = least(decoding, start);
    }
    printf("%zu %.9f %.9f\n", count, reading, decoding);
    formic_free(&streamed);
    formic_free(&whole);
    free(room);
    free((void *)in.data);
    return EXIT_SUCCESS;
}
