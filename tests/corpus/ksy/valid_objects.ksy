meta: {id: valid_objects}
seq:
  - {id: one, type: item, valid: {expr: _.n == 1 and _.twice == 2 and one.n == 1}}
  - id: rising
    type: item
    repeat: eos
    valid:
      expr: rising.last.n == _.n and (_index == 0 or rising[_index].n > rising[_index - 1].n)
types:
  item:
    seq: [{id: n, type: u1}]
    instances:
      twice: {value: n * 2}
#! decode 01 03 04 => {"one": {"n": 1, "twice": 2}, "rising": [{"n": 3, "twice": 6}, {"n": 4, "twice": 8}]}
#! reject 02 @ one
#! reject 01 03 03 @ rising[1]
