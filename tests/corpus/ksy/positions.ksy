# An instance sees the position that the stream has when the instance is first used, and keeps its value.
meta: {id: positions}
seq:
  - {id: lead, type: u1}
  - {id: mark, size: 0, if: early < 0}
  - {id: inner, type: inner, size: 3}
  - {id: sibling, type: sibling(inner._io)}
instances:
  early: {value: _io.pos}
  late: {value: _io.pos}
  beyond: {pos: _io.pos, type: u1}
  at_end: {value: _io.eof}
types:
  inner:
    seq:
      - {id: first, type: u1}
      - {id: some, size: _parent._io.pos - _io.pos - 2}
  sibling:
    params: [{id: other, type: io}]
    seq: [{id: data, size: other.size - other.pos}]
#! decode 01 020304 05 06 => {"lead": 1, "mark": null, "inner": {"first": 2, "some": "03"}, "sibling": {"data": "05"}, "early": 1, "late": 5, "beyond": 6, "at_end": false}
