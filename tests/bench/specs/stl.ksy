meta:
  id: stl
  endian: le
seq:
  - {id: header, size: 80}
  - {id: count, type: u4}
  - {id: triangles, type: triangle, repeat: expr, repeat-expr: count}
types:
  triangle:
    seq:
      - {id: normal, type: vector}
      - {id: a, type: vector}
      - {id: b, type: vector}
      - {id: c, type: vector}
      - {id: attributes, type: u2}
  vector:
    seq:
      - {id: x, type: f4}
      - {id: y, type: f4}
      - {id: z, type: f4}
