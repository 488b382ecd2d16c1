/* resolve.h: resolves names. Each name finds its definition, and each term becomes a Format, an Expr or a
 * Pattern by its place and by the parameters of what is called. A term in error is reported and becomes a HOLE. */
#ifndef FORMIC_SYNTAX_RESOLVE_H
#define FORMIC_SYNTAX_RESOLVE_H

#include "elab/syntax/load.h"

/* Fills the module with the definitions, in groups in order of dependency. */
void resolve_module(Loader *loader, Module *module, Decls decls);
/* Adds a last definition that no other can name, such as the command line's call of an entry. */
Def *resolve_extra(Loader *loader, Module *module, const Decl *decl);

/* Splits definitions that are beside one another into groups by their `uses`, each after those that it uses. */
Groups order_defs(Arena *arena, Defs defs);

#endif
