/* facts.h: what the analyses learn of each node of the typed tree, for the back ends. */
#ifndef FORMIC_TREE_FACTS_H
#define FORMIC_TREE_FACTS_H

#include "elab/tree/typed.h"

#define WIDTH_UNBOUNDED UINT64_MAX

/* How far a node advances when it succeeds. Always in bits, so that byte formats and bit formats add up alike. */
typedef struct {
    uint64_t least, greatest;
} Width;

typedef struct Guard Guard;

typedef struct {
    uint8_t low, high;
    const Guard *next;
} GuardEdge;

enum { GUARD_REACH = 32 };
#define GUARD_NO_BRANCH UINT32_MAX

/* A test of the next bytes, as a decision diagram. Start at the first byte, and follow the edge that holds each byte
 * until a `settled` guard is reached. A byte that no edge holds contradicts the guard. If the input ends first,
 * `branch` is selected, unless that is GUARD_NO_BRANCH: then the input ends inside the guard.
 *
 * Guards are interned and shared, so a pass over one must visit each `id` once. */
struct Guard {
    bool settled;
    uint32_t branch; /* 0 in the guard of a format; the index of a child in the selector of a choice */
    size_t count;
    const GuardEdge *edges; /* in order, disjoint, and neighbours merged where they lead to one place */
    size_t id;
};

/* Copies the bytes that any input which meets a guard starts with, and returns how many. NULL has none. */
static inline size_t guard_opening(const Guard *guard, uint8_t opening[GUARD_REACH]) {
    size_t len = 0;
    for (; guard && !guard->settled && guard->branch == GUARD_NO_BRANCH && guard->count == 1 &&
           guard->edges->low == guard->edges->high && len < GUARD_REACH;
         guard = guard->edges->next)
        opening[len++] = guard->edges->low;
    return len;
}

struct Facts {
    Width width;   /* {0, 0} for an Expr or a Pattern; unbounded if it `never_succeeds` */
    bool is_holed; /* it depends on a HOLE */
    bool never_succeeds;
    const Guard *guard; /* of an item of `repeat`, and of a format that is chosen or tried; NULL if it has none */

    /* Of a CHOICE: which of the branches that have a guard to read. If the input contradicts it, or no byte is left,
     * the last branch is read if that has no guard. Otherwise, as when the input ends inside it, the choice fails. */
    const Guard *selector;

    bool known;     /* it is an integer that literals and constants alone decide... */
    uint64_t value; /* ...and this is it, sign-extended */

    bool recurs; /* a CALL of an instance that may call the caller again */

    /* What the passes decide. */
    bool is_unchecked;      /* an operator, a conversion or an index that cannot fail */
    bool is_unused;         /* its value is dropped, so it need not be built */
    bool may_meet_open_end; /* it may run where more input could come */
    bool is_in_place; /* a `++` or a `set` that reuses the storage of its sequence if it can, where any other copies; or
                       * an `xs[0..n]` that gives up the rest of that storage */
};

static inline bool width_is_fixed(Width width) {
    return width.least == width.greatest && width.least != WIDTH_UNBOUNDED;
}

/* Whether it reads one byte and yields it. */
bool format_is_verbatim(const TypedFormat *format);

#endif
