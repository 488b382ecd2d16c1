/* Lays types out as a 64-bit machine does, which no smaller one exceeds. */
#include "elab/analysis/footprint.h"

#include "elab/analysis/estimate.h"

/* In bytes. */
enum { WORD = 8, TAG = 4, FIRST_ROOM = 64, BUFFER_HEADER = 10 * WORD, LAZY_HEADER = 10 * WORD };

typedef struct {
    uint64_t size, alignment;
} Footprint;

static uint64_t aligned(uint64_t size, uint64_t alignment) {
    return plus(size, -size % alignment);
}

static Footprint measure(Footprints *sizes, const Type *type) {
    if (type->kind == TYPE_ENUM || type_in(type, SET_NUMBER))
        return (Footprint){base_bits(type->base) / 8, base_bits(type->base) / 8};
    if (type->kind == TYPE_NEVER || type_is_unit(type) || type_in(type, BASE_BIT(BASE_BOOL)))
        return (Footprint){1, 1};
    if (!type_is_aggregate(type))
        return type_in(type, BASE_BIT(BASE_CHAR)) ? (Footprint){4, 4} : (Footprint){2 * WORD, WORD};
    Footprint *whole = map_get(&sizes->by_type, type);
    if (whole)
        return *whole;
    map_put(sizes->storage.arena, &sizes->by_type, type, whole = NEW(sizes->storage.arena, Footprint));
    uint64_t head = type->kind == TYPE_UNION ? TAG : type->kind == TYPE_OPTION;
    *whole = (Footprint){0, head ? head : 1};
    for (size_t i = 0; i < type->count; i++) {
        Footprint part = storage_boxed(&sizes->storage, type)[i] ? (Footprint){WORD, WORD}
                         : type->parts[i].type                   ? measure(sizes, type->parts[i].type)
                                                                 : (Footprint){0, 1};
        whole->size = head ? most_of(whole->size, part.size) : plus(aligned(whole->size, part.alignment), part.size);
        whole->alignment = most_of(whole->alignment, part.alignment);
    }
    whole->size = plus(aligned(head, whole->alignment), aligned(whole->size, whole->alignment));
    return *whole;
}

uint64_t footprint(Footprints *sizes, const Type *type) {
    return measure(sizes, type).size;
}

uint64_t footprint_of_boxes(Footprints *sizes, const Type *type) {
    uint64_t total = 0;
    for (size_t i = 0; i < type->count && type_is_aggregate(type); i++)
        if (storage_boxed(&sizes->storage, type)[i])
            total = plus(total, aligned(footprint(sizes, type->parts[i].type), WORD));
    return total;
}

/* Its room at most doubles at each move, so the last is under twice its size, and all those before it are less again.
 */
uint64_t footprint_grown(uint64_t count, uint64_t item_size) {
    uint64_t first = most_of(FIRST_ROOM, times(4, item_size)), total = first;
    for (uint64_t moves = count; moves; moves /= 2)
        total = plus(total, WORD);
    return count ? plus(total, most_of(first, times(times(4, count), item_size))) : 0;
}

uint64_t footprint_of_buffer(uint64_t bytes) {
    return plus(BUFFER_HEADER, times(2, bytes));
}

uint64_t footprint_of_lazy(Footprints *sizes, const Typed *node) {
    const Typed *captor = node->prim == PRIM_LAZY ? node->children[0] : node;
    uint64_t total = plus(LAZY_HEADER, aligned(footprint(sizes, type_item(node->type)), WORD));
    for (size_t i = 0; i < captor->count; i++)
        total = plus(total, aligned(footprint(sizes, captor->children[i]->type), WORD));
    return total;
}
