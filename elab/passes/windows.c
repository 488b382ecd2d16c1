/* Where the bytes of an `output` are wanted only by `len`, by a checksum and by a SINK, it keeps just the window that
 * `emit_copy` can reach. The rest drains away as it is made.
 *
 * Such an output still yields a `[u8]` of the right length, but one that points to its checksum, which a DIGEST reads.
 */
#include "elab/analysis/effects.h"
#include "elab/analysis/range.h"
#include "elab/analysis/traits.h"
#include "elab/passes/pass.h"

enum { WIDEST_INFERRED_WINDOW = 16 << 20, MOST_CALLS_FOLLOWED = 8 };

/* How a local is used. */
typedef struct {
    Prim checksum; /* 0 for none */
    bool needs_bytes, is_drained;
} OutputUsage;

typedef struct {
    Program *program;
    Ranges ranges;
    OutputUsage *usages; /* by slot */
    bool has_sink;
} Windows;

static bool is_checksum(Prim prim) {
    return prim == PRIM_CRC32 || prim == PRIM_ADLER32 || prim == PRIM_XXHASH32 || prim == PRIM_XXHASH64;
}

/* How far back a body may look in its output, or UINT64_MAX. What it may take back cannot drain either. */
static uint64_t reach_of(const Windows *w, const Typed *node, bool is_stated, Map *seen) {
    const Instance *callee = node->prim == PRIM_CALL ? node->as.instance : NULL;
    uint64_t reach = 0;
    if (node->prim == PRIM_EMIT_COPY)
        reach = is_stated ? 0 : range_of(&w->ranges, node->children[0]).high;
    else if (node->prim == PRIM_EMIT_SEQUENCES)
        reach = is_stated ? 0 : UINT32_MAX;
    else if (callee && callee->effects & EFFECT_EMIT && !map_get(seen, callee)) {
        map_put(w->program->arena, seen, callee, callee);
        reach = reach_of(w, callee->body, is_stated, seen);
    } else if (prim_row(node->prim)->effects & EFFECT_EMIT && node->prim != PRIM_EMIT &&
               node->prim != PRIM_EMIT_BYTES && node->prim != PRIM_EMIT_SYMBOLS)
        return UINT64_MAX;
    for (size_t i = 0; i < node->count && !(prim_row(node->prim)->handles & EFFECT_EMIT); i++) {
        bool may_undo = catches_failure(node, i) && effects_of_node(node->children[i]) & EFFECT_EMIT;
        uint64_t inner = may_undo ? UINT64_MAX : reach_of(w, node->children[i], is_stated, seen);
        reach = inner > reach ? inner : reach;
    }
    return reach;
}

/* Whether the node's value always comes straight from an output that could drain. With `drain`, it makes them do so. */
static bool drain_outputs(Windows *w, Typed **place, const Drain *drain, unsigned calls_left) {
    Typed *node = *place;
    size_t first = node->prim == PRIM_BLOCK && block_result(node) ? node->count - 1 : first_yielded_child(node);
    if (node->prim == PRIM_OUTPUT || node->prim == PRIM_WINDOWED_OUTPUT) {
        if (drain)
            node->as.drain = (Drain){true, drain->sinks, drain->checksum, node->as.drain.window};
        w->has_sink |= drain && drain->sinks;
        return node->as.drain.window <= WIDEST_INFERRED_WINDOW;
    }
    if (node->prim == PRIM_SINK) {
        *place = drain ? node->children[0] : node;
        Drain sinking = {.sinks = true, .checksum = drain ? drain->checksum : 0};
        return drain_outputs(w, drain ? place : &node->children[0], drain ? &sinking : NULL, calls_left);
    }
    if (node->prim == PRIM_CALL && calls_left && node->as.instance->kind == INSTANCE_FORMAT) {
        if (drain) {
            node->as.instance = instance_copy(w->program, node->as.instance);
            node->as.instance->is_partial = true;
        }
        return drain_outputs(w, &node->as.instance->body, drain, calls_left - 1);
    }
    bool all = first < node->count;
    for (size_t i = first; all && i < node->count; i++)
        all = !catches_failure(node, i) && drain_outputs(w, &node->children[i], drain, calls_left);
    return all;
}

static bool try_draining(Windows *w, Typed **place, Prim checksum) {
    return drain_outputs(w, place, NULL, MOST_CALLS_FOLLOWED) &&
           drain_outputs(w, place, &(Drain){.checksum = checksum}, MOST_CALLS_FOLLOWED);
}

static void find_usages(Windows *w, const Typed *node) {
    for (size_t i = 0; i < node->count; i++) {
        const Typed *child = node->children[i];
        OutputUsage *usage = child->prim == PRIM_LOCAL ? &w->usages[child->as.local->slot] : NULL;
        if (usage && is_checksum(node->prim) && (!usage->checksum || usage->checksum == node->prim))
            usage->checksum = node->prim;
        else if (usage)
            usage->needs_bytes |= node->prim != PRIM_LEN;
        find_usages(w, child);
    }
}

/* A binding comes before its uses. */
static void rewrite(Windows *w, Typed **place) {
    Typed *node = *place;
    bool is_let = node->prim == PRIM_LET && node->children[0]->prim == PRIM_IS_BOUND;
    bool is_field = node->prim == PRIM_FIELD && !node->as.field.kept && node->count == 1;
    const Local *local = is_let ? node->children[0]->as.local : is_field ? node->as.field.local : NULL;
    OutputUsage *usage = local && type_is_bytes(local->type) ? &w->usages[local->slot] : NULL;
    if (usage && !usage->needs_bytes)
        usage->is_drained = try_draining(w, &node->children[is_let], usage->checksum);
    else if (node->facts->is_unused && type_is_bytes(node->type) && try_draining(w, place, 0))
        (*place)->facts->is_unused = true;
    if (is_checksum(node->prim) && node->children[0]->prim == PRIM_LOCAL &&
        w->usages[node->children[0]->as.local->slot].is_drained)
        node->prim = PRIM_DIGEST;
    for (size_t i = 0; i < (*place)->count; i++)
        rewrite(w, &(*place)->children[i]);
}

static Typed *measure_window(TreeBuilder *b, Typed *node, void *w) {
    (void)b;
    if (node->prim == PRIM_OUTPUT || node->prim == PRIM_WINDOWED_OUTPUT)
        node->as.drain.window = reach_of(w, typed_last(node), node->prim == PRIM_WINDOWED_OUTPUT, &(Map){0});
    return node;
}

void pass_windows(Program *program, Goals goals) {
    Windows w = {program, .ranges = ranges_find(program->arena, program)};
    rewrite_program(program, measure_window, &w);
    for (size_t i = 0, count = program->instances.len; i < count; i++) {
        Instance *instance = program->instances.items[i];
        if (!instance->body)
            continue;
        w.usages = NEW_ARRAY(program->arena, OutputUsage, instance->locals.len);
        find_usages(&w, instance->body);
        rewrite(&w, &instance->body);
    }
    VEC_EACH (i, goals)
        goals.items[i].drains_to_sink = w.has_sink;
}
