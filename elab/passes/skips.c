/* A step holds all the bytes that it reads. So where a stream passes over a stretch that may be long, before, between
 * or after its sequences, this pass makes that a slice with a LET_GO in it, whose bytes are dropped as they come.
 * An element is left whole, so that a caller can still try again from its start. */
#include "elab/analysis/graph.h"
#include "elab/passes/each.h"

enum { MOST_BYTES_HELD = 64 << 10 };

static bool reaches_back(const Typed *node) {
    bool does = node->prim == PRIM_SINCE || node->prim == PRIM_AT;
    for (size_t i = 0; i < node->count && !does; i++)
        does = reaches_back(node->children[i]);
    return does;
}

static bool may_let_go(const Program *program, Instance *entry) {
    Instances reached = instances_reached(program->arena, program, (Instances){.items = &entry, .len = 1});
    bool may = true;
    VEC_EACH (i, reached)
        may = may && !(reached.items[i]->body && reaches_back(reached.items[i]->body));
    VEC_EACH (i, entry->locals)
        may = may && is_movable(entry->locals.items[i]->type);
    return may;
}

static bool has_loop_of_elements(const Typed *node) {
    bool has = node->prim == PRIM_ITERATE && hands_over(node);
    for (size_t i = 0; i < node->count && !has; i++)
        has = has_loop_of_elements(node->children[i]);
    return has;
}

/* The first of the children that the pass `cut` could follow. */
static size_t first_to_follow(const Typed *node) {
    switch (node->prim) {
    case PRIM_BLOCK:
    case PRIM_FIELD:
    case PRIM_RESULT:
    case PRIM_CHOICE:
    case PRIM_ADVANCING:
    case PRIM_BIG_ENDIAN:
    case PRIM_LITTLE_ENDIAN: return 0;
    case PRIM_IF:
    case PRIM_MATCH:
    case PRIM_LET: return 1;
    case PRIM_ARM:
    case PRIM_INDEXED:
    case PRIM_SLICE:
    case PRIM_STREAMED_ITEMS: return node->count - 1;
    case PRIM_ITERATE: return has_loop_of_elements(node->children[LOOP_STEP]) ? LOOP_STEP : node->count;
    default: return node->count;
    }
}

static Typed *letting_go(const TreeBuilder *outer, Typed *node) {
    bool is_dropped = (node->prim == PRIM_BYTES || node->prim == PRIM_REST) && node->facts->is_unused;
    if (node->facts->width.greatest / 8 <= MOST_BYTES_HELD)
        return node;
    if (is_dropped || node->prim == PRIM_SKIP) {
        TreeBuilder b = builder_at(outer, node);
        Typed *size = node->count ? node->children[0] : build_leaf(&b, PRIM_REMAINING, build_base(&b, BASE_U64));
        Typed *let_go = build_leaf(&b, PRIM_LET_GO, build_unit_type(&b));
        return standing_for(node, BUILD(&b, PRIM_SLICE, let_go->type, size, let_go));
    }
    for (size_t i = first_to_follow(node); i < node->count; i++)
        node->children[i] = letting_go(outer, node->children[i]);
    return node;
}

void pass_skips(Program *program, Goals goals) {
    VEC_EACH (i, goals) {
        Instance *entry = goals.items[i].lowered;
        if (goals.items[i].kind == GOAL_EACH && may_let_go(program, entry))
            entry->body = letting_go(&(TreeBuilder){program, .instance = entry}, entry->body);
    }
}
