meta: {id: valid, encoding: ASCII}
seq:
  - contents: [F, 0x4d, '67']
  - {id: equal, type: u1, valid: 1}
  - {id: range, type: s1, valid: {min: -1, max: equal}}
  - {id: listed, type: str, size: 1, valid: {any-of: ['"a"', '"b"']}}
  - {id: known, type: u1, enum: kind, valid: {in-enum: true}}
  - {id: even, type: u1, valid: {expr: _ % 2 == 0 and even < 9}}
  - {id: by_instance, type: u1, valid: {expr: is_small}}
  - {id: skipped, type: u1, valid: 5, if: false}
  - {id: each, size: 1, valid: {max: '[0x7f]'}, repeat: eos}
instances:
  is_small: {value: by_instance < 3}
  last: {pos: _io.size - 1, type: u1, valid: {min: 1}}
enums:
  kind: {1: one}
#! decode 464d43 01 ff 62 01 04 02 7f => {"equal": 1, "range": -1, "listed": "b", "known": "one", "even": 4, "by_instance": 2, "skipped": null, "each": ["7f"], "is_small": true, "last": 127}
#! reject 464d44
#! reject 464d43 02 @ equal
#! reject 464d43 01 fe @ range
#! reject 464d43 01 02 @ range
#! reject 464d43 01 00 63 @ listed
#! reject 464d43 01 00 61 02 @ known
#! reject 464d43 01 00 61 01 03 @ even
#! reject 464d43 01 00 61 01 0a @ even
#! reject 464d43 01 00 61 01 02 03 @ by_instance
#! reject 464d43 01 00 61 01 02 01 0080 @ each[1]
#! reject 464d43 01 00 61 01 02 00 @ last
