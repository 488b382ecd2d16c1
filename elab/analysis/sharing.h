/* sharing.h: where a sequence may come to be held twice, in a program whose loops have been lowered.
 *
 * `set` may change a sequence in place if an earlier `set` or `++` made its storage, and no node that shares has
 * yielded it since, by itself or inside tuples and records. */
#ifndef FORMIC_ANALYSIS_SHARING_H
#define FORMIC_ANALYSIS_SHARING_H

#include "elab/tree/facts.h"

typedef struct {
    bool *shares;      /* by node id. It is true only where sharing_count of the node's type is from 1 to 64. */
    unsigned *tracked; /* private */
} Sharing;

/* The tables are in the program's arena. */
Sharing sharing_find(const Program *program);
/* How many sequences that `set` may change in place a type holds, through tuples and records; 0 if it is over 64. */
unsigned sharing_count(const Sharing *sharing, const Type *type);

#endif
