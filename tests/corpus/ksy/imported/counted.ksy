# It imports the file that imports it, and is the `_root` of its own types.
meta:
  id: counted
  imports: [../imports]
seq:
  - {id: size, type: u1}
  - {id: item, type: item}
types:
  item:
    seq: [{id: data, size: _root.size}]
  guest:
    params: [{id: host, type: imports}]
    seq: [{id: data, size: host.size}]
enums:
  unit: {1: metre}
#! decode 02 aabb => {"size": 2, "item": {"data": "aabb"}}
