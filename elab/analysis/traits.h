/* traits.h: what each node may do, with all that it calls, and in what surroundings it may run. */
#ifndef FORMIC_ANALYSIS_TRAITS_H
#define FORMIC_ANALYSIS_TRAITS_H

#include "elab/analysis/storage.h"
#include "elab/tree/facts.h"

typedef enum {
    /* Of a node, or of anything that it runs. */
    TRAIT_WARNS = 1 << 0,
    TRAIT_DESCENDS = 1 << 1, /* it counts against the depth limit */
    TRAIT_READS_BITS = 1 << 2,
    TRAIT_ESCAPES = 1 << 3, /* what it builds may be kept by `supply` or by the host, besides being yielded */
    TRAIT_ALLOCATES = 1 << 4,
    TRAIT_WASTES = 1 << 5,   /* it allocates memory that is no part of its value */
    TRAIT_SWITCHES = 1 << 6, /* it runs a part in another stream, or confines it */
    /* Of the node itself. */
    TRAIT_FRESH = 1 << 7, /* its value may hold memory that it allocated */
    /* Of its surroundings. */
    TRAIT_CAUGHT = 1 << 8, /* its failure may be caught, and the decode go on */
    TRAIT_FED_BACK =
        1 << 9, /* it may be run again on its own result, by the state of a loop or a stream, or by recursion */
} Trait;

typedef struct {
    unsigned *of_node;  /* by node id */
    bool *is_reused;    /* by instance id: the spec calls it in more than one place */
    bool *is_set;       /* by type id: the elements of a sequence of this type may be overwritten */
    bool sets;          /* some type is */
    bool warns;         /* some node does */
    bool states_window; /* some output does */
    Storage storage;
} Traits;

/* Knows the nodes that the program has now. The tables are in its arena. */
Traits traits_find(const Program *program);
/* The same, where these instances are the steps of streams, each of which is run on the state that it last yielded. */
Traits traits_find_with_steps(const Program *program, Instances steps);

/* Whether it has any of these. */
static inline bool has_trait(const Traits *traits, const Typed *node, unsigned any) {
    return traits->of_node[node->id] & any;
}

/* Whether it may read a lazy value that it is given. */
bool forces_lazy_values(const Typed *node);
/* Whether the node goes on after a failure of that child. */
bool catches_failure(const Typed *node, size_t child);
/* For a node that yields just what one of its children did, the first that this may be; else its count. */
size_t first_yielded_child(const Typed *node);
/* The index of the first of the children of which only one yields a value; else its count. */
size_t first_alternative(const Typed *node);

#endif
