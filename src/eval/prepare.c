/* Turns the typed tree into Ops. The table of evaluators comes from prims.def, so a row without one does not link. */
#include "elab/analysis/traits.h"
#include "src/eval/code.h"

/* A call is inlined if its callee has no more nodes than this, with all that it calls in turn. */
enum { MOST_INLINED = 192, MOST_INLINED_IN_A_LOOP = 768 };

/* How much of a frame is taken. */
typedef struct {
    size_t slots, temporaries; /* the second in bytes */
} FrameSize;

/* Where the nodes that are being prepared will run. */
typedef struct {
    Interpreter *interpreter;
    FrameSize *usage;
    size_t base;    /* the slot of their instance's first local */
    const Op *loop; /* the nearest */
    const Typed *parent;
    Destination destination; /* where their parent wants their value; or nowhere */
    bool traced;
    bool deferred; /* they are the child of a row that defers */
} Placement;

static Op *prepare(const Placement *context, const Typed *node);

static Evaluator *const EVALUATORS[PRIM_COUNT] = {
#define PRIM(id, function, ...) [PRIM_##id] = run_##function,
#define PATTERN(...)
#define PART(...)
#include "elab/syntax/prims.def"
};

static Matcher *const MATCHERS[PRIM_COUNT] = {
#define PRIM(...)
#define PATTERN(id, function, ...) [PRIM_##id] = run_##function,
#define PART(...)
#include "elab/syntax/prims.def"
};

Op *op_wrap(Arena *arena, Op *inner, Evaluator *wrapper) {
    Op *op = NEW(arena, Op);
    *op = *inner;
    op->run = wrapper;
    op->is_leaf = false;
    op->inner = inner;
    return op;
}

static bool is_noted(const Interpreter *interpreter, const Typed *node) {
    const InterpreterOptions *options = &interpreter->options;
    return options->reached && node->origin &&
           (!options->only_branches || map_get(&interpreter->branches, typed_origin(node)));
}

static Value note_and_run(Machine *m, const Op *op) {
    m->interpreter->options.reached[typed_origin(op->node)->id] = true;
    return run(m, op->inner);
}

static Value note_and_match(Machine *m, const Op *op, Value subject) {
    m->interpreter->options.reached[typed_origin(op->node)->id] = true;
    return matches(m, op->inner, subject);
}

static Op *note_reaching(Arena *arena, Op *inner) {
    Op *op = op_wrap(arena, inner, note_and_run);
    if (inner->node->sort == SORT_PATTERN)
        op->match = note_and_match;
    return op;
}

static Value value_of_literal(const Type *type, Constant literal) {
    if (type->kind == TYPE_SEQ || type_in(type, BASE_BIT(BASE_STR)))
        return value_sequence(literal.size ? literal.data : formic_nothing(), literal.size);
    return type_in(type, SET_FLOAT) ? value_real(literal.real) : value_integer(literal.integer);
}

void make_leaf(Op *op, Operand operand) {
    op->is_leaf = true;
    op->operand = operand;
    op->len_mask = is_sequence(op->layout) ? UINT64_MAX : 0;
}

static void make_constant(Op *op, Value value) {
    make_leaf(op, (Operand){ZERO_SLOT, .plus = value});
}

/* Takes the nodes of a tree, and of all that it calls, from `*allowance`. Returns false if there are too many. */
static bool fits_in(const Typed *node, size_t *allowance) {
    if (!*allowance)
        return false;
    --*allowance;
    for (size_t i = 0; i < node->count; i++)
        if (!fits_in(node->children[i], allowance))
            return false;
    const Instance *callee = node->prim == PRIM_CALL ? node->as.instance : NULL;
    return !callee || !callee->body || callee->kind == INSTANCE_CONST || callee->is_recursive ||
           fits_in(callee->body, allowance);
}

static bool is_inlined(const Placement *context, const Typed *node) {
    if (node->prim != PRIM_CALL || context->deferred)
        return false;
    const Instance *callee = node->as.instance;
    size_t allowance = context->loop ? MOST_INLINED_IN_A_LOOP : MOST_INLINED;
    return callee->kind != INSTANCE_CONST && callee->body && !callee->is_recursive && fits_in(callee->body, &allowance);
}

/* Where the children of a node run. */
static Placement context_inside(const Placement *context, const Op *op) {
    const Typed *node = op->node;
    Placement inside = *context;
    inside.deferred = prim_row(node->prim)->flags & RULE_DEFERS;
    inside.traced = context->traced && !trace_passes_over(node);
    inside.parent = node;
    inside.loop = node->prim == PRIM_ITERATE ? op : context->loop;
    return inside;
}

static void prepare_call(const Placement *context, Op *op) {
    Interpreter *interpreter = context->interpreter;
    const Instance *callee = op->node->as.instance;
    formic_value known = interpreter->constants ? constants_get(interpreter->constants, callee) : (formic_value){0};
    if (known.layout)
        make_constant(op, value_load(known.layout, known.at));
    else
        op->callee = interpreter_routine(interpreter, callee, context->traced);
    if (callee->kind == INSTANCE_CONST && !interpreter->constants)
        op->run = machine_constant;
}

static size_t *op_new_table(Arena *arena, Op *op, size_t size) {
    size_t *table = NEW_ARRAY(arena, size_t, size);
    op->table = table;
    op->table_size = size;
    return table;
}

static void list_slots(const Placement *context, Op *op, Locals locals) {
    size_t *slots = op_new_table(&context->interpreter->arena, op, locals.len);
    VEC_EACH (i, locals)
        slots[i] = context->base + locals.items[i]->slot;
}

static void prepare_conversion(Arena *arena, Op *convert) {
    const Type *from = convert->node->children[0]->type;
    if (from->kind != TYPE_UNION)
        return;
    size_t *indices = op_new_table(arena, convert, from->count);
    for (size_t i = 0; i < from->count; i++)
        indices[i] = type_find(convert->node->type, from->parts[i].name);
}

static Destination new_temporary(const Placement *context, const formic_layout *layout) {
    Destination temporary = {TEMPORARIES_SLOT, context->usage->temporaries};
    context->usage->temporaries += formic_round_up(layout->size);
    return temporary;
}

/* A trace points to all that was read, and a constant may be computed in any turn, so neither has memory taken back. */
static void prepare_loop(const Placement *context, Op *op) {
    Loop loop = op->node->as.loop;
    bool is_pinned = (context->traced && op->node->sort == SORT_FORMAT) || !context->interpreter->constants;
    list_slots(context, op, (Locals){loop.locals, COUNT_OF(loop.locals), 0});
    op->lifetime = is_pinned ? LASTS_FOR_GOOD : loop.lifetime;
    const formic_layout *state = op->children[LOOP_START]->layout;
    for (size_t i = 0; i < COUNT_OF(op->states) && layout_is_aggregate(state); i++)
        op->states[i] = new_temporary(context, state);
}

static bool may_change(const Interpreter *interpreter, const Type *sequence) {
    return !interpreter->constants || map_get(&interpreter->changed, sequence);
}

static void prepare_details(const Placement *context, Op *op) {
    Arena *arena = &context->interpreter->arena;
    const Typed *node = op->node;
    switch (node->prim) {
    case PRIM_LITERAL: make_constant(op, value_of_literal(node->type, node->as.literal)); break;
    case PRIM_MAGIC: op->value = value_of_literal(node->type, node->as.literal); break;
    case PRIM_LOCAL:
    case PRIM_IS_BOUND: op->index = context->base + node->as.local->slot; break;
    case PRIM_FIELD: op->index = context->base + node->as.field.local->slot; break;
    case PRIM_VARIANT:
    case PRIM_IS_VARIANT:
    case PRIM_PROJECT: op->index = node->as.index; break;
    case PRIM_SPREAD:
    case PRIM_LAMBDA: list_slots(context, op, node->as.locals); break;
    case PRIM_CALL: prepare_call(context, op); break;
    case PRIM_CONVERT: prepare_conversion(arena, op); break;
    case PRIM_CHOICE:
    case PRIM_MAY_START: guard_tabulate(op, op_new_table(arena, op, UINT8_MAX + 1)); break;
    case PRIM_ITERATE: prepare_loop(context, op); break;
    case PRIM_INDEX: op->may_change = may_change(context->interpreter, node->children[0]->type); break;
    case PRIM_LIST: break;
    default: op->index = prim_row(node->prim)->width;
    }
}

static void note_type(Interpreter *interpreter, Op *op) {
    const Typed *node = op->node;
    const Type *type = node->prim == PRIM_FIELD ? node->as.field.local->type : node->type;
    op->layout = type ? interpreter_layout(interpreter, type) : &formic_layouts[FORMIC_KIND_OPAQUE];
    if (type && type->kind == TYPE_SEQ)
        op->item = interpreter_layout(interpreter, type_item(type));
    if (type && (type->kind == TYPE_ENUM || type_in(type, SET_NUMBER))) {
        op->bits = base_bits(type->base);
        op->is_signed = base_in(type->base, SET_SIGNED);
        op->is_real = base_in(type->base, SET_FLOAT);
    }
    op->big = (prim_row(node->prim)->effects & EFFECT_BITS ? node->bit_order : node->byte_order) == ORDER_BIG;
}

static Destination choose_destination(const Placement *context, const Op *op) {
    bool passes_it_on = op->prim == PRIM_FIELD || op->prim == PRIM_RESULT || op->prim == PRIM_ARM;
    if (passes_it_on)
        return context->destination;
    if (!layout_is_aggregate(op->layout))
        return (Destination){0};
    if (context->destination.slot || op->prim == PRIM_SPREAD || needs_no_destination(op->node, context->parent))
        return context->destination;
    return new_temporary(context, op->layout);
}

static size_t take_slots(const Placement *context, size_t count) {
    context->usage->slots += count;
    return context->usage->slots - count;
}

static void prepare_children(Placement *inside, Op *op) {
    FrameSize *usage = inside->usage, before = *usage, most = *usage;
    op->children = NEW_ARRAY(&inside->interpreter->arena, Op *, op->count);
    for (size_t i = 0; i < op->count; i++) {
        if (i <= first_alternative(op->node))
            before = *usage;
        *usage = before;
        inside->destination = destination_of_child(op, i);
        op->children[i] = prepare(inside, op->node->children[i]);
        most.slots = usage->slots > most.slots ? usage->slots : most.slots;
        most.temporaries = usage->temporaries > most.temporaries ? usage->temporaries : most.temporaries;
    }
    *usage = most;
}

static Op *prepare(const Placement *context, const Typed *node) {
    Interpreter *interpreter = context->interpreter;
    Arena *arena = &interpreter->arena;
    Op *op = NEW(arena, Op);
    *op = (Op){.prim = node->prim, .node = node, .span = node->span, .count = node->count};
    if (node->sort == SORT_PATTERN)
        op->match = MATCHERS[node->prim];
    else
        op->run = EVALUATORS[node->prim];
    note_type(interpreter, op);
    op->destination = choose_destination(context, op);
    op->loop = context->loop;
    if (node->prim == PRIM_LIST || node->prim == PRIM_ITERATE)
        op->index = take_slots(context, node->prim == PRIM_LIST ? 1 : (sizeof(Iteration) - 1) / sizeof(Value) + 1);

    bool inlined = is_inlined(context, node);
    Placement inside = context_inside(context, op);
    prepare_children(&inside, op);
    if (inlined) {
        inside.destination = op->destination;
        op->run = run_code;
        op->index = inside.base = take_slots(context, node->as.instance->locals.len);
        op->inlined = prepare(&inside, node->as.instance->body);
    } else {
        prepare_details(context, op);
    }

    Op *whole = context->traced ? trace_instrument(arena, op) : op;
    return is_noted(interpreter, node) ? note_reaching(arena, whole) : whole;
}

void interpreter_prepare(Interpreter *interpreter, Routine *routine) {
    pthread_mutex_lock(&interpreter->lock);
    if (routine->frame_size == UNPREPARED) {
        FrameSize usage = {FIRST_SLOT + routine->instance->locals.len, 0};
        Placement context = {interpreter, .usage = &usage, FIRST_SLOT, .destination = {RESULT_SLOT, 0},
                             .traced = routine->traced};
        Op *body = prepare(&context, routine->instance->body);
        routine->slot_count = usage.slots;
        assemble_routine(interpreter, routine, body);
        routine->body = body;
        routine->frame_size = routine->slot_count + (usage.temporaries + sizeof(Value) - 1) / sizeof(Value);
    }
    pthread_mutex_unlock(&interpreter->lock);
}
