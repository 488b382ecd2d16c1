#!/bin/sh
# Each code of error has a section in the manual, with a spec that provokes it. manual.py runs those specs.
. tests/cli/lib.sh

sed -n 's/^ *\[DIAG_[A-Z_]*\] = "\(.*\)",$/\1/p' "$ROOT/elab/base/diag.c" >codes
while read -r code; do
    run 0 sed -n "/^## $code\$/,/^## /p" "$ROOT/docs/errors.md"
    out_has "//! error $code"
done <codes
