# Ids that are keywords or built-ins of Formic or C, and YAML's anchors.
meta: {id: names}
seq:
  - &byte {id: if, type: u1}
  - {<<: *byte, id: len}
  - {id: pos, type: bytes_}
  - {id: int, type: main}
  - {id: parent, type: {switch-on: if, cases: {1: some, 2: none}}}
instances:
  force: {value: 'len + pos.rest.length + _root.index'}
  index: {value: if}
  match: {value: if, enum: some}
types:
  bytes_:
    seq: [{id: rest, size: 1}]
  main:
    seq: [{id: stream, type: lazy}]
  lazy:
    seq: [{id: root, type: u1}]
  some: {}
  none: {}
enums:
  some: {1: default}
#! decode 01 02 03 04 => {"if": 1, "len": 2, "pos": {"rest": "03"}, "int": {"stream": {"root": 4}}, "parent": {"Some_2": {}}, "force": 4, "index": 1, "match": "default"}
