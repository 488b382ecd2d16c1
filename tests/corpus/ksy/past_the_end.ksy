meta: {id: past_the_end}
seq:
  - {id: ofs, type: u1}
  - {id: len, type: u1}
instances:
  sized: {pos: ofs, size: len}
  tail: {pos: ofs, size-eos: true}
  counted: {pos: ofs, type: u2le, repeat: expr, repeat-expr: len}
  all: {pos: ofs, type: u2le, repeat: eos}
  object: {pos: ofs, type: elsewhere}
types:
  elsewhere:
    instances:
      first: {pos: 0, type: u1}
#! decode 64 00 => {"ofs": 100, "len": 0, "sized": "", "tail": "", "counted": [], "all": [], "object": {"first": 100}}
#! decode 02 01 0700 => {"ofs": 2, "len": 1, "sized": "07", "tail": "0700", "counted": [7], "all": [7], "object": {"first": 2}}
#! reject 64 01 @ sized
