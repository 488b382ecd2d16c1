meta: {id: encodings}
seq:
  - {id: ascii, type: str, size: 2, encoding: ASCII}
  - {id: utf8, type: str, size: 2, encoding: utf8}
  - {id: latin1, type: str, size: 1, encoding: ISO-8859-1}
  - {id: wide, type: strz, encoding: UTF-16BE}
  - {id: wide_padded, type: strz, size: 7, pad-right: 0x20, encoding: UTF-16LE}
  - {id: widest, type: strz, encoding: UTF-32LE}
  - {id: cyrillic, type: str, size: 1, encoding: windows-1251}
  - {id: japanese, type: str, size-eos: true, encoding: Shift_JIS}
instances:
  computed: {value: '[0xb4].to_s("IBM437") + [0x41, 0].to_s("UTF-16LE") + [0x80].to_s("ASCII")'}
#! decode 41e9 41ff e9 0100 0041 0000 4100 0000 202020 00f60100 00000000 df 82b1 => {"ascii": "A\ufffd", "utf8": "A\ufffd", "latin1": "é", "wide": "ĀA", "wide_padded": "A", "widest": "😀", "cyrillic": "Я", "japanese": "こ", "computed": "┤A\ufffd"}
#! reject 4141 4141 41 0000 00002020202020 00000000 41 82 @ japanese
