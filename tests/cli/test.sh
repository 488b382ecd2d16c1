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
run 2 formic test --junit no/such/folder.xml all

# A case that hangs, here on a pipe that nothing writes to, fails alone.
mkdir slow
printf 'format main = u8\n//! sample pipe\n//! decode 05 => 5\n' >slow/spec.fmc
mkfifo slow/pipe
run 1 formic test --timeout 2 slow
out_has 'timed out'
out_has '1 passed, 1 failed'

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
