#!/bin/sh
# `explain --after` shows what a pass did, and `--without` leaves an optional one out, which changes no result.
# shellcheck source=tests/cli/lib.sh
. tests/cli/lib.sh

cat >last.fmc <<'END'
format main = { _xs: rest, last = fold(_xs, [0u8; 4], |window, x| drop(window, 1) ++ [(x & 15) + 1]) }
END
bytes '00 01 02 03 04' >short.bin
head -c 50000 /dev/zero >long.bin

run 0 formic explain --after prune last.fmc main
out_has FOLD
run 0 formic explain --after loops last.fmc main
out_lacks FOLD
out_has 'memory lasts for good'
out_lacks 'ADD : u8 (unchecked)'
run 0 formic explain --after lifetimes last.fmc main
out_has 'memory lasts while held'
out_has 'ADD : u8 (unchecked)'
out_has 'main[no value]'
run 0 formic explain --after lifetimes --without checks last.fmc main
out_has 'memory lasts while held'
out_lacks 'ADD : u8 (unchecked)'

for pass in checks unused merge lifetimes; do
    run 0 formic decode last.fmc short.bin --json --without $pass
    out_is '{"last":"02030405"}'
done
for way in --json '--json --native'; do
    # shellcheck disable=SC2086 # it may be two options
    run 0 formic decode last.fmc long.bin $way --max-memory 200K
    # shellcheck disable=SC2086
    run 1 formic decode last.fmc long.bin $way --max-memory 200K --without lifetimes
    err_has 'the memory limit of'
    err_has 'raise it with `--max-memory'
done

run 2 formic explain --after nothing last.fmc
err_has 'prune, leftovers'
run 2 formic decode last.fmc short.bin --without nothing
err_has 'lifetimes'
run 2 formic decode last.fmc short.bin --without loops
err_has 'lifetimes'
