#!/bin/sh
# `formic decode`: its views, its options, and what it says when something is wrong.
. tests/cli/lib.sh

cat >log.fmc <<'SPEC'
format main = { "LG", count: u8 where count < 9, entries: [entry; count] }
format entry = { kind: u8, body: match kind { 1 => Reading({ celsius: i16be }), 2 => Note(text(u8)), _ => Blank } }
format text(format size) = { n: size, then utf8(bytes(n)) }
format block(size: u8, scale: u16) = { data: bytes(size), total = sum(data) * scale }
SPEC
bytes '4c47 03 01fffe 02026869 00' >good.bin
bytes '4c47 02 01fffe 020568' >cut.bin
bytes '4c47 09' >many.bin
json='{"count":3,"entries":[{"kind":1,"body":{"Reading":{"celsius":-2}}},{"kind":2,"body":{"Note":"hi"}},'
json=$json'{"kind":0,"body":"Blank"}]}'

# ---- The tree ----

run 0 formic decode log.fmc good.bin
out_is '00000002   1  count: 3
00000003   8  entries: (3 items)
00000003   3    [0]:
00000003   1      kind: 1
00000004   2      body: Reading
00000004   2        celsius: -2
00000006   4    [1]:
00000006   1      kind: 2
00000007   3      body: Note "hi"
0000000a   1    [2]:
0000000a   1      kind: 0
0000000b   0      body: Blank'
err_is ''
run 1 formic decode log.fmc cut.bin
out_has 'celsius: -2'
out_has '<- failed here'
err_is 'cut.bin: error: at byte 8 (0x8), in entries[1].body: the input ends early: '\
'expected 5 bytes, found only 1 (log.fmc:3:49)'
run 1 formic decode log.fmc many.bin
out_is '00000002  1  count: 9 <- failed here'
run 1 formic decode log.fmc good.bin many.bin
out_has 'good.bin:'
out_has 'many.bin:'

echo 'format main = { n: u8, far: at(n, u16be), inner: decode(b"ab", { x: u8 }), twice = (2 * n : u16) }' >places.fmc
bytes '02 00 0102' >places.bin
run 0 formic decode places.fmc places.bin
out_is '00000000  1  n: 2
00000002  2  far: 258
+0000000  1  inner:
+0000000  1    x: 97
             twice: 4'
err_is ''

# A field that is read in bit mode says which bits are its own. A value that is yielded has no bytes.
echo 'format main = { ..msb_first({ a: bits(3), b: flag, c: bits(9) }), d: u8, e: { at(0, u8), yield 1 } }' >bits.fmc
bytes 'b0 08 07' >bits.bin
run 0 formic decode bits.fmc bits.bin
out_is '00000000  1  a: 5  (3 bits at bit 0)
00000000  1  b: true  (1 bit at bit 3)
00000000  2  c: 1  (9 bits at bit 4)
00000002  1  d: 7
             e: 1'

# Every view of a failed decode ends, though what was read has a cycle, or shares its parts without measure.
cat >cycle.fmc <<'SPEC'
format main = { v: node, 0x99 }
format node = { _p: pending("later"), n: u8, _v = Link(_p, _p), supply(_p, _v), yield if n == 0 then End else _v }
format chain = { v: { _p: pending("later"), _v = Link(_p), supply(_p, _v), yield _v }, 0x99 }
format doubled = { v = fold(0..60, Leaf, |tree, _| Pair(tree, tree)), last: u8 where last == 0 }
format vast = { v = [[[[1u16; 1000]; 1000]; 1000]; 1000], last: u8 where last == 0 }
SPEC
bytes 01 >one.bin
for entry in main chain doubled vast; do
    run 1 timeout 60 "$FORMIC" decode cycle.fmc one.bin --entry "$entry"
    out_has 'failed here'
    run 1 timeout 60 "$FORMIC" decode cycle.fmc one.bin --entry "$entry" --html
    out_has '</html>'
done

# ---- JSON, selections and bytes ----

run 0 formic decode log.fmc good.bin --json
out_is "$json"
run 1 formic decode log.fmc cut.bin --json
out_is ''
run 0 formic decode log.fmc good.bin --quiet
out_is ''

selects() {
    run 0 formic decode log.fmc good.bin --select "$1"
    out_is "$2"
}
selects 'entries[0].body.celsius' -2
selects 'entries[0].body.Reading.celsius' -2
selects '.entries[1].body' '{"Note":"hi"}'
selects 'entries[*].kind' '[1,2,0]'
selects 'entries[*].body.celsius' '[-2,null,null]'
selects . "$json"
selects 'entries[-1].kind' 0
selects 'entries[-3].kind' 1
selects 'entries[1..3].kind' '[2,0]'
selects 'entries[..1].kind' '[1]'
selects 'entries[-2..].kind' '[2,0]'
selects 'entries[1..-1]' '[{"kind":2,"body":{"Note":"hi"}}]'
selects 'entries[2..99].kind' '[0]'
selects 'entries[2..1]' '[]'
run 1 formic decode log.fmc good.bin --select 'entries[-4]'
err_has 'has only 3 elements'
for path in 'entries[-0]' 'entries[1..2..3]' 'entries[*..]' 'entries[--1]' 'entries[]' 'entries[0..=1]'; do
    run 2 formic decode log.fmc good.bin --select "$path"
    err_has 'goes wrong at'
done
run 2 formic decode log.fmc good.bin --select entries.kind
err_has 'pick an element first'
run 2 formic decode log.fmc good.bin --select 'entries[0].colour'
err_has 'it has kind, body'
run 0 formic decode log.fmc good.bin --select 'entries[*].body.Note' --raw
out_is hi
run 1 formic decode log.fmc good.bin --select 'entries[3]'
err_has 'has only 3 elements'
run 1 formic decode log.fmc good.bin --select 'entries[2].body.celsius'
err_has "is \`Blank\` here"
run 2 formic decode log.fmc good.bin --select entires
err_has "did you mean \`entries\`?"
run 2 formic decode log.fmc good.bin --select 'entries['
run 2 formic decode log.fmc good.bin --select 'entries[0].body.celsius' --raw
err_has 'bytes or text'

echo 'format main = { near: lazy(u8), far: lazy(at(9, u8)) }' >lazy.fmc
run 0 formic decode lazy.fmc good.bin --select near
out_is 76
for option in --json --quiet --offset=0; do
    run 1 formic decode lazy.fmc many.bin $option
    err_has 'in far:'
done

# ---- Where to start ----

{ bytes 0000000000000000000000000000ffff && cat good.bin && bytes 0000; } >inside.bin
run 0 formic decode log.fmc inside.bin --offset 0x10
out_has '00000012   1  count: 3'
err_is 'inside.bin: note: 2 bytes are left over, from byte 27'
run 0 formic decode log.fmc inside.bin --offset=16 -qj1
err_is ''
run 1 formic decode log.fmc inside.bin --offset 15
err_has 'at byte 15 (0xf)'
run 2 formic decode log.fmc inside.bin --offset 30
err_has 'past the end'
run 2 formic decode log.fmc inside.bin --offset 00000010
err_has '0x00000010'

run 0 formic decode log.fmc many.bin --entry block --arg '1 + 2' --arg 10 --json
out_is '{"data":"4c4709","total":1560}'
run 2 formic decode log.fmc many.bin --entry block --arg 3
err_has '2 parameters'
run 3 formic decode log.fmc many.bin --entry block --arg 300 --arg 1
run 2 formic decode log.fmc many.bin --entry blok
err_has "did you mean \`block\`?"

mkdir lib && cp log.fmc lib/shared.fmc
echo 'import shared format main = shared' >user.fmc
run 3 formic decode user.fmc good.bin
run 0 formic decode -I lib user.fmc good.bin --json
out_is "$json"

run 0 sh -c 'cat good.bin | formic decode log.fmc - --json'
out_is "$json"
run 0 sh -c 'formic decode - good.bin --json <log.fmc'
out_is "$json"
run 2 formic decode - -

# A program that has the name of a bundled format does not hide it. A spec does.
bytes '7f454c46 0201 0000' >png
run 0 formic decode png "$ROOT/docs/examples/ant.png" --select 'chunks[0].body.width'
out_is 16
cp log.fmc png
run 0 formic decode png good.bin --select count
out_is 3

# ---- Warnings and limits ----

echo 'format main = { n: u8, warn(n == 0, "it is reserved"), skip(remaining) }' >warns.fmc
run 0 formic decode warns.fmc many.bin --quiet
err_has 'many.bin: warning: at byte 1 (0x1): it is reserved'

echo 'format main = { n: u8, next: if n > 0 then main, room = [n; 2000] }' >nested.fmc
bytes 0101010100 >nested.bin
run 0 formic decode nested.fmc nested.bin -q --max-depth 5 --max-memory 1MiB --max-work 1K
for limit in depth=4 memory=4KB work=100; do
    run 1 formic decode nested.fmc nested.bin --json "--max-$limit"
    err_has "${limit%=*} limit"
    run 2 formic decode nested.fmc nested.bin "--max-${limit%=*}=0"
done

# ---- Mistakes ----

run 2 formic decode log.fmc missing.bin good.bin --json
out_is "$json"
err_is 'formic: error: cannot read missing.bin: No such file or directory'
run 2 formic decode log.fmc lib
err_has 'Is a directory'
run 2 formic decode good.bin log.fmc
err_has "\`formic decode log.fmc good.bin\`"
run 2 formic decode log.fmc good.bin --html --json
run 2 formic decode log.fmc good.bin good.bin --html
echo 'format main = u7' >wrong.fmc
run 3 formic decode wrong.fmc good.bin
echo 'extern fn unlock(key: u8) -> u8 format main = { key: u8, yield unlock(key) }' >host.fmc
run 2 formic decode host.fmc good.bin
err_has "cannot run the extern fn \`unlock\`"

# ---- eval ----

run 0 formic eval '{ a = 1 + 2, b = [Some(b"a"), None], c = Label(-1.5) }'
out_is '{"a":3,"b":["61",null],"c":{"Label":-1.5}}'
run 0 formic eval -7/2
out_is -3
run 0 formic eval --type '|x| (x, true)'
out_is 'forall A. fn(A) -> (A, bool)'
run 2 formic eval '|x| x'
run 0 formic eval --type '255u8 + 1'
out_is u8
run 3 formic eval '255u8 + 1'
err_has 'this has no value'
out_is ''
echo 'fn twice(x) = 2 * x' >twice.fmc
run 0 formic eval --spec twice.fmc 'twice(21)'
out_is 42
