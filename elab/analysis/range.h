/* range.h: the least and greatest value of each integer, so that a check which cannot fire is left out. */
#ifndef FORMIC_ANALYSIS_RANGE_H
#define FORMIC_ANALYSIS_RANGE_H

#include "elab/tree/typed.h"

/* Both ends are included, and are sign-extended values of the node's type. */
typedef struct {
    uint64_t low, high;
    bool is_signed;
    bool is_safe; /* the node is an operator, an index or a conversion, and cannot fail on what its children yield */
} Range;

/* Integers, enums, chars and bools. */
bool is_integral(const Type *type);

typedef struct {
    Range *of_node; /* by node id */
    size_t count;
} Ranges;

Ranges ranges_find(Arena *arena, const Program *program);
/* Of a node that has such a type. One that was made later has the range of its type, unless it is a literal. */
Range range_of(const Ranges *ranges, const Typed *node);

/* A key that orders the values of a range's type as unsigned numbers. */
static inline uint64_t range_key(Range range, uint64_t value) {
    return value ^ (uint64_t)range.is_signed << 63;
}

/* Whether every value of `a` is below, or at most, every value of `b`. */
static inline bool range_precedes(Range a, Range b, bool or_equal) {
    return range_key(a, a.high) < range_key(a, b.low) || (or_equal && a.high == b.low);
}

#endif
