/* arena.h: memory that lasts for one compilation. Nothing is freed alone, so nodes may be shared freely. */
#ifndef FORMIC_BASE_ARENA_H
#define FORMIC_BASE_ARENA_H

#include <stddef.h>

typedef struct ArenaBlock ArenaBlock;

/* A zeroed Arena is empty and ready for use. */
typedef struct {
    ArenaBlock *blocks;
    char *next;
    size_t room;
    size_t size; /* of all its blocks */
} Arena;

/* Returns `size` zeroed bytes, aligned for any type or array of that size, and valid until arena_free. Exits if memory
 * runs out. */
void *arena_alloc(Arena *arena, size_t size);
void *arena_array(Arena *arena, size_t count, size_t item_size);
/* Copies `size` bytes and adds a NUL. */
char *arena_copy(Arena *arena, const void *data, size_t size);
/* Gives back one allocation of `size` bytes that nothing points into, if it is large enough to have its own block. */
void arena_release(Arena *arena, void *memory, size_t size);
void arena_free(Arena *arena);

/* Advises the system about fresh memory. Faults on small pages are two fifths of the time of a large check or decode.
 */
void prefer_huge_pages(void *start, size_t size);

#define NEW(arena, T) ((T *)arena_alloc(arena, sizeof(T)))
#define NEW_ARRAY(arena, T, count) ((T *)arena_array(arena, count, sizeof(T)))
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

#endif
