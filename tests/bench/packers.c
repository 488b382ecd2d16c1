/* packers.c: prints the least seconds that the generated encoder and msgpack-c's packer take for the value in a file.
 */
#include <msgpack.h>
#include <stdlib.h>
#include <time.h>

#include "ours.h"

enum { ROUNDS = 7, LARGEST = 1 << 30 };

static double least_since(clock_t start, double least) {
    double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    return seconds < least ? seconds : least;
}

int main(void) {
    char *input = malloc(LARGEST);
    size_t size = input ? fread(input, 1, LARGEST, stdin) : 0;
    formic_ctx reading = {0}, writing = {0};
    ours_main value;
    msgpack_zone zone;
    msgpack_object object;
    msgpack_sbuffer buffer;
    msgpack_packer packer;
    msgpack_zone_init(&zone, 1 << 20);
    msgpack_sbuffer_init(&buffer);
    msgpack_packer_init(&packer, &buffer, msgpack_sbuffer_write);
    bool ok = ours_main_decode(&reading, input, size, &value) &&
              msgpack_unpack(input, size, NULL, &zone, &object) == MSGPACK_UNPACK_SUCCESS;
    double ours = 1e9, theirs = 1e9;
    for (int round = 0; ok && round < ROUNDS; round++) {
        formic_bytes bytes;
        formic_reset(&writing);
        msgpack_sbuffer_clear(&buffer);
        clock_t start = clock();
        ok = ours_main_encode(&writing, &value, &bytes);
        ours = least_since(start, ours);
        start = clock();
        ok = ok && msgpack_pack_object(&packer, object) == 0;
        theirs = least_since(start, theirs);
        ok = ok && bytes.len == buffer.size && memcmp(bytes.data, buffer.data, bytes.len) == 0;
    }
    printf("%f %f\n", ours, theirs);
    free(input);
    return !ok;
}
