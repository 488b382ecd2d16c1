/* map.h: hash tables in an arena. A zeroed table is empty. They cannot be iterated, so no output depends on
 * addresses: keep a vector beside one where order matters. */
#ifndef FORMIC_BASE_MAP_H
#define FORMIC_BASE_MAP_H

#include <stdbool.h>
#include <stdint.h>

#include "elab/base/arena.h"

typedef struct {
    uint64_t hash;
    void *item;
} TableSlot;

/* A set of items, found by a hash and a test that the caller supplies. */
typedef struct {
    TableSlot *slots;
    size_t len, capacity;
} Table;

typedef bool TableMatch(const void *item, const void *key);

/* Returns the item with this hash that `matches` the key, or NULL. */
void *table_find(const Table *table, uint64_t hash, TableMatch *matches, const void *key);
void table_add(Arena *arena, Table *table, uint64_t hash, void *item);

/* A map from pointers, such as interned names, to pointers. */
typedef struct {
    Table table;
} Map;

/* Returns NULL for a key that was never put. */
void *map_get(const Map *map, const void *key);
void map_put(Arena *arena, Map *map, const void *key, const void *value);

uint64_t hash_mix(uint64_t hash, uint64_t word);
uint64_t hash_bytes(const void *data, size_t size);

#endif
