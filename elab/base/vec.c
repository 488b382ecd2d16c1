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

void *vec_reserve(Arena *arena, void *items, size_t len, size_t wanted, size_t *capacity, size_t item_size) {
    if (wanted <= *capacity)
        return items;
    size_t old_size = *capacity * item_size;
    *capacity = wanted > 2 * len ? wanted : 2 * len;
    void *grown = arena_array(arena, *capacity, item_size);
    if (len)
        memcpy(grown, items, len * item_size);
    arena_release(arena, items, old_size);
    return grown;
}
