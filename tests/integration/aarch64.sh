#!/bin/sh
# The unit tests of the vector code hold on AArch64, with NEON and the CRC instructions.
. tests/cli/lib.sh

# Criterion is not there for a cross-compiler, and this is all that those tests use of it.
mkdir criterion
cat >criterion/criterion.h <<'HEADER'
#include <stdio.h>
#include <stdlib.h>
#define Test(suite, name) \
    static void test_##name(void); \
    __attribute__((constructor)) static void run_##name(void) { test_##name(), puts(#name); } \
    static void test_##name(void)
#define cr_assert_fail(...) (fprintf(stderr, __VA_ARGS__), exit(1))
#define cr_assert_eq(a, b) ((a) == (b) ? (void)0 : cr_assert_fail("line %d", __LINE__))
int main(void) {}
HEADER

sources=$(find "$ROOT/src/runtime" -name '*.c' ! -name 'walk*' ! -name reader.c ! -name 'json*' ! -name 'generated*')
for compiler in aarch64-linux-gnu-gcc 'clang --target=aarch64-linux-gnu'; do
    # shellcheck disable=SC2086 # they are lists
    run 0 $compiler -O1 -Wall -Wextra -Werror -static -I. -I"$ROOT" -o vector "$ROOT/tests/unit/vector.c" $sources -lm
    run 0 qemu-aarch64 vector
    out_has search
done
