meta: {id: opaque, ks-opaque-types: true}
seq:
  - {id: a, type: unlisted}
instances:
  next: {value: a.value + 1}
#! decode 04 => {"a": {"value": 4}, "next": 5}
