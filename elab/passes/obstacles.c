/* Finds what keeps a stream from being read in the memory of one element, on the tree that is about to be cut. */
#include "elab/passes/each.h"

/* Of an instance, in one setting. */
typedef struct {
    bool is_known;
    uint64_t starts; /* a bit for each parameter from which it looks back with `since` */
} LoopSummary;

typedef struct {
    Goal *goal;
    Arena *arena;
    LoopSummary *summaries; /* four for each instance id */
    bool is_trailer;        /* no element can come after what is being looked at */
} Inspector;

/* A walk of one body. */
typedef struct {
    const Instance *instance;
    LoopSummary *summary;
    size_t *steps;  /* by slot: if it holds a `pos`, the step in which that was taken; else 0 */
    size_t step;    /* the reader may let go of the input wherever this changes */
    size_t in_loop; /* how many loops of the spine are around */
} Activation;

bool hands_over(const Typed *node) {
    bool hands = node->prim == PRIM_HAND || node->prim == PRIM_HAND_HEAD;
    for (size_t i = 0; i < node->count && !hands; i++)
        hands = hands_over(node->children[i]);
    return hands;
}

bool may_end_step(const Typed *node) {
    bool may = node->prim == PRIM_HAND || node->prim == PRIM_HAND_HEAD || node->prim == PRIM_LET_GO;
    for (size_t i = 0; i < node->count && !may; i++)
        may = may_end_step(node->children[i]);
    return may;
}

static void note(Inspector *in, const Typed *node, const char *obstacle) {
    Streaming *stream = &in->goal->stream;
    stream->where = stream->obstacle ? stream->where : node->span;
    stream->obstacle = stream->obstacle ? stream->obstacle : obstacle;
}

static void note_reach_back(Inspector *in, const Typed *node) {
    note(in, node, "this may reach back to any earlier byte, so all the input is kept");
    in->goal->stream.keeps_input = true;
}

static void check_start(Inspector *in, Activation *frame, const Typed *start, const Typed *user) {
    size_t slot = start->prim == PRIM_LOCAL ? start->as.local->slot : SIZE_MAX;
    if (slot < frame->instance->param_count && slot < 64)
        frame->summary->starts |= UINT64_C(1) << slot;
    else if (slot == SIZE_MAX || frame->steps[slot] != frame->step)
        note_reach_back(in, user);
}

static void note_position(Activation *frame, const Local *local, const Typed *value) {
    while (value->prim == PRIM_YIELD)
        value = value->children[0];
    frame->steps[local->slot] = value->prim == PRIM_POS     ? frame->step
                                : value->prim == PRIM_LOCAL ? frame->steps[value->as.local->slot]
                                                            : 0;
}

static const Typed *first_use(const Typed *node, const Local *local) {
    const Typed *use = node->prim == PRIM_LOCAL && node->as.local == local ? node : NULL;
    for (size_t i = 0; i < node->count && !use; i++)
        use = first_use(node->children[i], local);
    return use;
}

static bool keeps_elements(const Typed *node) {
    LoopResult result = node->prim == PRIM_ITERATE ? node->as.loop.result : YIELDS_STATE;
    bool keeps = (result == YIELDS_ITEMS || result == YIELDS_SIZED) && hands_over(node);
    for (size_t i = 0; i < node->count && !keeps; i++)
        keeps = keeps_elements(node->children[i]);
    return keeps;
}

static void inspect(Inspector *in, Activation *frame, const Typed *node, bool is_open);

static const LoopSummary *summary_of(Inspector *in, const Instance *instance, bool is_open) {
    LoopSummary *summary = &in->summaries[4 * instance->id + 2 * (size_t)in->is_trailer + is_open];
    if (!summary->is_known && instance->body) {
        summary->is_known = true;
        Activation frame = {instance, summary, NEW_ARRAY(in->arena, size_t, instance->locals.len), .step = 1};
        inspect(in, &frame, instance->body, is_open);
    }
    return summary;
}

static void inspect_children(Inspector *in, Activation *frame, const Typed *node, bool is_open) {
    bool is_root = frame->instance == in->goal->lowered;
    bool is_spine_loop = is_root && node->prim == PRIM_ITERATE && hands_over(node), was_trailer = in->is_trailer;
    size_t last_on_spine = is_root ? node->count : 0;
    while (last_on_spine > 0 && !hands_over(node->children[last_on_spine - 1]))
        last_on_spine--;
    frame->in_loop += is_spine_loop;
    frame->step += is_spine_loop;
    for (size_t i = 0; i < node->count; i++) {
        bool is_body = i + 1 == node->count;
        in->is_trailer = was_trailer || (last_on_spine && i >= last_on_spine && !frame->in_loop);
        if (is_body && (node->prim == PRIM_STREAM || node->prim == PRIM_DECODE))
            break;
        inspect(in, frame, node->children[i], is_open && !(is_body && node->prim == PRIM_SLICE && !may_end_step(node)));
        if (node->prim == PRIM_FIELD && i == 0)
            note_position(frame, node->as.field.local, node->children[0]);
        if (node->prim == PRIM_LET && i == 1 && node->children[0]->prim == PRIM_IS_BOUND)
            note_position(frame, node->children[0]->as.local, node->children[1]);
    }
    frame->in_loop -= is_spine_loop;
    frame->step += is_spine_loop || node->prim == PRIM_HAND || node->prim == PRIM_HAND_HEAD;
    in->is_trailer = was_trailer;
}

static void inspect(Inspector *in, Activation *frame, const Typed *node, bool is_open) {
    const Typed *use = NULL;
    if (node->prim == PRIM_FIELD && frame->instance == in->goal->lowered && keeps_elements(node))
        use = first_use(frame->instance->body, node->as.field.local);
    if (use || (node->prim == PRIM_ITERATE && frame->instance == in->goal->lowered && keeps_elements(node)))
        note(in, use ? use : node, "this uses the elements, so they are all kept");
    if (node->prim == PRIM_AT)
        note_reach_back(in, node);
    if (node->prim == PRIM_SINCE)
        check_start(in, frame, node->children[0], node);
    if (node->prim == PRIM_AWAIT && is_nothing(node->children[0]) && is_open && !in->is_trailer)
        note(in, node, "this needs the end of the input or slice, so all of that is waited for");
    inspect_children(in, frame, node, is_open);
    uint64_t starts = node->prim == PRIM_CALL ? summary_of(in, node->as.instance, is_open)->starts : 0;
    for (size_t i = 0; starts; i++, starts >>= 1)
        if (starts & 1)
            check_start(in, frame, node->children[i], node);
}

void find_obstacles(const Program *program, Goal *goal) {
    Inspector in = {goal, program->arena, NEW_ARRAY(program->arena, LoopSummary, 4 * program->instances.len), false};
    summary_of(&in, goal->lowered, true);
}
