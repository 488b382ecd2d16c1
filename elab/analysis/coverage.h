/* coverage.h: which of a list of patterns can be reached, and what they leave unmatched. */
#ifndef FORMIC_ANALYSIS_COVERAGE_H
#define FORMIC_ANALYSIS_COVERAGE_H

#include "elab/analysis/shape.h"

typedef struct MatchCase MatchCase;

struct MatchCase {
    Shape shape;
    bool conditional; /* it has an `if`, so it hides nothing from later cases */

    bool reached;
    const MatchCase *hidden_by; /* an earlier case that takes values which this one matches, or NULL */
    bool hidden_by_several;
};

typedef struct {
    const Shape *missing; /* values that no case matches, or NULL if there are none */
    bool gave_up;         /* the patterns have too many combinations, and nothing is known */
} Exhaustiveness;

/* Fills in the last three members of each case. */
Exhaustiveness coverage_find(Arena *arena, MatchCase *cases, size_t count);

#endif
