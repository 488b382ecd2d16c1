meta:
  id: samples
  endian: be
seq:
  - {id: count, type: u4}
  - {id: values, type: s2, repeat: expr, repeat-expr: count}
