#!/bin/sh
# `_validate` builds only what later reads need, and takes that back after each item that it does not keep.
# shellcheck source=tests/cli/lib.sh
. tests/cli/lib.sh

cat >records.fmc <<'EOF'
format main = { total: count, records: [record; total] }
format count = u32be
format record = {
  size: u8,
  values: [u16be; size],
  name: latin1(bytes(2)),
  squares = fold(values, [], |so_far, value| so_far ++ [value as u32 * value as u32]),
  big: output(for _ in 0..(if size == 1 then 70000 else 0) do emit(0)),
  warn(size != 2, "a pair"),
  check(sum(squares) > 0 && len(name) == 3 && len(big) < 80000),
}
EOF
python3 - <<'EOF'
short, pair, big = b"\3\0\1\0\2\0\3a\xe9", b"\2\0\1\0\2a\xe9", b"\1\0\1a\xe9"
records = ([short] * 5000 + [big]) * 10 + [pair] + [short] * 5000
open("input", "wb").write(len(records).to_bytes(4, "big") + b"".join(records))
EOF
run 0 formic compile records.fmc --main -o gen
run 0 compile_c -fsanitize=address,undefined -fno-sanitize-recover=all -o records gen/*.c -lm

run 0 ./records --validate --max-memory 600000 input
err_has 'in records[50010]: a pair'
run 1 ./records --max-memory 600000 input
err_has 'memory limit'
run 0 ./records --select 'records[55010].squares' input
out_is '[1,4,9]'
