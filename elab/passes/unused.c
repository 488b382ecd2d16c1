/* Takes out the values that nothing wants, and keeps all that reads or may fail.
 *
 * Each body is walked backward, so that every use of a local is seen before its binding, and each node learns the
 * Demand on its value. With none, it is rewritten to yield `()`. A part that is not wanted of a value that is becomes a
 * BLANK. A sequence whose items are not wanted is only counted. An instance is copied for each demand on it. */
#include "elab/analysis/traits.h"
#include "elab/passes/demand.h"
#include "elab/passes/pass.h"

/* Of one instance. Any further demand gets the whole value. */
enum { MOST_PARTIAL_COPIES = 3 };

/* An instance as one demand has it. */
typedef struct {
    const Demand *demand;
    Instance *instance;
    const Demand **uses; /* by slot; NULL until its body has been walked */
} Copy;

typedef VEC(Copy *) Copies;

typedef struct {
    Program *program;
    Traits traits;
    Demands demands;
    const Demand *element; /* on each that a stream hands over */
    Copies *copies;        /* by the id of an instance that was there at the start */
} Unused;

/* A walk of one body. */
typedef struct {
    Unused *pass;
    Demands *demands;
    TreeBuilder builder;
    const Demand **uses; /* by slot */
    const Loop *loop;    /* the innermost... */
    const Demand *item;  /* ...and the demand on its items */
} Walk;

static Typed *visit(Walk *w, Typed *node, const Demand *demand);
static const Copy *copy_for(Unused *pass, const Instance *instance, const Demand *demand);

static TreeBuilder *at(Walk *w, const Typed *node) {
    w->builder = builder_at(&w->builder, node);
    return &w->builder;
}

/* ---- Dropping values ---- */

static Typed *yielding_nothing(Walk *w, Typed *node) {
    node->type = build_unit_type(&w->builder);
    return node;
}

/* Runs `first`, which yields `()`, and then `second`, in the place of `node`. */
static Typed *in_turn(Walk *w, const Typed *node, Typed *first, Typed *second) {
    if (is_nothing(first) && node->sort != SORT_FORMAT)
        return second;
    return standing_for(node, build_block(at(w, node), &first, !is_nothing(first), second));
}

static Typed *run_and_drop(Walk *w, Typed *node) {
    if (type_is_unit(node->type))
        return node;
    node->facts->is_unused = true;
    return standing_for(node, build_then(at(w, node), node, build_unit(&w->builder)));
}

/* For a node that does nothing but put the values of its children together. */
static Typed *run_only_children(Walk *w, Typed *node) {
    size_t first = node->count;
    for (size_t i = node->count; i-- > 0;) {
        Typed *child = visit(w, node->children[i], NULL);
        if (!is_nothing(child))
            node->children[--first] = child;
    }
    Typed *unit = build_unit(at(w, node));
    if (first == node->count && !node->facts->guard)
        return unit;
    return standing_for(node, build_block(&w->builder, node->children + first, node->count - first, unit));
}

/* Keeps the node's type, as its parent needs a value of it. */
static Typed *visit_part(Walk *w, Typed *node, const Demand *demand) {
    const Type *type = node->type;
    Typed original = *node, *rest = visit(w, node, demand);
    return rest->type == type ? rest : in_turn(w, &original, rest, build_leaf(at(w, &original), PRIM_BLANK, type));
}

static void visit_children(Walk *w, Typed *node, size_t count) {
    for (size_t i = count; i-- > 0;)
        node->children[i] = visit(w, node->children[i], demand_whole());
}

static bool is_pure(const Typed *node);

/* Whether it makes no difference if it is run. */
static bool is_idle(const Typed *node) {
    if (node->prim == PRIM_LIST || node->prim == PRIM_TUPLE || node->prim == PRIM_PROJECT) {
        for (size_t i = 0; i < node->count; i++)
            if (!is_idle(node->children[i]))
                return false;
        return true;
    }
    return node->prim == PRIM_LOCAL || node->prim == PRIM_LITERAL ||
           (is_pure(node) && (!node->count || is_idle(node->children[0])));
}

/* Whether the node does nothing but run its children and work out its value. A row may run its later children only
 * sometimes, as `&&` does, so those must be idle. */
static bool is_pure(const Typed *node) {
    const PrimRow *row = prim_row(node->prim);
    if (node->prim == PRIM_CONVERT)
        return node->facts->is_unchecked || node->type->kind == TYPE_UNION;
    if (!row->signature || (row->effects && !node->facts->is_unchecked) || row->handles || row->flags & RULE_WARNS ||
        node->prim == PRIM_SUPPLY || forces_lazy_values(node))
        return false;
    for (size_t i = 0; i < node->count; i++)
        if (node->children[i]->prim == PRIM_LAMBDA || (i > 0 && !is_idle(node->children[i])))
            return false;
    return node->sort == SORT_EXPR || row->reads == READS_BODY || (row->reads == READS_NOTHING && !node->count);
}

/* ---- Patterns and blocks ---- */

/* What a pattern looks at. A part of it that looks at nothing becomes `_`. */
static const Demand *visit_pattern(Walk *w, Typed **place) {
    Typed *pattern = *place;
    const Type *type = pattern->type;
    const Demand *demand = NULL;
    if (pattern->prim == PRIM_IS_BOUND)
        demand = w->uses[pattern->as.local->slot];
    else if (pattern->prim == PRIM_IS_VARIANT || pattern->prim == PRIM_IS_LIST || pattern->prim == PRIM_IS_SOME ||
             pattern->prim == PRIM_IS_NONE)
        demand = demand_outer(w->demands, type);
    else if (pattern->prim != PRIM_IS_ANY && pattern->prim != PRIM_IS_TUPLE && pattern->prim != PRIM_IS_EITHER)
        demand = demand_whole();
    for (size_t i = 0; i < pattern->count; i++) {
        Typed **child = &pattern->children[i];
        if ((*child)->sort != SORT_PATTERN) {
            *child = visit(w, *child, demand_whole());
            continue;
        }
        const Demand *inner = visit_pattern(w, child);
        size_t part = pattern->prim == PRIM_IS_TUPLE ? i : pattern->prim == PRIM_IS_VARIANT ? pattern->as.index : 0;
        if (pattern->prim == PRIM_IS_LIST && !inner)
            inner = demand_outer(w->demands, (*child)->type);
        if (inner && pattern->prim != PRIM_IS_EITHER && demand != demand_whole())
            inner = demand_part(w->demands, type, part, inner);
        demand = demand_join(w->demands, type, demand, inner);
    }
    if (!demand)
        *place = build_leaf(at(w, pattern), PRIM_IS_ANY, type);
    return demand;
}

static Typed *visit_let(Walk *w, Typed *let, const Demand *demand) {
    Typed *body = let->children[2] = visit(w, let->children[2], demand);
    const Demand *matched = visit_pattern(w, &let->children[0]);
    Typed *value = let->children[1] = visit(w, let->children[1], matched);
    let->type = body->type;
    return matched ? let : in_turn(w, let, value, body);
}

static Typed *visit_match(Walk *w, Typed *match, const Demand *demand) {
    const Type *type = match->children[0]->type;
    const Demand *matched = demand_outer(w->demands, type);
    for (size_t i = match->count; i-- > 1;) {
        Typed *arm = match->children[i];
        match->type = arm->type = (arm->children[arm->count - 1] = visit(w, typed_last(arm), demand))->type;
        if (arm->count == 3)
            arm->children[1] = visit(w, arm->children[1], demand_whole());
        matched = demand_join(w->demands, type, matched, visit_pattern(w, &arm->children[0]));
    }
    match->children[0] = visit(w, match->children[0], matched);
    return demand ? match : yielding_nothing(w, match);
}

/* `record` is the demand on the block's record, if the field is part of it at `index`. */
static Typed *visit_field(Walk *w, Typed *field, const Demand *record, size_t index) {
    Local *local = field->as.field.local;
    if (field->count > 1) {
        field->children[1] = visit(w, field->children[1], demand_whole());
        w->uses[local->slot] = demand_whole();
    }
    const Demand *demand = demand_join(w->demands, local->type, w->uses[local->slot], demand_on(record, index));
    Typed *value = field->children[0] = (record ? visit_part : visit)(w, field->children[0], demand);
    field->as.field.kept = record != NULL;
    field->type = local->type = value->type;
    return is_nothing(value) && !record && field->count == 1 ? value : field;
}

static Typed *visit_spread(Walk *w, Typed *spread, const Demand *record, size_t first) {
    const Demand **parts = NEW_ARRAY(w->demands->arena, const Demand *, spread->as.locals.len);
    bool is_wanted = record;
    VEC_EACH (i, spread->as.locals) {
        const Local *local = spread->as.locals.items[i];
        parts[i] = demand_join(w->demands, local->type, w->uses[local->slot], demand_on(record, first + i));
        is_wanted |= parts[i] != NULL;
    }
    Typed **fields = &spread->children[0];
    *fields = visit(w, *fields, is_wanted ? demand_parts(w->demands, (*fields)->type, parts) : NULL);
    return is_wanted ? spread : *fields;
}

/* A field that only later items use is no part of the record, which so does not keep it alive. */
static bool is_only_for_later_items(const Walk *w, const Typed *field, const Demand *on_record) {
    const Local *local = field->as.field.local;
    return !on_record && w->uses[local->slot] && local->type->holds & HOLDS_ITEMS;
}

static Typed *blank_field(Walk *w, const Typed *field) {
    TreeBuilder *b = at(w, field);
    const Local *local = field->as.field.local;
    return build_field(b, build_local(b, local->name, local->type), build_leaf(b, PRIM_BLANK, local->type), true);
}

static Typed *visit_block(Walk *w, Typed *block, const Demand *demand) {
    const Demand *record = block_result(block) ? NULL : demand;
    Typed *result = block_result(block) ? visit(w, typed_last(block)->children[0], demand) : NULL;
    size_t end = 2 * block->count, first = end, part = block->type->count;
    Typed **items = NEW_ARRAY(w->demands->arena, Typed *, end);
    for (size_t i = block->count - (result != NULL); i-- > 0;) {
        Typed *item = block->children[i];
        bool is_kept = record && item->prim == PRIM_FIELD && item->as.field.kept;
        part -= item->prim == PRIM_SPREAD ? item->as.locals.len : is_kept;
        if (is_kept && is_only_for_later_items(w, item, demand_on(record, part))) {
            items[--first] = blank_field(w, item);
            is_kept = false;
        }
        if (item->prim == PRIM_FIELD)
            item = visit_field(w, item, is_kept ? record : NULL, part);
        else if (item->prim == PRIM_SPREAD)
            item = visit_spread(w, item, record, part);
        else
            item = visit(w, item, NULL);
        if (!is_nothing(item))
            items[--first] = item;
    }
    if (!record && !result)
        result = build_unit(at(w, block));
    if (first == end && !block->facts->guard)
        return result;
    return standing_for(block, build_block(at(w, block), items + first, end - first, result));
}

/* ---- Loops and calls ---- */

static Typed *visit_loop(Walk *w, Typed *node, const Demand *demand) {
    Loop *loop = &node->as.loop;
    Walk inside = *w;
    inside.loop = loop;
    inside.item = loop->result == YIELDS_STATE ? NULL : demand_on(demand, 0);
    if (!demand) {
        loop->result = YIELDS_STATE;
        node->type = node->children[LOOP_START]->type;
    } else if (!inside.item && (loop->result == YIELDS_ITEMS || loop->result == YIELDS_SIZED)) {
        loop->result = YIELDS_LENGTH;
    }
    node->children[LOOP_STEP] = visit(&inside, node->children[LOOP_STEP], demand_whole());
    visit_children(w, node, LOOP_STEP);
    bool is_empty = is_nothing(node->children[LOOP_STEP]) && is_literal_bool(node->children[LOOP_CONDITION], true);
    if (!demand && is_empty && !is_nothing(node->children[LOOP_COUNT]) && is_nothing(node->children[LOOP_START]))
        return run_and_drop(w, node->children[LOOP_COUNT]);
    return demand ? node : run_and_drop(w, node);
}

static Typed *visit_collect(Walk *w, Typed *collect, const Demand *demand) {
    if (!w->item && !(w->loop->result == YIELDS_LENGTH && w->loop->is_filter))
        return visit(w, collect->children[0], demand);
    collect->children[0] = visit(w, collect->children[0], demand_join(w->demands, collect->type, demand, w->item));
    collect->type = collect->children[0]->type;
    return demand ? collect : run_and_drop(w, collect);
}

static Typed *visit_call(Walk *w, Typed *call, const Demand *demand, bool is_deferred) {
    const Instance *callee = call->as.instance;
    if (callee->kind == INSTANCE_CONST && !demand)
        return build_unit(at(w, call));
    const Copy *copy = copy_for(w->pass, callee, demand);
    if (!demand && copy->uses && is_nothing(copy->instance->body))
        return run_only_children(w, call);
    for (size_t i = call->count; i-- > 0;) {
        const Type *type = call->children[i]->type;
        bool may_save = copy->uses && !is_deferred && (type->holds & HOLDS_ITEMS || type->infinite);
        call->children[i] = visit_part(w, call->children[i], may_save ? copy->uses[i] : demand_whole());
    }
    call->as.instance = copy->instance;
    call->type = copy->instance->type;
    return demand ? call : run_and_drop(w, call);
}

/* ---- Any node ---- */

static Typed *visit_constructor(Walk *w, Typed *node, const Demand *demand) {
    bool has_path = node->prim == PRIM_LIST && node->sort == SORT_FORMAT;
    for (size_t i = 0; !demand && has_path && i < node->count; i++) {
        Typed *item = node->children[i];
        node->children[i] = BUILD(at(w, item), PRIM_INDEXED, item->type, build_u64(&w->builder, i), item);
        node->children[i]->facts->width = item->facts->width;
    }
    if (!demand)
        return run_only_children(w, node);
    for (size_t i = node->count; i-- > 0;) {
        size_t part = node->prim == PRIM_TUPLE ? i : node->prim == PRIM_VARIANT ? node->as.index : 0;
        node->children[i] = visit_part(w, node->children[i], demand_on(demand, part));
    }
    return node;
}

/* For a node that yields what one of its children from `first` on does. */
static Typed *visit_alternatives(Walk *w, Typed *node, size_t first, const Demand *demand) {
    bool is_empty = node->prim == PRIM_IF || node->prim == PRIM_YIELD || node->prim == PRIM_INDEXED;
    for (size_t i = node->count; i-- > first;) {
        node->children[i] = visit(w, node->children[i], demand);
        is_empty &= is_nothing(node->children[i]);
    }
    if (is_empty && !demand)
        return run_only_children(w, node);
    visit_children(w, node, first);
    return demand ? node : yielding_nothing(w, node);
}

static Typed *visit_selector(Walk *w, Typed *node, const Demand *demand) {
    const Type *whole = node->children[0]->type;
    if (!demand && (node->prim != PRIM_INDEX || node->facts->is_unchecked))
        return run_only_children(w, node);
    const Demand *part = node->prim == PRIM_LEN ? NULL : demand ? demand : demand_outer(w->demands, node->type);
    if (node->prim == PRIM_INDEX)
        node->children[1] = visit(w, node->children[1], demand_whole());
    size_t index = node->prim == PRIM_PROJECT ? node->as.index : 0;
    node->children[0] = visit(w, node->children[0], demand_part(w->demands, whole, index, part));
    return demand ? node : run_and_drop(w, node);
}

/* Returns a node of the same type; or of the type `()`, if there is no demand. */
static Typed *visit(Walk *w, Typed *node, const Demand *demand) {
    if (type_is_unit(node->type))
        demand = NULL;
    if (first_yielded_child(node) < node->count && node->prim != PRIM_MATCH && node->prim != PRIM_LET &&
        node->prim != PRIM_COLLECT)
        return visit_alternatives(w, node, first_yielded_child(node), demand);
    switch (node->prim) {
    case PRIM_LOCAL:
        w->uses[node->as.local->slot] = demand_join(w->demands, node->type, w->uses[node->as.local->slot], demand);
        return demand ? node : build_unit(at(w, node));
    case PRIM_LITERAL: return demand ? node : build_unit(at(w, node));
    case PRIM_LAZY:
        node->children[0] = demand ? visit_call(w, node->children[0], demand_whole(), true) : NULL;
        return demand ? node : build_unit(at(w, node));
    case PRIM_BLOCK: return visit_block(w, node, demand);
    case PRIM_LET: return visit_let(w, node, demand);
    case PRIM_MATCH: return visit_match(w, node, demand);
    case PRIM_ITERATE: return visit_loop(w, node, demand);
    case PRIM_COLLECT: return visit_collect(w, node, demand);
    case PRIM_CALL: return visit_call(w, node, demand, false);
    case PRIM_TUPLE:
    case PRIM_LIST:
    case PRIM_VARIANT:
    case PRIM_SOME: return visit_constructor(w, node, demand);
    case PRIM_PROJECT:
    case PRIM_INDEX:
    case PRIM_LEN: return visit_selector(w, node, demand);
    case PRIM_HAND:
        node->children[0] =
            visit_part(w, node->children[0], demand_join(w->demands, node->type, demand, w->pass->element));
        break;
    case PRIM_NOT:
    case PRIM_OUTPUT:
    case PRIM_WINDOWED_OUTPUT:
        node->children[node->count - 1] = visit(w, typed_last(node), NULL);
        visit_children(w, node, node->count - 1);
        break;
    default:
        if (!demand && is_pure(node))
            return run_only_children(w, node);
        visit_children(w, node, node->count);
    }
    return demand ? node : run_and_drop(w, node);
}

static const Copy *copy_for(Unused *pass, const Instance *instance, const Demand *demand) {
    Copies *copies = &pass->copies[instance->id];
    bool is_fixed = !instance->body || instance->kind == INSTANCE_CONST || type_is_unit(instance->type);
    if (is_fixed || (demand && !has_trait(&pass->traits, instance->body, TRAIT_ALLOCATES)))
        demand = demand_whole();
    size_t partial = 0;
    VEC_EACH (i, *copies) {
        if (copies->items[i]->demand == demand)
            return copies->items[i];
        partial += copies->items[i]->demand && copies->items[i]->demand != demand_whole();
    }
    if (demand && demand != demand_whole() && partial == MOST_PARTIAL_COPIES)
        return copy_for(pass, instance, demand_whole());

    Arena *arena = pass->program->arena;
    Copy *copy = NEW(arena, Copy);
    *copy = (Copy){demand, .instance = instance_copy(pass->program, instance)};
    VEC_PUSH(arena, copies, copy);
    Walk w = {pass,
              &pass->demands,
              {pass->program, .instance = copy->instance},
              .uses = NEW_ARRAY(arena, const Demand *, copy->instance->locals.len)};
    copy->instance->is_partial = demand && demand != demand_whole();
    if (!demand)
        copy->instance->type = build_unit_type(&w.builder);
    if (instance->body) {
        copy->instance->body = visit(&w, copy->instance->body, demand);
        copy->uses = w.uses;
    }
    return copy;
}

void pass_unused(Program *program, Goals goals) {
    Unused pass = {program,
                   traits_find(program),
                   {.arena = program->arena},
                   .copies = NEW_ARRAY(program->arena, Copies, program->instances.len)};
    VEC_EACH (i, goals) {
        Goal *goal = &goals.items[i];
        if (goal->kind == GOAL_EACH && !goal->ignores_elements)
            pass.element = demand_of_path(&pass.demands, goal->element, goal->selected);
        const Demand *demand =
            goal->kind == GOAL_VALUE ? demand_of_path(&pass.demands, goal->lowered->type, goal->path) : NULL;
        goal->lowered = copy_for(&pass, goal->lowered, demand)->instance;
    }
}
