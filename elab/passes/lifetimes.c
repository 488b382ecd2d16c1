/* Makes memory follow what is live.
 *
 * A loop whose turns leave garbage is marked with how long their memory lasts. A `++` or a `set` that may be applied to
 * its own result again and again is marked to work in place, as is an `xs[0..len(xs) - n]` that pops a stack. Any other
 * copies. Wherever a second value comes to hold a sequence that `set` could change, a SHARE says so. */
#include "elab/analysis/sharing.h"
#include "elab/analysis/traits.h"
#include "elab/passes/pass.h"
#include "elab/passes/postpone.h"

typedef struct {
    Traits traits;
    Sharing sharing;
    size_t known_nodes;
    bool *grows; /* by type id: some `++` works in place on a sequence of it */
    Map values;  /* from a Local to the node that it names */
} Lifetimes;

static Lifetime lifetime_of(Traits *traits, const Typed *node) {
    const Typed *step = node->children[LOOP_STEP], *condition = node->children[LOOP_CONDITION];
    bool stores = node->as.loop.result == YIELDS_ITEMS || node->as.loop.result == YIELDS_SIZED;
    const Type *state = step->type, *item = stores ? type_item(node->type) : state;
    bool leaves_garbage =
        has_trait(traits, step, TRAIT_WASTES | TRAIT_FRESH) || has_trait(traits, condition, TRAIT_WASTES);
    if (!leaves_garbage || has_trait(traits, step, TRAIT_ESCAPES) || has_trait(traits, condition, TRAIT_ESCAPES))
        return LASTS_FOR_GOOD;
    if (!storage_holds_pointers(&traits->storage, state) && !storage_holds_pointers(&traits->storage, item))
        return LASTS_FOR_A_TURN;
    return (state->holds | item->holds) & (HOLDS_LAZY | HOLDS_EXTERN) ? LASTS_FOR_GOOD : LASTS_WHILE_HELD;
}

typedef VEC(Typed *) Allocations;

static void share_parts(TreeBuilder *b, const Sharing *sharing, Typed *place, Allocations *shares);

/* The arm that shares the value of an option, or the payload of one variant. */
static Typed *sharing_arm(TreeBuilder *b, const Sharing *sharing, const Type *type, size_t index) {
    Local *payload = build_local(b, "payload", type->parts[index].type);
    Typed *pattern =
        BUILD(b, type->kind == TYPE_OPTION ? PRIM_IS_SOME : PRIM_IS_VARIANT, type, build_binder(b, payload));
    pattern->as.index = index;
    Allocations shares = {0};
    share_parts(b, sharing, build_use(b, payload), &shares);
    return BUILD(b, PRIM_ARM, build_unit_type(b), pattern, build_block(b, shares.items, shares.len, NULL));
}

static Typed *share_payload(TreeBuilder *b, const Sharing *sharing, Typed *place) {
    const Type *type = place->type, *unit = build_unit_type(b);
    Typed **children = NEW_ARRAY(b->program->arena, Typed *, type->count + 2);
    size_t count = 0;
    children[count++] = place;
    for (size_t i = 0; i < type->count; i++)
        if (sharing_count(sharing, type->parts[i].type))
            children[count++] = sharing_arm(b, sharing, type, i);
    children[count++] = BUILD(b, PRIM_ARM, unit, build_leaf(b, PRIM_IS_ANY, type), build_unit(b));
    return build_node(b, PRIM_MATCH, unit, children, count);
}

/* `place` is a local, or a part of one. */
static void share_parts(TreeBuilder *b, const Sharing *sharing, Typed *place, Allocations *shares) {
    const Type *type = place->type;
    if (type->kind != TYPE_TUPLE && type->kind != TYPE_RECORD) {
        Typed *share =
            type->kind == TYPE_SEQ ? BUILD(b, PRIM_SHARE, build_unit_type(b), place) : share_payload(b, sharing, place);
        VEC_PUSH(b->program->arena, shares, share);
        return;
    }
    for (size_t i = 0; i < type->count; i++)
        if (sharing_count(sharing, type->parts[i].type))
            share_parts(b, sharing, build_project(b, tree_copy(b, place, &(Map){0}), i), shares);
}

static Typed *shared(TreeBuilder *b, const Sharing *sharing, Typed *node) {
    Local *value = build_local(b, "shared", node->type);
    Allocations shares = {0};
    share_parts(b, sharing, build_use(b, value), &shares);
    return standing_for(node, build_let(b, value, node, build_block(b, shares.items, shares.len, build_use(b, value))));
}

/* A value that is dropped has no holder, and may not even be built. */
static bool is_shared(const Lifetimes *l, const Typed *node) {
    return node->id < l->known_nodes && l->sharing.shares[node->id] && !node->facts->is_unused;
}

/* The child of a LAZY must stay a call on locals, so those are shared before it. */
static Typed *share_captures(TreeBuilder *b, const Lifetimes *l, Typed *lazy) {
    const Typed *call = lazy->children[0];
    Allocations shares = {0};
    for (size_t i = 0; i < call->count; i++)
        if (sharing_count(&l->sharing, call->children[i]->type))
            share_parts(b, &l->sharing, build_use(b, call->children[i]->as.local), &shares);
    return shares.len ? standing_for(lazy, build_block(b, shares.items, shares.len, lazy)) : lazy;
}

static Typed *mark(TreeBuilder *b, Typed *node, void *context) {
    Lifetimes *l = context;
    if (node->prim == PRIM_LET && node->children[0]->prim == PRIM_IS_BOUND)
        map_put(b->program->arena, &l->values, node->children[0]->as.local, node->children[1]);
    if (node->prim == PRIM_FIELD)
        map_put(b->program->arena, &l->values, node->as.field.local, node->children[0]);
    if (node->prim == PRIM_ITERATE)
        node->as.loop.lifetime = lifetime_of(&l->traits, node);
    if (node->prim == PRIM_APPEND || node->prim == PRIM_SET)
        node->facts->is_in_place = has_trait(&l->traits, node, TRAIT_FED_BACK) || node->children[0]->prim == node->prim;
    if (node->prim == PRIM_APPEND && node->facts->is_in_place)
        l->grows[node->type->id] = true;
    return node;
}

static const Typed *value_of(const Lifetimes *l, const Typed *node) {
    const Typed *value = node->prim == PRIM_LOCAL ? map_get(&l->values, node->as.local) : NULL;
    return value ? value_of(l, value) : node;
}

/* Whether it is `len(xs) - n`, by itself or as `take` bounds it. */
static bool counts_from_the_end(const Lifetimes *l, const Typed *node) {
    node = value_of(l, node);
    if (node->prim == PRIM_MIN)
        node = value_of(l, node->children[0]);
    return node->prim == PRIM_SUBTRACT && value_of(l, node->children[0])->prim == PRIM_LEN;
}

static bool is_prefix(const Typed *node) {
    const Facts *from = node->prim == PRIM_SUBSEQUENCE ? node->children[1]->facts : NULL;
    return from && from->known && from->value == 0 && !node->facts->is_unused;
}

/* A prefix pops if it is counted from the end, or if items are pushed onto it. To mark every prefix would be sound, but
 * would have most specs keep track of who holds their bytes. */
static Typed *mark_pop(TreeBuilder *b, Typed *node, void *context) {
    (void)b;
    const Lifetimes *l = context;
    if (node->prim == PRIM_APPEND && node->children[1]->prim == PRIM_LIST &&
        has_trait(&l->traits, node, TRAIT_FED_BACK)) {
        Typed *extended = node->children[0];
        while (extended->prim == PRIM_LET)
            extended = typed_last(extended);
        extended->facts->is_in_place |= is_prefix(extended);
    }
    if (is_prefix(node) && l->grows[node->type->id])
        node->facts->is_in_place =
            has_trait(&l->traits, node, TRAIT_FED_BACK) && counts_from_the_end(l, node->children[2]);
    return node;
}

static Typed *rewrite_sequences(TreeBuilder *b, Typed *node, void *context) {
    const Lifetimes *l = context;
    const Typed *added = node->prim == PRIM_APPEND ? node->children[1] : NULL;
    if (added && node->facts->is_in_place && added->prim == PRIM_LIST && added->count == 1) {
        node->prim = PRIM_PUSH;
        node->children[1] = added->children[0];
    }
    if (node->prim == PRIM_SUBSEQUENCE && l->sharing.borrows[node->id])
        node->facts->is_in_place = false;
    if (node->prim == PRIM_LAZY)
        return share_captures(b, l, node);
    return is_shared(l, node) ? shared(b, &l->sharing, node) : node;
}

/* The reader of a stream holds the state too, and gives it again to a step that ran out of input. */
static void share_state(Program *program, const Sharing *sharing, Instance *step) {
    TreeBuilder b = builder_at(&(TreeBuilder){program, .instance = step}, step->body);
    Local *state = step->locals.items[0];
    Allocations shares = {0};
    if (!sharing_count(sharing, state->type))
        return;
    share_parts(&b, sharing, build_use(&b, state), &shares);
    step->body = standing_for(step->body, build_block(&b, shares.items, shares.len, step->body));
}

void pass_lifetimes(Program *program, Goals goals) {
    Instances steps = {0};
    VEC_EACH (i, goals)
        if (goals.items[i].kind == GOAL_EACH)
            VEC_PUSH(program->arena, &steps, goals.items[i].lowered);
    Lifetimes l = {.traits = traits_find_with_steps(program, steps)};
    l.grows = NEW_ARRAY(program->arena, bool, program->types->all.len);
    rewrite_program(program, mark, &l);
    rewrite_program(program, mark_pop, &l);
    rewrite_program(program, postpone_changes, &l.values);
    l.known_nodes = program->node_count;
    l.sharing = sharing_find(program, &l.traits.storage);
    rewrite_program(program, rewrite_sequences, &l);
    VEC_EACH (i, steps)
        share_state(program, &l.sharing, steps.items[i]);
}
