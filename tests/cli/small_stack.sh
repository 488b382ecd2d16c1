#!/bin/sh
# A zeroed context is safe on a thread with 128 KiB of stack, and ordinary nesting still decodes there.
. tests/cli/lib.sh

cat >nest.c <<'END'
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "cbor.h"

static void *decode(void *levels) {
    static uint8_t data[5001];
    size_t size = (size_t)atoi(levels) + 1;
    memset(data, 0x81, size - 1);
    formic_ctx ctx = {0};
    cbor_main value;
    bool decoded = cbor_main_decode(&ctx, data, size, &value);
    puts(decoded ? "decoded" : ctx.error.kind == FORMIC_LIMIT ? ctx.error.message : "wrong");
    if (decoded && cbor_main_write_json(&value, stdout))
        puts("written");
    formic_free(&ctx);
    return NULL;
}

int main(int argc, char **argv) {
    pthread_attr_t attributes;
    pthread_t thread;
    return argc != 2 || pthread_attr_init(&attributes) || pthread_attr_setstacksize(&attributes, 128 << 10) ||
           pthread_create(&thread, &attributes, decode, argv[1]) || pthread_join(thread, NULL);
}
END
run 0 formic compile cbor -o gen
for level in -O0 -O1; do
    run 0 compile_c $level -iquote gen -o nest nest.c gen/*.c -lm -pthread
    run 0 ./nest 5000
    out_has 'the depth limit of'
    run 0 ./nest 64
    out_has written
done

# The command line has a stack of its own, and goes as deep as the limit says.
{ head -c 990 /dev/zero | tr '\0' '\201'; printf '\0'; } >deep.cbor
run 0 formic decode -q cbor deep.cbor
run 0 formic decode -q --native cbor deep.cbor
