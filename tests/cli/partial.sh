#!/bin/sh
# `formic check --partial` and `formic complete`: what they print, their exit status, the depth guard and the cache.
# shellcheck source=tests/cli/lib.sh disable=SC2016 # messages have backquotes
. tests/cli/lib.sh
export XDG_CACHE_HOME="$SCRATCH/cache"

# verdict STATUS VERDICT TEXT [OPTION...]: it is the same with no cache, with an empty one and with a warm one.
verdict() {
    wanted_status=$1 wanted_verdict=$2
    printf '%s' "$3" >spec.fmc
    shift 3
    for cache in --no-cache --partial --partial; do
        run "$wanted_status" formic check --partial $cache "$@" spec.fmc
        out_is "$wanted_verdict"
    done
}
entries() { find "$XDG_CACHE_HOME" -name 'entry-valid-*' | wc -l; }

mkdir "$XDG_CACHE_HOME"
verdict 0 partial 'format main = { a: u8, b: later }'
err_is ''
verdict 3 malformed 'format main = { a: later, b: bytes(true), c: '
err_has 'spec.fmc:1:36: error[mismatch]'
err_lacks 'unknown-name'
expect [ "$(entries)" = 0 ]
verdict 0 partial 'const c: { t: later } = { t = { xs = [] } }
format main = u8 '
verdict 0 valid 'format main = [[[u8]]]'
expect [ "$(entries)" = 1 ]
verdict 3 too-deep 'format main = [[[u8]]]' --max-depth 2
verdict 3 too-deep "format main = $(printf '%01001d' 0 | tr 0 '(')"
verdict 0 partial "format main = $(printf '%01001d' 0 | tr 0 '(')" --max-depth 2000
verdict 0 partial "const c = 0 $(printf '%03000d' 0 | sed 's/0/+ 1 /g') +" --max-depth 3
verdict 3 malformed 'const c = 1 + true format main = [[[' --max-depth 2
run 3 formic check --max-depth 2 spec.fmc
err_has 'error[limit]'
run 2 formic check --partial --max-depth 0 spec.fmc
run 2 formic check --partial missing.fmc
out_is ''

# Holes.
verdict 0 partial 'format main = { size: u16be, name: ascii(rest), data: bytes(??), text: utf8(??) }'
err_has 'error[hole]: a value belongs here: an integer'
err_has 'these names fit: `size`,'
err_lacks '`name`'
err_has 'a format belongs here, which yields `[u8]`'
run 3 formic check spec.fmc
err_has 'these names fit: `size`,'
verdict 0 partial 'fn f(x: u16) = x format main = { a: u8, b: u32be, c = f(??), d: '
err_has 'a value belongs here: `u16`'
err_has 'fit: `a`,'
err_lacks '`b`'
run 0 formic check --partial --json spec.fmc
expect [ "$(head -n 1 "$OUT")" = partial ]
out_has '"code":"hole"'

# The cache notices a changed import, one that comes to hide another, and damage to itself.
mkdir include
echo 'format head = { size: u8 }' >include/part.fmc
text='import part format main = { h: part::head, bytes(h.size) }'
verdict 0 valid "$text" -I include
verdict 3 malformed "$text"
echo 'format head = { sizf: u8 }' >include/part.fmc
verdict 3 malformed "$text" -I include
echo 'format head = { size: u8 }' >include/part.fmc
verdict 0 valid "$text" -I include
echo 'format head = u8' >part.fmc
verdict 3 malformed "$text" -I include
rm part.fmc
entry=$(find "$XDG_CACHE_HOME" -name 'entry-valid-*')
cp "$entry" sound
touch -d '2001-01-01' "$entry" sound
verdict 0 valid "$text" -I include
expect [ -z "$(find "$entry" -newer sound)" ]
truncate -s -9 "$entry"
verdict 0 valid "$text" -I include
expect cmp -s "$entry" sound
run 0 env XDG_CACHE_HOME=/dev/null/none formic check --partial -I include spec.fmc
out_is valid
touch -d '2001-01-01' "$entry"
echo 'format a = u8' >other.fmc
run 0 formic check --partial other.fmc
expect [ ! -e "$entry" ]
printf 'format a = ' >other.fmc
run 0 formic check --partial -I include spec.fmc other.fmc
out_is "$(printf 'valid spec.fmc\npartial other.fmc')"

# A warning is shown each time, and changes no exit status.
verdict 0 valid 'format main = { a: u8, b: u8, total = a + b }'
err_has 'warning[overflow]'
printf '\001\002' >two.bin
for command in 'check spec.fmc' 'decode spec.fmc two.bin' 'compile spec.fmc -o out'; do
    # shellcheck disable=SC2086 # it is several words
    run 0 formic $command
    err_has 'warning[overflow]'
done

printf 'format main = { é: u8 }' >spec.fmc
run 0 formic complete spec.fmc
out_is ''
printf 'format main = {\n  "é", h: head, b: bytes(h.),\n}\nformat head = { w: u8, `if`: u8 }\n' >spec.fmc
run 0 formic complete --at 2:28 spec.fmc
out_is "$(printf 'w\n`if`')"
run 2 formic complete --at 2:99 spec.fmc
err_has 'LINE:COLUMN'
printf 'import png\nformat main = x\nu' >spec.fmc
run 0 formic complete --at 1:4 spec.fmc
out_is ''
run 0 sh -c 'printf "format main = u32" | formic complete -'
out_is "$(printf 'u32be\nu32le')"
