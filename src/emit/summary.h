/* summary.h: what the generator learns of the whole program before it writes anything. */
#ifndef FORMIC_EMIT_SUMMARY_H
#define FORMIC_EMIT_SUMMARY_H

#include "elab/tree/facts.h"

typedef enum {
    /* Of a node, or of anything that it runs. */
    TRAIT_WARNS = 1 << 0,
    TRAIT_DESCENDS = 1 << 1, /* it counts against the depth limit */
    TRAIT_READS_BITS = 1 << 2,
    TRAIT_ESCAPES = 1 << 3, /* what it builds may be kept by a lazy value or by the host, besides being yielded */
    /* Of the node's surroundings: its failure may be caught, and the decode go on. */
    TRAIT_CAUGHT = 1 << 4,
} Trait;

typedef VEC(const Instance *) Instances;

typedef struct {
    Instances reached;  /* from the roots, callees first */
    unsigned *traits;   /* by node id */
    size_t *call_sites; /* by instance id */
    bool *is_set;       /* by type id: some `set` may change a sequence of this type in place */
    bool sets;          /* some type is */
    bool warns;         /* some node does */
} Summary;

Summary summarise_program(const Program *program, Instances roots);

static inline bool has_trait(const Summary *summary, const Typed *node, Trait trait) {
    return summary->traits[node->id] & trait;
}

static inline bool is_recursive(const Instance *instance) {
    return instance->body && instance->body->facts->in_cycle;
}

#endif
