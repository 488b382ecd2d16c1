# NEL, U+2028 and U+2029 end no line,   even in a comment.
meta: {id: unicode_breaks}
doc: one line
seq:
  - {id: magic, contents: "a   b"}
instances:
  text: {value: '"a   b cd"'}
#! decode 6120e280a82062 => {"magic": "6120e280a82062", "text": "a \u2028 b\u2029c\u0085d"}
