/* alike.h: whether two copies of a definition came out the same, or the same but for their byte order. */
#ifndef FORMIC_ANALYSIS_ALIKE_H
#define FORMIC_ANALYSIS_ALIKE_H

#include "elab/tree/facts.h"

/* In all but their children, their byte orders, and what they call. */
bool nodes_are_alike(const Typed *a, const Typed *b);
/* In all but their bodies, which they must have. */
bool heads_are_alike(const Instance *a, const Instance *b);
/* Whether its value depends on the byte order that is set around it. */
bool has_open_byte_order(const Typed *node);

/* Pairs of instances that differ only in that some numbers are little-endian in one and big-endian in the other. */
typedef struct {
    const Instance **little, **big; /* by the id of either of a pair; NULL for any other instance */
    bool *varies; /* by node id, in the little-endian one: a number or a call that is not the same in both */
} Mirrors;

/* It pairs only instances that the spec imports, and that with what they call have at least `fewest_nodes` nodes. */
Mirrors mirrors_find(Arena *arena, const Program *program, size_t fewest_nodes);

#endif
