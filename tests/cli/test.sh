#!/bin/sh
# `formic test`: each kind of directive can pass and can fail, and the options do what they say.
. tests/cli/lib.sh

# fails SPEC TEXT: the spec's one case fails, with that in its message.
fails() {
    printf '%s\n' "$1" >one.fmc
    run 1 formic test one.fmc
    out_has "$2"
    out_has '0 passed, 1 failed'
}
record='format main = { n: u8, xs: [u64be; n] }'
fails "$record //! type main : u8" '{n: u8, xs: [u64]}'
fails "$record //! type mian : u8" 'mian'
fails "$record //! effects main : read" 'fail, read'
fails "$record //! decode 01 ffffffffffffffff => {\"n\":1,\"xs\":[18446744073709551614]}" 'differs at xs[0]'
out_has 18446744073709551614
out_has 18446744073709551615
fails "$record //! decode 01 => null" 'at byte 1'
fails "$record //! decode 00 => {n: 0}" 'not JSON'
fails "$record //! decode 0 => 0" 'two digits'
fails "$record //! reject 00" 'accepted'
fails "$record //! reject 01 @ n" 'in xs'
fails "$record //! reject 01 @ x" 'in xs'
fails "$record //! error mismatch" 'error[mismatch]'
fails "$record //! error mismach" "did you mean \`mismatch\`?"
fails "$record //! decdoe 00 => 0" "did you mean \`decode\`?"
fails "$record //! sample nothing/*" 'no file matches'
fails 'format main = nope //! decode 00 => 0' 'error[unknown-name]'
fails 'format main = nope' 'error[unknown-name]'
fails 'format other = u8 //! decode 00 => 0' 'main'
fails "$(printf '//! error unknown-name\nformat main = nope')" 'error[unknown-name]'

printf 'format main = "//! x" /* //! y */ // //! z\r\n//! decode 2f2f 21 2078 => "//! x"\r\n' >one.fmc
run 0 formic test one.fmc
out_is '1 passed, 0 failed'

mkdir empty
echo 'format main = u8' >empty/library.fmc
run 1 formic test empty
err_has 'nothing to run'
run 2 formic test missing
run 2 formic test --shard 0/2 empty
run 2 formic test --shard 3/2 empty
run 2 formic test -j 0 empty

# Snapshots, in a folder whose name looks like a pattern.
mkdir -p 'all/a [b]/in'
cat >'all/a [b]/spec.fmc' <<'SPEC'
format main = { n: u8, body: match n { 0 => Zero, 1 => One(u8), _ => Many } }
//! sample in/*
//! reject 01 @ body
SPEC
cd 'all/a [b]' || exit
bytes 00 >in/zero
bytes '01 07' >in/one
run 1 formic test .
out_has '--update'
run 0 formic test --update .
out_has 'wrote ./in/one.json'
expect [ "$(cat in/one.json)" = '{"n": 1, "body": {"One": 7}}' ]
run 0 formic test --update .
out_is '3 passed, 0 failed'
run 0 formic test --coverage .
out_has 'spec.fmc:1:65: not reached'
out_has '2 of 3 branches reached'
bytes '01 08' >in/one
run 1 formic test .
out_has 'differs at body.One'
bytes 01 >in/one
run 1 formic test --update .
expect [ "$(cat in/one.json)" = '{"n": 1, "body": {"One": 7}}' ]
bytes '01 07' >in/one
expect [ "$(find in -type f | wc -l)" = 4 ]
cd ../..

# The shards share out every case, and the report does not depend on the number of processes.
for n in 1 2 3 4 5; do
    echo "format main = u8 //! decode 0$n => 3" >all/$n.fmc
done
run 1 formic test -j 1 all
out_has '4 passed, 4 failed'
cp "$OUT" serial.txt
run 1 formic test -j 4 all --junit all.xml
expect cmp -s "$OUT" serial.txt
for k in 1 2 3; do
    formic test --shard $k/3 --junit shard$k.xml all >/dev/null
done
cases() { python3 -c '
import sys, xml.etree.ElementTree as xml
for case in (case for path in sys.argv[1:] for case in xml.parse(path).iter("testcase")):
    print(case.get("classname"), case.get("name"), len(case.findall("failure")))' "$@" | sort; }
expect [ "$(cases all.xml)" = "$(cases shard?.xml)" ]
expect [ "$(cases all.xml | grep -c ' 1$')" = 4 ]
expect [ "$(cases shard1.xml | wc -l)" -lt 5 ]
run 0 formic test --shard 99/99 all
run 1 formic test --junit new/folder/all.xml all
expect [ "$(cases all.xml)" = "$(cases new/folder/all.xml)" ]
for report in all.xml/report.xml all - all/1.fmc; do
    run 2 formic test --junit $report all
    out_lacks passed
done

# Patterns for samples, and a comment after a directive.
mkdir -p tree/in/deep/deeper
ln -s .. tree/in/deep/cycle
for name in a.bin b.dat c.txt 'd e.txt' f.json deep/g.bin deep/deeper/h.bin; do bytes 01 >"tree/in/$name"; done
# finds PATTERN COUNT
finds() {
    echo "format main = u8 //! sample $1" >tree/spec.fmc
    run 0 formic test --update tree/spec.fmc
    out_has "$2 passed, 0 failed"
}
finds 'in/*.json' 1
finds 'in/*.json // the one that is no snapshot' 1
finds 'in/**/*.bin' 3
finds '**/deeper/*' 1
finds 'in/**' 6
finds 'in/*.{bin,dat,b*}' 2
finds '"in/d e.txt"' 1
fails 'format main = u8 //! sample tree/in' 'a folder'
printf '{\n<<<<<<<\n' >tree/in/a.bin.json
fails 'format main = u8 //! sample tree/in/a.bin' 'line 2, column 1'
fails "format main = rest //! decode $(printf '%0200d' 1) => \"$(printf '%0200d' 0)\"" 'after 199 bytes'
echo 'format main = ascii(rest) //! decode 22 20 2f2f => "\" //" // a comment' >one.fmc
run 0 formic test one.fmc

# Coverage takes in the formats that nothing uses, and counts a file once however it is reached.
mkdir -p covered/lib
echo 'format item = 1 | 2 format unused = 3 | 4' >covered/lib/items.fmc
echo 'import "lib/items.fmc" as items format main = items::item //! decode 01 => 1' >covered/one.fmc
echo 'import "../lib/items.fmc" as items format main = items::item //! decode 02 => 2' >covered/lib/two.fmc
run 0 formic test --coverage ./covered
out_is 'covered/lib/items.fmc:1:37: not reached: 3
covered/lib/items.fmc:1:41: not reached: 4
covered/lib/items.fmc: 2 of 4 branches reached
total: 2 of 4 branches reached (50.0%)
2 passed, 0 failed'
err_is 'formic: note: ./covered/lib/items.fmc has no cases'
run 0 formic test --min-coverage 50% --lcov out/lcov.info --junit covered.xml covered
expect grep -q 'name="has no errors".*<skipped' covered.xml
run 0 cat out/lcov.info
out_is "$(printf '%s\n' TN: SF:covered/lib/items.fmc BRDA:1,0,0,1 BRDA:1,0,1,1 BRDA:1,0,2,0 BRDA:1,0,3,0 DA:1,1 \
    BRF:4 BRH:2 LF:1 LH:1 end_of_record)"
run 1 formic test --min-coverage 50.1 covered
out_has 'FAIL coverage is below 50.1%'
for percent in 101 -1 nan '' 5x; do
    run 2 formic test --min-coverage "$percent" covered
done
run 2 formic test --lcov covered/one.fmc covered

# A branch that is a parameter counts once, and what only `made_as` uses does not count.
cat >passed.fmc <<'SPEC'
format main = { a: or_zero(u8), b: or_zero(made_as(u8, often(0x01))) }
format or_zero(format field) = if remaining > 0 then field else yield 0
format often(format byte) = first(byte, byte, u8)
//! decode 01 => {"a": 1, "b": 0}
SPEC
run 0 formic test --coverage passed.fmc
out_has 'passed.fmc: 2 of 2 branches reached'

# A failure shows each difference, up to a bound.
fails 'format main = { a: u8, b: u8, c: u8 } //! decode 010203 => {"a": 0, "b": 2, "c": 0}' 'differs at a'
out_has 'differs at c'
fails "format main = repeat(u16be) //! decode $(printf '%0100d' 0) => []" 'differs at [19]'
out_has 'and 5 more differences'

# Cases have names, which last when lines move.
mkdir named
bytes 01 >named/good.bin
bytes 00 >'named/bad one.dat'
long=$(printf '%0100d' 0)
cat >named/spec.fmc <<SPEC
format main = { n: u8 where n > 0 }
//! decode 01   02 => {"n": 1}
//! decode 01 02 => {"n": 2}
//! reject ${long}00
//! reject ${long}01
//! type main : {n: u8}
//! sample *.bin
//! reject-sample "bad one.dat" @ n
SPEC
run 1 formic test --update --junit before.xml named
out_has 'FAIL named/spec.fmc:3: decode 01 02 (2)'
out_has '6 passed, 1 failed'
expect [ ! -e 'named/bad one.dat.json' ]
{ echo; sed -n '4,$p' named/spec.fmc | sort -r; head -n 3 named/spec.fmc; } >moved.fmc
mv moved.fmc named/spec.fmc
run 1 formic test --junit after.xml named
expect [ "$(cases before.xml)" = "$(cases after.xml)" ]
expect [ "$(cases after.xml | uniq | wc -l)" = 7 ]
run 0 formic test --list named
out_has 'named/spec.fmc:2: type main'
for name in 'decode 01 02' 'type main' good.bin named/good.bin 'sample named/good.bin' 'reject-sample *'; do
    run 0 formic test --case "$name" named
    out_is '1 passed, 0 failed'
done
run 1 formic test --case 'decode*' --case 'type main' named
out_has '2 passed, 1 failed'
run 2 formic test --case 'type main' --case nothing named
err_has "no case is named \`nothing\`"
fails 'format main = u8 //! reject-sample named/*.dat' 'accepted'
fails 'format main = { a: u8, b: u8 } //! reject-sample named/*.dat @ a' 'in b'
fails 'format main = u8 //! reject-sample named/*.none' 'no file matches'

# A case that hangs, here on a pipe that nothing writes to, fails alone.
mkdir slow
printf 'format main = u8\n//! sample pipe\n//! decode 05 => 5\n' >slow/spec.fmc
mkfifo slow/pipe
run 1 formic test --timeout 0.03m slow
out_has 'timed out; --timeout is 2 seconds'
out_has '1 passed, 1 failed'
run 2 formic test --timeout 5ms slow

# A terminal shows the cases of a spec as they finish. This one cannot finish until the first has been shown.
printf 'format main = u8\n//! decode 05 => 5\n//! sample pipe\n' >slow/spec.fmc
echo 7 >slow/pipe.json
cat >terminal.py <<'SCRIPT'
import os, pty, sys
pid, terminal = pty.fork()
if pid == 0:
    os.execve(sys.argv[1], [sys.argv[1], "test", "slow"], {**os.environ, "TERM": "xterm"})
shown = b""
while b"1 of 2 run, 0 failed" not in shown:
    shown += os.read(terminal, 4096)
with open("slow/pipe", "wb") as pipe:
    pipe.write(b"\7")
while b"2 passed, 0 failed" not in shown:
    shown += os.read(terminal, 4096)
SCRIPT
run 0 python3 terminal.py "$FORMIC"

# Generated C that goes wrong is caught. This compiler builds a program that does as $PROGRAM says.
cat >fake-cc <<'SCRIPT'
#!/bin/sh
while [ $# -gt 1 ] && [ "$1" != -o ]; do shift; done
[ "$1" = -o ] || exit 0
printf '#!/bin/sh\neval "$PROGRAM"\n' >"$2"
chmod +x "$2"
SCRIPT
chmod +x fake-cc
# native_fails DIRECTIVE PROGRAM TEXT
native_fails() {
    echo "format main = u8 //! $1" >one.fmc
    run 1 env XDG_CACHE_HOME="$PWD/cache" CC="$PWD/fake-cc" PROGRAM="$2" formic test --native one.fmc
    out_has "$3"
}
native_fails 'decode 05 => 5' 'echo 6' 'generated C'
native_fails 'decode 05 => 5' 'kill -SEGV $$' 'crashed'
# shellcheck disable=SC2016 # the program expands it
native_fails 'decode 05 => 5' '[ "$1" != --validate ] && echo 5' '_validate'
native_fails 'reject' 'echo error: something else >&2; exit 1' 'something else'
run 1 env CC=no-such-compiler formic test --native one.fmc
out_has 'no-such-compiler'
