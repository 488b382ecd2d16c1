/* Turns the typed tree into Ops. The table of meanings is built from prims.def, so a row without one does not link. */
#include "src/eval/machine.h"
#include "src/runtime/number.h"

/* A call is inlined if its callee has no more nodes than this, with all that it calls in turn. */
enum { MOST_INLINED = 64 };

/* Where the nodes that are being prepared will run. */
typedef struct {
    Interpreter *interpreter;
    Routine *routine;
    size_t base; /* the slot of their instance's first local */
    size_t top;  /* the first slot that is free */
    bool traced;
    bool deferred; /* they are the child of a row that defers */
} Site;

static Op *prepare(const Site *site, const Typed *node);

static Meaning *const MEANINGS[PRIM_COUNT] = {
#define PRIM(id, meaning, ...) [PRIM_##id] = run_##meaning,
#define PATTERN(...)
#define PART(...)
#include "elab/syntax/prims.def"
};

static PatternMeaning *const PATTERN_MEANINGS[PRIM_COUNT] = {
#define PRIM(...)
#define PATTERN(id, meaning, ...) [PRIM_##id] = run_##meaning,
#define PART(...)
#include "elab/syntax/prims.def"
};

Op *op_wrap(Arena *arena, const Op *inner, Meaning *wrapper) {
    Op *op = NEW(arena, Op);
    *op = *inner;
    op->run = wrapper;
    op->shortcut = SHORTCUT_NONE;
    op->inner = inner;
    return op;
}

static Value run_and_share(Machine *m, const Op *op) {
    TRY(value, run(m, op->inner));
    value_share(m->ctx, op->node->type, value);
    return value;
}

static Value note_and_run(Machine *m, const Op *op) {
    m->interpreter->options.reached[op->node->id] = true;
    return run(m, op->inner);
}

static Value note_and_match(Machine *m, const Op *op, Value subject) {
    m->interpreter->options.reached[op->node->id] = true;
    return matches(m, op->inner, subject);
}

static const Routine *routine_of(Interpreter *interpreter, const Instance *instance, bool traced) {
    Routine **known = &interpreter->routines[traced][instance->id];
    if (*known)
        return *known;
    Routine *routine = *known = NEW(&interpreter->arena, Routine);
    *routine = (Routine){
        .instance = instance,
        .entry = NEW(&interpreter->arena, Op),
        .frame_size = FIRST_SLOT + instance->locals.len,
        .traced = traced,
        .recursive = instance->body && instance->body->facts->in_cycle,
        .toll = instance->body ? instance->body->facts->toll : 0,
    };
    routine->entry->span = instance->span;
    if (instance->body)
        VEC_PUSH(&interpreter->arena, &interpreter->pending, routine);
    else if (!interpreter->external)
        interpreter->external = instance;
    return routine;
}

static Value value_of_literal(const Type *type, Constant literal) {
    if (type->kind == TYPE_SEQ || type_in(type, BASE_BIT(BASE_STR)))
        return value_sequence(literal.size ? literal.data : formic_nothing(), literal.size);
    return type_in(type, SET_FLOAT) ? value_real(literal.real) : value_integer(literal.integer);
}

static void make_constant(Op *op, Value value) {
    op->run = run_literal;
    op->shortcut = SHORTCUT_CONSTANT;
    op->value = value;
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
    return !callee || !callee->body || callee->kind == INSTANCE_CONST || callee->body->facts->in_cycle ||
           fits_in(callee->body, allowance);
}

static bool is_inlined(const Site *site, const Typed *node) {
    if (node->prim != PRIM_CALL || site->deferred)
        return false;
    const Instance *callee = node->as.instance;
    size_t allowance = MOST_INLINED;
    return callee->kind != INSTANCE_CONST && callee->body && !callee->body->facts->in_cycle &&
           fits_in(callee->body, &allowance);
}

/* Where the children of a node run. The slots of an inlined call are taken before its arguments are worked out. */
static Site site_inside(const Site *site, const Typed *node, bool inlined) {
    Site inside = *site;
    inside.deferred = prim_row(node->prim)->flags & RULE_DEFERS;
    inside.traced = site->traced && !trace_passes_over(node);
    inside.top += inlined ? node->as.instance->locals.len : 0;
    if (inside.top > site->routine->frame_size)
        site->routine->frame_size = inside.top;
    return inside;
}

static void prepare_call(const Site *site, Op *op) {
    Interpreter *interpreter = site->interpreter;
    const Instance *callee = op->node->as.instance;
    const Value *known = interpreter->constants ? constants_get(interpreter->constants, callee) : NULL;
    if (known)
        make_constant(op, *known);
    else
        op->callee = routine_of(interpreter, callee, site->traced);
    if (callee->kind == INSTANCE_CONST && !interpreter->constants)
        op->run = machine_constant;
}

size_t *op_new_table(Arena *arena, Op *op, size_t size) {
    size_t *table = NEW_ARRAY(arena, size_t, size);
    op->table = table;
    op->table_size = size;
    return table;
}

static void list_slots(const Site *site, Op *op, Locals locals) {
    size_t *slots = op_new_table(&site->interpreter->arena, op, locals.len);
    VEC_EACH (i, locals)
        slots[i] = site->base + locals.items[i]->slot;
}

static void list_kept_slots(Arena *arena, Op *block) {
    if (block_result(block->node))
        return;
    size_t *slots = op_new_table(arena, block, block->node->type->count), count = 0;
    for (size_t i = 0; i < block->count && count < block->table_size; i++) {
        const Op *item = block->children[i];
        if (item->prim == PRIM_FIELD && item->node->as.field.kept)
            slots[count++] = item->index;
        for (size_t j = 0; item->prim == PRIM_SPREAD && j < item->table_size; j++)
            slots[count++] = item->table[j];
    }
}

static void prepare_conversion(Arena *arena, Op *convert) {
    const Type *from = convert->node->children[0]->type;
    if (convert->bits && !convert->is_real && !convert->children[0]->is_real)
        convert->index = (size_t)formic_signed_max(convert->bits + (convert->bits < 64 && !convert->is_signed));
    if (from->kind != TYPE_UNION)
        return;
    size_t *indices = op_new_table(arena, convert, from->count);
    for (size_t i = 0; i < from->count; i++)
        indices[i] = type_find(convert->node->type, from->parts[i].name);
}

static void prepare_details(const Site *site, Op *op) {
    Arena *arena = &site->interpreter->arena;
    const Typed *node = op->node;
    switch (node->prim) {
    case PRIM_LITERAL: make_constant(op, value_of_literal(node->type, node->as.literal)); break;
    case PRIM_MAGIC: op->value = value_of_literal(node->type, node->as.literal); break;
    case PRIM_LOCAL:
        op->shortcut = SHORTCUT_LOCAL;
        op->index = site->base + node->as.local->slot;
        break;
    case PRIM_IS_BOUND: op->index = site->base + node->as.local->slot; break;
    case PRIM_FIELD:
        op->run = run_checked_field;
        op->index = site->base + node->as.field.local->slot;
        break;
    case PRIM_VARIANT:
    case PRIM_IS_VARIANT:
    case PRIM_PROJECT: op->index = node->as.index; break;
    case PRIM_SPREAD:
        op->run = run_spread;
        list_slots(site, op, node->as.locals);
        break;
    case PRIM_LAMBDA: list_slots(site, op, node->as.locals); break;
    case PRIM_BLOCK: list_kept_slots(arena, op); break;
    case PRIM_CALL: prepare_call(site, op); break;
    case PRIM_CONVERT: prepare_conversion(arena, op); break;
    case PRIM_MATCH: match_list_arms(arena, op); break;
    default: op->index = prim_row(node->prim)->width;
    }
}

static Op *note_reaching(Arena *arena, const Op *inner) {
    Op *op = op_wrap(arena, inner, note_and_run);
    if (inner->node->sort == SORT_PATTERN)
        op->match = note_and_match;
    return op;
}

static void note_type(Op *op) {
    const Typed *node = op->node;
    const Type *type = node->type;
    if (type && type->kind == TYPE_SEQ)
        op->packing = packing_of(type_item(type));
    if (type && (type->kind == TYPE_ENUM || type_in(type, SET_NUMBER))) {
        op->bits = base_bits(type->base);
        op->is_signed = base_in(type->base, SET_SIGNED);
        op->is_real = base_in(type->base, SET_FLOAT);
    }
    op->big = (prim_row(node->prim)->effects & EFFECT_BITS ? node->bit_order : node->byte_order) == ORDER_BIG;
    op->verbatim = format_is_verbatim(node);
    op->is_number = MEANINGS[node->prim] == run_number;
}

static Op *prepare(const Site *site, const Typed *node) {
    Interpreter *interpreter = site->interpreter;
    Arena *arena = &interpreter->arena;
    Op *op = NEW(arena, Op);
    *op = (Op){.prim = node->prim, .node = node, .span = node->span, .count = node->count};
    if (node->sort == SORT_PATTERN)
        op->match = PATTERN_MEANINGS[node->prim];
    else
        op->run = MEANINGS[node->prim];
    note_type(op);

    bool inlined = is_inlined(site, node);
    Site inside = site_inside(site, node, inlined);
    op->children = NEW_ARRAY(arena, Op *, node->count);
    for (size_t i = 0; i < node->count; i++)
        op->children[i] = prepare(&inside, node->children[i]);
    if (inlined) {
        op->index = inside.base = site->top;
        op->inlined = prepare(&inside, node->as.instance->body);
    } else {
        prepare_details(site, op);
    }

    Op *whole = site->traced ? trace_instrument(arena, op) : op;
    op_streamline(arena, op);
    whole = node->facts->shares ? op_wrap(arena, whole, run_and_share) : whole;
    return interpreter->options.reached ? note_reaching(arena, whole) : whole;
}

const Routine *interpreter_prepare(Interpreter *interpreter, const Instance *instance) {
    const Routine *routine = routine_of(interpreter, instance, interpreter->options.traced);
    while (interpreter->pending.len) {
        Routine *next = interpreter->pending.items[--interpreter->pending.len];
        Site site = {interpreter, next, .base = FIRST_SLOT, .top = next->frame_size, .traced = next->traced};
        next->body = prepare(&site, next->instance->body);
    }
    return routine;
}

Interpreter *interpreter_new(const Program *program, const Constants *constants, InterpreterOptions options) {
    Arena arena = {0};
    Interpreter *interpreter = NEW(&arena, Interpreter);
    *interpreter = (Interpreter){.arena = arena, .program = program, .constants = constants, .options = options};
    for (size_t i = 0; i < COUNT_OF(interpreter->routines); i++)
        interpreter->routines[i] = NEW_ARRAY(&interpreter->arena, Routine *, program->instances.len);
    pthread_mutex_init(&interpreter->lock, NULL);
    if (constants)
        interpreter->start = interpreter_prepare(interpreter, program->start);
    return interpreter;
}

const Instance *interpreter_extern(const Interpreter *interpreter) {
    return interpreter->external;
}

void interpreter_free(Interpreter *interpreter) {
    pthread_mutex_destroy(&interpreter->lock);
    Arena arena = interpreter->arena;
    arena_free(&arena);
}
