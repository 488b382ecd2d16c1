/* pass.h: what the passes share. Private to this folder.
 *
 * A pass changes the program in place, and keeps the `lowered` instance of each goal up to date. It may leave instances
 * that nothing reaches, which are dropped after it. */
#ifndef FORMIC_PASSES_PASS_H
#define FORMIC_PASSES_PASS_H

#include "elab/passes/lower.h"
#include "elab/tree/builder.h"
#include "elab/tree/facts.h"

#define PASS(id, name, ...) void pass_##name(Program *program, Goals goals);
#include "elab/passes/passes.def"

/* Gives what takes the place of a node. The builder stands at that node. */
typedef Typed *Rewriter(TreeBuilder *b, Typed *node, void *context);

/* Rewrites each node of each instance, children first. */
void rewrite_program(Program *program, Rewriter *rewriter, void *context);
/* Gives `replacement` the guard and the width of the node that it stands for, which its parent may look at. */
Typed *standing_for(const Typed *node, Typed *replacement);
/* Whether a node is `()`, and so does nothing. */
bool is_nothing(const Typed *node);
bool is_literal_bool(const Typed *node, bool value);
/* `&&` and `||` for tests that may look ahead in the input. For `test_both`, NULL is false. */
Typed *test_both(TreeBuilder *b, Typed *first, Typed *second);
Typed *test_either(TreeBuilder *b, Typed *first, Typed *second);

#endif
