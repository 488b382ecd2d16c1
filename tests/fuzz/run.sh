#!/bin/sh
# usage: run.sh FOLDER NAME SECONDS
# Runs one fuzzer, and prints a line of figures, or else its report and how to see the fault again.
set -eu
stem=$1/$2
tests/fuzz/seeds.py "$2" "$stem.inputs"

# Formic gives itself a large stack, and a fuzzer runs on the one that it is started with.
# shellcheck disable=SC3045 # every sh on which libFuzzer runs has -s
ulimit -s 524288
if ! "$stem.fuzzer" -max_total_time="$3" -max_len=4096 -timeout=30 -artifact_prefix="$stem-" -mutate_depth=2 \
    "$stem.inputs" >"$stem.log" 2>&1; then
    grep -av '^#[0-9]' "$stem.log" | tail -n 80
    echo "FAIL $2: to see it again, run $stem.fuzzer on the file that is named above"
    exit 1
fi
awk -v name="$2" '/inline 8-bit counters/ { gsub(/[()]/, ""); all = $5 } $2 == "DONE" { edges = $4 }
    $1 == "Done" { printf "%s: %d runs in %d s reached %d of %d edges\n", name, $2, $5, edges, all }' "$stem.log"
