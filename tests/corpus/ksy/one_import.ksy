meta: {id: one_import, imports: imported/counted}
seq:
  - {id: unit, type: u1, enum: 'counted::unit'}
#! decode ff => {"unit": 255}
