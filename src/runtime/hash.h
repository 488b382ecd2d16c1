/* hash.h: xxHash, with a seed of 0, and MD5. The caller pays for xxHash first, with formic_spend_on_bytes. */
#ifndef FORMIC_RUNTIME_HASH_H
#define FORMIC_RUNTIME_HASH_H

#include "src/runtime/failure.h"

FORMIC_API uint32_t formic_xxhash32(formic_bytes bytes);
FORMIC_API uint64_t formic_xxhash64(formic_bytes bytes);
/* Puts the 16 bytes of the digest in the arena. Returns false once it has recorded a failure. */
FORMIC_API bool formic_md5(formic_ctx *ctx, formic_bytes bytes, formic_bytes *out);

#endif
