meta: {id: strings, encoding: UTF-8}
seq:
  - {id: text, type: strz}
  - {id: raw, size: 3}
  - {id: number, type: s1}
instances:
  length: {value: text.length}
  reversed: {value: text.reverse}
  parts: {value: '[text.substring(1, 3), text.substring(2, 99), text.substring(3, 1)]'}
  joined: {value: text + "-" + number.to_s + '\n' "\t\u00e9\101"}
  template: {value: 'f"{text}: {number + 1}, {f"{raw.size}"}\n"'}
  ordered: {value: '[text < "b", text >= "aé", text == "aéb€", raw > [1, 2], raw != [3, 1, 2]]'}
  of_bytes: {value: '[raw.length, raw.first, raw.last, raw.min, raw.max, raw[1]]'}
  of_array: {value: '[["b", "ab", "c"].min, ["b", "ab", "c"].max, ["x", "y"].last]'}
  built: {value: '[number + 0x48, 0x69].as<bytes>.to_s("ASCII")'}
  nothing: {value: '[].as<str[]>'}
  extreme: {value: '(-9223372036854775808).to_s + 18446744073709551615.to_s'}
#! decode 61c3a962e282ac00 030102 fe => {"text": "aéb€", "raw": "030102", "number": -2, "length": 4, "reversed": "€béa", "parts": ["éb", "b€", ""], "joined": "aéb€--2\\n\téA", "template": "aéb€: -1, 3\n", "ordered": [true, true, true, true, false], "of_bytes": [3, 3, 2, 1, 3, 1], "of_array": ["ab", "c", "y"], "built": "Fi", "nothing": [], "extreme": "-922337203685477580818446744073709551615"}
#! reject 6162 @ text
