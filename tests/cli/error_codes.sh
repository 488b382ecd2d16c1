#!/bin/sh
# Each code of error or warning has a section in the manual, with a spec that provokes it. manual.py runs those specs.
. tests/cli/lib.sh

sed -n 's/^ *\[DIAG_[A-Z_]*\] = "\(.*\)",$/\1/p' "$ROOT/elab/base/diag.c" >codes
while read -r code; do
    sed -n "/^## $code\$/,/^## /p" "$ROOT/docs/errors.md" >section
    expect grep -qF -e "//! error $code" -e "// warning[$code]" -e ": error[$code]" section
done <codes
