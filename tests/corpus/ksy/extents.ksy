meta: {id: extents}
seq:
  - {id: plain, terminator: 0}
  - {id: included, terminator: 0, include: true}
  - {id: left, terminator: 9, consume: false}
  - {id: padded, size: 4, pad-right: 0x20}
  - {id: cut, size: 4, terminator: 0}
  - {id: both, size: 4, terminator: 0, include: true, pad-right: 0x20}
  - {id: same, size: 3, terminator: 0x20, include: true, pad-right: 0x20}
  - {id: pair, terminator: [0x0d, 0x0a]}
  - {id: object, terminator: 0xff, type: everything}
  - {id: sized, size: 3, type: one_byte}
  - {id: open, terminator: 0xff, eos-error: false}
types:
  everything:
    seq: [{id: all, size-eos: true, pad-right: 0}]
  one_byte:
    seq: [{id: only, type: u1}]
#! decode 0100 0200 03 09200420 05000600 07200020 082020 0a0d0d0a 0b00ff 0c0d0e 0f10 => {"plain": "01", "included": "0200", "left": "03", "padded": "092004", "cut": "05", "both": "072000", "same": "0820", "pair": "0a0d", "object": {"all": "0b"}, "sized": {"only": 12}, "open": "0f10"}
#! reject 00 00 01 @ left
#! reject 00 00 09000000 00000000 00000000 000000 0d0a ff 0000 @ sized
