/* Union-find over types, the lookup of their parts, and the defaults of variables. */
#include "elab/infer/utype.h"

enum { MOST_PARTS_SEARCHED = 8 };

UType *utype_unwrap(UType *type) {
    UType *end = type;
    while (end->kind == UTYPE_VAR && end->link)
        end = end->link;
    while (type != end) {
        UType *next = type->link;
        type->link = end;
        type = next;
    }
    return end;
}

/* Links between structures are not compressed, so that a unification that fails can take them back. */
UType *utype_find(UType *type) {
    for (type = utype_unwrap(type); type->link;)
        type = utype_unwrap(type->link);
    return type;
}

/* Labels are aligned pointers, so an odd number cannot be one. */
static const void *key_pointer(Key key) {
    return key.label ? (const void *)key.label
                     : (const void *)(uintptr_t)(key.index * 2 + 1); // NOLINT(performance-no-int-to-ptr)
}

static void index_parts(Arena *arena, UType *type) {
    if (!type->index)
        type->index = NEW(arena, Map);
    for (size_t i = type->index->table.len; i < type->parts.len; i++) {
        size_t *position = NEW(arena, size_t);
        *position = i;
        map_put(arena, type->index, key_pointer(type->parts.items[i].key), position);
    }
}

UPart *utype_part(Arena *arena, UType *type, Key key) {
    if (type->parts.len > MOST_PARTS_SEARCHED) {
        index_parts(arena, type);
        const size_t *position = map_get(type->index, key_pointer(key));
        return position ? &type->parts.items[*position] : NULL;
    }
    VEC_EACH (i, type->parts)
        if (key_pointer(type->parts.items[i].key) == key_pointer(key))
            return &type->parts.items[i];
    return NULL;
}

void utype_add_part(Arena *arena, UType *type, UPart part) {
    if (part.type && type->kind != UTYPE_VAR)
        type->has_forall |= utype_find(part.type)->has_forall;
    VEC_PUSH(arena, &type->parts, part);
}

void utype_merge(UType *kept, UType *gone) {
    gone->link = kept;
    kept->may_recur |= gone->may_recur;
    if (kept->rank <= gone->rank && gone->rank < UINT8_MAX)
        kept->rank = gone->rank + 1;
    if (!kept->name && gone->name) {
        kept->name = gone->name;
        kept->is_copy = gone->is_copy;
    }
}

bool utype_in(UType *type, BaseSet set) {
    type = utype_find(type);
    return type->kind == UTYPE_BASE && base_in(type->base, set);
}

bool utype_is_bytes(UType *type) {
    type = utype_find(type);
    UType *item = type->kind == UTYPE_SEQ ? utype_find(utype_at(type, 0)) : NULL;
    return item && (item->is_undecided || item->kind == UTYPE_BASE) && base_in(BASE_U8, utype_set(item));
}

BaseSet utype_set(UType *type) {
    type = utype_find(type);
    if (type->kind == UTYPE_VAR || type->kind == UTYPE_HOLE)
        return type->elem ? type->elem->demanded & type->elem->holding : SET_ANY;
    if (type->kind == UTYPE_NAMED)
        return type->def->kind == DEF_ENUM ? SET_ENUM : 0;
    return type->kind == UTYPE_BASE ? BASE_BIT(type->base) : type->kind == UTYPE_SEQ ? SET_SEQUENCE : 0;
}

static bool first_of(BaseSet set, size_t among, BaseType *base) {
    static const BaseType order[] = {BASE_U32, BASE_U64, BASE_I32, BASE_I64, BASE_F64,  BASE_U8,
                                     BASE_U16, BASE_I8,  BASE_I16, BASE_F32, BASE_BOOL, BASE_CHAR};
    for (size_t i = 0; i < among && i < COUNT_OF(order); i++)
        if (base_in(order[i], set)) {
            *base = order[i];
            return true;
        }
    return false;
}

bool elem_default(const Elem *elem, BaseType *base) {
    enum { LITERAL_DEFAULTS = 5 };
    BaseSet set = elem->demanded & elem->holding;
    bool has_literal = elem->holding != SET_ANY;
    return (has_literal && first_of(set, LITERAL_DEFAULTS, base)) || first_of(set & elem->preferred, SIZE_MAX, base) ||
           (has_literal && first_of(set, SIZE_MAX, base));
}
