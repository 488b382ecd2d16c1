/* links.h: the mentions of one thing.
 *
 * Those of a definition, a binding or a member share their origin. A field or a label has no one definition: it is the
 * same wherever inference made two types agree on it, so those are found by following the links between types. */
#ifndef FORMIC_LSP_LINKS_H
#define FORMIC_LSP_LINKS_H

#include "src/lsp/workspace.h"

/* A token, named so that another check can find it. */
typedef struct {
    const char *identity; /* of its file */
    uint32_t offset;
} Anchor;

typedef VEC(Anchor) Anchors;

/* Those in every file of the check that mean what `mention` does, itself included, a file at a time and in order. */
Mentions mentions_linked(Check *check, Arena *arena, const Mention *mention);
/* Likewise, for all that the tokens named `name` at these anchors mean. */
Mentions mentions_anchored(Check *check, Arena *arena, const char *name, Anchors anchors);
Anchor anchor_of(Arena *arena, const Mention *mention);

#endif
