/* How each type is stored. A part lies inside its parent unless C cannot do that. */
#include "elab/base/components.h"
#include "src/emit/unit.h"

enum { LARGEST_INLINE_PART = 4096, LARGEST_BY_VALUE = 16, POINTER_SIZE = 8 };

typedef struct {
    Unit *unit;
    bool boxes_fields; /* and not only what a variant or an option holds */
} Boxing;

static bool holds_parts(const Type *type) {
    return type->kind == TYPE_TUPLE || type->kind == TYPE_RECORD || type->kind == TYPE_UNION ||
           type->kind == TYPE_OPTION;
}

static bool inline_part(void *context, void *from, size_t index, void **to) {
    const Boxing *boxing = context;
    const Type *type = from;
    if (!holds_parts(type) || index >= type->count)
        return false;
    *to = ctype_of(boxing->unit, type)->boxed[index] ? NULL : (void *)type->parts[index].type;
    return true;
}

static void break_cycle(void *context, void *const *members, size_t count, bool is_cyclic) {
    const Boxing *boxing = context;
    for (size_t i = 0; i < count && is_cyclic; i++)
        ctype_of(boxing->unit, members[i])->visitor = members[0];
    for (size_t i = 0; i < count && is_cyclic; i++) {
        const Type *type = members[i];
        bool may_box = boxing->boxes_fields || type->kind == TYPE_UNION || type->kind == TYPE_OPTION;
        for (size_t j = 0; j < type->count && may_box; j++)
            if (type->parts[j].type && ctype_of(boxing->unit, type->parts[j].type)->visitor == members[0])
                ctype_of(boxing->unit, type)->boxed[j] = true;
    }
    for (size_t i = 0; i < count; i++)
        ctype_of(boxing->unit, members[i])->visitor = NULL;
}

static size_t size_of_parts(Unit *unit, const Type *type) {
    bool *boxed = ctype_of(unit, type)->boxed, overlaid = type->kind == TYPE_UNION || type->kind == TYPE_OPTION;
    size_t total = 0;
    for (size_t i = 0; i < type->count; i++) {
        size_t size = !type->parts[i].type || boxed[i] ? 0 : type_size(unit, type->parts[i].type);
        boxed[i] |= size > LARGEST_INLINE_PART;
        size = boxed[i] ? POINTER_SIZE : size;
        total = !overlaid ? total + size : size > total ? size : total;
    }
    return total + (overlaid ? 4 : total == 0);
}

size_t type_size(Unit *unit, const Type *type) {
    size_t *size = &ctype_of(unit, type)->size;
    if (*size)
        return *size;
    if (holds_parts(type))
        return *size = size_of_parts(unit, type);
    if (type->kind == TYPE_ENUM || type_in(type, SET_NUMBER))
        return *size = base_bits(type->base) / 8;
    return *size = type->kind == TYPE_SEQ || type_in(type, BASE_BIT(BASE_STR)) ? 2 * POINTER_SIZE : POINTER_SIZE;
}

void types_store(Unit *unit) {
    const Types *types = unit->program->types;
    VEC_EACH (i, types->all)
        unit->types[i].boxed = NEW_ARRAY(unit->arena, bool, types->all.items[i]->count);
    for (int round = 0; round < 2; round++) {
        Boxing boxing = {unit, round > 0};
        Components graph = {.arena = unit->arena, .context = &boxing, .edge = inline_part, .found = break_cycle};
        VEC_EACH (i, types->all)
            if (types->all.items[i]->infinite)
                components_from(&graph, (void *)types->all.items[i]);
    }
    VEC_EACH (i, types->all)
        type_size(unit, types->all.items[i]);
}

bool type_is_large(Unit *unit, const Type *type) {
    return type_size(unit, type) > LARGEST_BY_VALUE;
}
