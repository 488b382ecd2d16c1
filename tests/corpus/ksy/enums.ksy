meta: {id: enums, endian: le}
seq:
  - {id: pet, type: u1, enum: animal}
  - {id: wide, type: u2, enum: animal}
  - {id: sign, type: s1, enum: sign}
  - {id: deep, type: u1, enum: 'zoo::animal'}
  - {id: one_bit, type: b1, enum: answer}
instances:
  is_cat: {value: pet == animal::cat}
  number: {value: wide.to_i + sign.to_i}
  computed: {value: pet.to_i + 3, enum: animal}
  literal: {value: 'one_bit == answer::true ? zoo::animal::emu : deep'}
enums:
  animal:
    4: dog
    0x07: {id: cat, doc: It purrs.}
  sign: {-1: minus, 1: plus}
  answer: {0: 'false', 1: 'true'}
types:
  zoo:
    enums:
      animal: {4: emu, 5: yak}
#! decode 04 0700 ff 05 00 => {"pet": "dog", "wide": "cat", "sign": "minus", "deep": "yak", "one_bit": "false", "is_cat": false, "number": 6, "computed": "cat", "literal": "yak"}
#! decode 07 0001 02 09 80 => {"pet": "cat", "wide": 256, "sign": 2, "deep": 9, "one_bit": "true", "is_cat": true, "number": 258, "computed": 10, "literal": "emu"}
