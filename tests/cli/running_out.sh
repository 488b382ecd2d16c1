#!/bin/sh
# A read that runs out says what it ran into, and asks for more input only if more could help.
. tests/cli/lib.sh

cat >short.fmc <<'SPEC'
format main = {
  within: u8,
  read: u8,
  then match within {
    0 => short(read),
    1 => slice(1, short(read)),
    2 => stream(1, short(read)),
    _ => { data: bytes(1), then decode(data, short(read)) },
  },
}

format short(read: u8) = match read {
  0 => { u32be },
  1 => { u8, u8 },
  2 => { [u16le; 3] },
  3 => { b"\x80\x80" },
  4 => { u8, 0x30..=0x39 },
  5 => { bytes_until(0) },
  6 => { uleb128 },
  7 => { { b"\x80a" } | { b"\x80b" } },
  8 => msb_first({ bits(9) }),
  9 => msb_first({ bits(8), symbol(huffman([1, 1])) }),
  10 => lsb_first({ [flag; 20] }),
  _ => { repeat1(u16be) },
}
SPEC
cat >kind.c <<'C'
#include "short.h"

int main(void) {
    uint8_t data[8];
    size_t size = fread(data, 1, sizeof data, stdin);
    formic_ctx ctx = {0};
    formic_unit value;
    short_main_decode(&ctx, data, size, &value);
    puts(ctx.error.kind == FORMIC_CUT_SHORT ? "cut short" : ctx.error.kind == FORMIC_INVALID ? "invalid" : "other");
    formic_report(&ctx, "input", stderr);
    formic_free(&ctx);
}
C
run 0 formic compile short.fmc -o gen
run 0 compile_c -iquote gen -o kind kind.c gen/*.c -lm

# ends HEX KIND: both back ends give one message, and the decoder that kind of error.
ends() {
    bytes "$1" >input
    formic decode short.fmc input --quiet 2>wanted
    run 0 ./kind <input
    out_is "$2"
    expect cmp "$ERR" wanted
}
for read in 00 01 02 03 04 05 06 07 08 09 0a 0b; do
    ends "00 $read 80" 'cut short'
    err_lacks slice
    ends "01 $read" 'cut short'
    for within in 01 02; do
        ends "$within $read 80 ff" invalid
        err_has 'the end of the slice'
    done
    ends "03 $read 80" invalid
    err_has 'the end of the data'
done
