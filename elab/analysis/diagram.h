/* diagram.h: the algebra of guards, as interned decision diagrams (facts.h). A guard is a set of inputs, each with the
 * branch that it selects. Each operation takes time in step with the size of what it builds. */
#ifndef FORMIC_ANALYSIS_DIAGRAM_H
#define FORMIC_ANALYSIS_DIAGRAM_H

#include "elab/tree/facts.h"

/* An input that two branches admit. */
typedef struct {
    uint32_t first, second;
    uint8_t bytes[GUARD_REACH];
    size_t size;
    bool ends; /* no byte may follow */
} Overlap;

typedef struct {
    Arena *arena;   /* for guards */
    Arena *scratch; /* for the tables */
    Table guards, results;
    const Guard *all;  /* admits every input */
    const Guard *none; /* admits no input */
    const Guard *end;  /* admits only the empty input */
    size_t steps;      /* how many more there may be; once it is 0, results mean nothing */
    VEC(Overlap) overlaps;
} Diagrams;

void diagrams_init(Diagrams *diagrams, Arena *arena, Arena *scratch);

/* A byte from `low` to `high`, and then `next`. */
const Guard *diagram_byte(Diagrams *diagrams, uint8_t low, uint8_t high, const Guard *next);
/* Any `count` bytes, and then `next`. */
const Guard *diagram_after(Diagrams *diagrams, size_t count, const Guard *next);
/* The inputs that both admit. */
const Guard *diagram_both(Diagrams *diagrams, const Guard *a, const Guard *b);
/* The inputs that either admits. Where both do, for different branches, `a` wins and `overlaps` gets an example. */
const Guard *diagram_either(Diagrams *diagrams, const Guard *a, const Guard *b);
/* The same inputs, all selecting `branch`. */
const Guard *diagram_selecting(Diagrams *diagrams, const Guard *guard, uint32_t branch);
/* What `guard` requires when it is confined to a slice, whose end need not be the end of the input. */
const Guard *diagram_confined(Diagrams *diagrams, const Guard *guard);

/* Extends the bytes of `overlap` by an input that `guard` admits, which must not be `none`, and returns its branch. */
uint32_t diagram_example(const Guard *guard, Overlap *overlap);

#endif
