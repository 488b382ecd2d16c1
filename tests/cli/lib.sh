# shellcheck shell=sh
# Functions for tests that run the program as a user does. A script sources this file from the root of the source tree,
# and then stands in an empty folder that is removed at its end. It fails if any expectation did, or if it had none.
#
#     run 3 formic check bad.fmc      runs a command, and expects that exit status
#     out_is TEXT, err_is TEXT        its standard output or error was just that
#     out_has TEXT, err_has TEXT      it held that; out_lacks and err_lacks say that it did not
#     expect COMMAND...               the command succeeds
#     bytes '01 ff' > FILE            writes bytes that are given in hexadecimal
#     compile_c ARGUMENTS...          runs $CC, which may be several words
set -u
ROOT=$PWD
FORMIC=${FORMIC:-$ROOT/build/formic}
SCRATCH=$(mktemp -d) || exit 1
OUT=$SCRATCH/out
ERR=$SCRATCH/err
checks=0
failures=0
last=

finish() {
    ended=$?
    cd / && rm -rf "$SCRATCH"
    echo "$0: $((checks - failures)) passed, $failures failed"
    [ "$ended" = 0 ] && [ "$failures" = 0 ] && [ "$checks" != 0 ] || exit 1
}
trap finish EXIT
mkdir "$SCRATCH/work" "$SCRATCH/bin"
ln -s "$FORMIC" "$SCRATCH/bin/formic"
PATH=$SCRATCH/bin:$PATH
: >"$OUT"
: >"$ERR"
cd "$SCRATCH/work" || exit 1

# holds WHAT COMMAND...: counts one expectation, and shows the last run if the command fails.
holds() {
    what=$1
    shift
    checks=$((checks + 1))
    "$@" && return
    failures=$((failures + 1))
    printf 'FAIL %s: expected %s\n  after: %s\n' "$0" "$what" "$last"
    head -n 20 "$OUT" | cut -c -300 | sed 's/^/  out| /'
    head -n 40 "$ERR" | cut -c -300 | sed 's/^/  err| /'
}

run() {
    wanted=$1
    shift
    last=$*
    "$@" >"$OUT" 2>"$ERR"
    status=$?
    holds "exit status $wanted, not $status" [ "$status" = "$wanted" ]
}

lacks() { ! grep -qaF -e "$1" "$2"; }
expect() { holds "$*" "$@"; }
out_is() { holds "the output: $1" [ "$(cat "$OUT")" = "$1" ]; }
err_is() { holds "the error: $1" [ "$(cat "$ERR")" = "$1" ]; }
out_has() { holds "in the output: $1" grep -qaF -e "$1" "$OUT"; }
err_has() { holds "in the error: $1" grep -qaF -e "$1" "$ERR"; }
out_lacks() { holds "nowhere in the output: $1" lacks "$1" "$OUT"; }
err_lacks() { holds "nowhere in the error: $1" lacks "$1" "$ERR"; }

compile_c() { ${CC:-cc} "$@"; }

bytes() {
    for pair in $(echo "$1" | tr -d ' ' | sed 's/../& /g'); do
        printf '%b' "\\0$(printf %o "0x$pair")"
    done
}
