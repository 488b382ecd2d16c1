meta: {id: shift_jis}
seq:
  - {id: path, type: str, size-eos: true, encoding: SJIS}
instances:
  computed: {value: '[0x5c, 0x7e].to_s("Shift_JIS")'}
# The second byte of a character may be 5c or 7e too, and the wide signs stay as they are.
#! decode 5c 7e 955c 817e 818f 8160 => {"path": "\\~表×￥〜", "computed": "\\~"}
