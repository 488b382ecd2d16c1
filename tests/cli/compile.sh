#!/bin/sh
# `formic compile`: the files that it writes, and the program of --main.
. tests/cli/lib.sh
strict='-std=c11 -Wall -Wextra -pedantic -Werror'
# shellcheck disable=SC2086 # it holds several words
cc_strictly() { compile_c $strict "$@"; }

mkdir 'my lib'
echo 'format word = u16be' >'my lib/words.fmc'
cat >pair.fmc <<'SPEC'
import words
format main = { a: u8, b: words::word, tail: lazy({ n: u8 where n > 0, text: utf8(bytes(n)) }) }
format sized(n) = bytes(n)
SPEC

run 0 formic compile pair.fmc -I 'my lib' -o out/gen --depfile pair.d
run 0 env LC_ALL=C ls out/gen
out_is "$(printf '%s\n' formic.h formic_runtime.c formic_runtime.h pair.c pair.h)"
run 0 cat pair.d
out_is 'out/gen/pair.c out/gen/pair.h: pair.fmc my\ lib/words.fmc
my\ lib/words.fmc:'
run 0 formic compile pair.fmc -I 'my lib' -o again
expect diff -r out/gen again

# A failure changes nothing, whichever file it strikes at.
run 3 formic compile pair.fmc -o again
echo 'format main = u8' >other.fmc
run 2 formic compile other.fmc --name pair -o again --depfile missing/pair.d
err_has 'cannot write missing/pair.d'
run 2 formic compile other.fmc --name pair -o again --depfile /dev/full
err_has 'No space left'
run 2 sh -c 'trap "" XFSZ; ulimit -f 40; exec formic compile other.fmc --name pair -o again'
err_has 'File too large'
expect diff -r out/gen again
run 3 formic compile pair.fmc -o never
expect test ! -e never
run 2 formic compile other.fmc
err_has '-o DIR'
run 2 formic compile other.fmc -o other.fmc
err_has 'cannot make the folder other.fmc'
run 0 formic compile other.fmc -o other --entry main
err_has '--main'

# --only leaves the other formats out, and a part of the runtime comes only with a spec that uses it.
cat >several.fmc <<'SPEC'
format main = u8
format packed = msb_first({ high: bits(3), low: bits(5) })
format checked = { data: bytes(4), crc: u32be where crc == crc32(data) }
SPEC
run 0 formic compile several.fmc --only main --only packed -o two
run 0 cat two/several.h two/several.c
out_has several_main_decode
out_has several_packed_decode
out_lacks checked
expect test ! -e two/formic_checksum.h
run 0 cc_strictly -fsyntax-only two/*.c
run 0 formic compile several.fmc --only checked -o one
expect test -f one/formic_checksum.h
run 2 formic compile several.fmc --only checkd -o never
err_has checkd
expect test ! -e never

# No stem hides a header, escapes an #include, or clashes with another decoder or copy of the runtime.
for stem in formic formic_runtime string '2 "é"' .hidden; do
    cp other.fmc "$stem.fmc"
    run 0 formic compile "$stem.fmc" -o odd
done
run 0 sh -c 'formic compile - -o odd <other.fmc'
for file in formic_.h formic_runtime_.c string_.h '2 _é_.c' _hidden.c spec.c; do
    expect test -f "odd/$file"
done
run 0 formic compile pair.fmc -I 'my lib' -o program --main
run 0 cc_strictly -I odd -o pair program/*.c odd/*.c -lm

# The program is held to `formic decode`: the same output, messages and exit status.
bytes '01 0203 02 6869' >good
bytes '01 0203 00' >bad_tail
bytes '01 02' >"$(printf 'cut\033short')"
agrees() {
    formic decode pair.fmc -I 'my lib' "$@" <good >wanted.out 2>wanted.err
    run $? ./pair "$@" <good
    expect cmp "$OUT" wanted.out
    err_is "$(sed 's/^formic:/pair:/' wanted.err)"
}
agrees --json good
out_is '{"a":1,"b":515,"tail":{"n":2,"text":"hi"}}'
agrees --json good bad_tail cut* missing . -
agrees --select b bad_tail
out_is 515
agrees -s tail.n good bad_tail
agrees --select=tail.text --raw good
agrees --select 'a[' good
agrees --quiet good bad_tail
agrees --json --offset 1 good
agrees --json --offset 0x10 good
agrees --json --max-depth 0 good
agrees --json --offset many good
agrees --json --raw good
agrees --json - -
run 0 ./pair --validate bad_tail
out_is ''
run 1 ./pair --validate cut*
agrees --select tail.size good
err_is "pair: error: \`tail\` has no field \`size\`; it has n, text"
run 2 ./pair --select b --raw good
run 2 ./pair --fast good
run 2 ./pair good --offset
run 2 ./pair
run 0 ./pair --help
out_has 'usage: pair'
run 2 sh -c './pair good >/dev/full'
err_has 'cannot write to standard output'
