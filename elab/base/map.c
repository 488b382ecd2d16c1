/* Open addressing with linear probing. A Map is a Table whose hash is a bijection of the key. */
#include "elab/base/map.h"

uint64_t hash_mix(uint64_t hash, uint64_t word) {
    hash = (hash * 0xff51afd7ed558ccdu ^ word) * 0x9e3779b97f4a7c15u;
    return hash ^ hash >> 32;
}

uint64_t hash_bytes(const void *data, size_t size) {
    uint64_t hash = 0xcbf29ce484222325u;
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const unsigned char *)data)[i]) * 0x100000001b3u;
    return hash_mix(hash, size);
}

static TableSlot *find_slot(const Table *table, uint64_t hash, TableMatch *matches, const void *key) {
    size_t mask = table->capacity - 1;
    for (size_t i = (size_t)hash & mask; table->len && table->slots[i].item; i = (i + 1) & mask)
        if (table->slots[i].hash == hash && (!matches || matches(table->slots[i].item, key)))
            return &table->slots[i];
    return NULL;
}

static void place(Table *table, TableSlot slot) {
    size_t mask = table->capacity - 1, i = (size_t)slot.hash & mask;
    while (table->slots[i].item)
        i = (i + 1) & mask;
    table->slots[i] = slot;
    table->len++;
}

void *table_find(const Table *table, uint64_t hash, TableMatch *matches, const void *key) {
    const TableSlot *slot = find_slot(table, hash, matches, key);
    return slot ? slot->item : NULL;
}

void table_add(Arena *arena, Table *table, uint64_t hash, void *item) {
    if (4 * (table->len + 1) > 3 * table->capacity) {
        Table grown = {.capacity = table->capacity ? 2 * table->capacity : 4};
        grown.slots = NEW_ARRAY(arena, TableSlot, grown.capacity);
        for (size_t i = 0; i < table->capacity; i++)
            if (table->slots[i].item)
                place(&grown, table->slots[i]);
        arena_release(arena, table->slots, table->capacity * sizeof *table->slots);
        *table = grown;
    }
    place(table, (TableSlot){hash, item});
}

/* Stands for a NULL value, since a NULL item marks a free slot. */
static const char absent;

void *map_get(const Map *map, const void *key) {
    void *value = table_find(&map->table, hash_mix(0, (uintptr_t)key), NULL, NULL);
    return value == &absent ? NULL : value;
}

void map_put(Arena *arena, Map *map, const void *key, const void *value) {
    uint64_t hash = hash_mix(0, (uintptr_t)key);
    void *item = (void *)(value ? value : &absent);
    TableSlot *slot = find_slot(&map->table, hash, NULL, NULL);
    if (slot)
        slot->item = item;
    else
        table_add(arena, &map->table, hash, item);
}
