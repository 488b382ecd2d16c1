/* Builds the parts of an ITERATE, and puts them together. */
#include "elab/passes/loops.h"

bool is_range(const Typed *node) {
    return node->prim == PRIM_RANGE || node->prim == PRIM_RANGE_INCLUSIVE;
}

Typed *unchecked(Typed *node) {
    node->facts->is_unchecked = true;
    return node;
}

/* ---- Before the loop ---- */

Local *loop_hold(Looper *l, Name name, Typed *value) {
    if (value->prim == PRIM_LOCAL)
        return value->as.local;
    Local *local = build_local(&l->b, name, value->type);
    Typed *let = build_let(&l->b, local, value, build_unit(&l->b));
    VEC_PUSH(l->b.program->arena, &l->preamble, let);
    return local;
}

void loop_prepare(Looper *l, Typed *node) {
    Typed *let = build_let_pattern(&l->b, build_leaf(&l->b, PRIM_IS_ANY, node->type), node, build_unit(&l->b));
    VEC_PUSH(l->b.program->arena, &l->preamble, let);
}

static Typed *wrapped(TreeBuilder *b, const Type *type, Typed *value) {
    return value->type == type ? value : BUILD(b, PRIM_WRAP, type, value);
}

/* The count of every `u64` is one too few, which no loop lives to see. */
static Typed *count_between(TreeBuilder *b, Local *from, Local *to, bool is_inclusive) {
    const Type *u64 = build_base(b, BASE_U64);
    Typed *count =
        BUILD(b, PRIM_WRAPPING_SUB, u64, wrapped(b, u64, build_use(b, to)), wrapped(b, u64, build_use(b, from)));
    if (is_inclusive)
        count = BUILD(b, PRIM_WRAPPING_ADD, u64, BUILD(b, PRIM_MIN, u64, count, build_u64(b, UINT64_MAX - 1)),
                      build_u64(b, 1));
    Typed *has_any = build_test(b, PRIM_AT_MOST, build_use(b, from), build_use(b, to));
    return build_if(b, has_any, count, build_u64(b, 0));
}

static Typed *loop_over_range(Looper *l, Typed *range) {
    TreeBuilder *b = &l->b;
    const Type *type = type_item(range->type), *u64 = build_base(b, BASE_U64);
    const Facts *first = range->children[0]->facts;
    if (range->prim == PRIM_RANGE && type_in(type, SET_UNSIGNED) && first->known && first->value == 0) {
        l->count = build_use(b, loop_hold(l, "count", build_convert(b, u64, range->children[1])));
        return type == u64 ? loop_index(l) : unchecked(build_convert(b, type, loop_index(l)));
    }
    Local *from = loop_hold(l, "from", range->children[0]), *to = loop_hold(l, "to", range->children[1]);
    l->count = build_use(b, loop_hold(l, "count", count_between(b, from, to, range->prim == PRIM_RANGE_INCLUSIVE)));
    return wrapped(b, type, BUILD(b, PRIM_WRAPPING_ADD, u64, wrapped(b, u64, build_use(b, from)), loop_index(l)));
}

Typed *loop_over(Looper *l, Typed *sequence) {
    TreeBuilder *b = &l->b;
    l->loop.payment = PAYS_FIRST;
    if (is_range(sequence))
        return loop_over_range(l, sequence);
    Local *list = loop_hold(l, "list", sequence);
    l->count = BUILD(b, PRIM_LEN, build_base(b, BASE_U64), build_use(b, list));
    return unchecked(BUILD(b, PRIM_INDEX, type_item(list->type), build_use(b, list), loop_index(l)));
}

void loop_start(Looper *l, Local *state, Typed *start) {
    l->loop.locals[LOOP_STATE] = state;
    l->start = start;
}

/* ---- In the loop ---- */

static Local *index_local(Looper *l) {
    Local **index = &l->loop.locals[LOOP_INDEX];
    return *index = *index ? *index : build_local(&l->b, "i", build_base(&l->b, BASE_U64));
}

Typed *loop_index(Looper *l) {
    return build_use(&l->b, index_local(l));
}

Typed *loop_state(Looper *l) {
    return build_use(&l->b, l->loop.locals[LOOP_STATE]);
}

static Typed *as_wide_as(const Typed *inner, Typed *wrapper) {
    wrapper->facts->width = inner->facts->width;
    return wrapper;
}

Typed *loop_on_path(Looper *l, Typed *body) {
    if (l->node->sort != SORT_FORMAT)
        return body;
    Typed *item = as_wide_as(body, BUILD(&l->b, PRIM_INDEXED, body->type, loop_index(l), body));
    item->as.owner = format_is_verbatim(body) ? NULL : typed_origin(l->node);
    return item;
}

Typed *loop_collect(Looper *l, Typed *item) {
    return as_wide_as(item, BUILD(&l->b, PRIM_COLLECT, item->type, loop_on_path(l, item)));
}

Typed *loop_read_item(Looper *l, Typed *item) {
    if (!format_is_verbatim(item))
        return loop_collect(l, item);
    l->loop.result = YIELDS_INPUT;
    return loop_on_path(l, item);
}

Typed *loop_drop(Looper *l, Typed *node) {
    return build_then(&l->b, node, build_unit(&l->b));
}

/* ---- The whole ---- */

Typed *loop_finish(Looper *l, Typed *loop) {
    loop = standing_for(l->node, loop);
    for (size_t i = l->preamble.len; i-- > 0;) {
        Typed *let = l->preamble.items[i];
        let->children[2] = loop;
        let->type = loop->type;
        loop = standing_for(l->node, let);
    }
    return loop;
}

/* Spells out each TURN and IS_LAST_TURN. Those of inner loops are gone already. */
static Typed *with_turns(Looper *l, Typed *node) {
    TreeBuilder *b = &l->b;
    if (node->prim == PRIM_TURN)
        return loop_index(l);
    if (node->prim == PRIM_IS_LAST_TURN) {
        Typed *next = BUILD(b, PRIM_WRAPPING_ADD, l->count->type, loop_index(l), build_u64(b, 1));
        return build_test(b, PRIM_EQUAL, next, tree_copy(b, l->count, &(Map){0}));
    }
    for (size_t i = 0; i < node->count && node->prim != PRIM_ITERATE; i++)
        node->children[i] = with_turns(l, node->children[i]);
    return node;
}

Typed *loop_close(Looper *l, Typed *step) {
    TreeBuilder *b = &l->b;
    index_local(l);
    if (!l->start)
        loop_start(l, build_local(b, "state", build_unit_type(b)), build_unit(b));
    Typed *loop = BUILD(b, PRIM_ITERATE, l->node->type, l->count ? l->count : build_unit(b), l->start,
                        l->condition ? with_turns(l, l->condition) : build_bool(b, true), with_turns(l, step));
    loop->as.loop = l->loop;
    return loop_finish(l, loop);
}
