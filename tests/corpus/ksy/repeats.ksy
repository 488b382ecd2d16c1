meta: {id: repeats}
seq:
  - {id: count, type: s1}
  - {id: counted, type: s1, repeat: expr, repeat-expr: count}
  - {id: growing, size: _index, repeat: expr, repeat-expr: 3}
  - {id: until, type: s1, repeat: until, repeat-until: _ < 0 or _index == 2}
  - id: sums
    type: 'sum(_index == 0 ? 0 : sums[_index - 1].total)'
    repeat: until
    repeat-until: _.total > 9
  - {id: echoes, type: echo(_index), repeat: expr, repeat-expr: 2}
  - {id: empty, type: nothing, repeat: until, repeat-until: true}
  - {id: marks, contents: [0xaa], repeat: eos}
instances:
  steps:
    pos: 0
    type: 'sum(_index == 0 ? 0 : steps.last.total)'
    repeat: expr
    repeat-expr: 2
types:
  sum:
    params: [{id: before, type: u4}]
    seq: [{id: part, type: u1}]
    instances:
      total: {value: before + part}
  echo:
    params: [{id: i, type: s4}]
    seq: [{id: data, size: 'i == 0 ? 1 : _parent.echoes[i - 1].data[0]'}]
  nothing: {}
#! decode 01 05 01 0203 01ff 0406 02 0708 aaaa => {"count": 1, "counted": [5], "growing": ["", "01", "0203"], "until": [1, -1], "sums": [{"part": 4, "total": 4, "before": 0}, {"part": 6, "total": 10, "before": 4}], "echoes": [{"data": "02", "i": 0}, {"data": "0708", "i": 1}], "empty": [{}], "marks": ["aa", "aa"], "steps": [{"part": 1, "total": 1, "before": 0}, {"part": 5, "total": 6, "before": 1}]}
#! decode ff 01 0203 010203 0a 00 => {"count": -1, "counted": [], "growing": ["", "01", "0203"], "until": [1, 2, 3], "sums": [{"part": 10, "total": 10, "before": 0}], "echoes": [{"data": "00", "i": 0}, {"data": "", "i": 1}], "empty": [{}], "marks": [], "steps": [{"part": 255, "total": 255, "before": 0}, {"part": 1, "total": 256, "before": 255}]}
#! reject 00 000000 ff 0a 00 aabb @ marks[1]
#! reject 00 000000 ff 01 @ sums[1].part
