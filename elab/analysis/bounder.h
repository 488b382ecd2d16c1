/* bounder.h: what bounds.c and bounds_row.c share. */
#ifndef FORMIC_ANALYSIS_BOUNDER_H
#define FORMIC_ANALYSIS_BOUNDER_H

#include "elab/analysis/bounds.h"
#include "elab/analysis/estimate.h"
#include "elab/analysis/footprint.h"
#include "elab/tree/facts.h"

typedef enum { FOR_INPUT, FOR_MEMORY } Round;

/* A ceiling that a condition has lowered, until the end of its block. */
typedef struct {
    Ceiling *ceiling;
    uint64_t before;
} Assumption;

struct Bounder {
    Arena *arena;
    Ranges ranges;
    Footprints sizes;
    Map inlined; /* from an instance to its size with every call followed */
    Diags *diags;
    Round round;
    size_t steps, depth;
    VEC(Assumption) assumptions;
    Ceiling *locals;         /* of the instance that is being followed */
    Ceiling *items;          /* of the nearest ITERATE */
    uint64_t room;           /* the most bytes that are left in the slice... */
    uint64_t stream;         /* ...and that the stream has */
    const Typed *room_field; /* the FIELD that decides the room, or NULL */
    bool is_in_stream;
    bool is_decoded;  /* the stream is not the input */
    bool is_confined; /* by a slice, whose size alone says how much input is needed */
};

typedef struct {
    Ceiling value;
    Needs needs;
} Estimate;

/* Estimates a node that runs after `so_far`, and adds its needs to that. */
Estimate bound_next(Bounder *b, Estimate *so_far, const Typed *node);
/* These report an amount that has no bound. `field` is the FIELD that decides it, or NULL. */
Needs bound_read(Bounder *b, const Typed *node, uint64_t bits, const Typed *field);
void bound_allocation(Bounder *b, Estimate *result, const Typed *node, uint64_t bytes, const Typed *field);
Estimate bound_row(Bounder *b, const Typed *node);

#endif
