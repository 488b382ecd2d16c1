meta: {id: bits}
seq:
  - {id: first, type: b1}
  - {id: maybe, type: u1, if: not first}
  - {id: three, type: b3}
  - {id: after_gap, type: u1}
  - {id: low, type: b4le}
  - {id: across, type: b12le}
  - {id: pairs, type: pair, repeat: expr, repeat-expr: 3}
  - {id: joins_them, type: b4}
  - {id: lead, type: b4}
  - {id: shifted, type: whole_byte}
  - {id: where, size: _io.pos - 8}
  - {id: little, type: little, size: 1}
  - {id: tail, type: b2, enum: corner, repeat: eos}
types:
  pair:
    seq: [{id: on, type: b1}, {id: level, type: b3}]
    instances:
      start: {pos: 0, type: b4, if: on}
  whole_byte:
    seq: [{id: value, type: b8}]
  little:
    meta: {bit-endian: le}
    seq: [{id: flags, type: b1, repeat: expr, repeat-expr: 2}, {type: b1}, {id: done, type: b1, if: _io.eof}]
enums:
  corner: {0: north, 1: east, 2: south}
#! decode d0 07 2143 92 3f 1a b0 01 1b => {"first": true, "maybe": null, "three": 5, "after_gap": 7, "low": 1, "across": 1074, "pairs": [{"on": true, "level": 1, "start": 13}, {"on": false, "level": 2, "start": null}, {"on": false, "level": 3, "start": null}], "joins_them": 15, "lead": 1, "shifted": {"value": 171}, "where": "", "little": {"flags": [true, false], "done": null}, "tail": ["north", "east", "south", 3]}
#! decode 00 09 e0 00 0000 00 00 00 00 aabb 00 => {"first": false, "maybe": 9, "three": 7, "after_gap": 0, "low": 0, "across": 0, "pairs": [{"on": false, "level": 0, "start": null}, {"on": false, "level": 0, "start": null}, {"on": false, "level": 0, "start": null}], "joins_them": 0, "lead": 0, "shifted": {"value": 0}, "where": "aabb", "little": {"flags": [false, false], "done": null}, "tail": []}
#! reject 80 00 00 @ across
