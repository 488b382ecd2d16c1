meta: {id: after_unicode_break}
doc: "one line"
instances:
  a: {value: nothing} #! error unknown-name
