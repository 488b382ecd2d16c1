/* A layout is made in two steps, since types have cycles. It is measured, which needs only the parts that lie inside
 * it, and later linked to the layouts of all its parts. */
#include "src/eval/layouts.h"

#include <stdalign.h>

#include "src/eval/value.h"

typedef struct {
    formic_layout layout;
    formic_part *parts;
    size_t align;
} Measured;

static const formic_kind BASE_KINDS[BASE_COUNT] = {
    [BASE_U8] = FORMIC_KIND_U8,     [BASE_U16] = FORMIC_KIND_U16,
    [BASE_U32] = FORMIC_KIND_U32,   [BASE_U64] = FORMIC_KIND_U64,
    [BASE_I8] = FORMIC_KIND_I8,     [BASE_I16] = FORMIC_KIND_I16,
    [BASE_I32] = FORMIC_KIND_I32,   [BASE_I64] = FORMIC_KIND_I64,
    [BASE_F32] = FORMIC_KIND_F32,   [BASE_F64] = FORMIC_KIND_F64,
    [BASE_BOOL] = FORMIC_KIND_BOOL, [BASE_CHAR] = FORMIC_KIND_CHAR,
    [BASE_STR] = FORMIC_KIND_STR,   [BASE_CODE_TABLE] = FORMIC_KIND_CODE_TABLE,
};

static const Measured POINTER = {.layout.size = sizeof(void *), .align = alignof(void *)};

static const Measured *measure(Layouts *layouts, const Type *type);

static formic_kind kind_of(const Type *type) {
    switch (type->kind) {
    case TYPE_BASE: return BASE_KINDS[type->base];
    case TYPE_ENUM: return FORMIC_KIND_ENUM;
    case TYPE_TUPLE: return type->count ? FORMIC_KIND_TUPLE : FORMIC_KIND_OPAQUE;
    case TYPE_RECORD: return FORMIC_KIND_RECORD;
    case TYPE_UNION: return FORMIC_KIND_UNION;
    case TYPE_SEQ: return type_is_bytes(type) ? FORMIC_KIND_BYTES : FORMIC_KIND_SEQ;
    case TYPE_OPTION: return FORMIC_KIND_OPTION;
    case TYPE_LAZY: return FORMIC_KIND_LAZY;
    case TYPE_NEVER:
    case TYPE_EXTERN:
    case TYPE_FUNCTION: break;
    }
    return FORMIC_KIND_OPAQUE;
}

static size_t round_up(size_t size, size_t align) {
    return (size + align - 1) / align * align;
}

/* Adds a member at the end of a struct, and returns its offset. */
static size_t add_member(Measured *whole, const Measured *member) {
    size_t offset = round_up(whole->layout.size, member->align);
    whole->layout.size = offset + member->layout.size;
    whole->align = member->align > whole->align ? member->align : whole->align;
    return offset;
}

static const Measured *member_of(Layouts *layouts, const Type *type, Measured *whole, size_t index) {
    whole->parts[index].boxed = storage_boxed(&layouts->storage, type)[index];
    return whole->parts[index].boxed ? &POINTER : measure(layouts, type->parts[index].type);
}

static void measure_fields(Layouts *layouts, const Type *type, Measured *whole) {
    for (size_t i = 0; i < type->count; i++)
        whole->parts[i].offset = add_member(whole, member_of(layouts, type, whole, i));
    if (layouts->traced)
        add_member(whole, &POINTER);
}

/* A tag, and then a C union of the payloads. */
static void measure_variants(Layouts *layouts, const Type *type, Measured *whole, size_t tag_size) {
    Measured payloads = {.align = 1};
    for (size_t i = 0; i < type->count; i++) {
        const Measured *payload = type->parts[i].type ? member_of(layouts, type, whole, i) : &payloads;
        payloads.align = payload->align > payloads.align ? payload->align : payloads.align;
        if (payload->layout.size > payloads.layout.size)
            payloads.layout.size = payload->layout.size;
    }
    whole->layout.size = whole->layout.tag_size = whole->align = tag_size;
    size_t offset = add_member(whole, &payloads);
    for (size_t i = 0; i < type->count; i++)
        whole->parts[i].offset = offset;
}

static void list_members(Arena *arena, const Type *type, formic_layout *layout) {
    formic_member *members = NEW_ARRAY(arena, formic_member, type->decl->members.len);
    VEC_EACH (i, type->decl->members)
        members[i] = (formic_member){type->decl->members.items[i].name, type->decl->members.items[i].value};
    layout->members = members;
    layout->count = type->decl->members.len;
    layout->base = BASE_KINDS[type->base];
}

static void measure_kind(Layouts *layouts, const Type *type, Measured *whole) {
    formic_layout *layout = &whole->layout;
    switch (layout->kind) {
    case FORMIC_KIND_TUPLE:
    case FORMIC_KIND_RECORD: measure_fields(layouts, type, whole); return;
    case FORMIC_KIND_UNION: measure_variants(layouts, type, whole, sizeof(Tag)); return;
    case FORMIC_KIND_OPTION: measure_variants(layouts, type, whole, sizeof(bool)); return;
    case FORMIC_KIND_SEQ: layout->size = sizeof(formic_bytes); break;
    case FORMIC_KIND_LAZY:
        layout->size = sizeof(formic_lazy *);
        whole->parts[0].offset = formic_round_up(sizeof(formic_lazy));
        break;
    case FORMIC_KIND_ENUM: list_members(layouts->storage.arena, type, layout); /* fall through */
    default: layout->size = formic_layouts[formic_stored_kind(layout)].size;
    }
    whole->align = layout->size < sizeof(uint64_t) ? layout->size : alignof(uint64_t);
}

static const Measured *measure(Layouts *layouts, const Type *type) {
    Measured *whole = map_get(&layouts->by_type, type);
    if (whole)
        return whole;
    Arena *arena = layouts->storage.arena;
    formic_kind kind = kind_of(type);
    bool is_opaque = kind == FORMIC_KIND_OPAQUE;
    whole = NEW(arena, Measured);
    whole->align = 1;
    whole->parts = NEW_ARRAY(arena, formic_part, type->count);
    whole->layout = (formic_layout){
        .kind = kind,
        .count = is_opaque ? 0 : type->count,
        .parts = whole->parts,
        .infinite = type->infinite && !is_opaque,
        .holds_lazy = type->holds & HOLDS_LAZY && !is_opaque,
        .holds_pointers = storage_holds_pointers(&layouts->storage, type) && !is_opaque,
    };
    measure_kind(layouts, type, whole);
    whole->layout.size = round_up(whole->layout.size, whole->align);
    map_put(arena, &layouts->by_type, type, whole);
    if (!is_opaque)
        VEC_PUSH(arena, &layouts->unlinked, type);
    return whole;
}

const formic_layout *layouts_get(Layouts *layouts, const Type *type) {
    const formic_layout *layout = &measure(layouts, type)->layout;
    while (layouts->unlinked.len) {
        const Type *next = layouts->unlinked.items[--layouts->unlinked.len];
        formic_part *parts = measure(layouts, next)->parts;
        for (size_t i = 0; i < next->count; i++) {
            parts[i].name = next->parts[i].name;
            parts[i].layout = next->parts[i].type ? &measure(layouts, next->parts[i].type)->layout : NULL;
        }
    }
    return layout;
}
