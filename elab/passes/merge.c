/* Leaves one instance where several copies of a definition came out the same, as they do when a byte order or a type
 * turns out not to matter. Two that recur are the same unless something tells them apart. */
#include <string.h>

#include "elab/analysis/alike.h"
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

static bool trees_match(Merger *m, Typed *a, Typed *b) {
    bool match = nodes_are_alike(a, b) && (!has_open_byte_order(a) || a->byte_order == b->byte_order) &&
                 (a->prim != PRIM_CALL ||
                  instances_match(m, representative(m, a->as.instance), representative(m, b->as.instance)));
    for (size_t i = 0; match && i < a->count; i++)
        match = trees_match(m, a->children[i], b->children[i]);
    return match;
}

/* Callees come first, so any that do not recur have been merged already if they can be. */
static bool instances_match(Merger *m, const Instance *a, Instance *b) {
    if (a == b)
        return true;
    if ((m->assumed.len && !a->is_recursive) || !heads_are_alike(a, b))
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
