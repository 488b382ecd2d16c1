/* Derives from a format the condition under which it reads nothing: an `if` that is not taken, a count of 0, an
 * `optional` that is absent, a scan that meets none of its bytes. */
#include "elab/passes/followers.h"

#include "elab/analysis/effects.h"

/* For one test. */
enum { MOST_CALLS_FOLLOWED = 32 };

static Typed *reads_nothing(Followers *f, Typed *node);

bool looks_ahead(const Followers *f, const Typed *node) {
    switch (node->prim) {
    case PRIM_PEEK:
    case PRIM_NOT:
    case PRIM_LAZY:
    case PRIM_SEARCH_BACK:
    case PRIM_REMAINING: return true;
    case PRIM_AT:
    case PRIM_SLICE:
    case PRIM_STREAM:
    case PRIM_DECODE: return looks_ahead(f, node->children[0]);
    default: break;
    }
    bool looks = node->prim == PRIM_CALL && node->as.instance->id < f->count && f->looks_ahead[node->as.instance->id];
    for (size_t i = 0; i < node->count && !looks; i++)
        looks = looks_ahead(f, node->children[i]);
    return looks;
}

Followers followers_open(TreeBuilder *b) {
    const Instances *instances = &b->program->instances;
    Followers f = {b, NEW_ARRAY(b->program->arena, bool, instances->len), .count = instances->len};
    for (bool changed = true; changed;) {
        changed = false;
        VEC_EACH (i, *instances)
            if (instances->items[i]->body && !f.looks_ahead[i] && looks_ahead(&f, instances->items[i]->body))
                changed = f.looks_ahead[i] = true;
    }
    return f;
}

bool runs_in_order(const Typed *node) {
    const PrimRow *row = prim_row(node->prim);
    bool is_form = !row->signature && node->prim != PRIM_FOR && node->prim != PRIM_CALL;
    return node->sort == SORT_FORMAT && typed_first_branch(node) == node->count &&
           (row->reads == READS_BODY || is_form);
}

/* ---- Small tests ---- */

static Typed *in_place(Typed *test) {
    test->facts->width = (Width){0, 0};
    return test;
}

Typed *test_fails(TreeBuilder *b, Typed *format) {
    Typed *fails = in_place(build_then(b, BUILD(b, PRIM_NOT, build_unit_type(b), format), build_bool(b, true)));
    return in_place(BUILD(b, PRIM_FIRST, fails->type, fails, build_bool(b, false)));
}

static Typed *is_zero(TreeBuilder *b, Typed *count) {
    return build_test(b, PRIM_EQUAL, count, build_u64(b, 0));
}

static Typed *cannot_start(TreeBuilder *b, const Typed *format) {
    Typed *may_start = build_leaf(b, PRIM_MAY_START, build_base(b, BASE_BOOL));
    may_start->facts->guard = format->facts->guard;
    return format->facts->guard ? BUILD(b, PRIM_INVERT, may_start->type, may_start) : NULL;
}

/* Whether to read it twice could do more than double the time. */
static bool may_recur(Followers *f, const Typed *node) {
    const Instance *callee = node->prim == PRIM_CALL ? node->as.instance : NULL;
    bool may = callee && (callee->is_recursive || !callee->body || f->calls_left == 0);
    if (callee && !may) {
        f->calls_left--;
        may = may_recur(f, callee->body);
    }
    for (size_t i = 0; i < node->count && !may; i++)
        may = may_recur(f, node->children[i]);
    return may;
}

/* A branch of `first` is tried out, unless it is long and its guard will nearly always tell. */
static Typed *is_absent(Followers *f, Typed *branch) {
    bool is_long = branch->facts->guard && branch->facts->width.greatest == WIDTH_UNBOUNDED;
    bool is_tried = !is_long && branch->prim != PRIM_MAGIC && !may_recur(f, branch);
    return is_tried ? test_fails(f->b, branch) : cannot_start(f->b, branch);
}

/* ---- Locals ---- */

static Typed *where_bound(TreeBuilder *b, Local *local, Typed *value, Typed *test) {
    if (!test || !typed_uses(test, local))
        return test;
    value = value && value->prim == PRIM_YIELD ? value->children[0] : value;
    return value && value->sort == SORT_EXPR ? in_place(build_let(b, local, value, test)) : NULL;
}

/* A test that can be run before `item`, from one that may use what that binds. */
static Typed *before_item(TreeBuilder *b, Typed *item, Typed *test) {
    if (item->prim == PRIM_FIELD)
        return where_bound(b, item->as.field.local, item->children[0], test);
    for (size_t i = 0; item->prim == PRIM_SPREAD && i < item->as.locals.len; i++)
        test = where_bound(b, item->as.locals.items[i], NULL, test);
    return test;
}

/* Where a repeat stops, its length is the index of its turn. */
static Typed *with_length_so_far(TreeBuilder *b, Typed *test, const Local *items) {
    if (test->prim == PRIM_LEN && test->children[0]->prim == PRIM_LOCAL && test->children[0]->as.local == items)
        return build_leaf(b, PRIM_TURN, test->type);
    Typed *copy = build_like(b, test);
    bool has_turns = test->sort == SORT_FORMAT ? test->prim == PRIM_NOT : test->prim == PRIM_FOR;
    for (size_t i = 0; i < test->count; i++) {
        Typed *child = test->children[i];
        copy->children[i] = has_turns || child->prim == PRIM_LAMBDA ? child : with_length_so_far(b, child, items);
    }
    return copy;
}

/* ---- Any format ---- */

static Typed *in_items(Followers *f, const Typed *sequence, size_t first) {
    Typed *test = build_bool(f->b, true);
    for (size_t i = sequence->count; test && i-- > first;) {
        Typed *item = sequence->children[i];
        test = test_both(f->b, reads_nothing(f, item), before_item(f->b, item, test));
    }
    return test;
}

/* The same node, with tests in place of its children from `first` on. */
static Typed *in_branches(Followers *f, const Typed *node, size_t first) {
    Typed *test = build_like(f->b, node);
    bool may_hold = false;
    for (size_t i = 0; i < node->count; i++) {
        Typed *child = node->children[i];
        if (i < first && looks_ahead(f, child))
            return NULL;
        Typed *inner = i < first                 ? child
                       : child->prim == PRIM_ARM ? in_branches(f, child, child->count - 1)
                                                 : reads_nothing(f, child);
        if (!inner && child->prim == PRIM_ARM)
            return NULL;
        test->children[i] = inner ? inner : build_bool(f->b, false);
        may_hold |= i >= first && inner && !(inner->prim == PRIM_ARM && is_literal_bool(typed_last(inner), false));
    }
    test->type = build_base(f->b, BASE_BOOL);
    test->origin = NULL;
    *test->facts = (Facts){0};
    return may_hold || node->prim == PRIM_ARM ? test : NULL;
}

static Typed *in_call(Followers *f, const Typed *call) {
    const Instance *callee = call->as.instance;
    if (!callee->body || f->calls_left == 0)
        return NULL;
    f->calls_left--;
    Typed *test = reads_nothing(f, callee->body);
    if (!test)
        return NULL;
    Map locals = {0};
    for (size_t i = 0; i < call->count; i++) {
        const Local *param = callee->locals.items[i];
        map_put(f->b->program->arena, &locals, param, build_local(f->b, param->name, param->type));
    }
    test = tree_copy(f->b, test, &locals);
    for (size_t i = call->count; i-- > 0;)
        test = where_bound(f->b, map_get(&locals, callee->locals.items[i]), call->children[i], test);
    return test;
}

static Typed *in_last_branch(Followers *f, const Typed *node) {
    Typed *test = reads_nothing(f, typed_last(node));
    for (size_t i = node->count - 1; test && i-- > 0;) {
        Typed *branch = node->children[i];
        test = test_both(f->b, node->prim == PRIM_FIRST ? is_absent(f, branch) : cannot_start(f->b, branch), test);
    }
    return test;
}

static Typed *reads_nothing(Followers *f, Typed *node) {
    TreeBuilder *b = f->b;
    const Type *u64 = build_base(b, BASE_U64);
    Typed **child = node->children;
    if (node->facts->width.least > 0)
        return NULL;
    if (node->facts->width.greatest == 0)
        return looks_ahead(f, node) ? NULL : build_bool(b, true);
    switch (node->prim) {
    case PRIM_IF:
    case PRIM_MATCH: return in_branches(f, node, 1);
    case PRIM_LET: return in_branches(f, node, 2);
    case PRIM_CALL: return in_call(f, node);
    case PRIM_CHOICE:
    case PRIM_FIRST: return in_last_branch(f, node);
    case PRIM_REPEAT: /* Any but a scan is itself the last to read, and gives its own reason. */
    case PRIM_REPEAT_BETWEEN: return format_is_verbatim(typed_last(node)) ? cannot_start(b, typed_last(node)) : NULL;
    case PRIM_REPLICATE: return is_zero(b, child[1]);
    case PRIM_FOR:
    case PRIM_SCAN: return is_zero(b, BUILD(b, PRIM_LEN, u64, child[node->prim == PRIM_FOR]));
    case PRIM_ALIGN: return is_zero(b, BUILD(b, PRIM_REMAINDER, u64, build_leaf(b, PRIM_POS, u64), child[0]));
    default:
        return prim_row(node->prim)->reads == READS_COUNT ? is_zero(b, child[0])
               : runs_in_order(node)                      ? in_items(f, node, 0)
                                                          : NULL;
    }
}

Typed *nothing_follows(Followers *f, const Typed *sequence, size_t index) {
    TreeBuilder *b = f->b;
    f->calls_left = MOST_CALLS_FOLLOWED;
    Typed *item = sequence->children[index], *test = in_items(f, sequence, index + 1);
    Prim value = item->prim == PRIM_FIELD ? item->children[0]->prim : item->prim;
    if (test && item->prim == PRIM_FIELD && (value == PRIM_REPEAT || value == PRIM_REPEAT1))
        test = with_length_so_far(b, test, item->as.field.local);
    test = before_item(b, item, test);
    Effects of_externs = ((Effects)EFFECT_FIRST_EXTERN << b->program->extern_effects.len) - EFFECT_FIRST_EXTERN;
    if (!test || effects_of_node(test) & of_externs)
        return NULL;
    /* What goes wrong in it is left for the followers to report. */
    bool may_fail = effects_of_node(test) & EFFECT_FAIL;
    return may_fail ? in_place(BUILD(b, PRIM_FIRST, test->type, test, build_bool(b, false))) : test;
}
