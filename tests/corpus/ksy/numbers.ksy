meta: {id: numbers, endian: be}
seq:
  - {id: small, type: u1}
  - {id: negative, type: s2}
  - {id: little, type: u4le}
  - {id: huge, type: u8}
  - {id: single, type: f4}
  - {id: double, type: f8le}
  - {id: nested, type: nested}
types:
  nested:
    meta: {endian: le}
    seq:
      - {id: own, type: u2}
      - {id: inner, type: inner}
    types:
      inner:
        seq: [{id: inherited, type: s4}]
#! decode ff fffe 01000000 ffffffffffffffff 3fc00000 000000000000d0bf 0100 feffffff => {"small": 255, "negative": -2, "little": 1, "huge": 18446744073709551615, "single": 1.5, "double": -0.25, "nested": {"own": 1, "inner": {"inherited": -2}}}
#! reject ff ff @ negative
#! type nested : {own: u16, inner: {inherited: i32}}
