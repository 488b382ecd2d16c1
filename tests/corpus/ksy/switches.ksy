meta: {id: switches, endian: be, encoding: ASCII}
seq:
  - {id: code, type: u1}
  - id: open
    type: {switch-on: code, cases: {1: word, 2: pair, 300: word}}
  - id: sized
    size: 2
    type: {switch-on: code.to_s, cases: {'"1"': word}}
  - id: number
    type: {switch-on: code, cases: {_: u2, 1: u1, code + 1: u4}}
  - id: any_sign
    type: {switch-on: code == 1, cases: {true: u8, false: s1}}
  - id: each
    repeat: expr
    repeat-expr: 2
    type: {switch-on: _index, cases: {1: strz}}
instances:
  cast: {value: open.as<word>.value, if: code != 2 and code != 0}
  doubled: {value: number * 2 + (any_sign < 0).to_i}
  raw: {value: sized.as<bytes>.size, if: code != 1}
types:
  word:
    seq: [{id: value, type: u2}]
  pair:
    seq: [{id: a, type: u1}, {id: b, type: u1}]
#! decode 01 0005 0006 07 8000000000000000 6100 => {"code": 1, "open": {"Word": {"value": 5}}, "sized": {"Word": {"value": 6}}, "number": 7, "any_sign": {"U8": 9223372036854775808}, "each": [null, "a"], "cast": 5, "doubled": 14, "raw": null}
#! decode 02 0102 aabb 0100 ff 00 => {"code": 2, "open": {"Pair": {"a": 1, "b": 2}}, "sized": {"Bytes": "aabb"}, "number": 256, "any_sign": {"S1": -1}, "each": [null, ""], "cast": null, "doubled": 513, "raw": 2}
#! decode 00 aabb 0000 00 00 => {"code": 0, "open": null, "sized": {"Bytes": "aabb"}, "number": 0, "any_sign": {"S1": 0}, "each": [null, ""], "cast": null, "doubled": 0, "raw": 2}
#! reject 03 aabb 0000 00 00 @ cast
