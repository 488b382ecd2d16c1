#!/bin/sh
# `formic identify` names a format that has bytes after it, and is not taken in by formats that have no signature.
. tests/cli/lib.sh

printf 'hello, world\n' >cbor_by_accident.txt
printf 'H%0100d\n' 0 >der_by_accident.txt
printf 'Y%020000d\n' 0 >long.txt
: >empty.txt
for file in *.txt; do
    run 1 formic identify "$file"
    out_is "$file: unknown"
done

{ cat "$ROOT/tests/corpus/formats/gzip/bare_extra.gz" && printf '%0999d' 0; } >padded.gz
run 0 formic identify padded.gz
out_is 'padded.gz: gzip (999 bytes left over)'

bytes '30 03 02 01 05 0a' >newline.der
run 0 formic identify newline.der
out_is 'newline.der: der (1 byte left over)'
