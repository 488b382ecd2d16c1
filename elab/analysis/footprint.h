/* footprint.h: the most bytes that a value takes in generated C, on a machine of up to 64 bits, with all its padding.
 * The last three follow how the runtime allocates (src/runtime/memory.h, buffer.h and generated.h). */
#ifndef FORMIC_ANALYSIS_FOOTPRINT_H
#define FORMIC_ANALYSIS_FOOTPRINT_H

#include "elab/analysis/storage.h"
#include "elab/tree/typed.h"

/* Remembers the answers. Start one with `Footprints sizes = {.storage.arena = arena}`. */
typedef struct {
    Storage storage;
    Map by_type;
} Footprints;

uint64_t footprint(Footprints *sizes, const Type *type);
/* Of the parts that a value of this type holds by pointers. */
uint64_t footprint_of_boxes(Footprints *sizes, const Type *type);

/* Of a sequence that grows to `count` items, with the copies that it leaves behind. */
uint64_t footprint_grown(uint64_t count, uint64_t item_size);
/* Of a sequence of so many bytes that may change in place. */
uint64_t footprint_of_buffer(uint64_t bytes);
/* Of a LAZY or a PENDING, with what it captures. */
uint64_t footprint_of_lazy(Footprints *sizes, const Typed *node);

#endif
