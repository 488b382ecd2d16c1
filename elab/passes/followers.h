/* followers.h: tests of whether what follows a node will read nothing, for the pass `leftovers`. Private to this
 * folder.
 *
 * A test is a tree that yields a bool and does not advance. It is run where the node ends, with some input left. It may
 * share nodes with the tree that it is about, so only a tree_copy of it may be put in a program. */
#ifndef FORMIC_PASSES_FOLLOWERS_H
#define FORMIC_PASSES_FOLLOWERS_H

#include "elab/passes/pass.h"

typedef struct {
    TreeBuilder *b;
    bool *looks_ahead; /* by the id of an instance that was there at the start */
    size_t count;
    size_t calls_left;
} Followers;

/* The builder's instance is only a home for the locals of tests. */
Followers followers_open(TreeBuilder *b);
/* Whether it takes an interest in the bytes that are left, though it reads none. */
bool looks_ahead(const Followers *f, const Typed *node);
/* Whether it runs each child once, in order, and reads nothing else. */
bool runs_in_order(const Typed *node);
/* For a sequence: the test that the children after `index` read nothing. NULL if they always read, or look ahead, or if
 * that depends on a value which is not known until that child has been read. */
Typed *nothing_follows(Followers *f, const Typed *sequence, size_t index);

/* Whether a format fails here. All that it did is undone. */
Typed *test_fails(TreeBuilder *b, Typed *format);

#endif
