# Two types that may start with each other, though never both at one place.
meta: {id: lookahead}
seq:
  - {id: first, type: value}
  - {id: level, type: u1, enum: level, valid: {min: 'level::low', max: 'level::high'}}
types:
  value:
    seq: [{id: body, type: {switch-on: next, cases: {1: group, _: u1}}}]
    instances: {next: {pos: _io.pos, type: u1}}
  group:
    seq: [{id: body, type: {switch-on: next, cases: {2: value, _: u2be}}}]
    instances: {next: {pos: _io.pos, type: u1}}
enums:
  level: {2: low, 4: high}
#! decode 01 05 03 => {"first": {"body": {"Group": {"body": {"U2": 261}, "next": 1}}, "next": 1}, "level": 3}
#! decode 02 04 => {"first": {"body": {"U1": 2}, "next": 2}, "level": "high"}
#! reject 02 05 @ level
