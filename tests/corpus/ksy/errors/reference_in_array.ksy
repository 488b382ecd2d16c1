meta: {id: reference_in_array}
instances:
  roots: {value: '[_root]'} #! error mismatch
