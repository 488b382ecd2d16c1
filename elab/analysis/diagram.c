/* Guards are interned and each operation is remembered, so it meets each pair of them once. */
#include "elab/analysis/diagram.h"

#include <stdlib.h>

enum { BYTE_VALUES = 256 };

typedef enum { OPERATION_BOTH, OPERATION_EITHER, OPERATION_SELECTING, OPERATION_CONFINED } Operation;

/* An operation on two guards, and its result once that is known. */
typedef struct {
    Operation operation;
    const Guard *a, *b, *result;
} GuardMemo;

/* A guard that is not settled, while its edges are added in order. */
typedef struct {
    GuardEdge edges[BYTE_VALUES];
    size_t count;
} EdgeList;

static bool same_guard(const void *item, const void *key) {
    const Guard *a = item, *b = key;
    if (a->settled != b->settled || a->branch != b->branch || a->count != b->count)
        return false;
    for (size_t i = 0; i < a->count; i++)
        if (a->edges[i].low != b->edges[i].low || a->edges[i].high != b->edges[i].high ||
            a->edges[i].next != b->edges[i].next)
            return false;
    return true;
}

static const Guard *intern(Diagrams *diagrams, Guard key) {
    uint64_t hash = hash_mix(key.settled, key.branch);
    for (size_t i = 0; i < key.count; i++)
        hash =
            hash_mix(hash, (uint64_t)key.edges[i].next->id << 16 | (unsigned)key.edges[i].low << 8 | key.edges[i].high);
    Guard *guard = table_find(&diagrams->guards, hash, same_guard, &key);
    if (guard)
        return guard;
    GuardEdge *edges = NEW_ARRAY(diagrams->arena, GuardEdge, key.count);
    for (size_t i = 0; i < key.count; i++)
        edges[i] = key.edges[i];
    guard = NEW(diagrams->arena, Guard);
    *guard = key;
    guard->edges = edges;
    guard->id = diagrams->guards.len;
    table_add(diagrams->scratch, &diagrams->guards, hash, guard);
    return guard;
}

void diagrams_init(Diagrams *diagrams, Arena *arena, Arena *scratch) {
    *diagrams = (Diagrams){.arena = arena, .scratch = scratch};
    diagrams->all = intern(diagrams, (Guard){.settled = true});
    diagrams->none = intern(diagrams, (Guard){.branch = GUARD_NO_BRANCH});
    diagrams->end = intern(diagrams, (Guard){.branch = 0});
}

static void add_edge(const Diagrams *diagrams, EdgeList *draft, unsigned low, unsigned high, const Guard *next) {
    if (next == diagrams->none)
        return;
    GuardEdge *last = draft->count ? &draft->edges[draft->count - 1] : NULL;
    if (last && last->next == next && last->high + 1u == low)
        last->high = (uint8_t)high;
    else
        draft->edges[draft->count++] = (GuardEdge){(uint8_t)low, (uint8_t)high, next};
}

const Guard *diagram_byte(Diagrams *diagrams, uint8_t low, uint8_t high, const Guard *next) {
    GuardEdge edge = {low, high, next};
    bool admits = low <= high && next != diagrams->none;
    return intern(diagrams, (Guard){.branch = GUARD_NO_BRANCH, .count = admits, .edges = &edge});
}

const Guard *diagram_after(Diagrams *diagrams, size_t count, const Guard *next) {
    for (size_t i = 0; i < count && next != diagrams->all; i++)
        next = diagram_byte(diagrams, 0, UINT8_MAX, next);
    return next;
}

/* A letter reads better in a message than the first byte of a wide range. */
static uint8_t example_byte(unsigned low, unsigned high) {
    return (uint8_t)(low <= 'A' && 'A' <= high && high - low > 'A' ? 'A' : low);
}

uint32_t diagram_example(const Guard *guard, Overlap *overlap) {
    for (; guard->count; guard = guard->edges[0].next)
        overlap->bytes[overlap->size++] = example_byte(guard->edges[0].low, guard->edges[0].high);
    overlap->ends = !guard->settled;
    return guard->branch;
}

/* Where `guard` leads on `byte`, and in `*high` the last byte that leads there too. `*edge` is where to look from. */
static const Guard *follow(const Diagrams *diagrams, const Guard *guard, size_t *edge, unsigned byte, unsigned *high) {
    while (*edge < guard->count && guard->edges[*edge].high < byte)
        ++*edge;
    if (*edge == guard->count) {
        *high = UINT8_MAX;
        return guard->settled ? guard : diagrams->none;
    }
    const GuardEdge *found = &guard->edges[*edge];
    *high = byte < found->low ? found->low - 1u : found->high;
    return byte < found->low ? diagrams->none : found->next;
}

static void record_overlap(Diagrams *diagrams, Overlap overlap, uint32_t first, uint32_t second) {
    overlap.first = first;
    overlap.second = second;
    if (first != second)
        VEC_PUSH(diagrams->scratch, &diagrams->overlaps, overlap);
}

static bool needs_next_byte(const Diagrams *diagrams, GuardMemo step) {
    const Guard *a = step.a, *b = step.b;
    switch (step.operation) {
    case OPERATION_BOTH:
    case OPERATION_EITHER: return !a->settled && a != diagrams->none && !b->settled && b != diagrams->none;
    case OPERATION_SELECTING: return !a->settled && a != diagrams->none;
    case OPERATION_CONFINED: return a->branch == GUARD_NO_BRANCH && a != diagrams->none;
    }
    abort();
}

/* The result, where that needs no look at the next byte. `way` holds the bytes that lead here. */
static const Guard *apply_at_once(Diagrams *diagrams, GuardMemo step, Overlap way) {
    const Guard *a = step.a, *b = step.b;
    switch (step.operation) {
    case OPERATION_BOTH: return a->settled || b == diagrams->none ? b : a;
    case OPERATION_SELECTING: return a->settled ? b : a;
    case OPERATION_CONFINED: return a == diagrams->none ? a : diagrams->all;
    case OPERATION_EITHER: break;
    }
    if (a == diagrams->none || b == diagrams->none)
        return a == diagrams->none ? b : a;
    uint32_t other = diagram_example(a->settled ? b : a, &way);
    record_overlap(diagrams, way, a->settled ? a->branch : other, a->settled ? other : b->branch);
    return a->settled ? a : b;
}

static uint32_t branch_at_end(Diagrams *diagrams, GuardMemo step, Overlap way) {
    uint32_t a = step.a->branch, b = step.b->branch;
    if (step.operation != OPERATION_EITHER)
        return a == GUARD_NO_BRANCH ? a : b;
    way.ends = true;
    if (a != GUARD_NO_BRANCH && b != GUARD_NO_BRANCH)
        record_overlap(diagrams, way, a, b);
    return a == GUARD_NO_BRANCH ? b : a;
}

static bool same_application(const void *item, const void *key) {
    const GuardMemo *x = item, *y = key;
    return x->operation == y->operation && x->a == y->a && x->b == y->b;
}

static const Guard *apply(Diagrams *diagrams, GuardMemo step, Overlap way) {
    if (!needs_next_byte(diagrams, step))
        return apply_at_once(diagrams, step, way);
    if (!diagrams->steps)
        return diagrams->all;
    uint64_t hash = hash_mix(hash_mix(step.operation, step.a->id), step.b->id);
    GuardMemo *known = table_find(&diagrams->results, hash, same_application, &step);
    if (known)
        return known->result;

    size_t a_edge = 0, b_edge = 0;
    EdgeList draft;
    draft.count = 0;
    for (unsigned low = 0, high = 0, b_high = 0; low < BYTE_VALUES; low = high + 1) {
        GuardMemo next = {.operation = step.operation,
                          .a = follow(diagrams, step.a, &a_edge, low, &high),
                          .b = follow(diagrams, step.b, &b_edge, low, &b_high)};
        high = b_high < high ? b_high : high;
        Overlap further = way;
        if (further.size < GUARD_REACH)
            further.bytes[further.size++] = example_byte(low, high);
        diagrams->steps -= diagrams->steps != 0;
        add_edge(diagrams, &draft, low, high, apply(diagrams, next, further));
    }
    uint32_t branch = branch_at_end(diagrams, step, way);
    step.result = intern(diagrams, (Guard){.branch = branch, .count = draft.count, .edges = draft.edges});
    known = NEW(diagrams->scratch, GuardMemo);
    *known = step;
    table_add(diagrams->scratch, &diagrams->results, hash, known);
    return step.result;
}

static const Guard *start(Diagrams *diagrams, Operation operation, const Guard *a, const Guard *b) {
    size_t overlaps = diagrams->overlaps.len;
    const Guard *result = apply(diagrams, (GuardMemo){.operation = operation, .a = a, .b = b}, (Overlap){0});
    if (diagrams->overlaps.len > overlaps || !diagrams->steps)
        diagrams->results = (Table){0}; /* Another choice with the same overlap must find it too. */
    return result;
}

const Guard *diagram_both(Diagrams *diagrams, const Guard *a, const Guard *b) {
    return start(diagrams, OPERATION_BOTH, a, b);
}

const Guard *diagram_either(Diagrams *diagrams, const Guard *a, const Guard *b) {
    return start(diagrams, OPERATION_EITHER, a, b);
}

const Guard *diagram_selecting(Diagrams *diagrams, const Guard *guard, uint32_t branch) {
    return start(diagrams, OPERATION_SELECTING, guard, intern(diagrams, (Guard){.settled = true, .branch = branch}));
}

const Guard *diagram_confined(Diagrams *diagrams, const Guard *guard) {
    return start(diagrams, OPERATION_CONFINED, guard, diagrams->all);
}
