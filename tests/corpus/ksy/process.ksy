meta: {id: process}
seq:
  - {id: key, size: 2}
  - {id: by_byte, size: 2, process: xor(0xff)}
  - {id: by_bytes, size: 3, process: xor(key)}
  - {id: left, size: 1, process: 'rol(key[0])'}
  - {id: right, size: 1, process: ror(_index * 8 + _index), repeat: expr, repeat-expr: 2}
  - {id: after_padding, size: 2, pad-right: 0, process: xor(1)}
  - {id: packed, size-eos: true, process: zlib, type: unpacked}
types:
  unpacked:
    seq: [{id: text, type: str, size-eos: true, encoding: ASCII}]
    instances:
      size: {value: _io.size}
#! decode 0102 0ff0 111111 81 8181 0200 789c4b4c4a0600024d0127 => {"key": "0102", "by_byte": "f00f", "by_bytes": "101310", "left": "03", "right": ["81", "c0"], "after_padding": "03", "packed": {"text": "abc", "size": 3}}
#! reject 0102 0ff0 111111 81 8181 0200 789c4b4c4a0600024d0128 @ packed
