#!/bin/sh
# Generated C gives the same results on other processors, from C++, from several threads, in a locale with a decimal
# comma, and beside other decoders.
. tests/cli/lib.sh

# PowerPC is 32-bit and big-endian, has an unsigned char, and fuses a multiplication with an addition.
run 0 "$ROOT/tests/random/differential.py" --seed 1000 --cc 'powerpc-linux-gnu-gcc -O1' \
    --runner 'qemu-ppc -L /usr/powerpc-linux-gnu' --plain

# 32-bit x86 keeps a literal more precise than its type, unless it is cast. This asks the same of the host's compiler.
if [ "$(uname -m)" = x86_64 ]; then
    printf '%s\n' 'format main = { x: f32be, same = x == 0.1, less = x * -1.5 < -0.15 }' \
        '//! decode 3dcccccd => {"x": 0.1, "same": true, "less": false}' >precision.fmc
    run 0 env CC=gcc CFLAGS='-std=c11 -mfpmath=387' formic test --native precision.fmc
fi

python3 -c 'import gzip, sys; sys.stdout.buffer.write(gzip.compress(open(sys.argv[1], "rb").read()))' \
    "$ROOT/docs/language.md" >text.gz
cp "$ROOT/docs/examples/ant.png" .
cat >words.fmc <<'SPEC'
enum class: u8 { NULL = 0, EOF = 1, Class = 2 }
format main = {
  new: f64be, this: f32le, errno: u8 as class, stdin: template, linux: [namespace; 1], int: u8, int_: u8,
  `_Bool`: u8, assert: u8, complex: u8, and: u8, operator: lazy(u8), size_t = new * 0.5, uint8_t: u8, `INT8_MAX`: u8,
}
format template = { 0x00, then NULL(u8) } | { 0x01, then EOF } | { 0x02, then Tag(template) }
format namespace = { words_main: u8, formic_bytes: bytes(1), bool: u8 }
SPEC
bytes '3ff8000000000000 cdcccc3d 01 020007 010203 0405 06 070809 0a 0b' >words.bin
for spec in png gzip words.fmc; do
    run 0 formic compile "$spec" -o "gen/${spec%.fmc}"
done
{ formic decode png ant.png --json && formic decode gzip text.gz --json && formic decode words.fmc words.bin --json; } \
    >expected.json
expect grep -q '"new":1.5,"this":0.1' expected.json

# Each decoder brings its own copy of the runtime.
strict='-Wall -Wextra -pedantic -Werror'
includes='-Igen/png -Igen/gzip -Igen/words'
# shellcheck disable=SC2086 # they are lists of flags
{
    for spec in png gzip words; do
        (cd "gen/$spec" && gcc -std=gnu11 $strict -fsanitize=thread -c ./*.c)
    done
    run 0 g++ -std=c++11 $strict -fsanitize=thread $includes "$ROOT/tests/integration/host.cpp" gen/*/*.o -pthread
    run 0 clang++ -std=gnu++20 $strict $includes -fsyntax-only "$ROOT/tests/integration/host.cpp"
    run 0 powerpc-linux-gnu-gcc -std=c11 -O1 $strict -c gen/words/words.c
}
run 0 localedef -i de_DE -f ISO-8859-1 ./comma
# ThreadSanitizer needs the address space laid out as older kernels do.
run 0 env LOCPATH="$PWD" LC_ALL=comma setarch -R ./a.out
expect cmp "$OUT" expected.json

for pair in png:ant.png gzip:text.gz; do
    run 0 formic compile "${pair%:*}" --main -o "ppc/${pair%:*}"
    run 0 powerpc-linux-gnu-gcc -static -o decoder "ppc/${pair%:*}/"*.c -lm
    run 0 qemu-ppc decoder "${pair#*:}"
    out_is "$(formic decode "${pair%:*}" "${pair#*:}" --json)"
done
