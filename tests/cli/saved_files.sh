#!/bin/sh
# A spec acts the same however an editor has saved it, or else the error says what to change.
. tests/cli/lib.sh

cat >clean.fmc <<'SPEC'
/// Une entrée.
format main = {
  "é", // a comment
  n: u8 where n < 9,
}
//! decode c3a9 01 => {"n": 1}
SPEC
bytes 'c3a9 09' >bad.bin
run 1 formic decode clean.fmc bad.bin --quiet
cp "$ERR" clean.err
run 0 formic compile clean.fmc -o clean

mkdir bom crlf cr unended blank 'mes données'
{ bytes efbbbf && cat clean.fmc; } >bom/clean.fmc
sed 's/$/\r/' clean.fmc >crlf/clean.fmc
tr '\n' '\r' <clean.fmc >cr/clean.fmc
printf %s "$(cat clean.fmc)" >unended/clean.fmc
{ cat clean.fmc && printf '\n \n\t\n'; } >blank/clean.fmc
cp clean.fmc 'mes données'
for folder in bom crlf cr unended blank 'mes données'; do
    run 0 formic test "$folder"
    run 1 formic decode "$folder/clean.fmc" bad.bin --quiet
    err_is "$(cat clean.err)"
    run 0 formic compile "$folder/clean.fmc" -o "$folder/gen"
    expect diff -r clean "$folder/gen"
done

cp clean.fmc 'une entrée.fmc'
run 0 formic test --native 'une entrée.fmc'

iconv -f UTF-8 -t UTF-16 clean.fmc >marked.fmc
iconv -f UTF-8 -t UTF-16BE clean.fmc >unmarked.fmc
iconv -f UTF-8 -t LATIN1 clean.fmc >latin.fmc
for pair in marked:UTF-16 unmarked:UTF-16 latin:Latin-1; do
    run 3 formic check "${pair%:*}.fmc"
    err_has "${pair#*:}"
    err_has UTF-8
    run 1 formic test "${pair%:*}.fmc"
    out_has "${pair#*:}"
done

# The same, for a Kaitai Struct spec.
cat >entry.ksy <<'SPEC'
meta:
  id: entry
doc: |
  Une entrée.
seq:
  - id: n # a comment
    type: u1
    valid:
      max: 8
instances:
  word:
    value: '"é"'
SPEC
bytes 01 >good.bin
bytes 09 >bad.bin
run 1 formic decode entry.ksy bad.bin --quiet
cp "$ERR" clean.err
{ bytes efbbbf && cat entry.ksy; } >bom/entry.ksy
sed 's/$/\r/' entry.ksy >crlf/entry.ksy
tr '\n' '\r' <entry.ksy >cr/entry.ksy
printf %s "$(cat entry.ksy)" >unended/entry.ksy
{ cat entry.ksy && printf '\n \n\t\n'; } >blank/entry.ksy
cp entry.ksy 'mes données'
run 0 formic compile entry.ksy -o clean-ksy
for folder in bom crlf cr unended blank 'mes données'; do
    run 0 formic decode "$folder/entry.ksy" good.bin --json
    out_is '{"n":1,"word":"é"}'
    run 1 formic decode "$folder/entry.ksy" bad.bin --quiet
    err_is "$(cat clean.err)"
    run 0 formic compile "$folder/entry.ksy" -o "$folder/gen-ksy"
    expect diff -r clean-ksy "$folder/gen-ksy"
done
for pair in UTF-16:UTF-16 UTF-16BE:UTF-16 LATIN1:Latin-1; do
    iconv -f UTF-8 -t "${pair%:*}" entry.ksy >encoded.ksy
    run 3 formic check encoded.ksy
    err_has "${pair#*:}"
    err_has UTF-8
done
