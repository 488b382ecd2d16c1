meta: {id: not_yaml}
instances:
  a:
    value: true ? 1 : 2 #! error syntax
