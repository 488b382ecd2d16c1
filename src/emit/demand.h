/* demand.h: which values are worth building. A node whose value is not wanted is still read and checked. */
#ifndef FORMIC_EMIT_DEMAND_H
#define FORMIC_EMIT_DEMAND_H

#include "elab/tree/typed.h"

/* Fills in `wanted`, by node id, for the body of an instance whose result is or is not wanted. */
void demand_find(Arena *arena, bool *wanted, const Instance *instance, bool result_is_wanted);

#endif
