/* sequences.h: the second half of an LZ77 decoder that lists its sequences before it carries them out. */
#ifndef FORMIC_RUNTIME_SEQUENCES_H
#define FORMIC_RUNTIME_SEQUENCES_H

#include "src/runtime/output.h"

/* How a sequence of EMIT_SEQUENCES starts. */
typedef struct {
    uint32_t count, length, distance;
} formic_sequence;

/* Takes `count` sequences that are `stride` bytes apart, and gives how many bytes it emitted. Returns false once it has
 * recorded a failure. */
FORMIC_API bool formic_emit_sequences(formic_ctx *ctx, formic_output *output, formic_bytes literals,
                                      const void *sequences, size_t count, size_t stride, uint64_t *out);

#endif
