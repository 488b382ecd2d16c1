meta: {id: references_in_arrays}
seq:
  - {id: a, type: u1}
  - {id: inner, type: inner}
instances:
  roots: {value: '[_root, inner._parent]'}
  twice: {value: 'roots[0].a + roots.last.a'}
  inner_too: {pos: 1, type: other}
types:
  inner:
    seq:
      - {id: b, type: u1}
      - {id: leaf, type: 'leaf([_root], [_root, _root.inner_too])'}
  leaf:
    params: [{id: tops, type: 'references_in_arrays[]'}, {id: mixed, type: 'struct[]'}]
    instances:
      sum: {value: 'tops.first.a + mixed.size + mixed[1].as<other>.c'}
  other:
    seq: [{id: c, type: u1}]
#! decode 05 07 => {"a": 5, "inner": {"b": 7, "leaf": {"sum": 14}}, "twice": 10, "inner_too": {"c": 7}}
