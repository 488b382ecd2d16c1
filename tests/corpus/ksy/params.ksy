meta: {id: params}
seq:
  - {id: a, type: one}
  - {id: b, type: two, size: 2}
  - {id: absent, type: u1, if: false}
  - {id: plain, type: 'plain(a.value == 1, "x", [1, 2], 2, kind::big, [1, 300], absent)'}
  - {id: objects, type: 'objects(a, b, [a, b], "any", [b._io, _io], _root)'}
types:
  one:
    seq: [{id: value, type: u1}]
  two:
    seq: [{id: value, type: s1}]
  plain:
    params:
      - {id: flag, type: bool}
      - {id: text, type: str}
      - {id: data}
      - {id: real, type: f8}
      - {id: kind, type: u1, enum: kind}
      - {id: numbers, type: 's4[]'}
      - {id: nothing, type: u1}
  objects:
    params:
      - {id: known, type: one}
      - {id: some, type: struct}
      - {id: several, type: 'struct[]'}
      - {id: whatever, type: any}
      - {id: streams, type: 'io[]'}
      - {id: top, type: params}
    seq:
      - {id: data, size: top.a.value}
    instances:
      cast: {value: 'some.as<two>.value + several[0].as<one>.value + whatever.as<str>.length'}
      sizes: {value: 'streams[0].size * 10 + streams[1].size + some._io.size * 100'}
      wrong: {value: some.as<one>, if: known.value == 0}
enums:
  kind: {1: big}
#! decode 01 fe00 09 => {"a": {"value": 1}, "b": {"value": -2}, "absent": null, "plain": {"flag": true, "text": "x", "data": "0102", "real": 2, "kind": "big", "numbers": [1, 300], "nothing": null}, "objects": {"data": "09", "cast": 2, "sizes": 224, "wrong": null, "known": {"value": 1}, "some": {"Two": {"value": -2}}, "several": [{"One": {"value": 1}}, {"Two": {"value": -2}}], "whatever": {"Str": "any"}}}
#! reject 00 fe00 @ objects.wrong
