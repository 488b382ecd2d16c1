#!/bin/sh
# `_write_json` refuses a value that is vast for all that it shares, as the command line does, and no other.
# It needs little stack, however deep the value is.
. tests/cli/lib.sh

cat >shares.fmc <<'SPEC'
format text = { _n: u8, _data: rest, yield [[[_data; _n]; _n]; _n] }
format tree = { _n: u8, yield fold(0.._n, Leaf, |half, _| Pair(half, half)) }
format late = { _n: u8, _data: rest, value: lazy(yield [[[_data; _n]; _n]; _n]) }
format deep = { _n: u8, yield fold(0..(_n as u64 * 100), Leaf, |inner, _| Around([inner])) }
format plain = repeat(i8)
SPEC
cat >host.c <<'C'
#include <stdlib.h>
#include "shares.h"

#define TRY(name, first, size)                                                          \
    do {                                                                                \
        formic_ctx ctx = {0};                                                           \
        shares_##name value;                                                            \
        input[0] = first;                                                               \
        if (!shares_##name##_decode(&ctx, input, size, &value))                         \
            return 1;                                                                   \
        printf("%s ", shares_##name##_write_json(&value, sink) ? "written" : "refused"); \
        formic_free(&ctx);                                                              \
    } while (0)

int main(void) {
    static uint8_t input[18000000];
    FILE *sink = fopen("/dev/null", "w");
    TRY(text, 3, 1000);
    TRY(text, 255, 1000);
    TRY(tree, 10, 1);
    TRY(tree, 60, 1);
    TRY(late, 3, 1000);
    TRY(late, 255, 1000);
    TRY(deep, 200, 1);
    TRY(plain, 0, sizeof input);
    puts("end");
    return fclose(sink);
}
C
run 0 formic compile shares.fmc -o out
run 0 "${CC:-cc}" -O1 -I out -o host host.c out/*.c -lm
run 0 timeout 60 bash -c 'ulimit -s 128 && ./host'
out_is 'written refused written refused written refused written written end'
