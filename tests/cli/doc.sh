#!/bin/sh
# `formic doc` and `formic list`.
. tests/cli/lib.sh

run 0 formic doc --markdown
holds "docs/reference.md to be current; \`make docs\` writes it" cmp -s "$OUT" "$ROOT/docs/reference.md"

run 0 formic doc slice
out_has 'slice : (size: count, format body: A) -> A'
out_has 'Effects: fail, read; forbids bits.'
out_lacks 'stream'
run 0 formic doc map
out_has 'fn map(xs: [A], f: fn(A) -> B)'
run 0 formic doc match
out_has 'The first arm'
run 2 formic doc slcie
err_has "did you mean \`slice\`?"
run 2 formic doc slice --man

run 0 formic list
out_has 'A gzip file, inflated and checked.'
out_lacks 'prelude'
for spec in "$ROOT"/formats/*.fmc; do
    grep -q '^format main' "$spec" || continue
    holds "a summary of $spec" grep -q "^$(basename "$spec" .fmc)  *[A-Z].*\.$" "$OUT"
done
run 0 formic list --source zlib
expect cmp -s "$OUT" "$ROOT/formats/zlib.fmc"
run 2 formic list --source nothing

formic doc --bash >completion.bash
cat >complete.bash <<'SCRIPT'
. ./completion.bash
COMP_WORDS=(formic "$@")
COMP_CWORD=$#
_formic
echo "${COMPREPLY[@]}"
SCRIPT
touch gzipped.fmc
run 0 bash complete.bash dec
out_is decode
run 0 bash complete.bash test --sh
out_is --shard
run 0 bash complete.bash decode -I folder gz
out_is 'gzip gzipped.fmc'
run 0 bash complete.bash decode png gz
out_is ''
