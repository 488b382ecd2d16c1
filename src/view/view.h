/* view.h: ways to show a decoded value. This is what they share, and JSON.
 *
 *     View *view = view_new(arena, program);
 *     if (interpreter_run(interpreter, &ctx, data, size, &decoded) &&
 *         formic_conclude(&ctx, view_prepare(view, &ctx, &decoded)))
 *         view_json(view, decoded.type, decoded.value, stdout);
 *
 * Lazy values are read before anything is written, so that a failure leaves no half-written value. A View does not
 * change once it is made, and threads may share it. */
#ifndef FORMIC_VIEW_VIEW_H
#define FORMIC_VIEW_VIEW_H

#include "src/eval/interpreter.h"
#include "src/runtime/json.h"

typedef struct View View;

/* For the type of the program's `start`, and all the types in it. */
View *view_new(Arena *arena, const Program *program);

/* Reads every lazy value in `value`, and holds its nesting to the depth limit. A failure is left in the context, under
 * its path in the value, for the caller to add to and to conclude. `trace`, if not NULL, learns which one failed. */
bool view_force(const View *view, formic_ctx *ctx, const Type *type, Value value, Trace *trace);

/* Spends the work of writing a value that has been forced, as formic_weigh does. */
bool view_weigh(formic_ctx *ctx, const Type *type, Value value);
/* Forces and weighs all that a decode gave. */
bool view_prepare(const View *view, formic_ctx *ctx, const Decoded *decoded);

/* These write a value that has been forced, with no line ending. The second returns false if a write failed. */
void view_write_json(const View *view, formic_json *json, const Type *type, Value value);
bool view_json(const View *view, const Type *type, Value value, FILE *out);

/* The name of the member of an enum that has this value, or NULL. */
Name view_member(const Type *type, Value value);

#endif
