meta: {id: instances}
seq:
  - {id: body, size: len_body}
  - {id: present, type: u1, if: 'body[0] == 1'}
  - {id: entry, type: entry}
  - {id: names, type: names, size: 4}
instances:
  twice: {value: len_body * 2}
  len_body: {pos: _io.size - 1, type: u1}
  alias: {value: present}
  is_seven: {value: present == 7}
  next: {value: present + 1, if: 'body[0] < 2'}
  all: {pos: 0, type: s1, repeat: expr, repeat-expr: 2}
  sizes: {value: '[sizeof<entry>, bitsizeof<b3>, sizeof<u4>, names._sizeof, entry._sizeof]'}
types:
  entry:
    seq: [{id: offset, type: u1}]
    instances:
      name: {io: _root.names._io, pos: offset, type: strz, encoding: ASCII}
  names: {}
#! decode 01 07 02 61006200 01 => {"body": "01", "present": 7, "entry": {"offset": 2, "name": "b"}, "names": {}, "twice": 2, "len_body": 1, "alias": 7, "is_seven": true, "next": 8, "all": [1, 7], "sizes": [1, 3, 4, 4, 1]}
#! decode 02 00 61006200 01 => {"body": "02", "present": null, "entry": {"offset": 0, "name": "a"}, "names": {}, "twice": 2, "len_body": 1, "alias": null, "is_seven": false, "next": null, "all": [2, 0], "sizes": [1, 3, 4, 4, 1]}
#! reject 00 00 61006200 01 @ next
#! reject 02 05 61006200 01 @ entry.name
