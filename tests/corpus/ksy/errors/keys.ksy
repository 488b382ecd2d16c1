meta:
  id: Keys #! error syntax
  endain: le #! error unknown-name
  bit-endian: middle #! error unknown-name
  ks-version: 0.10 #! error syntax
seq:
  - {id: a, tpye: u1} #! error unknown-name
  - {id: a, type: u1} #! error duplicate
  - {id: b, type: u2} #! error effect
  - {id: c, type: u1, size: 1} #! error syntax
  - {id: d, type: strz} #! error syntax
  - {id: e, type: str, encoding: ASCII} #! error syntax
  - {id: f} #! error syntax
  - {id: g, size: 1, size-eos: true} #! error syntax
  - {id: h, terminator: 256} #! error syntax
  - {id: i, type: u1, repeat: expr} #! error syntax
  - {id: j, type: u1, repeat-until: true} #! error syntax
  - {id: k, type: b65} #! error literal-range
  - {id: l, type: u1, valid: {in-enum: true}} #! error syntax
  - {id: m, type: u1, valid: {eq: 1, max: 2}} #! error syntax
  - {id: n, contents: 5} #! error syntax
  - {id: o, type: {cases: {1: u1}}} #! error syntax
  - {id: p, type: u1, id: q} #! error duplicate
  - {id: r, type: u1, if: [1]} #! error syntax
  - just a string #! error syntax
instances:
  s: {value: 1, type: u1} #! error syntax
enums:
  t: {one: 1} #! error syntax
  u: {1: same, 2: same} #! error duplicate
  v: {1: null} #! error syntax
