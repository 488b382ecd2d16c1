meta: {id: expressions}
seq:
  - {id: n, type: u1}
  - {id: e, type: u1, enum: kind}
  - {id: data, size: n}
  - {id: a, size: 'n +'} #! error syntax
  - {id: b, size: 1, if: n > 1 && n < 5} #! error syntax
  - {id: c, size: '"1"'} #! error mismatch
  - {id: d, size: 1, if: n} #! error mismatch
  - {id: f, type: sized} #! error arity
  - {id: g, type: sized(true)} #! error mismatch
  - {id: h, type: sizd(1)} #! error unknown-name
  - {id: i, type: u1, enum: kinds} #! error unknown-name
  - {id: j, size: _index} #! error unknown-name
  - {id: k, size: 1, process: xor("key")} #! error mismatch
  - {id: l, type: u1, valid: '"a"'} #! error mismatch
  - {id: m, type: {switch-on: e, cases: {1: u1}}} #! error mismatch
  - {id: o, type: sized(1), parent: 3} #! error mismatch
instances:
  p: {value: dta} #! error unknown-name
  q: {value: data.sise} #! error no-field
  r: {value: e > kind::one} #! error mismatch
  s: {value: kind::two} #! error unknown-name
  t: {value: 'n > 0 ? 1 : "a"'} #! error mismatch
  u: {value: data.to_s} #! error arity
  v: {value: _sizeof} #! error mismatch
  w: {value: w + 1} #! error infinite-type
  x: {value: '"\q"'} #! error syntax
  y: {value: '99999999999999999999'} #! error literal-range
  z: {value: n.as<strs>} #! error unknown-name
  aa: {value: 1.5, enum: kind} #! error mismatch
  ab: {pos: 0, io: data._io, type: u1} #! error no-field
  ac: {value: 'n[0]'} #! error mismatch
types:
  sized:
    params: [{id: size, type: u4}]
  unused:
    seq: [{id: a, size: _parent.n}] #! error no-field
enums:
  kind: {1: one}
