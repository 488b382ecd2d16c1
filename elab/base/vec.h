/* vec.h: growable arrays in an arena. A zeroed vector is empty. Pushing may move the items. */
#ifndef FORMIC_BASE_VEC_H
#define FORMIC_BASE_VEC_H

#include "elab/base/arena.h"

#define VEC(T)                                                                                                         \
    struct {                                                                                                           \
        T *items;                                                                                                      \
        size_t len, capacity;                                                                                          \
    }

/* Returns storage with room for one more item, holding the `len` that `items` held. */
void *vec_grow(Arena *arena, void *items, size_t len, size_t *capacity, size_t item_size);

/* `vec` is evaluated more than once, and computing the item must not push to the same vector. */
#define VEC_PUSH(arena, vec, ...)                                                                                      \
    ((vec)->items = vec_grow(arena, (vec)->items, (vec)->len, &(vec)->capacity, sizeof *(vec)->items),                 \
     (vec)->items[(vec)->len] = (__VA_ARGS__), (void)(vec)->len++)

/* Makes room for `more` items in one step. Nothing may point into the vector, as its old storage is given back. */
#define VEC_RESERVE(arena, vec, more)                                                                                  \
    ((vec)->items =                                                                                                    \
         vec_reserve(arena, (vec)->items, (vec)->len, (vec)->len + (more), &(vec)->capacity, sizeof *(vec)->items))
void *vec_reserve(Arena *arena, void *items, size_t len, size_t wanted, size_t *capacity, size_t item_size);

/* Runs with `i` as each index, those of items that are pushed meanwhile included. */
#define VEC_EACH(i, vec) for (size_t i = 0; i < (vec).len; i++)

#endif
