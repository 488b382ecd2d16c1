#!/bin/sh
# `formic test`: a run passes only if every sample that was meant is there, and does all that its snapshot records.
. tests/cli/lib.sh

# A snapshot as version 0.1.0 wrote it passes, is shared by specs that agree, and is not written again.
mkdir old
bytes 'ffffffffffffffff 3dcccccd c3a9220a5c 00ff 07 0001 0002' >old/old.bin
cat >old/one.fmc <<'SPEC'
format main = { big: u64be, ratio: f32be, name: utf8(bytes(5)), raw: bytes(2), kind: Some(u8), xs: repeat(u16be) }
//! sample old.bin
SPEC
cp old/one.fmc old/two.fmc
cat >old/old.bin.json <<'JSON'
{
  "big": 18446744073709551615,
  "ratio": 0.1,
  "name": "é\"\n\\",
  "raw": "00ff",
  "kind": 7,
  "xs": [1, 2]
}
JSON
cp -R old kept
run 0 formic test old
run 0 formic test --update old
out_is '2 passed, 0 failed'
expect diff -r old kept
rm old/two.fmc old/old.bin.json
run 0 formic test --update old
expect cmp old/old.bin.json kept/old.bin.json

# fresh PATTERN: a spec with samples and their snapshots.
fresh() {
    rm -rf in
    mkdir -p in/deep
    for name in x.bin y.bin deep/z.bin; do bytes 01 >in/$name; done
    printf 'format main = { n: u8, warn(n < 5, "large") }\n//! sample %s\n' "$1" >spec.fmc
    run 0 formic test --update spec.fmc
}

for pattern in 'in/*.bin' 'in/*' 'in/**' '**/x.*' 'in/{x,y}.bin' in/x.bin; do
    fresh "$pattern"
    mv in/x.bin in/.x
    run 1 formic test --update spec.fmc
    out_has 'snapshot in/x.bin.json'
    out_has 'its sample is gone'
    expect [ -e in/x.bin.json ]
done

for pattern in 'in/{x,y}.bin' 'in/{x,{y,deep/z}}.bin' 'in/{x*,y*}' '**/{x,y}.bin'; do
    fresh "$pattern"
    rm in/y.bin in/y.bin.json
    run 1 formic test spec.fmc
    out_has 'no file matches'
done
fresh 'in/*.{bin,other}'
echo "format main = u8 //! sample $(printf '{a,b}%.0s' $(seq 40))" >many.fmc
run 1 formic test many.fmc
out_has 'more than 4096 patterns'

# Warnings and bytes left over are recorded where they occur, and a change either way fails.
fresh in/x.bin
bytes '01 00 00' >in/x.bin
run 1 formic test spec.fmc
out_has 'bytes left over differs'
run 0 formic test --update spec.fmc
expect [ "$(cat in/x.bin.json)" = "{\"\$left_over\": 2, \"\$value\": {\"n\": 1}}" ]
run 0 formic test spec.fmc
bytes 01 >in/x.bin
run 1 formic test spec.fmc
run 0 formic test --update spec.fmc
expect [ "$(cat in/x.bin.json)" = '{"n": 1}' ]
printf 'format main = { n: u8, warn(n > 5, "too small") }\n//! sample in/x.bin\n' >warns.txt
cp spec.fmc clean.txt
cp warns.txt spec.fmc
run 1 formic test spec.fmc
out_has 'warnings differs'
out_has "too small"
run 0 formic test --update spec.fmc
{ echo; cat warns.txt; } >spec.fmc
run 0 formic test spec.fmc
cp clean.txt spec.fmc
run 1 formic test spec.fmc
out_has 'warnings differs'

# Two specs that name one sample keep a snapshot each, even if they are run apart and have one name.
mkdir -p both/a both/b both/in
bytes '01 02' >both/in/x
echo 'format main = u16be //! sample ../in/*' >both/a/spec.fmc
run 0 formic test --update both/a
echo 'format main = u16le //! sample ../in/x' >both/b/spec.fmc
run 0 formic test --update both/b
out_has 'wrote both/b/../in/x@^b+spec.fmc.json'
run 0 formic test both
expect [ "$(cat both/in/x.json)" = 258 ]
rm both/in/*.json
run 0 formic test --update -j 2 both
run 0 sh -c 'cd both/b && formic test . ../a'
out_is '2 passed, 0 failed'
mv both/in/x both/in/y
run 1 formic test both/a
out_has 'snapshot both/a/../in/x@^a+spec.fmc.json'

# A marker that is nearly right fails. Prose, and a directive that is switched off, do not.
for marker in '// !' '//  !' '///!' '/*!' '//	!'; do
    printf 'format main = u8 //! decode 01 => 1\n%s sample in/* */\n' "$marker" >near.fmc
    run 1 formic test near.fmc
    out_has "a directive starts with \`//!\`"
done
printf 'format main = u8 //! decode 01 => 1\n// sample rate\n// ! careful\n// //! sample in/*\n' >near.fmc
run 0 formic test near.fmc
for line in '/// decode 01 => 2' '//1 reject 01' '/// sample in/*'; do
    printf '%s\nformat main = u8 //! decode 01 => 1\n' "$line" >near.fmc
    run 1 formic test near.fmc
    out_has "a directive starts with \`//!\`"
done
printf '/// sample rate\n/// decode a frame\n/// error code\n/// type: one byte\n' >near.fmc
echo 'format main = u8 //! decode 01 => 1' >>near.fmc
run 0 formic test near.fmc
printf 'format main = u8 //! decode\302\24001 => 1\n' >pasted.fmc
run 1 formic test pasted.fmc
out_has 'a no-break space, U+00A0'
for marker in '#!' '# ! ' '##! ' '# //! '; do
    printf 'meta: {id: near}\n#! decode 01 => {}\n%ssample in/*\n' "$marker" >near.ksy
    run 1 formic test near.ksy
    out_has "a directive starts with \`#! \`"
done
printf '#!/usr/bin/env ksc\nmeta: {id: near}\n#! decode 01 => {}\n# #! sample in/*\n' >near.ksy
run 0 formic test near.ksy

# A pipe among the specs holds nothing up, and a snapshot is read to its end.
mkdir odd
echo 'format main = u8 //! sample *.bin' >odd/spec.fmc
printf '\1' >odd/a.bin
printf '1\000 2' >odd/a.bin.json
mkfifo odd/c.fmc
run 1 timeout 20 "$FORMIC" test odd
out_has 'holds a NUL byte'
