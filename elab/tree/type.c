/* Interning. A type whose parts are interned is looked up by their addresses. The drafts of a cycle wait until it is
 * complete, which Tarjan's low links tell. Each is then compared with the cycles that exist by assuming equal what is
 * being compared, after Hopcroft and Karp, so each infinite tree has just one graph. */
#include "elab/tree/type.h"

#include <string.h>

enum { MOST_PARTS_SEARCHED = 8 };

const Type *type_settled(const Type *type) {
    while (type && type->forward)
        type = type->forward;
    return type;
}

Type *type_draft(Types *types, TypeKind kind, size_t count) {
    Type *draft = NEW(types->arena, Type);
    *draft = (Type){.kind = kind, .count = count, .parts = NEW_ARRAY(types->arena, TypePart, count)};
    draft->id = draft->low = types->draft_count++;
    return draft;
}

/* Of all but the parts' types. */
static uint64_t hash_head(const Type *type) {
    uint64_t hash = hash_mix(hash_mix(type->kind * 64u + type->base, (uintptr_t)type->decl), (uintptr_t)type->name);
    for (size_t i = 0; i < type->count; i++)
        hash = hash_mix(hash, (uintptr_t)type->parts[i].name);
    return hash;
}

static uint64_t hash_by_parts(const Type *type) {
    uint64_t hash = hash_head(type);
    for (size_t i = 0; i < type->count; i++)
        hash = hash_mix(hash, (uintptr_t)type->parts[i].type);
    return hash;
}

/* Hashes the tree that a type unrolls to, down to `depth`, which is the same wherever a cycle is entered. */
static void hash_unrolled(Type *type, size_t depth) {
    uint64_t hash = hash_head(type);
    for (size_t i = 0; i < type->count; i++) {
        const Type *part = type->parts[i].type;
        if (part && (!part->infinite || depth > 0))
            hash = hash_mix(hash, part->infinite ? part->unrolled[depth - 1] : part->id);
    }
    type->unrolled[depth] = (uint32_t)hash;
}

static bool same_head(const Type *a, const Type *b) {
    bool same =
        a->kind == b->kind && a->base == b->base && a->decl == b->decl && a->name == b->name && a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++)
        same = a->parts[i].name == b->parts[i].name;
    return same;
}

static bool same_parts(const void *item, const void *key) {
    const Type *a = item, *b = key;
    bool same = same_head(a, b);
    for (size_t i = 0; same && i < a->count; i++)
        same = a->parts[i].type == b->parts[i].type;
    return same;
}

/* Forwards each draft that it meets to the type that it is compared with, and lists it in `assumed`. */
static bool bisimilar(Types *types, const Type *a, const Type *b) {
    a = type_settled(a);
    b = type_settled(b);
    if (a == b || !a || !b || (a->interned && b->interned) || !same_head(a, b))
        return a == b;
    Type *draft = (Type *)(a->interned ? b : a);
    draft->forward = a->interned ? a : b;
    VEC_PUSH(types->arena, &types->assumed, draft);
    for (size_t i = 0; i < a->count; i++)
        if (!bisimilar(types, a->parts[i].type, b->parts[i].type))
            return false;
    return true;
}

typedef struct {
    Types *types;
    const Type *draft;
} CycleKey;

static bool same_cycle(const void *item, const void *key) {
    Types *types = ((const CycleKey *)key)->types;
    bool same = bisimilar(types, ((const CycleKey *)key)->draft, item);
    for (size_t i = 0; !same && i < types->assumed.len; i++)
        types->assumed.items[i]->forward = NULL;
    types->assumed.len = 0;
    return same;
}

static void admit(Types *types, Type *draft) {
    draft->interned = true;
    draft->shown = draft->count;
    while (draft->kind == TYPE_RECORD && draft->shown && draft->parts[draft->shown - 1].name[0] == '_')
        draft->shown--;
    draft->id = types->all.len;
    VEC_PUSH(types->arena, &types->all, draft);
    for (size_t i = 0; draft->count > MOST_PARTS_SEARCHED && i < draft->count && draft->parts[i].name; i++)
        map_put(types->arena, &draft->by_name, draft->parts[i].name, &draft->parts[i]);
}

static void settle_parts(Type *type) {
    for (size_t i = 0; i < type->count; i++)
        type->parts[i].type = type_settled(type->parts[i].type);
}

static void intern(Types *types, Type *draft) {
    uint64_t hash = hash_by_parts(draft);
    draft->forward = table_find(&types->table, hash, same_parts, draft);
    if (draft->forward)
        return;
    for (size_t depth = 0; draft->infinite && depth < UNROLLED_DEPTH; depth++)
        hash_unrolled(draft, depth);
    admit(types, draft);
    table_add(types->arena, &types->table, hash, draft);
}

/* The drafts all reach one another. */
static void intern_cycle(Types *types, Type **drafts, size_t count) {
    unsigned holds = 0;
    for (size_t i = 0; i < count; i++) {
        holds |= drafts[i]->holds;
        drafts[i]->infinite = true;
    }
    for (size_t depth = 0; depth < UNROLLED_DEPTH; depth++)
        for (size_t i = 0; i < count; i++)
            hash_unrolled(drafts[i], depth);
    for (size_t i = 0; i < count; i++) {
        Type *draft = drafts[i];
        uint64_t hash = draft->unrolled[UNROLLED_DEPTH - 1];
        draft->holds = holds;
        if (draft->forward || table_find(&types->cycles, hash, same_cycle, &(CycleKey){types, draft}))
            continue;
        admit(types, draft);
        table_add(types->arena, &types->cycles, hash, draft);
    }
    for (size_t i = 0; i < count; i++) {
        /* One that was found equal to a later draft stands for what that became. */
        drafts[i]->forward = type_settled(drafts[i]->forward);
        settle_parts(drafts[i]);
        if (drafts[i]->interned)
            table_add(types->arena, &types->table, hash_by_parts(drafts[i]), drafts[i]);
    }
}

static unsigned own_holdings(const Type *type) {
    switch (type->kind) {
    case TYPE_BASE: return type->base == BASE_CODE_TABLE ? HOLDS_CODE_TABLE : type->base == BASE_STR ? HOLDS_ITEMS : 0;
    case TYPE_FUNCTION: return HOLDS_FUNCTION;
    case TYPE_LAZY: return HOLDS_LAZY;
    case TYPE_EXTERN: return HOLDS_EXTERN;
    case TYPE_SEQ: return HOLDS_ITEMS;
    case TYPE_NEVER:
    case TYPE_ENUM:
    case TYPE_TUPLE:
    case TYPE_RECORD:
    case TYPE_UNION:
    case TYPE_OPTION: break;
    }
    return 0;
}

const Type *type_finish(Types *types, Type *draft) {
    bool is_on_cycle = false;
    draft->holds = own_holdings(draft);
    for (size_t i = 0; i < draft->count; i++) {
        const Type *part = draft->parts[i].type;
        draft->holds |= part ? part->holds : 0;
        draft->infinite |= part && part->infinite;
        is_on_cycle |= part && !part->interned;
        if (part && !part->interned && part->low < draft->low)
            draft->low = part->low;
    }
    if (!is_on_cycle) {
        intern(types, draft);
        return type_settled(draft);
    }
    VEC_PUSH(types->arena, &types->drafts, draft);
    if (draft->low < draft->id)
        return draft;
    size_t first = types->drafts.len;
    while (first > 0 && types->drafts.items[first - 1]->id >= draft->id)
        first--;
    intern_cycle(types, types->drafts.items + first, types->drafts.len - first);
    types->drafts.len = first;
    return type_settled(draft);
}

const Type *type_base(Types *types, BaseType base) {
    if (!types->bases[base]) {
        Type *draft = type_draft(types, TYPE_BASE, 0);
        draft->base = base;
        types->bases[base] = type_finish(types, draft);
    }
    return types->bases[base];
}

const Type *type_make(Types *types, TypeKind kind, const Type *part) {
    Type *draft = type_draft(types, kind, part != NULL);
    if (part)
        draft->parts[0].type = part;
    return type_finish(types, draft);
}

bool type_in(const Type *type, BaseSet set) {
    return type->kind == TYPE_BASE && base_in(type->base, set);
}

bool type_is_unit(const Type *type) {
    return type->kind == TYPE_TUPLE && type->count == 0;
}

bool type_is_bytes(const Type *type) {
    return type->kind == TYPE_SEQ && type_in(type_item(type), BASE_BIT(BASE_U8));
}

bool type_is_integer(const Type *type) {
    return type->kind == TYPE_ENUM || type_in(type, SET_INTEGER);
}

bool type_is_string(const Type *type) {
    return type_is_bytes(type) || type_in(type, BASE_BIT(BASE_STR));
}

const Type *type_item(const Type *type) {
    return type->parts[0].type;
}

size_t type_find(const Type *type, Name name) {
    if (type->count > MOST_PARTS_SEARCHED) {
        const TypePart *part = map_get(&type->by_name, name);
        return part ? (size_t)(part - type->parts) : type->count;
    }
    size_t index = 0;
    while (index < type->count && type->parts[index].name != name)
        index++;
    return index;
}
