/* A vector doubles as it grows. Its old items stay in the arena. */
#include "elab/base/vec.h"

#include <string.h>

void *vec_grow(Arena *arena, void *items, size_t len, size_t *capacity, size_t item_size) {
    if (len < *capacity)
        return items;
    *capacity = len ? 2 * len : 2;
    void *grown = arena_array(arena, *capacity, item_size);
    if (len)
        memcpy(grown, items, len * item_size);
    return grown;
}
