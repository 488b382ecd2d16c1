meta: {id: arithmetic, endian: be}
seq:
  - {id: a, type: u1}
  - {id: b, type: s1}
  - {id: big, type: u8}
instances:
  no_overflow: {value: a * a * a}
  below_zero: {value: a - 300}
  floored: {value: '[b / 2, b % 3, 7 / -2, 7 % -2, a / b]'}
  shifts: {value: '[1 << 40, b >> 1, a >> 64, b >> a, a << 64]'}
  masks: {value: '[a & 0x0f | 0b1_0000 ^ 0o3, ~a, b & 0xff, -a, +a]'}
  precedence: {value: 1 + 2 * 3 << 1 == 14 and not a & 1 == 1 or false}
  wide: {value: '[big + 1, big >> 60, big % 10, big.as<u2>]'}
  mixed_order: {value: '[big > b, b < big, big == b, big >= 0xffff_ffff_ffff_fffe]'}
  floats: {value: '[a / 16.0, 1. + .5, 1e2 - b, -7.5 % 2, -(0.5 * a)]'}
  to_integers: {value: '[(-2.7).to_i, true.to_i, 1.to_s.to_i, "-ff".to_i(16)]'}
  chosen: {value: 'a > 100 ? b : a < 5 ? 1000 : 0'}
  share: {value: 10 / (a - 7)}
#! decode c8 f9 fffffffffffffffe => {"a": 200, "b": -7, "big": 18446744073709551614, "no_overflow": 8000000, "below_zero": -100, "floored": [-4, 2, -4, -1, -29], "shifts": [1099511627776, -4, 0, -1, 0], "masks": [27, -201, 249, -200, 200], "precedence": true, "wide": [18446744073709551615, 15, 4, 65534], "mixed_order": [true, true, false, true], "floats": [12.5, 1.5, 107, 0.5, -100], "to_integers": [-2, 1, 1, -255], "chosen": -7, "share": 0}
#! reject 07 01 0000000000000000 @ share
