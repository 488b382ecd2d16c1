/* trace.h: where each value was read, and what had been read when a decode failed. It lives in the decode's context. */
#ifndef FORMIC_EVAL_TRACE_H
#define FORMIC_EVAL_TRACE_H

#include "elab/tree/typed.h"
#include "src/eval/value.h"

/* The bytes that a value was read from. A zeroed Extent says that it was computed. */
typedef struct {
    const formic_bytes *buffer; /* the input, or the data of a `decode` that is not part of the input */
    const uint8_t *start;
    const char *doc; /* of its field or its format, or NULL */
    uint64_t size : 56;
    uint64_t in_bits : 1;                     /* it was read in bit mode... */
    uint64_t bits_before : 3, bits_after : 3; /* ...and so many of its first and last bytes are not its own */
} Extent;

static inline void extent_end_at(Extent *extent, const uint8_t *end) {
    extent->size = (uint64_t)(end - extent->start) & (UINT64_MAX >> 8);
}

/* The number of its bits. */
static inline uint64_t extent_bits(Extent extent) {
    return 8 * (uint64_t)extent.size - extent.bits_before - extent.bits_after;
}

/* A field, an item or a variant of a value that was never finished. */
typedef struct {
    const Typed *node;  /* the FIELD or SPREAD; or else the format that reads it */
    const Typed *owner; /* the block, tuple, variant or repetition that it is part of */
    uint64_t index;     /* of an item */
    bool open;          /* it is unfinished too, and the entries after it are its own */
    bool refused;       /* it was read, and then failed its condition */
    const formic_layout *layout;
    Scalar value; /* or the address of an aggregate */
    Extent extent;
} TraceEntry;

typedef struct {
    const void *items;
    const Extent *extents;
    uint64_t count;
} TracedSequence;

/* An array that grows in the decode's context. */
#define TRACE_LIST(T)                                                                                                  \
    struct {                                                                                                           \
        T *items;                                                                                                      \
        size_t len, capacity;                                                                                          \
    }

typedef struct {
    formic_bytes input;
    Extent whole;
    TRACE_LIST(TraceEntry) entries;       /* after a failure, the way to it and all that was read beside the way */
    const formic_lazy *failed_lazy;       /* the one that `entries` belong to, or NULL if it is the whole value */
    TRACE_LIST(TracedSequence) sequences; /* each that was read an item at a time */
    TRACE_LIST(formic_bytes) read;        /* the runs of the input that some format looked at, in no order */

    /* Private. */
    const formic_bytes *buffer;
    Extent elsewhere;
    const uint8_t *elsewhere_from, *computed_at;
} Trace;

/* The value of an entry that is not open. */
formic_value trace_value(const TraceEntry *entry);
/* The extents of the parts of a record or a tuple, or NULL if it was computed. They travel with it, at its end. */
const Extent *trace_of_parts(formic_value value);
/* The extent of a lazy value that has been read. */
Extent trace_of_lazy(const formic_lazy *lazy);

static FORMIC_INLINE void trace_set_extents(const formic_layout *layout, uint8_t *record, const Extent *extents) {
    VALUE_STORE(const Extent *, record + layout->size - sizeof(void *), extents);
}

#endif
