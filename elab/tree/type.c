/* Interning. A type whose parts are interned is looked up at once. One on a cycle waits as a draft, and is then
 * compared with the types that exist by assuming equal what is being compared, so each infinite tree has just one
 * graph. */
#include "elab/tree/type.h"

#include <string.h>

enum { MOST_PARTS_SEARCHED = 8, PRINT_BUDGET = 60 };

const Type *type_settled(const Type *type) {
    return type && type->forward ? type->forward : type;
}

Type *type_draft(Types *types, TypeKind kind, size_t count) {
    Type *draft = NEW(types->arena, Type);
    *draft = (Type){.kind = kind, .count = count, .parts = NEW_ARRAY(types->arena, TypePart, count)};
    return draft;
}

/* Infinite parts are left out, since their hashes would depend on where their cycle is entered. */
static uint64_t hash_of(const Type *type) {
    uint64_t hash = hash_mix(hash_mix(type->kind * 64u + type->base, (uintptr_t)type->decl), (uintptr_t)type->name);
    for (size_t i = 0; i < type->count; i++) {
        const Type *part = type->parts[i].type;
        hash = hash_mix(hash, (uintptr_t)type->parts[i].name);
        hash = hash_mix(hash, part && part->interned && !part->infinite ? part->hash : 0);
    }
    return hash;
}

/* A comparison in progress: each draft that has been met is assumed to equal the types in its list. */
typedef struct Assumed Assumed;
struct Assumed {
    const Type *other;
    Assumed *next;
};

typedef struct {
    Arena scratch;
    Map assumed;
} Comparison;

static bool bisimilar(Comparison *c, const Type *a, const Type *b) {
    a = type_settled(a);
    b = type_settled(b);
    if (a == b || !a || !b || (a->interned && b->interned))
        return a == b;
    if (a->kind != b->kind || a->base != b->base || a->decl != b->decl || a->name != b->name || a->count != b->count)
        return false;
    if (a->infinite || b->infinite) {
        Assumed *known = map_get(&c->assumed, a);
        for (const Assumed *pair = known; pair; pair = pair->next)
            if (pair->other == b)
                return true;
        Assumed *pair = NEW(&c->scratch, Assumed);
        *pair = (Assumed){b, known};
        map_put(&c->scratch, &c->assumed, a, pair);
    }
    for (size_t i = 0; i < a->count; i++)
        if (a->parts[i].name != b->parts[i].name || !bisimilar(c, a->parts[i].type, b->parts[i].type))
            return false;
    return true;
}

static bool same_type(const void *item, const void *key) {
    Comparison comparison = {0};
    bool same = bisimilar(&comparison, key, item);
    arena_free(&comparison.scratch);
    return same;
}

static const Type *intern(Types *types, Type *draft) {
    draft->hash = hash_of(draft);
    draft->forward = table_find(&types->table, draft->hash, same_type, draft);
    if (draft->forward)
        return draft->forward;
    draft->interned = true;
    draft->shown = draft->count;
    while (draft->kind == TYPE_RECORD && draft->shown && draft->parts[draft->shown - 1].name[0] == '_')
        draft->shown--;
    draft->id = types->all.len;
    VEC_PUSH(types->arena, &types->all, draft);
    table_add(types->arena, &types->table, draft->hash, draft);
    for (size_t i = 0; draft->count > MOST_PARTS_SEARCHED && i < draft->count && draft->parts[i].name; i++)
        map_put(types->arena, &draft->by_name, draft->parts[i].name, &draft->parts[i]);
    return draft;
}

/* Adds what the parts hold, and returns whether that is anything new. */
static bool gather_holdings(Type *type) {
    unsigned before = type->holds;
    for (size_t i = 0; i < type->count; i++)
        type->holds |= type->parts[i].type ? type->parts[i].type->holds : 0;
    return type->holds != before;
}

const Type *type_finish(Types *types, Type *draft) {
    draft->holds = draft->kind == TYPE_FUNCTION                                 ? HOLDS_FUNCTION
                   : draft->kind == TYPE_LAZY                                   ? HOLDS_LAZY
                   : draft->kind == TYPE_EXTERN                                 ? HOLDS_EXTERN
                   : draft->kind == TYPE_BASE && draft->base == BASE_CODE_TABLE ? HOLDS_CODE_TABLE
                                                                                : 0;
    gather_holdings(draft);
    bool waits = false;
    for (size_t i = 0; i < draft->count; i++) {
        const Type *part = draft->parts[i].type;
        waits |= part && !part->interned;
        draft->infinite |= part && (!part->interned || part->infinite);
    }
    if (!waits)
        return intern(types, draft);
    VEC_PUSH(types->arena, &types->drafts, draft);
    return draft;
}

void types_settle(Types *types) {
    for (bool changed = true; changed;) {
        changed = false;
        VEC_EACH (i, types->drafts)
            changed |= gather_holdings(types->drafts.items[i]);
    }
    VEC_EACH (i, types->drafts)
        intern(types, types->drafts.items[i]);
    VEC_EACH (i, types->drafts)
        for (size_t j = 0; j < types->drafts.items[i]->count; j++)
            types->drafts.items[i]->parts[j].type = type_settled(types->drafts.items[i]->parts[j].type);
    types->drafts.len = 0;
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

/* The types that are being printed, from the inside out. */
typedef struct Open Open;
struct Open {
    const Type *type;
    const Open *outer;
};

static void print(Text *text, const Type *type, const Open *outer, size_t *budget);

static void print_parts(Text *text, const Open *open, size_t count, const char *before, const char *after,
                        size_t *budget) {
    bool is_union = open->type->kind == TYPE_UNION;
    text_add(text, before);
    for (size_t i = 0; i < count; i++) {
        const TypePart *part = &open->type->parts[i];
        text_add(text, i == 0 ? "" : is_union ? " | " : ", ");
        if (*budget == 0) {
            text_add(text, "...");
            break;
        }
        --*budget;
        bool brackets = is_union && part->type && !(part->type->kind == TYPE_TUPLE && part->type->count > 1);
        text_printf(text, "%s%s", part->name ? part->name : "", brackets ? "(" : part->name && !is_union ? ": " : "");
        if (part->type)
            print(text, part->type, open, budget);
        text_add(text, brackets ? ")" : "");
    }
    text_add(text, after);
}

static void print(Text *text, const Type *type, const Open *outer, size_t *budget) {
    for (const Open *around = outer; around; around = around->outer)
        if (around->type == type) {
            text_add(text, "...");
            return;
        }
    Open open = {type, outer};
    switch (type->kind) {
    case TYPE_NEVER: text_add(text, "never"); break;
    case TYPE_BASE: text_add(text, base_name(type->base)); break;
    case TYPE_ENUM: text_add(text, type->decl->name); break;
    case TYPE_TUPLE: print_parts(text, &open, type->count, "(", type->count == 1 ? ",)" : ")", budget); break;
    case TYPE_RECORD: print_parts(text, &open, type->count, "{", "}", budget); break;
    case TYPE_UNION: print_parts(text, &open, type->count, "<", ">", budget); break;
    case TYPE_SEQ: print_parts(text, &open, 1, "[", "]", budget); break;
    case TYPE_OPTION: print_parts(text, &open, 1, "", "?", budget); break;
    case TYPE_LAZY: print_parts(text, &open, 1, "lazy(", ")", budget); break;
    case TYPE_EXTERN:
        text_add(text, type->name);
        if (type->count > 0)
            print_parts(text, &open, type->count, "(", ")", budget);
        break;
    case TYPE_FUNCTION:
        if (type->count == 0) {
            text_add(text, "_");
            break;
        }
        print_parts(text, &open, type->count - 1, "fn(", ") -> ", budget);
        print(text, type->parts[type->count - 1].type, &open, budget);
        break;
    }
}

void type_print(Text *text, const Type *type) {
    size_t budget = PRINT_BUDGET;
    print(text, type, NULL, &budget);
}
