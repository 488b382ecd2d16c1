meta: {id: encoding_aliases}
seq:
  - {id: s0, type: str, size: 1, encoding: 'csASCII'}
  - {id: s1, type: str, size: 2, encoding: 'ISO-10646/UTF-8'}
  - {id: s2, type: str, size: 2, encoding: 'UTF_16_LE'}
  - {id: s3, type: str, size: 4, encoding: 'csUTF32BE'}
  - {id: s4, type: str, size: 1, encoding: '8859_1'}
  - {id: s5, type: str, size: 1, encoding: 'csISOLatin2'}
  - {id: s6, type: str, size: 1, encoding: 'windows-28595'}
  - {id: s7, type: str, size: 1, encoding: 'csISOLatinGreek'}
  - {id: s8, type: str, size: 1, encoding: '885915'}
  - {id: s9, type: str, size: 1, encoding: 'thai'}
  - {id: s10, type: str, size: 1, encoding: 'cswindows1251'}
  - {id: s11, type: str, size: 1, encoding: 'csPC8CodePage437'}
  - {id: s12, type: str, size: 2, encoding: 'S-JIS'}
  - {id: s13, type: str, size: 2, encoding: 'csBig5'}
  - {id: s14, type: str, size: 2, encoding: 'korean'}
  - {id: wide, type: strz, encoding: csUTF16BE}
#! decode 41 c3a9 4100 00000041 e9 b1 b0 e1 a4 a1 df b4 82b1 a440 b0a1 01000000 => {"s0": "A", "s1": "é", "s2": "A", "s3": "A", "s4": "é", "s5": "ą", "s6": "А", "s7": "α", "s8": "€", "s9": "ก", "s10": "Я", "s11": "┤", "s12": "こ", "s13": "一", "s14": "가", "wide": "Ā"}
