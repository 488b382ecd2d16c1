/* A `repeat` stops at an item that it does not know. If it is the last to read in a slice, a stream or a `decode`, all
 * that follows would then be passed over in silence. So such a repeat may leave only zeros, and this pass marks it.
 * A definition that ends with a repeat is copied for the calls that stand in such a place. */
#include "elab/passes/pass.h"

typedef struct {
    Program *program;
    bool *looks_ahead, *ends_in_repeat; /* by the id of an instance that was there at the start */
    Instance **strict;                  /* likewise: its copy */
    size_t count;
    Instances pending;
} Leftovers;

/* The instances that this pass adds are copies, and are not asked about. */
static bool is_flagged(const Leftovers *l, const bool *flags, const Typed *call) {
    return call->as.instance->id < l->count && flags[call->as.instance->id];
}

/* Whether it takes an interest in the bytes that are left, though it reads none. */
static bool looks_ahead(const Leftovers *l, const Typed *node) {
    switch (node->prim) {
    case PRIM_PEEK:
    case PRIM_NOT:
    case PRIM_LAZY:
    case PRIM_SEARCH_BACK:
    case PRIM_REMAINING: return true;
    case PRIM_AT:
    case PRIM_DECODE: return looks_ahead(l, node->children[0]);
    default: break;
    }
    bool looks = node->prim == PRIM_CALL && is_flagged(l, l->looks_ahead, node);
    for (size_t i = 0; i < node->count && !looks; i++)
        looks = looks_ahead(l, node->children[i]);
    return looks;
}

static Instance *strict_copy(Leftovers *l, const Instance *instance) {
    Instance **copy = &l->strict[instance->id];
    if (!*copy) {
        *copy = instance_copy(l->program, instance);
        VEC_PUSH(l->program->arena, &l->pending, *copy);
    }
    return *copy;
}

/* Returns whether a repeat may be the last to read in `node`. With `marks`, it makes each such one strict. */
static bool find_last_repeat(Leftovers *l, Typed *node, bool marks) {
    bool found = false;
    switch (node->prim) {
    case PRIM_REPEAT:
    case PRIM_REPEAT1:
    case PRIM_REPEAT_BETWEEN:
        found = typed_last(node)->facts->guard && !format_is_verbatim(typed_last(node));
        node->as.leaves_only_zeros |= found && marks;
        return found;
    case PRIM_CALL:
        found = is_flagged(l, l->ends_in_repeat, node);
        node->as.instance = found && marks ? strict_copy(l, node->as.instance) : node->as.instance;
        return found;
    case PRIM_LAZY:
    case PRIM_IF:
    case PRIM_MATCH:
    case PRIM_CHOICE:
    case PRIM_FIRST:
    case PRIM_RECOVER:
        for (size_t i = 0; i < node->count; i++)
            found |= find_last_repeat(l, node->children[i], marks);
        return found;
    default: break;
    }
    bool runs_children_once =
        prim_row(node->prim)->reads == READS_BODY || (!prim_row(node->prim)->signature && node->prim != PRIM_FOR);
    for (size_t i = node->count; node->sort == SORT_FORMAT && runs_children_once && i-- > 0;) {
        Typed *child = node->children[i];
        if (child->facts->width.greatest > 0 || looks_ahead(l, child))
            return find_last_repeat(l, child, marks);
    }
    return false;
}

static Typed *mark_in_bodies(TreeBuilder *b, Typed *node, void *l) {
    (void)b;
    if (node->prim == PRIM_SLICE || node->prim == PRIM_STREAM || node->prim == PRIM_DECODE)
        find_last_repeat(l, typed_last(node), true);
    return node;
}

void pass_leftovers(Program *program, Goals goals) {
    (void)goals;
    size_t count = program->instances.len;
    Leftovers l = {program, NEW_ARRAY(program->arena, bool, count), NEW_ARRAY(program->arena, bool, count),
                   NEW_ARRAY(program->arena, Instance *, count), .count = count};
    for (bool changed = true; changed;) {
        changed = false;
        VEC_EACH (i, program->instances) {
            Typed *body = program->instances.items[i]->body;
            if (body && !l.looks_ahead[i] && looks_ahead(&l, body))
                changed = l.looks_ahead[i] = true;
            if (body && !l.ends_in_repeat[i] && find_last_repeat(&l, body, false))
                changed = l.ends_in_repeat[i] = true;
        }
    }
    rewrite_program(program, mark_in_bodies, &l);
    VEC_EACH (i, l.pending)
        find_last_repeat(&l, l.pending.items[i]->body, true);
}
