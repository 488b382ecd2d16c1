meta: {id: include_and_padding}
seq:
  - {id: same, size: 4, terminator: 0x2e, pad-right: 0x2e, include: true}
  - {id: other, size: 4, terminator: 0, pad-right: 0x2e, include: true}
  - {id: alone, size: 4, pad-right: 0x2e, include: true}
#! decode 612e2e2e 61002e2e 612e2e2e => {"same": "612e", "other": "6100", "alone": "61"}
#! decode 61626364 612e2e2e 2e2e2e2e => {"same": "61626364", "other": "61", "alone": ""}
