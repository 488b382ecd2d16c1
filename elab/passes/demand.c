/* Demands are trees of a bounded size, so that a recursive type has only so many. */
#include "elab/passes/demand.h"

#include <string.h>

enum { DEEPEST = 10, WIDEST = 256 };

struct Demand {
    unsigned depth;
    size_t count;
    const Demand *const *parts;
};

const Demand *demand_whole(void) {
    static const Demand whole = {0};
    return &whole;
}

const Demand *demand_on(const Demand *whole, size_t index) {
    return whole && whole->count ? whole->parts[index] : whole;
}

/* Whether it may be worth building only some of it. */
static bool has_costly_parts(const Type *type) {
    return (type->holds & (HOLDS_ITEMS | HOLDS_LAZY) || type->infinite) && type->count && type->count <= WIDEST &&
           type->kind != TYPE_LAZY && type->kind != TYPE_EXTERN;
}

static bool has_same_parts(const void *item, const void *key) {
    const Demand *a = item, *b = key;
    return a->count == b->count && memcmp(a->parts, b->parts, a->count * sizeof(Demand *)) == 0;
}

const Demand *demand_parts(Demands *demands, const Type *type, const Demand *const *parts) {
    if (!has_costly_parts(type))
        return demand_whole();
    const Demand **kept = NEW_ARRAY(demands->arena, const Demand *, type->count);
    Demand wanted = {1, type->count, kept};
    bool is_whole = true;
    for (size_t i = 0; i < type->count; i++) {
        const Type *part = type->parts[i].type;
        bool is_empty = !part || (type_is_unit(part) && type->kind != TYPE_SEQ);
        kept[i] = is_empty || (parts[i] && parts[i]->depth >= DEEPEST) ? demand_whole() : parts[i];
        is_whole &= kept[i] == demand_whole();
        if (kept[i] && kept[i]->depth >= wanted.depth)
            wanted.depth = kept[i]->depth + 1;
    }
    if (is_whole)
        return demand_whole();
    uint64_t hash = hash_bytes(kept, type->count * sizeof(Demand *));
    Demand *demand = table_find(&demands->table, hash, has_same_parts, &wanted);
    if (!demand) {
        *(demand = NEW(demands->arena, Demand)) = wanted;
        table_add(demands->arena, &demands->table, hash, demand);
    }
    return demand;
}

const Demand *demand_part(Demands *demands, const Type *type, size_t index, const Demand *part) {
    const Demand *parts[WIDEST] = {0};
    if (has_costly_parts(type))
        parts[index] = part;
    return demand_parts(demands, type, parts);
}

const Demand *demand_outer(Demands *demands, const Type *type) {
    return demand_part(demands, type, 0, NULL);
}

const Demand *demand_join(Demands *demands, const Type *type, const Demand *a, const Demand *b) {
    if (!a || !b || a == b)
        return a ? a : b;
    if (a == demand_whole() || b == demand_whole())
        return demand_whole();
    const Demand *parts[WIDEST];
    for (size_t i = 0; i < type->count; i++)
        parts[i] = demand_join(demands, type->parts[i].type, a->parts[i], b->parts[i]);
    return demand_parts(demands, type, parts);
}

/* `*allowance` bounds the walk through unions, which take no step. */
static const Demand *follow(Demands *demands, const Type *type, const ValuePath *path, unsigned *allowance) {
    if (!path || !type || !has_costly_parts(type) || !*allowance)
        return demand_whole();
    --*allowance;
    const Demand *parts[WIDEST] = {0};
    size_t named = type->kind == TYPE_SEQ && path->kind != STEP_NAME ? 0 : path_part(path, type);
    bool passes_through = type->kind == TYPE_UNION || type->kind == TYPE_OPTION;
    for (size_t i = 0; i < type->count; i++)
        if (passes_through || i == named)
            parts[i] = follow(demands, type->parts[i].type, i == named ? path->rest : path, allowance);
    return demand_parts(demands, type, parts);
}

const Demand *demand_of_path(Demands *demands, const Type *type, const ValuePath *path) {
    return follow(demands, type, path, &(unsigned){1000});
}
