/* Sorts patches by their places, and splices them into a copy of the original. */
#include "src/write/patches.h"

#include <stdlib.h>
#include <string.h>

#include "elab/write/wire.h"
#include "src/write/datum.h"

typedef struct {
    PatchTrailer at;
    const uint8_t *bytes;
} Patch;

typedef VEC(Patch) Patches;

static uint64_t word_at(const uint8_t *at) {
    uint64_t word = 0;
    for (size_t i = sizeof word; i-- > 0;)
        word = word << 8 | at[i];
    return word;
}

/* Leaves out those that change nothing. */
static Patches read_patches(Arena *arena, formic_bytes original, formic_bytes log, const char **veto) {
    Patches patches = {0};
    for (const uint8_t *end = log.data + log.len; end > log.data;) {
        end -= 4 * sizeof(uint64_t);
        PatchTrailer at = {word_at(end), word_at(end + 8), word_at(end + 16), word_at(end + 24)};
        end -= at.size;
        if (at.start == WIRE_VETO)
            *veto = arena_copy(arena, end, at.size);
        else if (at.size != at.end - at.start || (at.size && memcmp(original.data + at.start, end, at.size) != 0))
            VEC_PUSH(arena, &patches, (Patch){at, end});
    }
    return patches;
}

/* Bytes that are put in at the start of a part belong to it, so they do not move it. */
static uint64_t first_moved(const Patch *patch) {
    return patch->at.end + (patch->at.start == patch->at.end && patch->at.part == patch->at.start);
}

static int by_place(const void *left, const void *right) {
    const Patch *a = left, *b = right;
    if (a->at.start != b->at.start)
        return a->at.start < b->at.start ? -1 : 1;
    if (a->at.end != b->at.end)
        return a->at.end < b->at.end ? -1 : 1;
    if (first_moved(a) != first_moved(b))
        return first_moved(a) < first_moved(b) ? -1 : 1;
    return (a->bytes > b->bytes) - (a->bytes < b->bytes);
}

/* Two offsets may lead to the same bytes. */
static bool is_repeat(const Patch *a, const Patch *b) {
    return a->at.start == b->at.start && a->at.end == b->at.end && a->at.start < a->at.end &&
           a->at.size == b->at.size && memcmp(a->bytes, b->bytes, a->at.size) == 0;
}

bool patches_apply(Arena *arena, formic_bytes original, formic_bytes log, Patched *patched) {
    *patched = (Patched){.file.arena = arena, .moves.arena = arena};
    Patches patches = read_patches(arena, original, log, &patched->veto);
    if (patches.len)
        qsort(patches.items, patches.len, sizeof(Patch), by_place);
    text_reserve(&patched->file, original.len + log.len);
    Text moves = {.arena = arena};
    uint64_t done = 0, count = 0;
    VEC_EACH (i, patches) {
        const Patch *patch = &patches.items[i];
        if (i > 0 && is_repeat(patch - 1, patch))
            continue;
        if (patch->at.start < done)
            return false;
        text_append(&patched->file, original.data + done, patch->at.start - done);
        text_append(&patched->file, patch->bytes, patch->at.size);
        done = patch->at.end;
        if (patch->at.size == patch->at.end - patch->at.start)
            continue;
        wire_add_word(&moves, first_moved(patch), sizeof(uint64_t));
        wire_add_word(&moves, patched->file.len - done, sizeof(uint64_t));
        count++;
    }
    text_append(&patched->file, original.data + done, original.len - done);
    wire_add_count(&patched->moves, count);
    text_append(&patched->moves, text_string(&moves), moves.len);
    return true;
}
