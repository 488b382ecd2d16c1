meta: {id: nulls_and_casts}
seq:
  - {id: flag, type: u1}
  - {id: maybe, type: s1, if: flag == 1}
  - {id: never, type: u8be, if: false}
  - {id: chosen, type: {switch-on: maybe, cases: {-1: u1, _: empty}}}
  - {id: typed, type: {switch-on: flag, cases: {0: empty}}}
instances:
  equal: {value: '[maybe == flag + 0, maybe != flag + 0, maybe == never, maybe == -1]'}
  passed: {value: 'flag < 9 ? maybe.as<u1> : 0'}
  ordered: {value: maybe < 0, if: flag != 0}
  as_bool: {value: flag.as<bool>}
  impossible: {value: flag.as<str>, if: flag == 1 and maybe == 0}
  counted: {value: sizeof<padded>}
types:
  empty: {}
  padded:
    seq: [{id: a, type: b3}, {id: b, size: 2 * 3 + 1}, {id: c, type: u1, if: false}]
#! decode 00 => {"flag": 0, "maybe": null, "never": null, "chosen": {"Empty": {}}, "typed": {}, "equal": [false, true, true, false], "passed": null, "ordered": null, "as_bool": false, "impossible": null, "counted": 9}
#! decode 01 ff 07 => {"flag": 1, "maybe": -1, "never": null, "chosen": {"U1": 7}, "typed": null, "equal": [false, true, false, true], "passed": 255, "ordered": true, "as_bool": true, "impossible": null, "counted": 9}
#! reject 01 00 @ impossible
#! reject 02 @ ordered
