/* What the pass needs to know of the nodes of the spec. */
#include "elab/write/writer.h"

enum { TRAITS_OF_PLACE = TRAIT_POS | TRAIT_FUTURE | TRAIT_SEEKS };

static unsigned traits_of(const WritePass *pass, const Typed *node);

static unsigned own_traits(const WritePass *pass, const Typed *node) {
    switch (node->prim) {
    case PRIM_CALL: {
        unsigned traits = pass->traits[node->as.instance->id] & ~(unsigned)(TRAIT_CHOOSES | TRAIT_STATED);
        return traits & (TRAIT_POS | TRAIT_FUTURE) ? traits | TRAIT_READS : traits;
    }
    case PRIM_BLOCK:
        if (!node->writes)
            return 0;
        return TRAIT_READS | TRAIT_OWNS |
               (node->count == 0                  ? TRAIT_PINNED
                : node->writes->prim == PRIM_CALL ? own_traits(pass, node->writes)
                                                  : traits_of(pass, node->writes) & (TRAIT_POS | TRAIT_FUTURE));
    case PRIM_STATED:
    case PRIM_UNEDITED: return TRAIT_STATED;
    case PRIM_REST: return TRAIT_READS | TRAIT_OWNS | TRAIT_GREEDY;
    case PRIM_POS: return TRAIT_POS;
    case PRIM_SINCE: return TRAIT_POS | TRAIT_READS;
    case PRIM_ALIGNED:
    case PRIM_ALIGN: return TRAIT_POS | TRAIT_READS | TRAIT_OWNS;
    case PRIM_REMAINING:
    case PRIM_BITS_REMAINING: return TRAIT_FUTURE;
    case PRIM_PEEK:
    case PRIM_NOT:
    case PRIM_END: return TRAIT_FUTURE | TRAIT_READS;
    case PRIM_AT:
    case PRIM_SEARCH_BACK: return TRAIT_READS | TRAIT_OWNS | TRAIT_SEEKS;
    case PRIM_IF:
    case PRIM_MATCH:
    case PRIM_CHOICE:
    case PRIM_FIRST:
    case PRIM_RECOVER: return TRAIT_CHOOSES;
    default: return prim_row(node->prim)->effects & (EFFECT_READ | EFFECT_BITS) ? TRAIT_READS | TRAIT_OWNS : 0;
    }
}

/* The traits that a node takes from its last child. */
static unsigned passed_on(const Typed *node) {
    switch (node->prim) {
    case PRIM_DECODE:
    case PRIM_PEEK:
    case PRIM_NOT: return 0;
    case PRIM_AT:
    case PRIM_SLICE: return ~(unsigned)TRAIT_GREEDY;
    case PRIM_STREAM: return ~(unsigned)(TRAITS_OF_PLACE | TRAIT_PINNED | TRAIT_GREEDY);
    case PRIM_BLOCK: return node->writes && !node->as.is_example ? 0 : ~0U;
    default: return ~0U;
    }
}

static unsigned traits_of(const WritePass *pass, const Typed *node) {
    unsigned traits = own_traits(pass, node);
    for (size_t i = 0; i < node->count; i++) {
        const Typed *child = node->children[i];
        bool is_enclosed = child->prim == PRIM_LAZY && (node->prim == PRIM_SLICE || node->prim == PRIM_STREAM);
        traits |=
            traits_of(pass, is_enclosed ? child->children[0] : child) & (i + 1 == node->count ? passed_on(node) : ~0U);
    }
    if (node->prim == PRIM_LAZY && (traits & TRAIT_OWNS))
        traits |= TRAIT_SEEKS;
    return node->prim == PRIM_FIELD && node->writes ? traits | (traits_of(pass, node->writes) & TRAIT_POS) : traits;
}

/* The analyses pass over annotations, which read nothing. */
static void add_facts(Arena *arena, Typed *node) {
    node->facts = node->facts ? node->facts : NEW(arena, Facts);
    for (size_t i = 0; i < node->count; i++)
        add_facts(arena, node->children[i]);
    if (node->writes)
        add_facts(arena, node->writes);
}

void find_instance_traits(WritePass *pass) {
    const Program *program = pass->program;
    VEC_EACH (id, program->instances)
        if (program->instances.items[id]->body)
            add_facts(program->arena, program->instances.items[id]->body);
    pass->traits = NEW_ARRAY(pass->arena, unsigned, program->instances.len);
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (size_t id = program->instances.len; id-- > 0;) {
            const Typed *body = program->instances.items[id]->body;
            unsigned traits = body ? traits_of(pass, body) : 0;
            has_changed |= traits != pass->traits[id];
            pass->traits[id] = traits;
        }
    }
}

static void find_bound(Arena *arena, const Typed *node, Map *seen) {
    size_t count;
    Local **binders = typed_binders(as_sketch(node), &count);
    for (size_t i = 0; i < count; i++)
        map_put(arena, seen, binders[i], node);
    for (size_t i = 0; i < node->count; i++)
        find_bound(arena, node->children[i], seen);
    if (node->writes)
        find_bound(arena, node->writes, seen);
}

static void find_free(Arena *arena, const Typed *node, bool for_writing, Map *seen, NodeInfo *found) {
    if (node->prim == PRIM_LOCAL && !map_get(seen, node->as.local)) {
        map_put(arena, seen, node->as.local, node);
        VEC_PUSH(arena, &found->free, node->as.local);
    }
    for (size_t i = 0; i < node->count; i++)
        find_free(arena, node->children[i], for_writing, seen, found);
    if (node->writes && for_writing)
        find_free(arena, node->writes, true, seen, found);
}

const NodeInfo *node_info(Writer *w, const Typed *node) {
    WritePass *pass = w->pass;
    NodeInfo *found = map_get(&pass->node_infos, node);
    if (!found) {
        Map seen = {0};
        found = NEW(pass->arena, NodeInfo);
        found->traits = traits_of(pass, node);
        find_bound(pass->arena, node, &seen);
        find_free(pass->arena, node, false, &seen, found);
        found->used = found->free.len;
        find_free(pass->arena, node, true, &seen, found);
        map_put(pass->arena, &pass->node_infos, node, found);
    }
    return found;
}

bool has_trait(Writer *w, const Typed *node, unsigned traits) {
    return node_info(w, node)->traits & traits;
}

bool mentions_local(Writer *w, const Typed *node, const Local *local) {
    const NodeInfo *facts = node_info(w, node);
    VEC_EACH (i, facts->free)
        if (facts->free.items[i] == local)
            return true;
    return false;
}

/* Variants go by their labels, since a union may be widened on the way. A NULL label is that of an option. */
static bool yields(Arena *arena, const Typed *node, Name label, size_t index, Map *entered) {
    if (node->type->kind == TYPE_NEVER || (label && type_find(node->type, label) == node->type->count))
        return false;
    size_t first = node->count - 1;
    switch (node->prim) {
    case PRIM_FAIL: return false;
    case PRIM_VARIANT: return node->type->parts[node->as.index].name == label;
    case PRIM_SOME:
    case PRIM_NONE: return index == node->count;
    case PRIM_CALL:
        if (map_get(entered, node->as.instance))
            return false;
        map_put(arena, entered, node->as.instance, node);
        return !node->as.instance->body || yields(arena, node->as.instance->body, label, index, entered);
    case PRIM_BLOCK:
        if (!block_result(node))
            return true;
        break;
    case PRIM_FIELD: return yields(arena, node->children[0], label, index, entered);
    case PRIM_LOCAL: {
        const Typed *field = map_get(entered, node->as.local);
        return !field || yields(arena, field, label, index, entered);
    }
    case PRIM_IF:
    case PRIM_MATCH: first = 1; break;
    case PRIM_CHOICE:
    case PRIM_FIRST:
    case PRIM_RECOVER: first = 0; break;
    case PRIM_CONVERT:
        if (node->children[0]->type->kind != TYPE_UNION)
            return node->children[0]->type->kind != TYPE_NEVER;
        break;
    case PRIM_RESULT:
    case PRIM_ARM:
    case PRIM_LET: break;
    default:
        if (node->sort != SORT_FORMAT || !node->count || typed_last(node)->type != node->type)
            return true;
    }
    for (size_t i = 0; node->prim == PRIM_BLOCK && i < node->count; i++)
        if (node->children[i]->prim == PRIM_FIELD)
            map_put(arena, entered, node->children[i]->as.field.local, node->children[i]);
    for (size_t i = first; i < node->count; i++)
        if (yields(arena, node->children[i], label, index, entered))
            return true;
    return false;
}

bool may_yield(Writer *w, const Typed *node, size_t index) {
    Name label = node->type->kind == TYPE_UNION ? node->type->parts[index].name : NULL;
    return yields(w->pass->arena, node, label, index, &(Map){0});
}

bool is_constant(const Typed *node, uint64_t *value) {
    bool is_known = node->facts && node->facts->known && node->sort == SORT_EXPR && type_is_integer(node->type);
    *value = is_known ? node->facts->value : 0;
    return is_known;
}

static uint64_t common_divisor(uint64_t a, uint64_t b) {
    return b ? common_divisor(b, a % b) : a;
}

uint64_t stride_of(const Typed *node) {
    uint64_t value, product;
    if (is_constant(node, &value))
        return value > INT64_MAX ? 1 : value;
    if (!type_in(node->type, SET_INTEGER) || node->count == 0)
        return 1;
    uint64_t left = stride_of(node->children[0]);
    switch (node->prim) {
    case PRIM_CONVERT: return left;
    case PRIM_ADD:
    case PRIM_SUBTRACT: return common_divisor(left, stride_of(node->children[1]));
    case PRIM_BIT_OR:
    case PRIM_BIT_XOR: value = left | stride_of(node->children[1]); return value & -value;
    case PRIM_MULTIPLY: return __builtin_mul_overflow(left, stride_of(node->children[1]), &product) ? 1 : product;
    case PRIM_SHIFT_LEFT:
        return is_constant(node->children[1], &value) && value < 63 && left <= (uint64_t)INT64_MAX >> value
                   ? left << value
                   : 1;
    default: return 1;
    }
}
