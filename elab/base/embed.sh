#!/bin/sh
# Prints the C source of `embedded_files` (see embedded.h) for the files that are named.
set -eu
echo '#include "elab/base/embedded.h"'
n=0
for file in "$@"; do
    n=$((n + 1))
    echo "static const unsigned char file_${n}[] = {"
    od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
done
echo 'const EmbeddedFile embedded_files[] = {'
n=0
for file in "$@"; do
    n=$((n + 1))
    echo "    {\"$file\", (const char *)file_$n, sizeof file_$n - 1},"
done
echo '    {NULL, NULL, 0}};'
