/* Lambda lifting. The free locals of the labels are a fixed point, since labels jump to one another. */
#include "elab/passes/labels.h"

Labels labels_open(TreeBuilder *b, const Type *head, const Type *item) {
    const TypePart events[EVENT_COUNT] = {{"Done", NULL}, {"Head", head}, {"Item", item}, {"Pause", NULL}};
    const Type *event = build_type(b, TYPE_UNION, events, EVENT_COUNT);
    Labels labels = {b, event, .turn = build_type(b, TYPE_RECORD, &(TypePart){"turn", event}, 1)};
    if (item->holds & HOLDS_LAZY) {
        const TypePart step[] = {{NULL, build_base(b, BASE_STR)}, {NULL, build_base(b, BASE_U64)}};
        labels.trail = type_make(b->program->types, TYPE_SEQ, build_type(b, TYPE_TUPLE, step, COUNT_OF(step)));
    }
    Label *first = label_new(&labels, NULL, 0);
    VEC_PUSH(b->program->arena, &labels.starts, first);
    return labels;
}

Label *label_new(Labels *labels, Local *const *params, size_t count) {
    Arena *arena = labels->b->program->arena;
    Label *label = NEW(arena, Label);
    for (size_t i = 0; i < count; i++)
        VEC_PUSH(arena, &label->params, params[i]);
    VEC_PUSH(arena, &labels->all, label);
    return label;
}

Typed *label_retype(Labels *labels, Typed *node) {
    node->type = labels->turn;
    node->sort = SORT_FORMAT;
    *node->facts = (Facts){.width.greatest = WIDTH_UNBOUNDED};
    return node;
}

/* Until labels_close, a jump is a CALL of nothing, and a pause is a TUPLE that lacks the state. */
static Typed *leading_to(Labels *labels, Label *label, Prim prim, Typed *const *children, size_t count) {
    Typed *node = label_retype(labels, build_node(labels->b, prim, labels->turn, children, count));
    map_put(labels->b->program->arena, &labels->targets, node, label);
    return node;
}

Typed *label_jump(Labels *labels, Label *label, Typed *const *arguments) {
    return leading_to(labels, label, PRIM_CALL, arguments, label->params.len);
}

static Typed *end_of_step(Labels *labels, Label *next, Event event, Typed *payload, Typed *trail) {
    Typed *parts[] = {build_variant(labels->b, labels->event, event, payload), trail};
    if (labels->trail && !trail)
        parts[1] = build_leaf(labels->b, PRIM_LIST, labels->trail);
    return leading_to(labels, next, PRIM_TUPLE, parts, labels->trail ? 2 : 1);
}

Typed *label_pause(Labels *labels, Event event, Typed *payload, Typed *trail, Typed *rest) {
    Label *label = label_new(labels, NULL, 0);
    label->body = rest;
    label->variant = labels->starts.len;
    VEC_PUSH(labels->b->program->arena, &labels->starts, label);
    return end_of_step(labels, label, event, payload, trail);
}

Typed *label_finish(Labels *labels) {
    return end_of_step(labels, labels->starts.items[0], EVENT_DONE, NULL, NULL);
}

/* ---- Free locals ---- */

static void count_uses(const Typed *node, size_t *uses) {
    if (node->prim == PRIM_LOCAL)
        uses[node->as.local->slot]++;
    for (size_t i = 0; i < node->count; i++)
        count_uses(node->children[i], uses);
}

/* Takes out the uses of locals that tell nothing, so that the state need not hold those. */
static Typed *without_idle_uses(TreeBuilder *b, Typed *node, size_t *uses) {
    for (size_t i = node->count; i-- > 0;)
        node->children[i] = without_idle_uses(b, node->children[i], uses);
    if (node->prim == PRIM_LOCAL && type_is_unit(node->type))
        return build_unit(b);
    if (node->prim != PRIM_LET || node->children[0]->prim != PRIM_IS_BOUND || node->children[1]->prim != PRIM_LOCAL ||
        uses[node->children[0]->as.local->slot] > 0)
        return node;
    uses[node->children[1]->as.local->slot]--;
    return node->children[2];
}

/* A local is bound before it is used, in the order of children. Returns whether any became free. */
static bool find_free(const Labels *labels, Label *label, Typed *node, bool *is_bound) {
    Arena *arena = labels->b->program->arena;
    size_t known = label->free.len, count;
    Local **binders = typed_binders(node, &count);
    for (size_t i = 0; i < count; i++)
        is_bound[binders[i]->slot] = true;
    const Label *target = map_get(&labels->targets, node);
    for (size_t i = 0; i < (target ? target->free.len : node->prim == PRIM_LOCAL); i++) {
        Local *local = target ? target->free.items[i] : node->as.local;
        if (!is_bound[local->slot] && !label->is_free[local->slot]) {
            label->is_free[local->slot] = true;
            VEC_PUSH(arena, &label->free, local);
        }
    }
    for (size_t i = 0; i < node->count; i++)
        find_free(labels, label, node->children[i], is_bound);
    return label->free.len > known;
}

static void find_all_free(const Labels *labels) {
    Arena *arena = labels->b->program->arena;
    size_t slots = labels->b->instance->locals.len;
    size_t *uses = NEW_ARRAY(arena, size_t, slots);
    VEC_EACH (i, labels->all)
        count_uses(labels->all.items[i]->body, uses);
    VEC_EACH (i, labels->all) {
        labels->all.items[i]->body = without_idle_uses(labels->b, labels->all.items[i]->body, uses);
        labels->all.items[i]->is_free = NEW_ARRAY(arena, bool, slots);
    }
    for (bool changed = true; changed;) {
        changed = false;
        VEC_EACH (i, labels->all) {
            Label *label = labels->all.items[i];
            bool *is_bound = NEW_ARRAY(arena, bool, slots);
            VEC_EACH (j, label->params)
                is_bound[label->params.items[j]->slot] = true;
            changed |= find_free(labels, label, label->body, is_bound);
        }
    }
}

/* ---- Instances ---- */

static const Type *state_type(const Labels *labels) {
    TreeBuilder *b = labels->b;
    TypePart *variants = NEW_ARRAY(b->program->arena, TypePart, labels->starts.len);
    VEC_EACH (i, labels->starts) {
        Locals free = labels->starts.items[i]->free;
        TypePart *parts = NEW_ARRAY(b->program->arena, TypePart, free.len);
        VEC_EACH (j, free)
            parts[j].type = free.items[j]->type;
        int digits = labels->starts.len > 10 ? 5 : 1; /* Labels are sorted. */
        variants[i] = (TypePart){arena_printf(b->program->types->arena, "At%0*zu", digits, i),
                                 free.len ? build_type(b, TYPE_TUPLE, parts, free.len) : NULL};
    }
    return build_type(b, TYPE_UNION, variants, labels->starts.len);
}

/* Gives each jump and pause the free locals of its label, and each node its true type. */
static void complete(const Labels *labels, Typed *node, const Type *turn) {
    TreeBuilder *b = labels->b;
    const Label *target = map_get(&labels->targets, node);
    for (size_t i = 0; i < node->count; i++)
        complete(labels, node->children[i], turn);
    node->type = node->type == labels->turn ? turn : node->type;
    if (!target)
        return;
    size_t own = node->prim == PRIM_CALL ? node->count : 0;
    Typed **values = NEW_ARRAY(b->program->arena, Typed *, own + target->free.len + 3);
    for (size_t i = 0; i < own + target->free.len; i++)
        values[i] = i < own ? node->children[i] : build_use(b, target->free.items[i - own]);
    node->count = own + target->free.len;
    if (node->prim == PRIM_CALL) {
        node->as.instance = target->instance;
    } else {
        Typed *payload = node->count ? build_tuple(b, values, node->count) : NULL;
        values[0] = build_variant(b, turn->parts[0].type, target->variant, payload);
        node->count = turn->count;
        for (size_t i = 1; i < node->count; i++)
            values[i] = node->children[i - 1];
    }
    node->children = values;
}

static Instance *new_instance(const Labels *labels, const Type *turn, const char *variant) {
    Instance *instance = build_instance(labels->b->program, labels->b->instance);
    instance->origin = NULL;
    instance->type = turn;
    instance->variant = variant;
    instance->doc = NULL;
    instance->cost = 0;
    return instance;
}

static void lift(const Labels *labels, const Label *label) {
    TreeBuilder b = {labels->b->program, .instance = label->instance};
    Map locals = {0};
    label->instance->param_count = label->params.len + label->free.len;
    for (size_t i = 0; i < label->instance->param_count; i++) {
        const Local *local = i < label->params.len ? label->params.items[i] : label->free.items[i - label->params.len];
        map_put(b.program->arena, &locals, local, build_local(&b, local->name, local->type));
    }
    label->instance->body = tree_copy(&b, label->body, &locals);
}

static Typed *arm_for(TreeBuilder *b, const Type *state, const Label *label) {
    const Type *payload = state->parts[label->variant].type;
    Local *values = payload ? build_local(b, "saved", payload) : NULL;
    Typed *binder = values ? build_binder(b, values) : NULL;
    Typed *pattern = build_node(b, PRIM_IS_VARIANT, state, &binder, binder != NULL);
    pattern->as.index = label->variant;
    Typed **arguments = NEW_ARRAY(b->program->arena, Typed *, label->free.len);
    VEC_EACH (i, label->free)
        arguments[i] = build_project(b, build_use(b, values), i);
    return BUILD(b, PRIM_ARM, label->instance->type, pattern, build_call(b, label->instance, arguments));
}

Instance *labels_close(Labels *labels, Typed *body) {
    Program *program = labels->b->program;
    labels->starts.items[0]->body = body;
    find_all_free(labels);
    const Type *state = state_type(labels);
    const TypePart parts[] = {{NULL, state}, {NULL, labels->event}, {NULL, labels->trail}};
    const Type *turn = build_type(labels->b, TYPE_TUPLE, parts, labels->trail ? 3 : 2);
    VEC_EACH (i, labels->all)
        labels->all.items[i]->instance = new_instance(labels, turn, arena_printf(program->arena, "part%zu", i));
    VEC_EACH (i, labels->all) {
        complete(labels, labels->all.items[i]->body, turn);
        lift(labels, labels->all.items[i]);
    }

    TreeBuilder b = {program, new_instance(labels, turn, "step"), .span = labels->b->instance->span};
    Typed **children = NEW_ARRAY(program->arena, Typed *, labels->starts.len + 1);
    children[0] = build_use(&b, build_local(&b, "state", state));
    VEC_EACH (i, labels->starts)
        children[i + 1] = arm_for(&b, state, labels->starts.items[i]);
    b.instance->param_count = 1;
    b.instance->body = build_node(&b, PRIM_MATCH, turn, children, labels->starts.len + 1);
    return b.instance;
}
