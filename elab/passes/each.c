/* For a goal that wants the elements of a sequence, or bytes, as they come: puts a HAND or a SINK where each is read.
 *
 * It follows the goal's path inward from the entry, through blocks, branches and loops, and inlines the calls on the
 * way. The nodes that it passes are the spine. Where it can go no further, it lets the node yield its whole value, and
 * then steps through that. Every node yields what it did before, so the pass `unused` takes out what no longer needs to
 * be kept. */
#include <string.h>

#include "elab/analysis/effects.h"
#include "elab/analysis/traits.h"
#include "elab/passes/each.h"

enum { MOST_CALLS_INLINED = 200 };

typedef struct {
    Goal *goal;
    TreeBuilder builder;
    size_t calls_left;
    const ValuePath *whole_path;
} Pusher;

/* What a node asks of those around it, where it yields a local: that they follow the path from its binding. */
typedef struct {
    Local *local;
    const ValuePath *path;
} Wish;

static Typed *push(Pusher *p, Typed *node, const ValuePath *path, Wish *wish);

static TreeBuilder *at(Pusher *p, const Typed *node) {
    p->builder = builder_at(&p->builder, node);
    return &p->builder;
}

/* Whether no loop is left on the path of an element. It may then be handed over only once all of it is known to be
 * right. */
static bool is_one_element(const Pusher *p, const ValuePath *path) {
    for (; path; path = path->rest)
        if (path->kind == STEP_EVERY || path->kind == STEP_RANGE)
            return false;
    return p->goal->kind == GOAL_EACH;
}

static const ValuePath *step_to(Pusher *p, const Type *whole, size_t index, const ValuePath *rest) {
    ValuePath *path = NEW(p->builder.program->arena, ValuePath);
    Name name = whole->parts[index].name;
    *path = (ValuePath){name ? STEP_NAME : STEP_INDEX, name, .from.distance = index, .rest = rest};
    return path;
}

static Prim marker(const Pusher *p) {
    return p->goal->kind == GOAL_EACH ? PRIM_HAND : PRIM_SINK;
}

/* ---- Where the spine ends ---- */

static Typed *step_through(Pusher *p, const Typed *where, Wish wish) {
    if (!is_one_element(p, wish.path) && !p->goal->stream.obstacle)
        p->goal->stream = (Streaming){.obstacle = "this must be read whole before its elements can be handed over",
                                      .where = where->span};
    return walk_value(at(p, where), marker(p), wish.local, wish.path);
}

static Typed *after_the_whole(Pusher *p, Typed *node, const ValuePath *path) {
    Local *whole = build_local(at(p, node), "whole", node->type);
    Typed *steps = step_through(p, node, (Wish){whole, path});
    TreeBuilder *b = &p->builder;
    return standing_for(node, build_let(b, whole, node, build_then(b, steps, build_use(b, whole))));
}

/* For a node that may not run, or may run many times: what is bound outside it has to be stepped through inside. */
static Typed *push_within(Pusher *p, Typed *node, const ValuePath *path) {
    Wish wish = {0};
    node = push(p, node, path, &wish);
    return wish.local ? standing_for(node, build_then(at(p, node), step_through(p, node, wish), node)) : node;
}

/* ---- Blocks ---- */

static void insert(Pusher *p, Typed *block, size_t index, Typed *item) {
    Typed **items = NEW_ARRAY(p->builder.program->arena, Typed *, block->count + 1);
    memcpy(items, block->children, index * sizeof(Typed *));
    items[index] = item;
    memcpy(items + index + 1, block->children + index, (block->count - index) * sizeof(Typed *));
    block->children = items;
    block->count++;
}

/* Its index among the locals that the item binds, or else their number. */
static size_t binding_index(Typed *item, const Local *local, size_t *count) {
    Local **locals = item->prim == PRIM_FIELD || item->prim == PRIM_SPREAD ? typed_binders(item, count) : NULL;
    size_t index = 0;
    for (*count = locals ? *count : 0; index < *count && locals[index] != local;)
        index++;
    return index;
}

/* A look ahead is about the next element, and not about this one. */
static bool may_reject_element(const Typed *item) {
    const Typed *value = item->prim == PRIM_FIELD && item->count == 1 ? item->children[0] : item;
    return value->prim != PRIM_PEEK && effects_of_node(value) & EFFECT_FAIL;
}

/* Grants a wish from the items before `end`, if one of them can. */
static void grant_in_block(Pusher *p, Typed *block, size_t end, Wish *wish) {
    for (size_t i = end, count; wish->local && i-- > 0;) {
        Typed *item = block->children[i];
        size_t index = binding_index(item, wish->local, &count);
        Wish asked = *wish;
        if (is_one_element(p, asked.path) && (index < count || may_reject_element(item))) {
            *wish = (Wish){0};
            insert(p, block, i + 1, step_through(p, item, asked));
        } else if (index < count) {
            *wish = (Wish){0};
            Typed *value = item->children[0];
            const ValuePath *path = item->prim == PRIM_SPREAD ? step_to(p, value->type, index, asked.path) : asked.path;
            item->children[0] = push(p, value, path, wish);
        }
    }
}

static Locals movable_fields(Pusher *p, Locals fields, size_t count) {
    Locals movable = {0};
    for (size_t i = 0; i < count; i++)
        if (is_movable(fields.items[i]->type))
            VEC_PUSH(p->builder.program->arena, &movable, fields.items[i]);
    return movable;
}

static void keep_head(Pusher *p, Typed *block, size_t end, Locals fields) {
    TreeBuilder *b = at(p, block);
    Typed **items = NEW_ARRAY(b->program->arena, Typed *, fields.len);
    VEC_EACH (i, fields)
        items[i] = build_field(b, build_local(b, fields.items[i]->name, fields.items[i]->type),
                               build_use(b, fields.items[i]), true);
    Typed *head = build_block(b, items, fields.len, NULL);
    p->goal->head = head->type;
    insert(p, block, end, BUILD(b, PRIM_HAND_HEAD, head->type, head));
}

static Typed *push_into_record(Pusher *p, Typed *block, const ValuePath *path, Wish *wish) {
    size_t part = path_part(path, block->type), end = 0, count;
    Locals fields = {0};
    for (; fields.len <= part; end++) {
        Typed *item = block->children[end];
        bool is_kept = item->prim == PRIM_SPREAD || (item->prim == PRIM_FIELD && item->as.field.kept);
        Local **locals = is_kept ? typed_binders(item, &count) : NULL;
        for (size_t i = 0; locals && i < count; i++)
            VEC_PUSH(p->builder.program->arena, &fields, locals[i]);
    }
    *wish = (Wish){fields.items[part], path->rest};
    bool has_head = p->goal->keeps_head && path == p->whole_path && block->type == p->goal->checked->type &&
                    block->children[end - 1]->prim == PRIM_FIELD;
    fields = movable_fields(p, fields, part);
    if (has_head && fields.len > 0)
        keep_head(p, block, end++ - 1, fields);
    grant_in_block(p, block, end, wish);
    return block;
}

static Typed *push_into_let(Pusher *p, Typed *let, const ValuePath *path, Wish *wish) {
    Typed *pattern = let->children[0];
    if (pattern->prim != PRIM_IS_BOUND || is_one_element(p, path)) {
        let->children[2] = push_within(p, let->children[2], path);
        return let;
    }
    let->children[2] = push(p, let->children[2], path, wish);
    Wish asked = *wish;
    if (asked.local == pattern->as.local) {
        *wish = (Wish){0};
        let->children[1] = push(p, let->children[1], asked.path, wish);
    }
    return let;
}

/* ---- Calls and loops ---- */

static Typed *inlined(Pusher *p, Typed *call) {
    TreeBuilder *b = at(p, call);
    const Instance *callee = call->as.instance;
    Map locals = {0};
    for (size_t i = 0; i < call->count; i++) {
        const Local *param = callee->locals.items[i];
        map_put(b->program->arena, &locals, param, build_local(b, param->name, param->type));
    }
    Typed *body = tree_copy(b, callee->body, &locals);
    for (size_t i = call->count; i-- > 0;)
        body = build_let(b, map_get(&locals, callee->locals.items[i]), call->children[i], body);
    p->calls_left--;
    return standing_for(call, body);
}

/* Returns false if the node is no loop that reads its items. */
static bool push_into_items(Pusher *p, Typed *node, const ValuePath *rest) {
    Typed **item =
        &node->children[node->prim == PRIM_REPLICATE || node->prim == PRIM_REPEAT_UNTIL ? 0 : node->count - 1];
    switch (node->prim) {
    case PRIM_LIST:
        for (size_t i = 0; i < node->count; i++)
            node->children[i] = push_within(p, node->children[i], rest);
        return true;
    case PRIM_UNFOLD:
    case PRIM_SCAN:
        item = &(*item)->children[0];
        rest = step_to(p, (*item)->type, 1, rest);
        break;
    case PRIM_REPEAT:
    case PRIM_REPEAT1:
    case PRIM_REPEAT_BETWEEN: item = (*item)->prim == PRIM_STRICT_ITEM ? &(*item)->children[1] : item; break;
    case PRIM_REPLICATE:
    case PRIM_FOR:
    case PRIM_REPEAT_UNTIL:
    case PRIM_UNTIL: break;
    default: return false;
    }
    if (node->sort == SORT_FORMAT)
        *item = push_within(p, *item, rest);
    return node->sort == SORT_FORMAT;
}

/* For a sink: a `repeat1` is sure to have a first item, which is the one that starts where the loop does. */
static bool may_sink_first(const Pusher *p, const Typed *node, const ValuePath *path) {
    return p->goal->kind == GOAL_SINK && node->prim == PRIM_REPEAT1 && path_takes_first(path) && !node->bit_order &&
           node->children[0]->facts->width.least > 0;
}

static Typed *push_into_first(Pusher *p, Typed *loop, const ValuePath *rest) {
    Typed **place = loop->children[0]->prim == PRIM_STRICT_ITEM ? &loop->children[0]->children[1] : &loop->children[0];
    Typed *item = *place, *first = push_within(p, tree_copy(at(p, item), item, &(Map){0}), rest);
    TreeBuilder *b = at(p, item);
    Local *start = build_local(b, "start", build_base(b, BASE_U64));
    Typed *is_first = build_test(b, PRIM_EQUAL, build_leaf(b, PRIM_POS, start->type), build_use(b, start));
    *place = standing_for(item, build_if(b, is_first, first, item));
    return standing_for(loop, build_let(b, start, build_leaf(b, PRIM_POS, start->type), loop));
}

/* ---- Any node ---- */

/* Whether the rest of the work can be set aside in the middle of it, and taken up again later. A sink needs only that
 * what it has written is never taken back. */
static bool may_be_on_spine(const Pusher *p, const Typed *node, const ValuePath *path) {
    Prim prim = node->prim;
    if (p->goal->kind == GOAL_SINK)
        return !catches_failure(node, first_yielded_child(node));
    return prim == PRIM_IF || prim == PRIM_MATCH || prim == PRIM_ARM || prim == PRIM_CHOICE || prim == PRIM_YIELD ||
           prim == PRIM_BIG_ENDIAN || prim == PRIM_LITTLE_ENDIAN || (prim == PRIM_SLICE && !is_one_element(p, path));
}

static Typed *push_into_child(Pusher *p, Typed *node, size_t i, const ValuePath *path, Wish *wish) {
    node->children[i] = push(p, node->children[i], path, wish);
    return node;
}

static Typed *push_into_alternatives(Pusher *p, Typed *node, const ValuePath *path, Wish *wish) {
    size_t first = first_yielded_child(node);
    if (first + 1 == node->count && node->prim != PRIM_MATCH && node->prim != PRIM_ARM)
        return push_into_child(p, node, first, path, wish);
    for (size_t i = first; i < node->count; i++)
        node->children[i] = push_within(p, node->children[i], path);
    return node;
}

static Typed *push(Pusher *p, Typed *node, const ValuePath *path, Wish *wish) {
    bool is_one = is_one_element(p, path);
    if (!path_leads_somewhere(node->type, path))
        return node;
    if (node->prim == PRIM_LOCAL) {
        *wish = (Wish){node->as.local, path};
        return node;
    }
    if (!path && node->prim != PRIM_PROJECT)
        return standing_for(node, BUILD(at(p, node), marker(p), node->type, node));
    switch (node->prim) {
    case PRIM_PROJECT:
        return push_into_child(p, node, 0, step_to(p, node->children[0]->type, node->as.index, path), wish);
    case PRIM_TUPLE: return push_into_child(p, node, path_part(path, node->type), path->rest, wish);
    case PRIM_VARIANT:
        path = path_part(path, node->type) == node->as.index ? path->rest : path;
        return node->count ? push_into_child(p, node, 0, path, wish) : node;
    case PRIM_SOME:
    case PRIM_RESULT:
    case PRIM_CONVERT: return push_into_child(p, node, 0, path, wish);
    case PRIM_NONE:
    case PRIM_FAIL: return node;
    case PRIM_LET: return push_into_let(p, node, path, wish);
    case PRIM_BLOCK:
        if (!block_result(node))
            return is_one ? after_the_whole(p, node, path) : push_into_record(p, node, path, wish);
        push_into_child(p, node, node->count - 1, path, wish);
        grant_in_block(p, node, node->count - 1, wish);
        return node;
    case PRIM_CALL:
        if (!is_one && p->calls_left && node->as.instance->kind == INSTANCE_FORMAT)
            return push(p, inlined(p, node), path, wish);
        break;
    default:
        if (first_yielded_child(node) < node->count && may_be_on_spine(p, node, path))
            return push_into_alternatives(p, node, path, wish);
        if (node->type->kind == TYPE_SEQ && path->kind == STEP_EVERY && push_into_items(p, node, path->rest))
            return node;
        if (may_sink_first(p, node, path))
            return push_into_first(p, node, path->rest);
    }
    return after_the_whole(p, node, path);
}

void pass_each(Program *program, Goals goals) {
    VEC_EACH (i, goals) {
        Goal *goal = &goals.items[i];
        if (goal->kind != GOAL_EACH && goal->kind != GOAL_SINK)
            continue;
        goal->lowered = instance_copy(program, goal->lowered);
        goal->lowered->is_recursive = false;
        Pusher p = {goal, {program, .instance = goal->lowered}, MOST_CALLS_INLINED, goal->path};
        goal->lowered->body = push_within(&p, goal->lowered->body, goal->path);
    }
}
