/* demand.h: how much of a value is looked at. NULL is none of it. Otherwise its outermost layer is (a tag, a length),
 * and as much of each part as a further Demand says. Demands are interned, so equal ones have equal pointers. */
#ifndef FORMIC_PASSES_DEMAND_H
#define FORMIC_PASSES_DEMAND_H

#include "elab/passes/path.h"

typedef struct Demand Demand;

/* Start one with `Demands demands = {.arena = arena}`. */
typedef struct {
    Arena *arena;
    Table table;
} Demands;

/* All of a value, of any type. */
const Demand *demand_whole(void);
/* `parts` has one for each part of the type. Where nothing would be saved, these give a greater demand. */
const Demand *demand_parts(Demands *demands, const Type *type, const Demand *const *parts);
const Demand *demand_part(Demands *demands, const Type *type, size_t index, const Demand *part);
const Demand *demand_outer(Demands *demands, const Type *type);
const Demand *demand_join(Demands *demands, const Type *type, const Demand *a, const Demand *b);
const Demand *demand_of_path(Demands *demands, const Type *type, const ValuePath *path);
/* What is looked at of one part. The items of a sequence are part 0. */
const Demand *demand_on(const Demand *whole, size_t index);

#endif
