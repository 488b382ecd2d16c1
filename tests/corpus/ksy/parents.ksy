meta: {id: parents}
seq:
  - {id: width, type: u1}
  - {id: left, type: left}
  - {id: right, type: right}
  - {id: later, type: u1}
  - {id: next, type: parents, if: later == 1}
instances:
  outermost: {value: _root.width}
  around: {value: _parent.as<parents>.later, if: width == 0}
  through_child: {value: left.cell._parent._parent.width}
types:
  left:
    seq:
      - {id: cell, type: cell}
      - {id: shared, type: shared}
      - {id: early, size: _parent.later, if: _parent.width == 3}
  right:
    seq:
      - {id: cell, type: cell, parent: _parent.left}
      - {id: shared, type: shared}
      - {id: orphan, type: cell, parent: false, if: _parent.width == 2}
  cell:
    seq: [{id: data, size: _parent._parent.width}]
  shared:
    instances:
      up: {value: _parent._parent}
      later: {value: up.as<parents>.later}
#! decode 01 aa bb 01 00 07 => {"width": 1, "left": {"cell": {"data": "aa"}, "shared": {"later": 1}, "early": null}, "right": {"cell": {"data": "bb"}, "shared": {"later": 1}, "orphan": null}, "later": 1, "next": {"width": 0, "left": {"cell": {"data": ""}, "shared": {"later": 7}, "early": null}, "right": {"cell": {"data": ""}, "shared": {"later": 7}, "orphan": null}, "later": 7, "next": null, "outermost": 1, "around": 1, "through_child": 0}, "outermost": 1, "around": null, "through_child": 1}
#! reject 00 00 @ around
#! reject 02 aaaa bbbb cccc 00 @ right.orphan.data
#! reject 03 aaaaaa @ left.early
