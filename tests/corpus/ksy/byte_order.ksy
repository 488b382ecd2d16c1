meta: {id: byte_order}
seq:
  - {id: mark, size: 1}
  - {id: body, type: body}
types:
  body:
    meta:
      endian:
        switch-on: _parent.mark
        cases: {'[0x49]': le, '[0x4d]': be}
    seq:
      - {id: number, type: u2}
      - {id: fixed, type: u2be}
      - {id: inner, type: inner}
    instances:
      again: {pos: 1, type: s2}
    types:
      inner:
        seq: [{id: inherited, type: u2, repeat: expr, repeat-expr: _parent.again & 1}]
#! decode 49 0100 0001 0200 => {"mark": "49", "body": {"number": 1, "fixed": 1, "inner": {"inherited": [2]}, "again": 1}}
#! decode 4d 0101 0001 0200 => {"mark": "4d", "body": {"number": 257, "fixed": 1, "inner": {"inherited": [512]}, "again": 257}}
#! reject 58 0000 0000 @ body
