/* Rewrites every repetition, and every function that steps through a sequence, as an ITERATE. loops.h has the parts
 * that they are made of. A row that is lowered here needs nothing from either back end. */
#include "elab/passes/loops.h"

#include "elab/analysis/effects.h"
#include "elab/passes/each.h"

/* ---- By a count ---- */

static bool is_stored_as_read(const Typed *item) {
    const PrimRow *row = prim_row(item->prim);
    return row->flags & RULE_NUMBER && 8 * row->width == base_bits(item->type->base);
}

static Typed *read_numbers(Looper *l, const Typed *number, Local *count) {
    Typed *numbers = BUILD(&l->b, PRIM_NUMBERS, l->node->type, build_use(&l->b, count));
    numbers->byte_order = number->byte_order;
    return standing_for(l->node, numbers);
}

static Typed *lower_replicate(Looper *l, Typed *item, Typed *count) {
    TreeBuilder *b = &l->b;
    Width width = item->facts->width;
    Local *n = loop_hold(l, "count", count);
    bool is_streamed = hands_over(item), is_vouched_for = width.least && !is_streamed;
    if (is_vouched_for)
        loop_prepare(l, BUILD(b, PRIM_NEED_ITEMS, build_unit_type(b), build_use(b, n), build_u64(b, width.least)));
    if (is_stored_as_read(item))
        return loop_finish(l, read_numbers(l, item, n));
    l->count = build_use(b, n);
    l->loop.payment = PAYS_FIRST;
    /* The input does not vouch for the count of items that may be empty, so they are stored as they come. */
    l->loop.result = is_vouched_for ? YIELDS_SIZED : YIELDS_ITEMS;
    l->loop.has_its_input = is_vouched_for && width_is_fixed(width);
    if (!is_streamed || width.least < 8)
        return loop_close(l, loop_drop(l, loop_read_item(l, item)));
    Looper inner = {*b, l->node, l->loop, .count = l->count};
    Typed *loop = loop_close(&inner, loop_drop(&inner, loop_read_item(&inner, item)));
    return loop_finish(l,
                       BUILD(b, PRIM_STREAMED_ITEMS, loop->type, build_use(b, n), build_u64(b, width.least / 8), loop));
}

static bool is_use(const Typed *node, const Local *local) {
    return node->prim == PRIM_LOCAL && node->as.local == local;
}

static bool is_number(const Typed *node, uint64_t number) {
    return node->prim == PRIM_LITERAL && node->as.literal.integer == number;
}

/* Whether it is `for i in 0..len(xs) do xs[len(xs) - 1 - i]` on bytes, which is the prelude's `reverse`. */
static bool reverses_bytes(const Typed *node) {
    const Typed *i = node->children[0], *range = node->children[1], *body = node->children[2];
    if (!type_is_bytes(node->type) || node->sort != SORT_EXPR || i->prim != PRIM_IS_BOUND ||
        range->prim != PRIM_RANGE || body->prim != PRIM_INDEX || body->children[0]->prim != PRIM_LOCAL)
        return false;
    const Typed *index = body->children[1], *last = index->prim == PRIM_SUBTRACT ? index->children[0] : index;
    if (last->prim != PRIM_SUBTRACT || !is_use(index->children[1], i->as.local) || !is_number(last->children[1], 1))
        return false;
    const Typed *lengths[] = {range->children[1], last->children[0]};
    for (size_t n = 0; n < COUNT_OF(lengths); n++)
        if (lengths[n]->prim != PRIM_LEN || !is_use(lengths[n]->children[0], body->children[0]->as.local))
            return false;
    return is_number(range->children[0], 0);
}

static Typed *lower_for(Looper *l, Typed *pattern, Typed *sequence, Typed *body) {
    if (reverses_bytes(l->node))
        return standing_for(l->node, BUILD(&l->b, PRIM_REVERSE_BYTES, l->node->type, body->children[0]));
    bool is_modest = !is_range(sequence) || sequence->children[1]->prim == PRIM_LEN; /* It is no longer than a value. */
    Typed *element = loop_over(l, sequence);
    /* Any other range may be far longer than the loop gets, so it is paid for and stored turn by turn. */
    l->loop.result = is_modest ? YIELDS_SIZED : YIELDS_ITEMS;
    l->loop.payment = is_modest ? PAYS_FIRST : PAYS_EACH_TURN;
    return loop_close(l, build_let_pattern(&l->b, pattern, element, loop_drop(l, loop_collect(l, body))));
}

/* ---- By the input ---- */

/* If a number is cut off, or there must be one and is none, reading it is the failure. */
static Typed *repeat_numbers(Looper *l, Typed *number) {
    TreeBuilder *b = &l->b;
    const Type *u64 = build_base(b, BASE_U64);
    Typed *left = build_leaf(b, PRIM_REMAINING, u64);
    Local *n =
        loop_hold(l, "count", unchecked(BUILD(b, PRIM_DIVIDE, u64, left, build_u64(b, prim_row(number->prim)->width))));
    Local *numbers = build_local(b, "numbers", l->node->type);
    Typed *is_cut = build_leaf(b, PRIM_MAY_START, build_base(b, BASE_BOOL));
    if (l->node->prim == PRIM_REPEAT1)
        is_cut = build_test(b, PRIM_OR, build_test(b, PRIM_EQUAL, build_use(b, n), build_u64(b, 0)), is_cut);
    Typed *failure = build_then(b, BUILD(b, PRIM_INDEXED, number->type, build_use(b, n), number), build_unit(b));
    Typed *rest = build_then(b, build_if(b, is_cut, failure, build_unit(b)), build_use(b, numbers));
    return loop_finish(l, build_let(b, numbers, read_numbers(l, number, n), rest));
}

/* If the repeat `is_last` to read, it also goes on at what is no item, and so fails with that one's reason. */
static Typed *may_go_on(Looper *l, const Typed *item, Typed *is_last) {
    TreeBuilder *b = &l->b;
    Typed *may_start = build_leaf(b, PRIM_MAY_START, build_base(b, BASE_BOOL));
    may_start->facts->guard = item->facts->guard;
    if (!is_last)
        return may_start;
    Typed *only_zeros = build_leaf(b, PRIM_ONLY_ZEROS, may_start->type);
    Typed *hides = test_both(b, BUILD(b, PRIM_INVERT, may_start->type, only_zeros), is_last);
    return test_either(b, may_start, hides);
}

static Typed *lower_repeat(Looper *l, Typed *item) {
    TreeBuilder *b = &l->b;
    Prim prim = l->node->prim;
    if (prim != PRIM_REPEAT_BETWEEN && is_stored_as_read(item))
        return repeat_numbers(l, item);
    Typed *least = prim == PRIM_REPEAT1 ? build_u64(b, 1) : NULL;
    Typed *is_last = item->prim == PRIM_STRICT_ITEM ? item->children[0] : NULL;
    l->condition = may_go_on(l, item, is_last);
    item = is_last ? item->children[1] : item;
    if (prim == PRIM_REPEAT_BETWEEN) {
        Local *low = loop_hold(l, "least", l->node->children[0]), *high = loop_hold(l, "most", l->node->children[1]);
        loop_prepare(l, BUILD(b, PRIM_BOUNDS, build_unit_type(b), build_use(b, low), build_use(b, high)));
        least = build_use(b, low);
        l->count = build_use(b, high);
    } else if (!item->facts->width.least) {
        item = standing_for(item, BUILD(b, PRIM_ADVANCING, item->type, item));
    }
    if (least)
        l->condition = test_either(b, build_test(b, PRIM_LESS, loop_index(l), least), l->condition);
    return loop_close(l, loop_drop(l, loop_read_item(l, item)));
}

/* The state is whether the last item has been read. */
static Typed *lower_repeat_until(Looper *l, Typed *item, Typed *is_last) {
    TreeBuilder *b = &l->b;
    const Type *boolean = build_base(b, BASE_BOOL);
    loop_start(l, build_local(b, "is_done", boolean), build_bool(b, false));
    l->condition = BUILD(b, PRIM_INVERT, boolean, loop_state(l));
    Typed *read = loop_read_item(l, item);
    Typed *test = BUILD(b, PRIM_INDEXED, boolean, loop_index(l), is_last->children[0]);
    test->facts->width = (Width){0, 0};
    return loop_close(l, build_let(b, is_last->as.locals.items[0], read, test));
}

/* Whether a format does not match here. A plain test need not record the failure that nobody would see. */
static Typed *mismatch(TreeBuilder *b, Typed *format) {
    if (format->prim == PRIM_CHECK && !(effects_of_node(format->children[0]) & EFFECT_FAIL))
        return BUILD(b, PRIM_INVERT, format->children[0]->type, format->children[0]);
    Typed *matched = standing_for(format, build_then(b, format, build_bool(b, false)));
    matched->origin = NULL;
    return BUILD(b, PRIM_FIRST, matched->type, matched, build_bool(b, true));
}

static Typed *lower_until(Looper *l, Typed *terminator, Typed *item) {
    l->condition = mismatch(&l->b, terminator);
    return loop_close(l, loop_drop(l, loop_read_item(l, item)));
}

/* ---- By a state ---- */

/* The step of an UNFOLD or a SCAN yields the next state and an item. */
static Typed *split_pair(Looper *l, Typed *pair) {
    TreeBuilder *b = &l->b;
    Local *next = build_local(b, "next", pair->type->parts[0].type);
    Local *item = build_local(b, "item", pair->type->parts[1].type);
    Typed *pattern = BUILD(b, PRIM_IS_TUPLE, pair->type, build_binder(b, next), build_binder(b, item));
    Typed *rest = build_then(b, BUILD(b, PRIM_COLLECT, item->type, build_use(b, item)), build_use(b, next));
    return build_let_pattern(b, pattern, loop_on_path(l, pair), rest);
}

static Typed *lower_loop(Looper *l, Typed *start, Typed *goes_on, Typed *step) {
    loop_start(l, step->as.locals.items[0], start);
    l->condition = build_let(&l->b, goes_on->as.locals.items[0], loop_state(l), goes_on->children[0]);
    l->loop.result = l->node->prim == PRIM_LOOP ? YIELDS_STATE : YIELDS_ITEMS;
    return loop_close(l, l->node->prim == PRIM_LOOP ? step->children[0] : split_pair(l, step->children[0]));
}

static Typed *lower_fold(Looper *l, Typed *sequence, Typed *start, Typed *step) {
    Typed *element = loop_over(l, sequence);
    loop_start(l, step->as.locals.items[0], start);
    l->loop.result = l->node->prim == PRIM_FOLD ? YIELDS_STATE : YIELDS_SIZED;
    Typed *body = l->node->prim == PRIM_FOLD ? step->children[0] : split_pair(l, step->children[0]);
    return loop_close(l, build_let(&l->b, step->as.locals.items[1], element, body));
}

/* ---- Functions of sequences ---- */

static Typed *lower_filter(Looper *l, Typed *sequence, Typed *keeps) {
    TreeBuilder *b = &l->b;
    Typed *element = loop_over(l, sequence);
    Local *x = keeps->as.locals.items[0];
    l->loop.is_filter = true;
    Typed *body = build_if(b, keeps->children[0], loop_drop(l, loop_collect(l, build_use(b, x))), build_unit(b));
    return loop_close(l, build_let(b, x, element, body));
}

static Typed *lower_find(Looper *l, Typed *sequence, Typed *is_it) {
    TreeBuilder *b = &l->b;
    const Type *option = l->node->type, *boolean = build_base(b, BASE_BOOL);
    Typed *element = loop_over(l, sequence);
    Local *x = is_it->as.locals.items[0];
    loop_start(l, build_local(b, "found", option), build_leaf(b, PRIM_NONE, option));
    l->condition = BUILD(b, PRIM_MATCH, boolean, loop_state(l),
                         BUILD(b, PRIM_ARM, boolean, build_leaf(b, PRIM_IS_NONE, option), build_bool(b, true)),
                         BUILD(b, PRIM_ARM, boolean, build_leaf(b, PRIM_IS_ANY, option), build_bool(b, false)));
    l->loop.result = YIELDS_STATE;
    l->loop.payment = PAYS_EACH_TURN;
    Typed *body = build_if(b, is_it->children[0], BUILD(b, PRIM_SOME, option, build_use(b, x)), loop_state(l));
    return loop_close(l, build_let(b, x, element, body));
}

static Typed *lower_sum(Looper *l, Typed *sequence) {
    TreeBuilder *b = &l->b;
    const Type *type = l->node->type;
    if (type_is_bytes(sequence->type) && !is_range(sequence))
        return standing_for(l->node, BUILD(b, PRIM_SUM_BYTES, type, sequence));
    Typed *element = loop_over(l, sequence);
    loop_start(l, build_local(b, "sum", type), build_integer(b, type, 0));
    l->loop.result = YIELDS_STATE;
    Typed *sum = BUILD(b, PRIM_ADD, type, loop_state(l), build_convert(b, type, element));
    sum->facts->is_unchecked = base_bits(element->type->base) <= 16; /* No sequence has 2^48 elements. */
    return loop_close(l, sum);
}

static Typed *lower_zip(Looper *l, Typed *xs, Typed *ys) {
    TreeBuilder *b = &l->b;
    Typed *x = loop_over(l, xs), *first_count = l->count, *y = loop_over(l, ys);
    l->count = BUILD(b, PRIM_MIN, first_count->type, first_count, l->count);
    l->loop.result = YIELDS_SIZED;
    return loop_close(l, loop_drop(l, loop_collect(l, BUILD(b, PRIM_TUPLE, type_item(l->node->type), x, y))));
}

static Typed *lower_range(Looper *l) {
    Typed *element = loop_over(l, l->node);
    l->loop.result = YIELDS_SIZED;
    return loop_close(l, loop_drop(l, loop_collect(l, element)));
}

static Typed *lower_node(TreeBuilder *b, Typed *node, void *ranges_too) {
    Looper l = {*b, node, .loop = {.result = YIELDS_ITEMS, .payment = PAYS_EACH_TURN}};
    Typed **child = node->children;
    switch (node->prim) {
    case PRIM_REPLICATE: return lower_replicate(&l, child[0], child[1]);
    case PRIM_FOR: return lower_for(&l, child[0], child[1], child[2]);
    case PRIM_REPEAT:
    case PRIM_REPEAT1:
    case PRIM_REPEAT_BETWEEN: return lower_repeat(&l, typed_last(node));
    case PRIM_REPEAT_UNTIL: return lower_repeat_until(&l, child[0], child[1]);
    case PRIM_UNTIL: return lower_until(&l, child[0], child[1]);
    case PRIM_LOOP:
    case PRIM_UNFOLD: return lower_loop(&l, child[0], child[1], child[2]);
    case PRIM_FOLD:
    case PRIM_SCAN: return lower_fold(&l, child[0], child[1], child[2]);
    case PRIM_FILTER: return lower_filter(&l, child[0], child[1]);
    case PRIM_FIND: return lower_find(&l, child[0], child[1]);
    case PRIM_SUM: return lower_sum(&l, child[0]);
    case PRIM_ZIP: return lower_zip(&l, child[0], child[1]);
    default: return *(bool *)ranges_too && is_range(node) ? lower_range(&l) : node;
    }
}

/* A range that a loop steps through is never built, so ranges wait for a second round. */
void pass_loops(Program *program, Goals goals) {
    (void)goals;
    rewrite_program(program, lower_node, &(bool){false});
    rewrite_program(program, lower_node, &(bool){true});
}
