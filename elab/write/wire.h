/* wire.h: how the commands pass values to a writer, and patches back. As these are plain bytes, a writer is run just as
 * a decoder is, by either back end.
 *
 *   a number, bool, char, enum   its bytes, low first, at the size of its type; a bool has 1 and a char 4
 *   a str or a sequence          its length in a ULEB128, then its items
 *   a tuple or a record          each part that wire_has_part accepts
 *   a union                      the index of its variant in a ULEB128, then its payload
 *   an option                    0, or 1 and its value
 *   a lazy value                 its value
 *
 * An editor is run in rounds, each of which starts from the original file and knows the outcome of the one before,
 * until two have the same outcome. An Edit is, in that form:
 *
 *   ([(u64, u64)], [u8], [u8], T)
 *
 * The first part says how the last round moved bytes: from each offset, in order, up to the next, they moved by that
 * much, modulo 2 ^ 64. Then come the file that the last round made, the original, and the new value.
 *
 * Patches stand one after another. Each is its new bytes and then the four words of a PatchTrailer, low byte first.
 * One whose start is WIRE_VETO is no patch: its bytes say why the edit must be refused, if this round is the last. */
#ifndef FORMIC_WRITE_WIRE_H
#define FORMIC_WRITE_WIRE_H

#include "elab/tree/type.h"

#define WIRE_VETO UINT64_MAX

typedef struct {
    uint64_t start, end; /* of the bytes of the original that it replaces */
    uint64_t part;       /* the offset of the innermost `at` that it is in, or UINT64_MAX */
    uint64_t size;       /* of its new bytes */
} PatchTrailer;

/* A lazy value in a field that views do not show may lead back to the value that holds it. */
static inline bool wire_has_part(const Type *whole, size_t index) {
    return whole->kind != TYPE_RECORD || index < whole->shown || !(whole->parts[index].type->holds & HOLDS_LAZY);
}

/* Of a number, a bool, a char or an enum. */
static inline size_t wire_size(const Type *type) {
    return type->base == BASE_BOOL ? 1 : type->base == BASE_CHAR ? 4 : base_bits(type->base) / 8;
}

#endif
