/* hash.h: xxHash, with a seed of 0, and MD5. The caller pays for xxHash first, with formic_spend_on_bytes. */
#ifndef FORMIC_RUNTIME_HASH_H
#define FORMIC_RUNTIME_HASH_H

#include "src/runtime/digest.h"
#include "src/runtime/failure.h"

FORMIC_API uint64_t formic_xxhash32_step(formic_digest *digest, formic_bytes bytes);
FORMIC_API uint64_t formic_xxhash64_step(formic_digest *digest, formic_bytes bytes);

static FORMIC_INLINE uint32_t formic_xxhash32(formic_bytes bytes) {
    return (uint32_t)formic_xxhash32_step(&(formic_digest){0}, bytes);
}

static FORMIC_INLINE uint64_t formic_xxhash64(formic_bytes bytes) {
    return formic_xxhash64_step(&(formic_digest){0}, bytes);
}

/* Puts the 16 bytes of the digest in the arena. Returns false once it has recorded a failure. */
FORMIC_API bool formic_md5(formic_ctx *ctx, formic_bytes bytes, formic_bytes *out);

#endif
