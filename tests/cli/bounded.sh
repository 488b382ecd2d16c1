#!/bin/sh
# `formic check --bounded`, and the same bounds in a header.
. tests/cli/lib.sh

cat >list.fmc <<'SPEC'
format main = { count: u8 where count <= 10, items: [u32le; count] }
format narrow = { size: u8, data: bytes(size) }
format sliced = slice(6, repeat(u16le))
format endless = repeat(u16le)
format tree = { more: u8, next: if more != 0 then tree }
SPEC
run 0 formic check --bounded list.fmc
out_is 'list.fmc: main: at most 41 bytes of input, at most 48 bytes of memory'
run 0 formic check --bounded --entry narrow list.fmc
out_has 'at most 256 bytes of input'
run 0 formic check --bounded --entry sliced list.fmc
out_has 'at most 6 bytes of input'
run 3 formic check --bounded --entry endless list.fmc
out_has 'no bound on input, no bound on memory'
err_has 'list.fmc:4:18: error[unbounded]'
err_has 'repeat_between(0, 64, item)'
run 3 formic check --bounded --entry tree list.fmc
err_has 'may nest to any depth'
echo 'format main = { n: u32le where n == 8 || n < 3 || n == 16, data: bytes(n) }' >either.fmc
run 0 formic check --bounded either.fmc
out_has 'at most 20 bytes of input'
for condition in 'n == 8 || n > 99' 'n > 99 || n == 8' 'n == 8 || k == 1' 'k == 1 || n == 8'; do
    echo "format main = { k: u8, n: u32le where $condition, data: bytes(n) }" >either.fmc
    run 3 formic check --bounded either.fmc
done
cat >state.fmc <<'SPEC'
format main = { n: u8 where n <= 30, all: slice(n, loop([], |xs| remaining > 0, |xs| { x: u32le, yield xs ++ [x] })) }
format text = { n: u8, text = digits(n, 10) }
SPEC
run 3 formic check --bounded state.fmc
err_has 'check(len(xs) <= 1024)'
sed 's/yield/check(len(xs) <= 1024), yield/' state.fmc >mended.fmc
run 0 formic check --bounded mended.fmc
run 3 formic check --bounded --entry text state.fmc
out_has 'at most 1 byte of input, no bound on memory'
run 0 formic check --bounded --json list.fmc
out_is '[]'
run 3 formic check --bounded --json --entry endless list.fmc
out_has '"unbounded"'
run 2 formic check --bounded --partial list.fmc

run 0 formic compile list.fmc -o gen
run 0 cat gen/list.h
out_has '#define LIST_MAIN_MAX_INPUT 41'
out_has '#define LIST_MAIN_MAX_MEMORY 48'
out_lacks LIST_ENDLESS_MAX
out_lacks LIST_TREE_MAX
