/* sharing.h: where a sequence may come to be held twice, in a program whose loops have been lowered.
 *
 * `set` may change a sequence in place if an earlier `set` or `++` made its storage, and no node that shares has
 * yielded it since, by itself or inside tuples, records, options and unions that box no part. */
#ifndef FORMIC_ANALYSIS_SHARING_H
#define FORMIC_ANALYSIS_SHARING_H

#include "elab/analysis/storage.h"
#include "elab/tree/facts.h"

typedef struct {
    bool *shares;      /* by node id. It is true only where sharing_count of the node's type is from 1 to 64. */
    bool *borrows;     /* by node id: a part of a sequence that is only looked at, and leaves the whole to its holder */
    unsigned *tracked; /* private, as is the next */
    Storage *storage;
} Sharing;

/* The tables are in the program's arena. */
Sharing sharing_find(const Program *program, Storage *storage);
/* How many sequences that `set` may change in place a type holds, through those four; 0 if it is over 64. */
unsigned sharing_count(const Sharing *sharing, const Type *type);

#endif
