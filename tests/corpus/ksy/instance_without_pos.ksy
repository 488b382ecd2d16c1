meta: {id: instance_without_pos}
seq:
  - {id: first, type: u1}
  - {id: body, size: len_body}
  - {id: extra, type: u1, if: flag != 0}
  - {id: last, type: u1}
instances:
  len_body: {type: u1}
  flag: {type: u1}
  x: {type: u1}
  y: {type: u1}
#! decode 09 02 aabb 01 05 06 07 08 => {"first": 9, "body": "aabb", "extra": 5, "last": 6, "len_body": 2, "flag": 1, "x": 7, "y": 8}
#! decode 09 00 00 06 07 08 => {"first": 9, "body": "", "extra": null, "last": 6, "len_body": 0, "flag": 0, "x": 7, "y": 8}
#! reject 09 00 00 06 07 @ y
