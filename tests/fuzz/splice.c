/* Mutates a spec a term at a time. Changing bytes seldom leaves a spec that parses, and so seldom reaches inference. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "elab/syntax/prim.h"
#include "tests/fuzz/fuzz.h"

typedef struct {
    const uint8_t *start, *end;
} Piece;

static size_t below(unsigned *seed, size_t bound) {
    return (size_t)rand_r(seed) % bound;
}

static bool is_word(uint8_t c) {
    return isalnum(c) || c == '_';
}

static bool opens(uint8_t c) {
    return c == '(' || c == '[' || c == '{';
}

static bool closes(uint8_t c) {
    return c == ')' || c == ']' || c == '}';
}

/* A word, the brackets that follow it, or both. It may be empty. */
static Piece pick_piece(unsigned *seed, const uint8_t *text, size_t size) {
    const uint8_t *nul = memchr(text, '\0', size), *end = nul ? nul : text + size;
    const uint8_t *start = text + below(seed, (size_t)(end - text) + 1);
    while (start < end && !is_word(*start) && !opens(*start))
        start++;
    while (start > text && is_word(start[-1]))
        start--;
    const uint8_t *at = start;
    while (at < end && is_word(*at))
        at++;
    if (at == end || !opens(*at) || (at > start && below(seed, 4) == 0))
        return (Piece){start, at};
    for (size_t depth = 0; at < end && (depth += (size_t)opens(*at) - (size_t)closes(*at)) > 0;)
        at++;
    return (Piece){start, at < end ? at + 1 : end};
}

/* Returns the size of what it wrote to `out`, which may be `text`, or 0 if that is too small. */
static size_t splice(unsigned *seed, const uint8_t *text, size_t size, Piece added, uint8_t *out, size_t room) {
    Piece dropped = pick_piece(seed, text, size);
    Capture result;
    capture_open(&result);
    bool wraps = below(seed, 8) == 0;
    fwrite(text, 1, (size_t)(dropped.start - text), result.file);
    fwrite(added.start, 1, (size_t)(added.end - added.start), result.file);
    if (wraps)
        fprintf(result.file, "(%.*s)", (int)(dropped.end - dropped.start), (const char *)dropped.start);
    fwrite(dropped.end, 1, (size_t)(text + size - dropped.end), result.file);
    fclose(result.file);
    size_t written = result.size <= room ? result.size : 0;
    memcpy(out, result.text, written);
    free(result.text);
    return written;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed) {
    const char *name = prim_row((Prim)below(&seed, PRIM_COUNT))->name;
    Piece builtin = {(const uint8_t *)name, (const uint8_t *)name + strlen(name)};
    Piece added = below(&seed, 3) == 0 ? builtin : pick_piece(&seed, data, size);
    size_t written = below(&seed, 4) == 0 ? 0 : splice(&seed, data, size, added, data, room);
    return written ? written : LLVMFuzzerMutate(data, size, room);
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *other, size_t other_size,
                                 uint8_t *out, size_t room, unsigned seed) {
    return splice(&seed, data, size, pick_piece(&seed, other, other_size), out, room);
}
