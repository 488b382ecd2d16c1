/* estimate.h: upper bounds on what a node yields and on what it takes, and how they add up. For bounds.c.
 * All arithmetic stops at NO_BOUND. */
#ifndef FORMIC_ANALYSIS_ESTIMATE_H
#define FORMIC_ANALYSIS_ESTIMATE_H

#include "elab/tree/typed.h"

#define NO_BOUND UINT64_MAX

/* Of a value. */
typedef struct Ceiling {
    uint64_t most;               /* of an integer, or of the length of a sequence */
    bool is_within_input;        /* nor is that above the size of the input */
    const Typed *field;          /* the FIELD whose value decides it, or NULL */
    const struct Ceiling *parts; /* of a record or a tuple, or the one for the items of a sequence; NULL if unknown */
} Ceiling;

#define ANY_VALUE ((Ceiling){.most = NO_BOUND})

/* In steps: so many, and so many more for each byte that the node reads, and for each byte of the whole input. */
typedef struct {
    uint64_t fixed, per_byte_read, per_byte_of_input;
} Work;

/* Of running a node once. */
typedef struct {
    uint64_t advance, reach; /* in bits, from where it starts: how far it moves, and how far it looks */
    uint64_t seek;           /* in bits, from the start of the stream: how far it looks through `at` */
    uint64_t memory, emitted, warnings, calls;
    Work work;
} Needs;

static inline uint64_t least_of(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static inline uint64_t most_of(uint64_t a, uint64_t b) {
    return a > b ? a : b;
}

static inline uint64_t plus(uint64_t a, uint64_t b) {
    return a > NO_BOUND - b ? NO_BOUND : a + b;
}

static inline uint64_t times(uint64_t a, uint64_t b) {
    return a && b > NO_BOUND / a ? NO_BOUND : a * b;
}

static inline Ceiling ceiling_part(Ceiling whole, size_t index) {
    return whole.parts ? whole.parts[index] : ANY_VALUE;
}

/* Of a value that is one of two. `steps` counts its work, and ends it at 0. */
Ceiling ceiling_either(Arena *arena, const Type *type, Ceiling a, Ceiling b, size_t *steps);
/* Of an operator on two unsigned integers. */
Ceiling ceiling_of_operator(Prim prim, Ceiling a, Ceiling b);

Needs needs_then(Needs a, Needs b);
Needs needs_either(Needs a, Needs b);
/* For at most `turns` turns, of which each reads at least `least_bits`. */
Needs needs_repeated(Needs turn, Ceiling turns, uint64_t least_bits);
/* For a format whose reading is undone. */
Needs needs_in_place(Needs needs);

#endif
