/* elaborate.h: from inferred definitions to the typed tree.
 *
 * A definition is inferred once, and elaborated once for each distinct instance. The elaborator walks its nodes in the
 * order that inference numbered them, and reads each one's solved type by its index. */
#ifndef FORMIC_TREE_ELABORATE_H
#define FORMIC_TREE_ELABORATE_H

#include "elab/infer/infer.h"
#include "elab/tree/typed.h"

typedef struct Elaborator Elaborator;

/* It adds instances to `program`, whose `arena` is set. */
Elaborator *elaborator_new(Arena *tables, Program *program, Infer *solved, Rules *rules);
/* Frees what it holds outside `tables`, which is the arena for all that the program does not need. */
void elaborator_free(Elaborator *el);

/* Lets the formats that have errors be elaborated too, with a HOLE for each faulty part, so that the analyses can
 * report what else is wrong with them. Call it for every module or for none, before anything is elaborated. */
void salvage_module(Elaborator *el, const Module *module);

/* Makes an instance of each of the module's definitions that is not broken, and of all that those use. A generic one is
 * taken at its default types, with a HOLE for each function or format that it is given. */
void elaborate_module(Elaborator *el, const Module *module);
/* That instance of one definition, with this byte order set around it; NULL for one that is broken. */
Instance *elaborate_def(Elaborator *el, const Def *def, Order byte_order);
/* Whether a caller could run the definition: it takes no function or format, and gives no function. */
bool elaborator_is_first_order(Elaborator *el, const Def *def);
/* Whether a limit was reached, so that the tree is incomplete. */
bool elaborator_gave_up(const Elaborator *el);

/* Appends an instance and its tree, a node a line. */
void typed_print(Text *out, const Instance *instance);

#endif
