/* The least and the greatest distance that each format advances. An instance starts as one that never succeeds, and is
 * measured again whenever an instance of its recursive group that it calls has changed. */
#include "elab/analysis/analyses.h"

/* How often an instance may change before its bounds are pushed to their ends. */
enum { PATIENCE = 4 };

/* The empty interval, which is the width of a format that never succeeds. */
static const Width NEVER = {.least = WIDTH_UNBOUNDED, .greatest = 0};
static const Width NOTHING = {0, 0};

typedef struct {
    Width width;
    bool holed, queued;
    unsigned changes;
    VEC(Instance *) callers; /* in its own group */
} WidthSummary;

typedef struct {
    Analysis *analysis;
    WidthSummary *summaries; /* by instance id */
    VEC(Instance *) queue;
} Widths;

static bool is_never(Width width) {
    return width.least > width.greatest;
}

static uint64_t add(uint64_t a, uint64_t b) {
    return a > WIDTH_UNBOUNDED - b ? WIDTH_UNBOUNDED : a + b;
}

static uint64_t multiply(uint64_t a, uint64_t b) {
    return a && b > WIDTH_UNBOUNDED / a ? WIDTH_UNBOUNDED : a * b;
}

static Width followed_by(Width a, Width b) {
    return is_never(a) || is_never(b) ? NEVER : (Width){add(a.least, b.least), add(a.greatest, b.greatest)};
}

static Width either(Width a, Width b) {
    return (Width){a.least < b.least ? a.least : b.least, a.greatest > b.greatest ? a.greatest : b.greatest};
}

static Width repeated(Width item, Width times) {
    if (is_never(item))
        return times.least ? NEVER : NOTHING;
    return (Width){multiply(item.least, times.least), multiply(item.greatest, times.greatest)};
}

static Width at_least(uint64_t least) {
    return (Width){least, WIDTH_UNBOUNDED};
}

static Width count_of(const Typed *count) {
    return count->facts->known ? (Width){count->facts->value, count->facts->value} : at_least(0);
}

static Width whole_bytes(Width bits) {
    return is_never(bits) ? NEVER : (Width){add(bits.least, -bits.least % 8), add(bits.greatest, -bits.greatest % 8)};
}

static Width of(const Typed *node) {
    return node->facts->never_succeeds ? NEVER : node->facts->width;
}

static Width combine_children(const Typed *node, size_t first, Width start, Width combine(Width, Width)) {
    for (size_t i = first; i < node->count; i++)
        start = combine(start, of(node->children[i]));
    return start;
}

static Width width_by_row(const Typed *node) {
    const PrimRow *row = prim_row(node->prim);
    uint64_t unit = row->effects & EFFECT_BITS ? 1 : 8;
    switch (row->reads) {
    case READS_FIXED: return (Width){row->width * unit, row->width * unit};
    case READS_COUNT: return repeated((Width){unit, unit}, count_of(node->children[0]));
    case READS_BODY: return of(typed_last(node));
    case READS_NOTHING: return NOTHING;
    case READS_SOME: break;
    }
    bool advances = row->effects & (EFFECT_READ | EFFECT_BITS) || combine_children(node, 0, NOTHING, either).greatest;
    return advances ? at_least(row->width * unit) : NOTHING;
}

static Width width_of(const Widths *widths, const Typed *node) {
    Typed *const *children = node->children;
    if (node->prim == PRIM_FAIL)
        return NEVER;
    if (node->sort != SORT_FORMAT)
        return NOTHING;
    switch (node->prim) {
    case PRIM_HOLE: return at_least(1);
    case PRIM_CALL: return widths->summaries[node->as.instance->id].width;
    case PRIM_MAGIC: return (Width){8 * (uint64_t)node->as.literal.size, 8 * (uint64_t)node->as.literal.size};
    case PRIM_IF:
    case PRIM_MATCH: return combine_children(node, 1, NEVER, either);
    case PRIM_CHOICE:
    case PRIM_FIRST:
    case PRIM_RECOVER: return combine_children(node, 0, NEVER, either);
    case PRIM_BLOCK:
    case PRIM_FIELD:
    case PRIM_SPREAD:
    case PRIM_RESULT:
    case PRIM_TUPLE:
    case PRIM_LIST:
    case PRIM_VARIANT:
    case PRIM_LET: return combine_children(node, 0, NOTHING, followed_by);
    case PRIM_ARM:
    case PRIM_LAMBDA: return of(typed_last(node));
    case PRIM_REPLICATE: return repeated(of(children[0]), count_of(children[1]));
    case PRIM_REPEAT1:
    case PRIM_REPEAT_UNTIL: return repeated(of(children[0]), at_least(1));
    case PRIM_REPEAT_BETWEEN:
        return repeated(of(children[2]), (Width){count_of(children[0]).least, count_of(children[1]).greatest});
    case PRIM_UNTIL: return followed_by(repeated(of(children[1]), at_least(0)), of(children[0]));
    case PRIM_SEARCH: return followed_by(at_least(0), of(children[0]));
    case PRIM_MSB_FIRST:
    case PRIM_LSB_FIRST: return whole_bytes(of(children[0]));
    case PRIM_ALIGNED: return followed_by((Width){0, 7}, of(children[0]));
    default: return width_by_row(node);
    }
}

static void measure(const Widths *widths, const Typed *node) {
    node->facts->is_holed =
        node->prim == PRIM_HOLE || (node->prim == PRIM_CALL && widths->summaries[node->as.instance->id].holed);
    for (size_t i = 0; i < node->count; i++) {
        measure(widths, node->children[i]);
        node->facts->is_holed |= node->children[i]->facts->is_holed;
    }
    Width width = width_of(widths, node);
    node->facts->never_succeeds = is_never(width);
    node->facts->width = is_never(width) ? at_least(0) : width;
}

static void enqueue(Widths *widths, Instance *instance) {
    if (widths->summaries[instance->id].queued)
        return;
    widths->summaries[instance->id].queued = true;
    VEC_PUSH(widths->analysis->scratch, &widths->queue, instance);
}

static void update(Widths *widths, const Instance *instance) {
    WidthSummary *summary = &widths->summaries[instance->id];
    summary->queued = false;
    if (!instance->body)
        return;
    measure(widths, instance->body);
    Width old = summary->width, width = either(old, of(instance->body));
    bool holed = instance->body->facts->is_holed;
    if (width.least == old.least && width.greatest == old.greatest && holed == summary->holed)
        return;
    if (++summary->changes > PATIENCE) {
        width.least = width.least < old.least ? width.least != 0 : width.least;
        width.greatest = width.greatest > old.greatest ? WIDTH_UNBOUNDED : width.greatest;
    }
    summary->width = width;
    summary->holed = holed;
    VEC_EACH (i, summary->callers)
        enqueue(widths, summary->callers.items[i]);
}

void widths_find(Analysis *analysis) {
    const CallGroups *groups = &analysis->groups;
    size_t count = analysis->program->instances.len;
    Widths widths = {.analysis = analysis, .summaries = NEW_ARRAY(analysis->scratch, WidthSummary, count)};
    for (size_t id = 0; id < count; id++) {
        Instance *instance = analysis->program->instances.items[id];
        widths.summaries[id].width = instance->body ? NEVER : NOTHING;
        VEC_EACH (i, analysis->calls[id]) {
            const Typed *call = analysis->calls[id].items[i];
            if (call->facts->recurs)
                VEC_PUSH(analysis->scratch, &widths.summaries[call->as.instance->id].callers, instance);
        }
    }
    for (size_t next = 0; next < count; next++) {
        enqueue(&widths, groups->order[next]);
        if (next + 1 < count && groups->group[groups->order[next + 1]->id] == groups->group[groups->order[next]->id])
            continue;
        VEC_EACH (i, widths.queue)
            update(&widths, widths.queue.items[i]);
        widths.queue.len = 0;
    }
}
