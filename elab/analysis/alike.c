/* Compares trees node by node. Two instances that recur mirror each other unless something tells them apart. */
#include "elab/analysis/alike.h"

#include <math.h>
#include <string.h>

#include "elab/tree/builder.h"

/* Of the earlier copies of a definition, so many are tried as its mirror. */
enum { MOST_CANDIDATES = 16 };

static bool locals_match(const Local *a, const Local *b) {
    return a->slot == b->slot && a->name == b->name && a->type == b->type;
}

static bool facts_match(const Facts *a, const Facts *b) {
    return a->width.least == b->width.least && a->width.greatest == b->width.greatest && a->guard == b->guard &&
           a->selector == b->selector && a->is_unchecked == b->is_unchecked && a->is_unused == b->is_unused &&
           a->may_meet_open_end == b->may_meet_open_end;
}

static bool details_match(const Typed *a, const Typed *b) {
    const Constant *x = &a->as.literal, *y = &b->as.literal;
    size_t count, other_count;
    Local **ours = typed_binders((Typed *)a, &count), **theirs = typed_binders((Typed *)b, &other_count);
    for (size_t i = 0; i < count; i++)
        if (count != other_count || !locals_match(ours[i], theirs[i]))
            return false;
    switch (a->prim) {
    case PRIM_LITERAL:
    case PRIM_MAGIC:
        return x->integer == y->integer && x->real == y->real && !signbit(x->real) == !signbit(y->real) &&
               x->size == y->size && (!x->size || memcmp(x->data, y->data, x->size) == 0);
    case PRIM_LOCAL: return locals_match(a->as.local, b->as.local);
    case PRIM_FIELD: return a->as.field.kept == b->as.field.kept;
    case PRIM_ITERATE:
        return a->as.loop.result == b->as.loop.result && a->as.loop.payment == b->as.loop.payment &&
               a->as.loop.has_its_input == b->as.loop.has_its_input;
    case PRIM_OUTPUT:
    case PRIM_WINDOWED_OUTPUT:
        return a->as.drain.drains == b->as.drain.drains && a->as.drain.sinks == b->as.drain.sinks &&
               a->as.drain.checksum == b->as.drain.checksum && a->as.drain.window == b->as.drain.window;
    case PRIM_INDEXED:
    case PRIM_CALL: return true;
    default: return count || a->as.index == b->as.index;
    }
}

bool has_open_byte_order(const Typed *node) {
    return (prim_row(node->prim)->effects & EFFECT_ENDIAN || node->prim == PRIM_NUMBERS) && !node->facts->is_unused;
}

bool nodes_are_alike(const Typed *a, const Typed *b) {
    return a->prim == b->prim && a->sort == b->sort && a->type == b->type && a->count == b->count &&
           span_equal(a->span, b->span) &&
           (!(prim_row(a->prim)->effects & EFFECT_BITS) || a->bit_order == b->bit_order) &&
           facts_match(a->facts, b->facts) && details_match(a, b);
}

bool heads_are_alike(const Instance *a, const Instance *b) {
    bool match = a->body && a->kind != INSTANCE_CONST && a->def == b->def && a->kind == b->kind && a->type == b->type &&
                 a->param_count == b->param_count && a->is_recursive == b->is_recursive && a->cost == b->cost &&
                 a->uses_input == b->uses_input && !((a->effects ^ b->effects) & ~(Effects)EFFECT_ENDIAN);
    for (size_t i = 0; match && i < a->param_count; i++)
        match = locals_match(a->locals.items[i], b->locals.items[i]);
    return match;
}

/* ---- Mirrors ---- */

typedef struct {
    Arena *arena;
    Mirrors mirrors;
    VEC(const Instance *) assumed; /* the little-endian one of each pair that the present trial has made */
    size_t nodes;
} Pairing;

static bool pair(Pairing *p, const Instance *little, const Instance *big);

/* A lazy value is read after its caller has returned, and does not keep the order. */
static bool trees_mirror(Pairing *p, const Typed *a, const Typed *b, bool is_deferred) {
    if (!nodes_are_alike(a, b) || a->facts->is_in_place != b->facts->is_in_place ||
        (a->prim == PRIM_ITERATE && a->as.loop.lifetime != b->as.loop.lifetime))
        return false;
    bool is_call = a->prim == PRIM_CALL;
    bool varies = is_call ? a->as.instance != b->as.instance : has_open_byte_order(a) && a->byte_order != b->byte_order;
    if (varies && !(is_call ? !is_deferred && pair(p, a->as.instance, b->as.instance) : b->byte_order == ORDER_BIG))
        return false;
    p->mirrors.varies[a->id] = varies;
    p->nodes++;
    for (size_t i = 0; i < a->count; i++)
        if (!trees_mirror(p, a->children[i], b->children[i], prim_row(a->prim)->flags & RULE_DEFERS))
            return false;
    return true;
}

static void set_pair(Mirrors *mirrors, const Instance *a, const Instance *b, const Instance *little,
                     const Instance *big) {
    mirrors->little[a->id] = mirrors->little[b->id] = little;
    mirrors->big[a->id] = mirrors->big[b->id] = big;
}

static bool pair(Pairing *p, const Instance *little, const Instance *big) {
    if (p->mirrors.little[little->id] || p->mirrors.little[big->id])
        return p->mirrors.little[big->id] == little && p->mirrors.big[little->id] == big;
    if (!heads_are_alike(little, big))
        return false;
    set_pair(&p->mirrors, little, big, little, big);
    VEC_PUSH(p->arena, &p->assumed, little);
    return trees_mirror(p, little->body, big->body, false);
}

static void try_pair(Pairing *p, const Instance *little, const Instance *big, size_t fewest_nodes) {
    p->assumed.len = p->nodes = 0;
    if (pair(p, little, big) && p->nodes >= fewest_nodes)
        return;
    VEC_EACH (i, p->assumed)
        set_pair(&p->mirrors, p->assumed.items[i], p->mirrors.big[p->assumed.items[i]->id], NULL, NULL);
}

/* Callers come first, so that what they call is counted with them. */
Mirrors mirrors_find(Arena *arena, const Program *program, size_t fewest_nodes) {
    size_t count = program->instances.len;
    Pairing p = {arena,
                 .mirrors = {NEW_ARRAY(arena, const Instance *, count), NEW_ARRAY(arena, const Instance *, count),
                             NEW_ARRAY(arena, bool, program->node_count)}};
    const Instance **earlier = NEW_ARRAY(arena, const Instance *, count);
    Map last = {0};
    for (size_t id = count; id-- > 0;) {
        const Instance *instance = program->instances.items[id];
        if (!instance->def || !instance->module)
            continue;
        const Instance *other = earlier[id] = map_get(&last, instance->def);
        map_put(arena, &last, instance->def, instance);
        for (size_t tries = 0; other && tries < MOST_CANDIDATES && !p.mirrors.little[id]; tries++) {
            try_pair(&p, instance, other, fewest_nodes);
            try_pair(&p, other, instance, fewest_nodes);
            other = earlier[other->id];
        }
    }
    return p.mirrors;
}
