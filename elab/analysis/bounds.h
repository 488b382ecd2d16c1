/* bounds.h: the most input, memory and work that a decode can need, where the spec bounds them.
 *
 * It follows each call with what is known of its arguments, so `[item; count]` is bounded wherever a `where`, a narrow
 * type or a `slice` around it bounds `count`. Every figure is an upper bound, on any machine. */
#ifndef FORMIC_ANALYSIS_BOUNDS_H
#define FORMIC_ANALYSIS_BOUNDS_H

#include "elab/analysis/range.h"
#include "elab/base/diag.h"

/* More bytes than this size no buffer, and so count as no bound. */
enum { LARGEST_BOUND = INT32_MAX };

typedef struct {
    uint64_t input;    /* in bytes: no later byte is looked at */
    uint64_t memory;   /* in bytes of the caller's, with every lazy value forced; but not for warnings or externs */
    uint64_t warnings; /* if these have no bound, nor has `memory` */
    uint64_t calls;    /* how deep they nest */
    bool is_linear;    /* its work cannot reach the default limit, and nothing in it counts against the depth limit */
} Bounds;

typedef struct Bounder Bounder;

/* The program must have been lowered. */
Bounder *bounder_new(Arena *arena, const Program *program);
/* Unless `diags` is NULL, what has no bound is an error there. */
Bounds bounds_of(Bounder *bounder, const Instance *entry, Diags *diags);

Bounds bounds_either(Bounds a, Bounds b);

static inline bool is_bounded(uint64_t bytes) {
    return bytes <= LARGEST_BOUND;
}

#endif
