meta:
  id: imports
  imports: [imported/counted]
seq:
  - {id: size, type: u1}
  - {id: list, type: counted}
  - {id: unit, type: u1, enum: 'counted::unit'}
  - {id: guest, type: 'counted::guest(_root)'}
#! decode 02 01 aa 01 bbcc => {"size": 2, "list": {"size": 1, "item": {"data": "aa"}}, "unit": "metre", "guest": {"data": "bbcc"}}
