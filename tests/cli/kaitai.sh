#!/bin/sh
# What the commands do with a .ksy file, beyond the values that tests/corpus/ksy holds it to.
# shellcheck disable=SC2016 # the backquotes are those of messages
. tests/cli/lib.sh

mkdir -p library/common
cat >library/common/pair.ksy <<'END'
meta: {id: pair}
seq:
  - {id: low, type: u1, doc: The first of the two.}
  - {id: high, type: u1, valid: {max: 9}}
END
cat >list.ksy <<'END'
meta: {id: list, imports: [/common/pair]}
seq:
  - {id: size, type: u1}
  - {id: items, type: item, repeat: expr, repeat-expr: 2}
instances:
  broken: {pos: 100, type: u1}
  sum: {value: 'items[0].pair.low + items[1].pair.low'}
types:
  item:
    seq:
      - {id: pair, type: pair, size: _root.size}
END
bytes '02 0102 0304' >good.bin
bytes '02 0102 030a' >bad.bin

# Absolute imports
run 3 formic check list.ksy
err_has 'list.ksy:1:28: error[import]: there is no /common/pair.ksy to import'
err_lacks unknown-name
run 0 formic compile list.ksy -I library -o gen --depfile gen/list.d
expect grep -q library/common/pair.ksy gen/list.d
expect grep -q 'The first of the two.' gen/list.h
expect lacks iconv.h gen/list.c

# An instance is read only if it is on the path, and a selection may be an expression.
for back_end in --json --native; do
    run 0 formic decode list.ksy good.bin -I library --select sum "$back_end"
    out_is 4
    run 1 formic decode list.ksy good.bin -I library "$back_end"
    err_has 'in broken: '
    run 0 formic decode list.ksy good.bin -I library --select '(sum * items.size).to_s' "$back_end"
    out_is '"8"'
done
run 2 formic decode list.ksy good.bin -I library --select summ
err_has 'did you mean `sum`?'
run 2 formic decode list.ksy good.bin -I library --select 'sum + "a"'
err_has '<select>:1:5: error[mismatch]'

# A selection needs no cast where just one type has the attribute.
cat >either.ksy <<'END'
meta: {id: either}
seq: [{id: body, type: {switch-on: 1, cases: {1: one, 2: two}}}]
types:
  one: {seq: [{id: a, type: u1}], instances: {top: {value: _root}, both: {value: 1}}}
  two: {seq: [{id: b, type: u1}], instances: {both: {value: 2}}}
END
printf '\7' >seven.bin
run 0 formic decode either.ksy seven.bin --select 'body.top.body.a + 1'
out_is 8
run 2 formic decode either.ksy seven.bin --select 'body.both + 1'
err_has 'say which type it is here'

# Neither the error nor the tree shows a name that lowering made.
run 1 formic decode list.ksy bad.bin -I library
err_is 'bad.bin: error: at byte 4 (0x4), in items[1].pair.high: expected `{max: 9}`, found 10 (0x0a) (pair.ksy:4:33)'
out_has 'high: 10 <- failed here'
out_lacks _

# Carets find their place inside quoted, folded and non-ASCII text.
cat >places.ksy <<'END'
meta: {id: places}
instances:
  quoted: {value: '''é'' + wrong'}
  folded:
    value: >
      1 +
        2 + missing
END
run 3 formic check places.ksy
err_has 'places.ksy:3:28: '
err_has 'places.ksy:7:13: '

# The host supplies a custom `process`.
cat >secret.ksy <<'END'
meta: {id: secret}
seq:
  - {id: text, size-eos: true, process: my.skip(1)}
END
cat >host.c <<'END'
#include "secret.h"
bool secret_process_my_skip(formic_ctx *ctx, formic_bytes data, int64_t count, formic_bytes *out) {
    if (data.len < (size_t)count)
        return formic_reject(ctx, "too short");
    *out = (formic_bytes){data.data + count, data.len - (size_t)count};
    return true;
}
END
run 2 formic decode secret.ksy good.bin
err_has process_my_skip
run 0 formic compile secret.ksy --main -o secret
run 0 compile_c -Isecret -o secret/run host.c secret/*.c -lm
run 0 secret/run good.bin
out_is '{"text":"01020304"}'

# Limits on the spec itself
{
    echo '-a0: &a0 [1, 1]'
    for i in $(seq 40); do echo "-a$i: &a$i [*a$((i - 1)), *a$((i - 1))]"; done
} >aliases.ksy
printf 'meta: {id: deep}\nseq: %s\n' "$(printf '%2000s' '' | tr ' ' '[')" >deep.ksy
printf 'meta: {id: long}\ninstances: {a: {value: %s1}}\n' "$(printf '%2000s' '' | tr ' ' '~')" >long.ksy
for spec in aliases deep long; do
    run 3 formic check $spec.ksy
    err_has 'error[limit]'
done

# advises ATTRIBUTE TEXT: the attribute has one error, whose help holds that text.
advises() {
    printf 'meta: {id: wrong}\nseq: [{id: a, %s}]\n' "$1" >wrong.ksy
    run 3 formic check wrong.ksy
    err_has "help: $2"
    expect [ "$(grep -c 'error\[' "$ERR")" = 1 ]
}
advises 'type: uint32' 'numbers are named by their bytes'
advises 'type: u3' 'numbers are named by their bytes'
advises 'type: string, size: 2' 'text is `str`'
advises 'type: bytes, size: 2' 'one byte is `u1`'
advises 'type: u1, repeat-expr: 3' 'it goes with `repeat: expr`'
advises 'type: u1, pos: 3' 'it goes with an entry of `instances`'
advises 'type: {switch: 1, cases: {1: u1}}' 'did you mean `switch-on`?'

cp library/common/pair.ksy PAIR.KSY
run 0 formic decode PAIR.KSY good.bin --json
out_is '{"low":2,"high":1}'
