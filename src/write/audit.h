/* audit.h: holds the encoder of generated C to the first law, where a proof has taken the place of its final check. */
#ifndef FORMIC_WRITE_AUDIT_H
#define FORMIC_WRITE_AUDIT_H

#include "src/write/kit.h"

/* Encodes the value of a valid input, and others near it, with and without the proof. Returns NULL, or a line that says
 * how the proof is wrong. */
const char *audit_proof(Kit *kit, Arena *arena, formic_bytes input);

#endif
