/* What a node does goes up from its children and callees, to a fixed point. Its surroundings go down. */
#include "elab/analysis/traits.h"

enum { TRAITS_OF_CHILDREN = TRAIT_FRESH - 1, MOST_PARTS_SEARCHED = 16 };

typedef struct {
    const Typed *node;
    Trait trait;
} Surrounded;

typedef struct {
    Arena *arena;
    Traits traits;
    VEC(const Typed *) deferred; /* the body of each `lazy` */
    VEC(Surrounded) pending;
    const Typed **first_calls; /* by instance id */
    unsigned around_force;     /* the surroundings of any node that forces */
} Finder;

static bool defers(const Typed *node) {
    return prim_row(node->prim)->flags & RULE_DEFERS;
}

bool forces_lazy_values(const Typed *node) {
    bool looks_inside = node->prim == PRIM_FORCE || prim_row(node->prim)->flags & RULE_COMPARES;
    return looks_inside && node->children[0]->type->holds & HOLDS_LAZY;
}

bool catches_failure(const Typed *node, size_t child) {
    const PrimRow *row = prim_row(node->prim);
    switch (node->prim) {
    case PRIM_NOT:
    case PRIM_SEARCH:
    case PRIM_SEARCH_BACK: return true;
    case PRIM_UNTIL: return child == 0;
    default:
        return row->handles & EFFECT_FAIL && !defers(node) &&
               (child + 1 < node->count || !(row->flags & RULE_KEEPS_LAST));
    }
}

size_t first_alternative(const Typed *node) {
    switch (node->prim) {
    case PRIM_CHOICE:
    case PRIM_FIRST:
    case PRIM_RECOVER: return 0;
    case PRIM_IF:
    case PRIM_MATCH: return 1;
    default: return node->count;
    }
}

size_t first_yielded_child(const Typed *node) {
    switch (node->prim) {
    case PRIM_ARM:
    case PRIM_LET:
    case PRIM_RESULT:
    case PRIM_YIELD:
    case PRIM_BIG_ENDIAN:
    case PRIM_LITTLE_ENDIAN:
    case PRIM_MSB_FIRST:
    case PRIM_LSB_FIRST:
    case PRIM_ALIGNED:
    case PRIM_PEEK:
    case PRIM_SEARCH:
    case PRIM_SEARCH_BACK:
    case PRIM_SLICE:
    case PRIM_STREAM:
    case PRIM_DECODE:
    case PRIM_AT:
    case PRIM_INDEXED:
    case PRIM_CONFINED:
    case PRIM_BACKDATED:
    case PRIM_LIMITED:
    case PRIM_STREAMED_ITEMS:
    case PRIM_ADVANCING: return node->count - 1;
    default: return first_alternative(node);
    }
}

/* ---- Memory ---- */

/* A row that is not known here is taken to allocate whatever pointers it yields. */
static bool allocates(Storage *storage, const Typed *node) {
    switch (node->prim) {
    case PRIM_BLOCK: return !block_result(node) && storage_has_boxes(storage, node->type);
    case PRIM_TUPLE:
    case PRIM_VARIANT:
    case PRIM_SOME:
    case PRIM_CONVERT: return node->count && storage_has_boxes(storage, node->type);
    case PRIM_LIST: return node->count;
    case PRIM_FOR: return true;
    case PRIM_ITERATE: return node->as.loop.result == YIELDS_ITEMS || node->as.loop.result == YIELDS_SIZED;
    case PRIM_NUMBERS: return !node->facts->is_unused && !type_is_bytes(node->type);
    case PRIM_BYTES:
    case PRIM_REST:
    case PRIM_BYTES_UNTIL:
    case PRIM_PADDED:
    case PRIM_SINCE:
    case PRIM_ASCII:
    case PRIM_UTF8:
    case PRIM_FROM_UTF8:
    case PRIM_TO_BYTES:
    case PRIM_INDEX:
    case PRIM_SUBSEQUENCE:
    case PRIM_NONE:
    case PRIM_FAIL:
    case PRIM_BLANK:
    case PRIM_UNBUILT:
    case PRIM_SINK:
    case PRIM_COLLECT: return false;
    default:
        return node->sort != SORT_PATTERN && prim_row(node->prim)->signature &&
               first_yielded_child(node) == node->count && storage_holds_pointers(storage, node->type);
    }
}

/* Whether the value of a node always holds that of a local. It sees only the plainest ways to pass one on. */
static bool holds_local(const Typed *node, const Local *local) {
    if (node->prim == PRIM_LOCAL)
        return node->as.local == local;
    bool wraps = node->prim == PRIM_RESULT || node->prim == PRIM_YIELD || node->prim == PRIM_VARIANT ||
                 node->prim == PRIM_SOME || (node->prim == PRIM_TUPLE && node->count <= MOST_PARTS_SEARCHED);
    for (size_t i = 0; wraps && i < node->count; i++)
        if (holds_local(node->children[i], local))
            return true;
    return false;
}

/* Whether it is the LET that splits what the step of an `unfold` yields into the next state and an item. */
static bool splits_state_and_item(const Typed *let) {
    const Typed *first = let->children[2];
    while (first->prim == PRIM_BLOCK && first->count)
        first = first->children[0];
    const Typed *pattern = let->children[0];
    return pattern->prim == PRIM_IS_TUPLE && pattern->count == 2 && pattern->children[1]->prim == PRIM_IS_BOUND &&
           first->prim == PRIM_COLLECT && holds_local(first->children[0], pattern->children[1]->as.local);
}

/* Whether the value of a child, all of it, ends up in the node's. */
static bool keeps_child(const Typed *node, size_t i) {
    const Typed *child = node->children[i];
    switch (node->prim) {
    case PRIM_BLOCK:
        if (block_result(node))
            return child->prim == PRIM_RESULT ||
                   (child->prim == PRIM_FIELD && holds_local(typed_last(node), child->as.field.local));
        return child->prim == PRIM_SPREAD || (child->prim == PRIM_FIELD && child->as.field.kept);
    case PRIM_TUPLE:
    case PRIM_LIST:
    case PRIM_VARIANT:
    case PRIM_SOME:
    case PRIM_CONVERT:
    case PRIM_SPREAD:
    case PRIM_COLLECT: return true;
    case PRIM_FIELD: return i == 0;
    case PRIM_LET: return i == 2 || (i == 1 && splits_state_and_item(node));
    default: return i >= first_yielded_child(node);
    }
}

/* ---- Upward ---- */

static unsigned own_traits(Finder *f, const Typed *node) {
    const PrimRow *row = prim_row(node->prim);
    const Instance *callee = node->prim == PRIM_CALL ? node->as.instance : NULL;
    unsigned traits = (row->effects & EFFECT_BITS ? TRAIT_READS_BITS : 0) | (row->flags & RULE_WARNS ? TRAIT_WARNS : 0);
    if (forces_lazy_values(node))
        traits |= TRAIT_DESCENDS | (f->traits.warns ? TRAIT_WARNS : 0);
    if (node->prim == PRIM_STREAM || node->prim == PRIM_DECODE || node->prim == PRIM_CONFINED)
        traits |= TRAIT_SWITCHES;
    if (node->prim == PRIM_SUPPLY || (callee && !callee->body))
        traits |= TRAIT_ESCAPES;
    if (callee && callee->body && callee->kind != INSTANCE_CONST)
        traits |= f->traits.of_node[callee->body->id] | (callee->is_recursive ? TRAIT_DESCENDS : 0);
    return allocates(&f->traits.storage, node) ? traits | TRAIT_ALLOCATES | TRAIT_FRESH : traits;
}

/* The item of a COLLECT goes to its loop, and not to whatever drops the COLLECT's value. */
static unsigned find_traits(Finder *f, const Typed *node) {
    unsigned traits = own_traits(f, node);
    for (size_t i = 0; i < node->count; i++) {
        unsigned inner = find_traits(f, node->children[i]);
        if (defers(node))
            continue;
        traits |= inner & TRAITS_OF_CHILDREN;
        if (inner & TRAIT_FRESH && !keeps_child(node, i))
            traits |= TRAIT_WASTES | (storage_holds_pointers(&f->traits.storage, node->type) ? TRAIT_FRESH : 0);
        else if (inner & TRAIT_FRESH && node->prim == PRIM_LET)
            traits |= storage_holds_pointers(&f->traits.storage, node->type) ? TRAIT_FRESH : 0;
        else if (inner & TRAIT_FRESH && node->prim != PRIM_COLLECT)
            traits |= TRAIT_FRESH;
        if (inner & TRAIT_ALLOCATES && catches_failure(node, i))
            traits |= TRAIT_WASTES;
    }
    return f->traits.of_node[node->id] = traits;
}

/* ---- Downward ---- */

static void surround_later(Finder *f, const Typed *node, Trait trait) {
    VEC_PUSH(f->arena, &f->pending, (Surrounded){node, trait});
}

static void surround(Finder *f, const Typed *node, Trait trait) {
    if (has_trait(&f->traits, node, trait))
        return;
    f->traits.of_node[node->id] |= trait;
    if (node->prim == PRIM_CALL && node->as.instance->body)
        surround_later(f, node->as.instance->body, trait);
    if (forces_lazy_values(node) && !(f->around_force & trait)) {
        f->around_force |= trait;
        VEC_EACH (i, f->deferred)
            surround_later(f, f->deferred.items[i], trait);
    }
    for (size_t i = 0; i < node->count && !defers(node); i++)
        surround(f, node->children[i], trait);
}

/* Passes copy a caller for each use of its value, so calls are told apart by where they were written. */
static void note_call(Finder *f, const Typed *call) {
    size_t callee = call->as.instance->id;
    if (!f->first_calls[callee])
        f->first_calls[callee] = call;
    else if (!span_equal(f->first_calls[callee]->span, call->span))
        f->traits.is_reused[callee] = true;
}

static void take_stock(Finder *f, const Typed *node) {
    f->traits.warns |= (prim_row(node->prim)->flags & RULE_WARNS) != 0;
    f->traits.states_window |= node->prim == PRIM_WINDOWED_OUTPUT;
    if (node->prim == PRIM_CALL)
        note_call(f, node);
    if (node->prim == PRIM_SET || (node->prim == PRIM_SUBSEQUENCE && node->facts->is_in_place))
        f->traits.sets = f->traits.is_set[node->type->id] = true;
    if (node->prim == PRIM_ITERATE && storage_holds_pointers(&f->traits.storage, node->children[LOOP_STEP]->type))
        surround_later(f, node->children[LOOP_STEP], TRAIT_FED_BACK);
    if (defers(node))
        VEC_PUSH(f->arena, &f->deferred, typed_last(node));
    for (size_t i = 0; i < node->count; i++) {
        if (catches_failure(node, i))
            surround_later(f, node->children[i], TRAIT_CAUGHT);
        take_stock(f, node->children[i]);
    }
}

Traits traits_find(const Program *program) {
    return traits_find_with_steps(program, (Instances){0});
}

Traits traits_find_with_steps(const Program *program, Instances steps) {
    Arena *arena = program->arena;
    Finder f = {arena, .traits = {
                           .of_node = NEW_ARRAY(arena, unsigned, program->node_count),
                           .is_reused = NEW_ARRAY(arena, bool, program->instances.len),
                           .is_set = NEW_ARRAY(arena, bool, program->types->all.len),
                           .storage = {.arena = arena},
                       }};
    f.first_calls = NEW_ARRAY(arena, const Typed *, program->instances.len);
    VEC_EACH (i, program->instances) {
        const Instance *instance = program->instances.items[i];
        if (instance->body)
            take_stock(&f, instance->body);
        if (instance->is_recursive)
            surround_later(&f, instance->body, TRAIT_FED_BACK);
    }
    VEC_EACH (i, steps)
        if (storage_holds_pointers(&f.traits.storage, steps.items[i]->locals.items[0]->type))
            surround_later(&f, steps.items[i]->body, TRAIT_FED_BACK);
    for (bool changed = true; changed;) {
        changed = false;
        VEC_EACH (i, program->instances) {
            const Typed *body = program->instances.items[i]->body;
            unsigned before = body ? f.traits.of_node[body->id] : 0;
            changed |= body && find_traits(&f, body) != before;
        }
    }
    VEC_EACH (i, f.pending)
        surround(&f, f.pending.items[i].node, f.pending.items[i].trait);
    return f.traits;
}
