/* digest.h: a checksum that is worked out a piece at a time. */
#ifndef FORMIC_RUNTIME_DIGEST_H
#define FORMIC_RUNTIME_DIGEST_H

#include "src/runtime/formic.h"

/* Every piece but the last is a multiple of this many bytes. */
enum { FORMIC_DIGEST_UNIT = 32 };

/* A zeroed one has seen nothing. */
typedef struct {
    uint64_t size; /* of the pieces so far, for the caller to keep */
    uint64_t sums[4];
} formic_digest;

/* Takes a piece. What it returns is the checksum if that was the last. */
typedef uint64_t formic_hasher(formic_digest *digest, formic_bytes piece);

#endif
