meta: {id: spelling}
seq:
  - {id: a, type: {switch-on: 1}} #! error syntax
  - {id: b, size-eos: 'true'} #! error syntax
  - {id: c, terminator: '0'} #! error syntax
  - {id: d, contents: [1, 1.5]} #! error syntax
  - {id: e, contents: yes} #! error syntax
  - {id: f, type: u1, doc: null} #! error syntax
  - {id: g, type: u1le} #! error unknown-name
  - {id: h, type: inner()} #! error syntax
  - {id: i, type: u1, enum: kind(1)} #! error syntax
  - {id: j, size: 1, process: Cipher} #! error syntax
  - {id: k, size: 1, process: 'my::cipher'} #! error syntax
  - {id: l, type: u1, repeat: eos}
instances:
  m: {value: '[]'} #! error ambiguous-type
  n: {value: l.size()} #! error arity
  o: {value: 'l == [1]'} #! error mismatch
  p: {value: 1 + 017} #! error syntax
  q: {value: '"\ud83d\u0041"'} #! error syntax
  r: {value: 1.as<u2le>} #! error unknown-name
types:
  inner:
    meta: {id: Inner} #! error syntax
enums:
  kind: {1: one}
