/* Leaves one instance where several copies of a definition came out the same, as they do when a byte order or a type
 * turns out not to matter. Two that recur are the same unless something tells them apart. */
#include <string.h>

#include "elab/passes/pass.h"

typedef struct {
    Arena *arena;
    Instance **same_as; /* by id: the instance that takes its place, for sure or for the sake of argument; or NULL */
    VEC(size_t) assumed;
    Table kept;
} Merger;

static bool instances_match(Merger *m, const Instance *a, Instance *b);

static Instance *representative(const Merger *m, Instance *instance) {
    while (m->same_as[instance->id])
        instance = m->same_as[instance->id];
    return instance;
}

static bool locals_match(const Local *a, const Local *b) {
    return a->slot == b->slot && a->name == b->name && a->type == b->type;
}

static bool orders_match(const Typed *a, const Typed *b) {
    Effects needs = prim_row(a->prim)->effects;
    bool swaps = (needs & EFFECT_ENDIAN || a->prim == PRIM_NUMBERS) && !a->facts->is_unused;
    return (!swaps || a->byte_order == b->byte_order) && (!(needs & EFFECT_BITS) || a->bit_order == b->bit_order);
}

static bool facts_match(const Facts *a, const Facts *b) {
    return a->width.least == b->width.least && a->width.greatest == b->width.greatest && a->guard == b->guard &&
           a->selector == b->selector && a->is_unchecked == b->is_unchecked && a->is_unused == b->is_unused &&
           a->may_meet_open_end == b->may_meet_open_end;
}

static bool details_match(Merger *m, Typed *a, Typed *b) {
    const Constant *x = &a->as.literal, *y = &b->as.literal;
    size_t count, other_count;
    Local **ours = typed_binders(a, &count), **theirs = typed_binders(b, &other_count);
    for (size_t i = 0; i < count; i++)
        if (count != other_count || !locals_match(ours[i], theirs[i]))
            return false;
    switch (a->prim) {
    case PRIM_LITERAL:
    case PRIM_MAGIC:
        return x->integer == y->integer && memcmp(&x->real, &y->real, sizeof x->real) == 0 && x->size == y->size &&
               (!x->size || memcmp(x->data, y->data, x->size) == 0);
    case PRIM_LOCAL: return locals_match(a->as.local, b->as.local);
    case PRIM_FIELD: return a->as.field.kept == b->as.field.kept;
    case PRIM_ITERATE:
        return a->as.loop.result == b->as.loop.result && a->as.loop.payment == b->as.loop.payment &&
               a->as.loop.has_its_input == b->as.loop.has_its_input;
    case PRIM_INDEXED: return true;
    case PRIM_OUTPUT:
    case PRIM_WINDOWED_OUTPUT:
        return a->as.drain.drains == b->as.drain.drains && a->as.drain.sinks == b->as.drain.sinks &&
               a->as.drain.checksum == b->as.drain.checksum && a->as.drain.window == b->as.drain.window;
    case PRIM_CALL: return instances_match(m, representative(m, a->as.instance), representative(m, b->as.instance));
    default: return count || a->as.index == b->as.index;
    }
}

static bool trees_match(Merger *m, Typed *a, Typed *b) {
    bool match = a->prim == b->prim && a->sort == b->sort && a->type == b->type && a->count == b->count &&
                 span_equal(a->span, b->span) && orders_match(a, b) && facts_match(a->facts, b->facts) &&
                 details_match(m, a, b);
    for (size_t i = 0; match && i < a->count; i++)
        match = trees_match(m, a->children[i], b->children[i]);
    return match;
}

/* Callees come first, so any that do not recur have been merged already if they can be. */
static bool instances_match(Merger *m, const Instance *a, Instance *b) {
    if (a == b)
        return true;
    if ((m->assumed.len && !a->is_recursive) || !a->body || a->kind == INSTANCE_CONST || a->def != b->def ||
        a->kind != b->kind || a->type != b->type || a->param_count != b->param_count ||
        a->is_recursive != b->is_recursive || a->cost != b->cost || a->uses_input != b->uses_input ||
        (a->effects ^ b->effects) & ~(Effects)EFFECT_ENDIAN)
        return false;
    for (size_t i = 0; i < a->param_count; i++)
        if (!locals_match(a->locals.items[i], b->locals.items[i]))
            return false;
    m->same_as[a->id] = b;
    VEC_PUSH(m->arena, &m->assumed, a->id);
    return trees_match(m, a->body, b->body);
}

/* Of all that trees_match looks at cheaply, with no callee that recurs. */
static uint64_t hash_tree(const Merger *m, const Typed *node) {
    uint64_t hash = hash_mix(hash_mix(node->prim, node->span.start), (uintptr_t)node->type);
    if (node->prim == PRIM_LITERAL)
        hash = hash_mix(hash, node->as.literal.integer);
    if (node->prim == PRIM_CALL && !node->as.instance->is_recursive)
        hash = hash_mix(hash, representative(m, node->as.instance)->id);
    for (size_t i = 0; i < node->count; i++)
        hash = hash_mix(hash, hash_tree(m, node->children[i]));
    return hash;
}

typedef struct {
    Merger *merger;
    const Instance *instance;
} Candidate;

static bool takes_its_place(const void *kept, const void *key) {
    const Candidate *candidate = key;
    Merger *m = candidate->merger;
    Instance *other = representative(m, (Instance *)kept);
    bool match = other != candidate->instance && instances_match(m, candidate->instance, other);
    for (size_t i = 0; !match && i < m->assumed.len; i++)
        m->same_as[m->assumed.items[i]] = NULL;
    m->assumed.len = 0;
    return match;
}

static Typed *call_representative(TreeBuilder *b, Typed *node, void *m) {
    (void)b;
    if (node->prim == PRIM_CALL)
        node->as.instance = representative(m, node->as.instance);
    return node;
}

void pass_merge(Program *program, Goals goals) {
    Merger m = {program->arena, .same_as = NEW_ARRAY(program->arena, Instance *, program->instances.len)};
    VEC_EACH (i, program->instances) {
        Instance *instance = program->instances.items[i];
        uint64_t hash = instance->body ? hash_tree(&m, instance->body) : 0;
        if (instance->body && !m.same_as[i] && !table_find(&m.kept, hash, takes_its_place, &(Candidate){&m, instance}))
            table_add(m.arena, &m.kept, hash, instance);
    }
    VEC_EACH (i, program->instances) {
        Instance *merged = program->instances.items[i], *kept = representative(&m, merged);
        if (strcmp(kept->variant, merged->variant) != 0)
            kept->variant = "";
    }
    rewrite_program(program, call_representative, &m);
    VEC_EACH (i, goals)
        goals.items[i].lowered = representative(&m, goals.items[i].lowered);
}
