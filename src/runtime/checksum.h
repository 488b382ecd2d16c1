/* checksum.h: CRC-32 and Adler-32. The caller pays for them first, with formic_spend_on_bytes. */
#ifndef FORMIC_RUNTIME_CHECKSUM_H
#define FORMIC_RUNTIME_CHECKSUM_H

#include "src/runtime/compiler.h"

FORMIC_API uint32_t formic_crc32(formic_bytes bytes);
FORMIC_API uint32_t formic_adler32(formic_bytes bytes);

#endif
