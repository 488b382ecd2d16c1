/* describe.h: types and signatures, in the words that the editor shows. */
#ifndef FORMIC_LSP_DESCRIBE_H
#define FORMIC_LSP_DESCRIBE_H

#include "elab/infer/infer.h"
#include "src/driver/session.h"

/* `format chunk : {length: u32} ! {fail, read}`, with the type and effects that `formic types` prints. */
const char *describe_def(Session *session, const Def *def);
/* `slice(size: count, format body: A) -> A ! {fail, read}` */
const char *describe_primitive(Arena *arena, Prim prim);
/* What a definition gives, or NULL if it has no type. */
UType *def_result(const Def *def);
/* The text of a type, cut short if it is longer than `limit` bytes. */
const char *brief_type(Session *session, UType *type, size_t limit);

#endif
