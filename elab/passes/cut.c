/* Turns an entry that hands over elements into a function that takes one step: from a state, it reads up to the next
 * HAND, and yields the next state and an event. A step that runs out of input can so be tried again.
 *
 * The spine is converted to continuation-passing style. Each point that is reached from two places, or at which a step
 * starts, is a label. labels.c then makes an instance of each, and a variant of the state for each of the second kind.
 * What is not on the spine is moved as it is. */
#include <string.h>

#include "elab/analysis/traits.h"
#include "elab/passes/each.h"
#include "elab/passes/labels.h"
#include "elab/passes/trail.h"

/* What is to follow a node: `body`, with `value` bound to what the node yields. It may be used only once, unless it has
 * been made a label. */
typedef struct {
    Local *value;
    Typed *body;
    Label *label;
} Continuation;

typedef struct {
    Labels labels;
    TreeBuilder *b;
    Local *items, *more_items; /* of the nearest loop of the spine, if it keeps them: before and after its COLLECT */
} Cutter;

static Typed *cut(Cutter *c, Typed *node, Continuation k, const Trail *trail);

static Typed *resume(Cutter *c, Continuation k, Typed *value) {
    return k.label ? label_jump(&c->labels, k.label, &value) : build_let(c->b, k.value, value, k.body);
}

static Continuation shared(Cutter *c, Continuation k) {
    k.label = k.label ? k.label : label_new(&c->labels, &k.value, 1);
    k.label->body = k.label->body ? k.label->body : k.body;
    return k;
}

static Local *temporary(Cutter *c, const Typed *node) {
    return build_local(c->b, "value", node->type);
}

static Typed *paused(Cutter *c, Typed *rest, const Trail *trail) {
    return label_pause(&c->labels, EVENT_PAUSE, NULL, NULL, after_promises(c->b, rest, trail));
}

/* Whether it holds a COLLECT of the nearest loop. */
static bool collects(const Typed *node) {
    bool holds = node->prim == PRIM_COLLECT;
    for (size_t i = 0; i < node->count && !holds && node->prim != PRIM_ITERATE; i++)
        holds = collects(node->children[i]);
    return holds;
}

static bool is_on_spine(const Typed *node) {
    return may_end_step(node) || collects(node);
}

/* ---- Blocks ---- */

static Typed *record_of_fields(Cutter *c, const Typed *block) {
    VEC(Typed *) fields = {0};
    for (size_t i = 0, count; i < block->count; i++) {
        Typed *item = block->children[i];
        bool is_kept = item->prim == PRIM_SPREAD || (item->prim == PRIM_FIELD && item->as.field.kept);
        Local **locals = is_kept ? typed_binders(item, &count) : NULL;
        for (size_t j = 0; locals && j < count; j++) {
            Local *copy = build_local(c->b, locals[j]->name, locals[j]->type);
            Typed *field = build_field(c->b, copy, build_use(c->b, locals[j]), true);
            VEC_PUSH(c->b->program->arena, &fields, field);
        }
    }
    return build_block(c->b, fields.items, fields.len, NULL);
}

/* A copy of a field, in a block that yields its value. */
static Typed *field_alone(Cutter *c, const Typed *field) {
    Typed *copy = tree_copy(c->b, field, &(Map){0});
    copy->as.field.kept = false;
    return build_then(c->b, copy, build_use(c->b, copy->as.field.local));
}

static Typed *cut_field(Cutter *c, Typed *field, Typed *rest, const Trail *trail) {
    Local *local = field->as.field.local;
    Typed *format = field->children[0];
    if (!is_on_spine(format))
        return build_let(c->b, local, on_trail(c->b, field_alone(c, field), trail), rest);
    const Trail *inner = strcmp(local->name, "_") != 0 ? &(Trail){trail, .field = local->name} : trail;
    if (field->count == 1)
        return cut(c, format, (Continuation){local, .body = rest}, inner);

    /* A `where` is checked many steps after the start of its field, which it blames. */
    TreeBuilder *b = c->b;
    const Type *u64 = build_base(b, BASE_U64);
    Local *start = build_local(b, "start", u64), *value = temporary(c, format);
    field->children[0] = build_use(b, value);
    Typed *size = BUILD(b, PRIM_WRAPPING_SUB, u64, build_leaf(b, PRIM_POS, u64), build_use(b, start));
    Typed *checked = BUILD(b, PRIM_BACKDATED, local->type, size, field_alone(c, field));
    rest = build_let(b, local, on_trail(c->b, checked, trail), rest);
    Typed *read = cut(c, format, (Continuation){value, .body = rest}, inner);
    return build_let(b, start, build_leaf(b, PRIM_POS, u64), read);
}

static Typed *cut_block(Cutter *c, Typed *block, Continuation k, const Trail *trail) {
    const Typed *result = block_result(block);
    Typed *rest = result ? cut(c, result->children[0], k, trail) : resume(c, k, record_of_fields(c, block));
    for (size_t i = block->count - (result != NULL); i-- > 0;) {
        Typed *item = block->children[i], *format = item->prim == PRIM_SPREAD ? item->children[0] : item;
        if (item->prim == PRIM_FIELD) {
            rest = cut_field(c, item, rest, trail);
            continue;
        }
        Local *value = temporary(c, format);
        for (size_t j = 0; item->prim == PRIM_SPREAD && j < item->as.locals.len; j++)
            rest = build_let(c->b, item->as.locals.items[j], build_project(c->b, build_use(c->b, value), j), rest);
        rest = format->facts->is_unused && !is_on_spine(format)
                   ? build_then(c->b, on_trail(c->b, build_then(c->b, format, build_unit(c->b)), trail), rest)
                   : cut(c, format, (Continuation){value, .body = rest}, trail);
    }
    return rest;
}

/* ---- Branches ---- */

static Typed *cut_branches(Cutter *c, Typed *node, Continuation k, const Trail *trail) {
    k = shared(c, k);
    for (size_t i = 1; i < node->count; i++) {
        Typed *arm = node->children[i];
        Typed **body = arm->prim == PRIM_ARM ? &arm->children[arm->count - 1] : &node->children[i];
        if (arm->prim == PRIM_ARM && arm->count == 3)
            arm->children[1] = on_trail(c->b, arm->children[1], trail);
        *body = cut(c, *body, k, trail);
        label_retype(&c->labels, node->children[i]);
    }
    node->children[0] = on_trail(c->b, node->children[0], trail);
    return label_retype(&c->labels, node);
}

/* The choice itself only says which branch it is to be, so that no more than that is inside its path. */
static Typed *cut_choice(Cutter *c, Typed *choice, Continuation k, const Trail *trail) {
    TreeBuilder *b = c->b;
    Local *branch = build_local(b, "branch", build_base(b, BASE_U64));
    Typed *body = NULL;
    k = shared(c, k);
    for (size_t i = choice->count; i-- > 0;) {
        Typed *format = choice->children[i];
        choice->children[i] = build_u64(b, i);
        choice->children[i]->facts->guard = format->facts->guard;
        Typed *taken = cut(c, format, k, trail);
        body =
            body ? build_if(b, build_test(b, PRIM_EQUAL, build_use(b, branch), build_u64(b, i)), taken, body) : taken;
    }
    choice->type = branch->type;
    choice->facts->width = (Width){0, 0};
    return build_let(b, branch, on_trail(c->b, choice, trail), body);
}

/* ---- Loops ---- */

static bool always_hands_over(const Typed *node) {
    bool hands = node->prim == PRIM_HAND;
    bool may_skip = node->prim == PRIM_ITERATE || first_yielded_child(node) + 1 < node->count;
    for (size_t i = 0; i < node->count && !hands && !may_skip; i++)
        hands = always_hands_over(node->children[i]);
    return hands;
}

static Typed *loop_value(Cutter *c, const Typed *node) {
    const Loop *loop = &node->as.loop;
    if (loop->result == YIELDS_LENGTH)
        return BUILD(c->b, PRIM_UNBUILT, node->type, build_use(c->b, loop->locals[LOOP_INDEX]));
    return build_use(c->b, c->items ? c->items : loop->locals[LOOP_STATE]);
}

/* A turn that may hand nothing over ends its step all the same, so no step goes round a loop. */
static Typed *cut_loop(Cutter *c, Typed *node, Continuation k, const Trail *trail) {
    TreeBuilder *b = c->b;
    const Loop *loop = &node->as.loop;
    Typed *count = node->children[LOOP_COUNT], *step = node->children[LOOP_STEP];
    Local *index = loop->locals[LOOP_INDEX], *most = temporary(c, count), *next = temporary(c, step);
    Local *outer_items = c->items, *outer_more_items = c->more_items;
    bool keeps = loop->result == YIELDS_ITEMS || loop->result == YIELDS_SIZED;
    c->items = keeps ? build_local(b, "items", node->type) : NULL;
    c->more_items = keeps ? build_local(b, "items", node->type) : NULL;
    Label *head = label_new(&c->labels, (Local *[]){index, loop->locals[LOOP_STATE], c->items}, 2 + keeps);

    Typed *successor = BUILD(b, PRIM_WRAPPING_ADD, index->type, build_use(b, index), build_u64(b, 1));
    Typed *again = label_jump(&c->labels, head,
                              (Typed *[]){successor, build_use(b, next), keeps ? build_use(b, c->more_items) : NULL});
    again = always_hands_over(step) ? again : paused(c, again, trail);
    Typed *goes_on = on_trail(c->b, node->children[LOOP_CONDITION], trail);
    if (!is_nothing(count))
        goes_on = build_if(b, build_test(b, PRIM_LESS, build_use(b, index), build_use(b, most)), goes_on,
                           build_bool(b, false));
    Typed *done = resume(c, k, loop_value(c, node));
    head->body = build_if(b, goes_on, cut(c, step, (Continuation){next, .body = again}, trail), done);
    c->items = outer_items;
    c->more_items = outer_more_items;

    Typed *start = on_trail(c->b, node->children[LOOP_START], trail);
    Typed *first = label_jump(&c->labels, head,
                              (Typed *[]){build_u64(b, 0), start, keeps ? build_leaf(b, PRIM_LIST, node->type) : NULL});
    return build_let(b, most, on_trail(c->b, count, trail), first);
}

static Typed *cut_advancing(Cutter *c, Typed *node, Continuation k, const Trail *trail) {
    TreeBuilder *b = c->b;
    const Type *u64 = build_base(b, BASE_U64);
    Local *start = build_local(b, "start", u64), *value = temporary(c, node);
    Typed *stuck = on_trail(c->b, BUILD(b, PRIM_ADVANCING, build_unit_type(b), build_unit(b)), trail);
    Typed *is_stuck = build_test(b, PRIM_EQUAL, build_leaf(b, PRIM_POS, u64), build_use(b, start));
    Typed *rest = build_then(b, build_if(b, is_stuck, stuck, build_unit(b)), resume(c, k, build_use(b, value)));
    return build_let(b, start, build_leaf(b, PRIM_POS, u64),
                     cut(c, node->children[0], (Continuation){value, .body = rest}, trail));
}

/* ---- Slices and counts ---- */

/* Passes over what the body of a slice has left, as it comes. */
static Typed *skip_to_end(Cutter *c, Typed *rest, const Trail *trail) {
    TreeBuilder *b = c->b;
    const Type *u64 = build_base(b, BASE_U64), *unit = build_unit_type(b);
    Local *room = build_local(b, "room", u64), *size = build_local(b, "size", u64);
    Label *head = label_new(&c->labels, NULL, 0);
    Typed *await = BUILD(b, PRIM_AWAIT, unit, BUILD(b, PRIM_MIN, u64, build_use(b, room), build_u64(b, 1)));
    Typed *here = BUILD(b, PRIM_MIN, u64, build_use(b, room), build_leaf(b, PRIM_REMAINING, u64));
    Typed *again = build_then(b, BUILD(b, PRIM_SKIP, unit, build_use(b, size)),
                              paused(c, label_jump(&c->labels, head, NULL), trail));
    rest = build_if(b, build_test(b, PRIM_EQUAL, build_use(b, size), build_u64(b, 0)), rest, again);
    head->body = build_let(b, room, trail_room(b, trail), build_then(b, await, build_let(b, size, here, rest)));
    return label_jump(&c->labels, head, NULL);
}

/* If an extent does not fit in the slice around it, it fails as it would have off the spine. */
static Typed *after_fitting(Cutter *c, const StatedSize *extent, Typed *rest, const Trail *trail) {
    TreeBuilder *b = c->b;
    const Type *unit = build_unit_type(b);
    Typed *room = trail_room(b, trail), *count = build_use(b, extent->count);
    if (!room || extent->kind == SIZE_AT_MOST)
        return rest;
    Typed *need = extent->item_size ? BUILD(b, PRIM_NEED_ITEMS, unit, count, build_u64(b, 8 * extent->item_size))
                                    : BUILD(b, PRIM_SKIP, unit, count);
    if (extent->item_size)
        room = BUILD(b, PRIM_DIVIDE, room->type, room, build_u64(b, extent->item_size));
    Typed *is_too_long = build_test(b, PRIM_GREATER, build_use(b, extent->count), room);
    return build_then(b, build_if(b, is_too_long, on_trail(b, need, trail), build_unit(b)), rest);
}

/* A step ends where an extent starts, so that each step inside it can begin with its promise. */
static Typed *cut_extent(Cutter *c, Typed *node, Continuation k, const Trail *trail) {
    TreeBuilder *b = c->b;
    const Type *u64 = build_base(b, BASE_U64);
    bool is_slice = node->prim == PRIM_SLICE;
    StatedSize extent = {build_local(b, "start", u64), build_local(b, "size", u64),
                         is_slice ? 0 : node->children[1]->as.literal.integer,
                         is_slice ? node->as.size_kind : SIZE_EXACT, node->span};
    Trail inner = {trail, .extent = &extent};
    if (is_slice) {
        Local *value = temporary(c, node);
        k = (Continuation){value, .body = skip_to_end(c, resume(c, k, build_use(b, value)), &inner)};
    }
    Typed *rest = paused(c, cut(c, typed_last(node), k, &inner), &inner);
    rest = after_fitting(c, &extent, build_let(b, extent.start, build_leaf(b, PRIM_POS, u64), rest), trail);
    Typed *count = on_trail(b, node->children[0], trail),
          *room = extent.kind == SIZE_AT_MOST ? trail_room(b, trail) : NULL;
    return build_let(b, extent.count, room ? BUILD(b, PRIM_MIN, u64, count, room) : count, rest);
}

/* ---- Any node ---- */

/* For a node that runs each child once, in order. */
static Typed *cut_operands(Cutter *c, Typed *node, Continuation k, const Trail *trail) {
    Typed **operands = node->children;
    node->children = NEW_ARRAY(c->b->program->arena, Typed *, node->count);
    for (size_t i = 0; i < node->count; i++)
        node->children[i] = build_use(c->b, temporary(c, operands[i]));
    node->facts->width = (Width){0, 0};
    node->facts->is_unused = false;
    Typed *rest = resume(c, k, node);
    for (size_t i = node->count; i-- > 0;) {
        Trail item = {trail, .index = build_u64(c->b, i)};
        rest = cut(c, operands[i], (Continuation){node->children[i]->as.local, .body = rest},
                   node->prim == PRIM_LIST && node->sort == SORT_FORMAT ? &item : trail);
    }
    return rest;
}

/* For a node that yields its one child, and does something with it first. */
static Typed *cut_effect(Cutter *c, Typed *node, Continuation k, const Trail *trail) {
    TreeBuilder *b = c->b;
    Local *value = temporary(c, node);
    Typed *rest = resume(c, k, build_use(b, value));
    if (node->prim == PRIM_COLLECT) {
        const Type *type = c->items->type;
        Typed *grown =
            BUILD(b, PRIM_APPEND, type, build_use(b, c->items), BUILD(b, PRIM_LIST, type, build_use(b, value)));
        rest = build_let(b, c->more_items, grown, rest);
    } else {
        Event event = node->prim == PRIM_HAND ? EVENT_ITEM : EVENT_HEAD;
        Typed *way = c->labels.trail ? trail_value(b, c->labels.trail, trail) : NULL;
        rest = label_pause(&c->labels, event, build_use(b, value), way, after_promises(b, rest, trail));
    }
    return cut(c, node->children[0], (Continuation){value, .body = rest}, trail);
}

static Typed *cut_on_spine(Cutter *c, Typed *node, Continuation k, const Trail *trail) {
    switch (node->prim) {
    case PRIM_HAND:
    case PRIM_HAND_HEAD:
    case PRIM_COLLECT: return cut_effect(c, node, k, trail);
    case PRIM_INDEXED: return cut(c, node->children[1], k, &(Trail){trail, .index = node->children[0]});
    case PRIM_BLOCK: return cut_block(c, node, k, trail);
    case PRIM_IF:
    case PRIM_MATCH: return cut_branches(c, node, k, trail);
    case PRIM_CHOICE: return cut_choice(c, node, k, trail);
    case PRIM_ITERATE: return cut_loop(c, node, k, trail);
    case PRIM_ADVANCING: return cut_advancing(c, node, k, trail);
    case PRIM_LET_GO: return resume(c, k, build_unit(c->b));
    case PRIM_SLICE:
    case PRIM_STREAMED_ITEMS: return cut_extent(c, node, k, trail);
    case PRIM_LET: {
        Local *value = temporary(c, node->children[1]);
        Typed *body = cut(c, node->children[2], k, trail);
        body = build_let_pattern(c->b, node->children[0], build_use(c->b, value), body);
        return cut(c, node->children[1], (Continuation){value, .body = body}, trail);
    }
    default: return cut_operands(c, node, k, trail);
    }
}

/* Returns a node that runs `node` and then `k`, up to the end of the step. */
static Typed *cut(Cutter *c, Typed *node, Continuation k, const Trail *trail) {
    TreeBuilder outer = *c->b;
    *c->b = builder_at(&outer, node);
    Typed *step = is_on_spine(node) ? cut_on_spine(c, node, k, trail) : resume(c, k, on_trail(c->b, node, trail));
    *c->b = outer;
    return step;
}

/* The first field off the spine whose value a reader could not move, or NULL. */
static const Typed *first_immovable(const Typed *node) {
    if (!hands_over(node))
        return node->prim == PRIM_FIELD && !is_movable(node->as.field.local->type) ? node : NULL;
    const Typed *found = NULL;
    for (size_t i = 0; i < node->count && !found; i++)
        found = first_immovable(node->children[i]);
    return found;
}

static void cut_goal(Program *program, Goal *goal) {
    Instance *entry = goal->lowered;
    const Typed *immovable = first_immovable(entry->body);
    Span where = immovable ? immovable->span : entry->span;
    TreeBuilder b = {program, entry, .span = entry->span};
    Cutter c = {labels_open(&b, goal->head, goal->element), .b = &b};
    Continuation end = {temporary(&c, entry->body), .body = label_finish(&c.labels)};
    goal->lowered = labels_close(&c.labels, cut(&c, entry->body, end, NULL));
    if (!is_movable(goal->lowered->locals.items[0]->type)) {
        Streaming *stream = &goal->stream;
        stream->keeps_input = stream->keeps_values = true;
        stream->where = stream->obstacle ? stream->where : where;
        stream->obstacle = stream->obstacle ? stream->obstacle
                                            : "this holds a lazy or extern value from one element to the next, so all "
                                              "the input is waited for";
    }
}

void pass_cut(Program *program, Goals goals) {
    VEC_EACH (i, goals)
        if (goals.items[i].kind == GOAL_EACH)
            find_obstacles(program, &goals.items[i]);
    VEC_EACH (i, goals)
        if (goals.items[i].kind == GOAL_EACH)
            cut_goal(program, &goals.items[i]);
}
