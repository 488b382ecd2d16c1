#!/bin/sh
# What a rejection says, in both back ends: both sides of a comparison, and that a cut file ends early.
. tests/cli/lib.sh

cat >why.fmc <<'END'
const width = 3
format main = { _case: u8, then match _case {
  0 => Case0({ data: bytes(2), sum: u32be where sum == crc32(data) }),
  1 => Case1({ a: u8, b: u8 where a == b }),
  2 => Case2({ a: i8, b: i8, check(a == b) }),
  3 => Case3({ a: f32be, b: f32be where b == a }),
  4 => Case4({ a: bytes(2), b: bytes(2) where b == a }),
  5 => Case5({ a: u8 where a == 7 }),
  6 => Case6({ a: u8 where a == width }),
  7 => Case7({ head: { _rows: [{ _cell: u16be, yield _cell }; 2], yield _rows } }),
  8 => Case8({ _hidden: { a: u8 where a > 9 } }),
  9 => Case9({ last: search_back(16, "END") }),
  10 => Case10({ part: slice(2, search("END")) }),
  11 => Case11({ _kind: "RIFF" | "RIFX" }),
  13 => Case13({ a: u8, check(let next = a + 1u16 in next > 3) }),
  _ => Case({ part: slice(1, u16be) }),
} }
END

says() {
    bytes "$1" >in
    for flag in --json --native; do
        run 1 formic decode $flag why.fmc in
        err_has "in: error: $2 (why.fmc:"
    done
}

# shellcheck disable=SC2016 # the backquotes are the messages' own
{
    says '00 6869 00000001' \
        'at byte 3 (0x3), in sum: expected `sum == crc32(data)`, found 1 (0x01) instead of 3633523372 (0xd8932aac)'
    says '01 02 03' 'at byte 2 (0x2), in b: expected `a == b`, found 3 instead of 2'
    says '02 ff 01' 'at byte 3 (0x3): expected `a == b`, found -1 instead of 1'
    says '03 3fc00000 40000000' 'at byte 5 (0x5), in b: expected `b == a`, found 2 instead of 1.5'
    says '04 6162 6163' 'at byte 3 (0x3), in b: expected `b == a`, found "ac" instead of "ab"'
    says '05 08' 'at byte 1 (0x1), in a: expected `a == 7`, found 8'
    says '06 08' 'at byte 1 (0x1), in a: expected `a == width`, found 8 instead of 3'
    says '07 0001' 'at byte 1 (0x1), in head: the input ends early: expected 2 items, found only 2 bytes'
    says '08' 'at byte 1 (0x1), in a: the input ends early: expected 1 byte, found the end of the input'
    says '08 01' 'at byte 1 (0x1), in _hidden.a: expected `a > 9`, found 1'
    says '09 45' 'at byte 1 (0x1), in last: the input ends early, or is of another format: the search found nothing'
    says '0a 4545 00' 'at byte 1 (0x1), in part: the search found nothing before the end of the slice'
    says '0b 5249' 'at byte 1 (0x1): the input ends early: expected more, found "RI" and then the end of the input'
    says '0d 01' 'at byte 2 (0x2): expected `next > 3` to hold'
    says '0c 01 02' 'at byte 1 (0x1), in part: expected 2 bytes, found only 1 before the end of the slice'
}
