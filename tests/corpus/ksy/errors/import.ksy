meta:
  id: import
  imports:
    - missing #! error import
    - /nowhere/to_be_found #! error import
seq:
  - {id: a, type: missing}
