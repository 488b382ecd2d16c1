/* A `repeat` stops at an item that it does not know. If it is the last to read in a slice, a stream or a `decode`, all
 * that follows would then be passed over in silence. So such a repeat may leave only zeros, and this pass marks it.
 *
 * Whether it is the last may depend on the input: an `optional` may follow it, or another turn of a loop. The mark so
 * holds a test (followers.h), which is run only if the repeat stops before bytes that are not all zeros. A definition
 * that ends with a repeat is copied for the calls that stand in such a place, and is passed what the test uses. */
#include "elab/passes/followers.h"

/* How many tests one repeat may depend on. Recursion could add them without end. */
enum { MOST_TESTS = 6 };

/* What must hold for a node to be the last to read. */
typedef struct {
    Typed *test;
    size_t depth;
    Locals free;
    Map copies; /* by instance; each has `free` as further parameters */
} Ending;

/* The same, in one instance. */
typedef struct {
    Ending *ending;
    Instance *instance;
    Locals free;
} Tail;

typedef struct {
    const Instance *original;
    Tail tail;
} TailCopy;

typedef struct {
    Program *program;
    TreeBuilder scratch;
    Followers followers;
    bool *ends_in_repeat; /* by the id of an instance that was there at the start */
    Ending always;
    VEC(TailCopy) pending;
} Leftovers;

/* ---- Whether a repeat may be the last to read ---- */

static bool is_repeat(const Typed *node) {
    return node->prim == PRIM_REPEAT || node->prim == PRIM_REPEAT1 || node->prim == PRIM_REPEAT_BETWEEN;
}

static bool may_stop_early(const Typed *node) {
    return is_repeat(node) && typed_last(node)->facts->guard && !format_is_verbatim(typed_last(node));
}

/* For a loop whose turns are counted before it starts, the place of what each reads; else NULL. */
static Typed **counted_item(const Typed *node) {
    switch (node->prim) {
    case PRIM_REPLICATE: return &node->children[0];
    case PRIM_FOR:
    case PRIM_REPEAT_BETWEEN: return &node->children[2];
    case PRIM_SCAN: return &node->children[2]->children[0];
    default: return NULL;
    }
}

/* Its body runs later, or in another mode, so a test of what follows could not be run there. */
static bool stands_apart(const Typed *node) {
    return node->prim == PRIM_LAZY || node->prim == PRIM_ALIGNED || prim_row(node->prim)->bit_order != ORDER_NONE;
}

/* Of the children that may be the last to read, the first. */
static size_t first_at_the_end(const Leftovers *l, const Typed *node) {
    if (!runs_in_order(node))
        return stands_apart(node) ? 0 : typed_first_branch(node);
    size_t first = node->count;
    while (first > 0 && (first == node->count || node->children[first]->facts->width.least == 0))
        first--;
    for (size_t i = node->count; i-- > first + 1;)
        if (looks_ahead(&l->followers, node->children[i]) && node->children[i]->facts->width.greatest == 0)
            return i;
    return first;
}

static bool may_end_in_repeat(const Leftovers *l, const Typed *node) {
    if (node->sort != SORT_FORMAT)
        return false;
    if (node->prim == PRIM_CALL)
        return node->as.instance->id < l->followers.count && l->ends_in_repeat[node->as.instance->id];
    bool may = may_stop_early(node) || (counted_item(node) && may_end_in_repeat(l, *counted_item(node)));
    for (size_t i = first_at_the_end(l, node); i < node->count && !may; i++)
        may = may_end_in_repeat(l, node->children[i]);
    return may;
}

/* ---- Endings ---- */

static void find_free(Arena *arena, Typed *node, Map *seen, Locals *free) {
    size_t count;
    Local **binders = typed_binders(node, &count);
    for (size_t i = 0; i < count; i++)
        map_put(arena, seen, binders[i], node);
    if (node->prim == PRIM_LOCAL && !map_get(seen, node->as.local)) {
        map_put(arena, seen, node->as.local, node);
        VEC_PUSH(arena, free, node->as.local);
    }
    for (size_t i = 0; i < node->count; i++)
        find_free(arena, node->children[i], seen, free);
}

static Typed *test_of(TreeBuilder *b, Tail tail) {
    Map locals = {0};
    VEC_EACH (i, tail.free)
        map_put(b->program->arena, &locals, tail.ending->free.items[i], tail.free.items[i]);
    return tree_copy(b, tail.ending->test, &locals);
}

/* The tail of a part that is the last in its node if `test` holds. */
static Tail only_if(Leftovers *l, Tail tail, Typed *test) {
    if (is_literal_bool(test, true))
        return tail;
    Ending *ending = NEW(l->program->arena, Ending);
    ending->test = test_both(&l->scratch, tree_copy(&l->scratch, test, &(Map){0}), test_of(&l->scratch, tail));
    ending->depth = tail.ending->depth + 1;
    find_free(l->program->arena, ending->test, &(Map){0}, &ending->free);
    return (Tail){ending, tail.instance, ending->free};
}

/* ---- Marking ---- */

static void mark(Leftovers *l, Typed *node, Tail tail);

static Instance *copy_for(Leftovers *l, const Instance *original, Ending *ending) {
    Instance *copy = map_get(&ending->copies, original);
    if (copy)
        return copy;
    map_put(l->program->arena, &ending->copies, original, copy = build_instance(l->program, original));
    TreeBuilder b = {l->program, .instance = copy};
    size_t own = original->param_count;
    copy->param_count = own + ending->free.len;
    Local **params = NEW_ARRAY(l->program->arena, Local *, copy->param_count + 1);
    for (size_t i = 0; i < copy->param_count; i++) {
        const Local *like = i < own ? original->locals.items[i] : ending->free.items[i - own];
        params[i] = build_local(&b, like->name, like->type);
    }
    VEC_PUSH(l->program->arena, &l->pending,
             ((TailCopy){original, {ending, copy, {.items = params + own, .len = ending->free.len}}}));
    return copy;
}

static void finish_copy(Leftovers *l, TailCopy copy) {
    Instance *instance = copy.tail.instance;
    Map locals = {0};
    for (size_t i = 0; i < copy.original->param_count; i++)
        map_put(l->program->arena, &locals, copy.original->locals.items[i], instance->locals.items[i]);
    instance->body = tree_copy(&(TreeBuilder){l->program, .instance = instance}, copy.original->body, &locals);
    mark(l, instance->body, copy.tail);
}

static void mark_call(Leftovers *l, TreeBuilder *b, Typed *call, Tail tail) {
    call->as.instance = copy_for(l, call->as.instance, tail.ending);
    Typed **arguments = NEW_ARRAY(l->program->arena, Typed *, call->as.instance->param_count);
    for (size_t i = 0; i < call->count; i++)
        arguments[i] = call->children[i];
    VEC_EACH (i, tail.free)
        arguments[call->count + i] = build_use(b, tail.free.items[i]);
    call->children = arguments;
    call->count = call->as.instance->param_count;
}

static void mark_last_turn(Leftovers *l, TreeBuilder *b, Typed **item, Tail tail) {
    Local *is_last = build_local(b, "is_last", build_base(b, BASE_BOOL));
    mark(l, *item, only_if(l, tail, build_use(b, is_last)));
    *item = standing_for(*item, build_let(b, is_last, build_leaf(b, PRIM_IS_LAST_TURN, is_last->type), *item));
    (*item)->origin = NULL;
}

/* Where the last branch of a `first` reads nothing, as in `optional`, it would catch the failure and hide all the more.
 * So a branch that fails only for what it leaves is read again in that place. */
static void mark_optional(Leftovers *l, TreeBuilder *b, Typed *node, size_t index, Tail tail) {
    Typed *branch = node->children[index], **last = &node->children[node->count - 1];
    Typed *is_absent = test_fails(b, tree_copy(b, branch, &(Map){0}));
    mark(l, branch, tail);
    *last = build_if(b, is_absent, *last, tree_copy(b, branch, &(Map){0}));
}

static void mark(Leftovers *l, Typed *node, Tail tail) {
    if (tail.ending->depth > MOST_TESTS || !may_end_in_repeat(l, node) ||
        (stands_apart(node) && tail.ending != &l->always))
        return;
    TreeBuilder b = builder_at(&(TreeBuilder){l->program, .instance = tail.instance}, node);
    if (node->prim == PRIM_CALL) {
        mark_call(l, &b, node, tail);
        return;
    }
    if (counted_item(node) && may_end_in_repeat(l, *counted_item(node)))
        mark_last_turn(l, &b, counted_item(node), tail);
    if (may_stop_early(node)) {
        Typed **item = &node->children[node->count - 1];
        *item = standing_for(*item, BUILD(&b, PRIM_STRICT_ITEM, (*item)->type, test_of(&b, tail), *item));
        (*item)->origin = NULL;
    }
    bool is_optional = node->prim == PRIM_FIRST && typed_last(node)->facts->width.greatest == 0 &&
                       !typed_last(node)->facts->guard && !looks_ahead(&l->followers, typed_last(node));
    for (size_t i = first_at_the_end(l, node); i < node->count - is_optional; i++) {
        if (!may_end_in_repeat(l, node->children[i]))
            continue;
        l->scratch = builder_at(&l->scratch, node);
        Typed *test = runs_in_order(node) ? nothing_follows(&l->followers, node, i) : build_bool(&b, true);
        if (is_optional)
            mark_optional(l, &b, node, i, tail);
        else if (test)
            mark(l, node->children[i], only_if(l, tail, test));
    }
}

static Typed *mark_in_bodies(TreeBuilder *b, Typed *node, void *context) {
    Leftovers *l = context;
    if (node->prim == PRIM_SLICE || node->prim == PRIM_STREAM || node->prim == PRIM_DECODE)
        mark(l, typed_last(node), (Tail){&l->always, .instance = b->instance});
    return node;
}

void pass_leftovers(Program *program, Goals goals) {
    (void)goals;
    size_t count = program->instances.len;
    Leftovers l = {program, .scratch = {program, .instance = &(Instance){0}},
                   .ends_in_repeat = NEW_ARRAY(program->arena, bool, count)};
    l.followers = followers_open(&l.scratch);
    l.always.test = build_bool(&l.scratch, true);
    for (bool changed = true; changed;) {
        changed = false;
        VEC_EACH (i, program->instances) {
            Typed *body = program->instances.items[i]->body;
            if (body && !l.ends_in_repeat[i] && may_end_in_repeat(&l, body))
                changed = l.ends_in_repeat[i] = true;
        }
    }
    rewrite_program(program, mark_in_bodies, &l);
    VEC_EACH (i, l.pending)
        finish_copy(&l, l.pending.items[i]);
}
