meta: {id: opaque, ks-opaque-types: true}
seq:
  - {id: a, type: written_by_hand} #! error unknown-name
