meta: {id: corners, title: [not, a, string]}
seq:
  - {id: high, type: b4, if: yes}
  - {id: between, type: 'named(high, 1,)'}
  - {id: low, type: b4}
  - {id: never, type: u1, if: Off}
  - {id: whole, size: 2, terminator: 0, type: {switch-on: low, cases: {0: outer}}}
  - {id: still, type: empty, repeat: until, repeat-until: true}
  - {id: outer, type: outer}
instances:
  face: {value: '"\ud83d\ude00"'}
  item_size: {value: 'still[0].none[0]._sizeof'}
types:
  named:
    params: [{id: value, type: u1}, {type: u1}]
  empty:
    seq: [{id: none, type: u2be, repeat: expr, repeat-expr: 0}]
  outer:
    seq: [{id: byte, type: 'outer::byte'}]
    types:
      outer: {}
      byte: {seq: [{id: value, type: u1}]}
#! decode 12 6100 03 => {"high": 1, "between": {"value": 1}, "low": 2, "never": null, "whole": {"Bytes": "6100"}, "still": [{"none": []}], "outer": {"byte": {"value": 3}}, "face": "😀", "item_size": 2}
