meta: {id: unlisted}
seq:
  - {id: value, type: u1}
#! decode 04 => {"value": 4}
