/* Cycles are broken at variants and options where that is enough, and at fields where it is not. */
#include "elab/analysis/storage.h"

#include "elab/base/components.h"

enum { LARGEST_INLINE_PART = 4096, POINTER_SIZE = 8, TAG_SIZE = 4 };

typedef struct {
    bool *boxed;
    size_t size;       /* 0 until it is known */
    bool has_boxes;    /* itself or in its parts */
    unsigned rounds;   /* of breaking cycles, that it has been through */
    const void *cycle; /* while the cycles through it are broken: the first type on them */
} Stored;

typedef struct {
    Storage *storage;
    unsigned round; /* 0 boxes what variants and options hold; 1 boxes fields too */
} Boxing;

bool type_is_aggregate(const Type *type) {
    return (type->kind == TYPE_TUPLE && type->count) || type->kind == TYPE_RECORD || type->kind == TYPE_UNION ||
           type->kind == TYPE_OPTION;
}

static bool overlays_parts(const Type *type) {
    return type->kind == TYPE_UNION || type->kind == TYPE_OPTION;
}

static Stored *stored_of(Storage *storage, const Type *type) {
    Stored *stored = map_get(&storage->by_type, type);
    if (!stored) {
        stored = NEW(storage->arena, Stored);
        stored->boxed = NEW_ARRAY(storage->arena, bool, type->count);
        map_put(storage->arena, &storage->by_type, type, stored);
    }
    return stored;
}

static bool inline_part(void *context, void *from, size_t index, void **to) {
    const Boxing *boxing = context;
    const Type *type = from;
    if (!type_is_aggregate(type) || index >= type->count)
        return false;
    const Type *part = type->parts[index].type;
    bool is_open = part && part->infinite && !stored_of(boxing->storage, type)->boxed[index] &&
                   stored_of(boxing->storage, part)->rounds <= boxing->round;
    *to = is_open ? (void *)part : NULL;
    return true;
}

static void break_cycles(void *context, void *const *members, size_t count, bool is_cyclic) {
    const Boxing *boxing = context;
    Storage *storage = boxing->storage;
    for (size_t i = 0; i < count; i++)
        stored_of(storage, members[i])->cycle = members[0];
    for (size_t i = 0; i < count && is_cyclic; i++) {
        const Type *type = members[i];
        for (size_t j = 0; j < type->count && (boxing->round > 0 || overlays_parts(type)); j++)
            if (type->parts[j].type && stored_of(storage, type->parts[j].type)->cycle == members[0])
                stored_of(storage, type)->boxed[j] = true;
    }
    for (size_t i = 0; i < count; i++) {
        stored_of(storage, members[i])->cycle = NULL;
        stored_of(storage, members[i])->rounds = boxing->round + 1;
    }
}

static size_t size_of_aggregate(Storage *storage, const Type *type, Stored *stored) {
    while (type->infinite && stored->rounds < 2) {
        Boxing boxing = {storage, stored->rounds};
        Components graph = {.arena = storage->arena, .context = &boxing, .edge = inline_part, .found = break_cycles};
        components_from(&graph, (void *)type);
    }
    size_t sum = 0, greatest = 0;
    for (size_t i = 0; i < type->count; i++) {
        size_t size = !type->parts[i].type || stored->boxed[i] ? 0 : storage_size(storage, type->parts[i].type);
        stored->boxed[i] |= size > LARGEST_INLINE_PART;
        stored->has_boxes |= stored->boxed[i] || (size && storage_holds_pointers(storage, type->parts[i].type));
        size = stored->boxed[i] ? POINTER_SIZE : size;
        sum += size;
        greatest = size > greatest ? size : greatest;
    }
    return overlays_parts(type) ? TAG_SIZE + greatest : sum;
}

bool storage_has_boxes(Storage *storage, const Type *type) {
    for (size_t i = 0; type_is_aggregate(type) && i < type->count; i++)
        if (storage_boxed(storage, type)[i])
            return true;
    return false;
}

size_t storage_size(Storage *storage, const Type *type) {
    if (type_is_aggregate(type)) {
        Stored *stored = stored_of(storage, type);
        stored->size = stored->size ? stored->size : size_of_aggregate(storage, type, stored);
        return stored->size;
    }
    if (type->kind == TYPE_ENUM || type_in(type, SET_NUMBER))
        return base_bits(type->base) / 8;
    if (type->kind == TYPE_SEQ || type_in(type, BASE_BIT(BASE_STR)))
        return 2 * POINTER_SIZE;
    return type_is_unit(type) ? 1 : POINTER_SIZE;
}

const bool *storage_boxed(Storage *storage, const Type *type) {
    storage_size(storage, type);
    return stored_of(storage, type)->boxed;
}

bool storage_holds_pointers(Storage *storage, const Type *type) {
    if (type->holds || type->infinite || !type_is_aggregate(type))
        return type->holds || type->infinite;
    storage_size(storage, type);
    return stored_of(storage, type)->has_boxes;
}
