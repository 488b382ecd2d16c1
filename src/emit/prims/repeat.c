/* Lowers ITERATE, which is every loop of the spec, and the rows that stand in and around one. */
#include "src/emit/emitter.h"

/* In bytes. Smaller items are not worth looking ahead for. */
enum { SMALLEST_RECORD = 8 };
/* In bytes. A larger item would be copied through the stack. */
enum { LARGEST_IN_REGISTERS = 128 };

/* The variables of a loop. Each is NULL if it has no need of it. */
struct LoopVariables {
    const Typed *node;
    Code count, index, state;
    Code items, len, capacity; /* `items` is the start of the input, if that is what it yields */
    Code region;
};

/* ---- The sequence that it builds ---- */

static bool stores_items(const LoopVariables *loop) {
    return loop->node->as.loop.result == YIELDS_ITEMS || loop->node->as.loop.result == YIELDS_SIZED;
}

static void open_sequence(Emitter *e, LoopVariables *loop) {
    const Typed *node = loop->node;
    switch (node->as.loop.result) {
    case YIELDS_STATE: break;
    case YIELDS_LENGTH: loop->items = C_NULL; break;
    case YIELDS_INPUT: loop->items = declare(e, C_BYTE_POINTER, "start", here(e)); break;
    case YIELDS_SIZED: loop->items = new_items(e, node, loop->count, node->as.loop.payment == PAYS_FIRST); break;
    case YIELDS_ITEMS:
        loop->items = declare(e, POINTER(e, ctype(e->unit, type_item(node->type))), field_name(e, "items"),
                              CALL(e, "formic_nothing", NULL));
        loop->capacity = declare(e, C_SIZE, "capacity", C_ZERO);
    }
    loop->len = node->as.loop.is_filter ? declare(e, C_SIZE, "len", C_ZERO) : loop->index;
}

static Code item_size(Emitter *e, const LoopVariables *loop) {
    return SIZEOF(e, DEREFERENCE(e, loop->items));
}

static Code close_sequence(Emitter *e, const LoopVariables *loop, Code dest) {
    Code len = CAST(e, C_SIZE, loop->node->as.loop.result == YIELDS_SIZED ? loop->count : loop->len);
    if (loop->capacity)
        perform(e, RUNTIME(e, "formic_trim", loop->items, len, loop->capacity, item_size(e, loop)));
    return keep(e, loop->node, dest, sequence_of(e, loop->node->type, loop->items, len));
}

/* ---- Memory ---- */

static Code output_capacity(Emitter *e) {
    return e->output ? ARROW(e, e->output, "capacity") : C_ZERO;
}

static Code region_here(Emitter *e, Code len) {
    return RUNTIME(e, "formic_region_here", output_capacity(e), len);
}

static void make_room(Emitter *e, const LoopVariables *loop) {
    Code grown = RUNTIME(e, "formic_grow_by_one", loop->items, ADDRESS(e, loop->capacity), item_size(e, loop));
    open_block(e, STATEMENT_IF, CALL(e, "FORMIC_UNLIKELY", BINARY(e, loop->len, C_EQUAL, loop->capacity)));
    require(e, loop->node, BINARY(e, loop->items, C_ASSIGN, grown));
    if (loop->region)
        store(e, loop->region, region_here(e, CAST(e, C_SIZE, loop->len)));
    close_block(e);
}

static Code root(Emitter *e, const Type *type, Code at, Code count) {
    bool is_root = at && storage_holds_pointers(&e->unit->storage, type);
    return BINARY(e, NAME(e, "formic_roots"), C_COMPOUND,
                  is_root ? BRACES(e, layout_of(e->unit, type), at, count) : C_ALL_ZEROS);
}

/* The collector gets a copy of the state, which so may stay in registers. */
static void collect_garbage(Emitter *e, const LoopVariables *loop) {
    const Type *type = loop->node->children[LOOP_STEP]->type;
    bool holds_pointers = storage_holds_pointers(&e->unit->storage, type);
    open_block(e, STATEMENT_IF, RUNTIME(e, "formic_region_is_full", ADDRESS(e, loop->region)));
    Code kept = holds_pointers ? declare(e, ctype(e->unit, type), "kept", loop->state) : NULL;
    Code len = loop->node->as.loop.is_filter ? loop->len : BINARY(e, loop->index, C_ADD, INTEGER(e, 1));
    Code state = root(e, type, kept ? ADDRESS(e, kept) : NULL, INTEGER(e, 1));
    Code items = stores_items(loop) ? root(e, type_item(loop->node->type), loop->items, CAST(e, C_SIZE, len))
                                    : root(e, type, NULL, NULL);
    perform(e, RUNTIME(e, "formic_collect", ADDRESS(e, loop->region), output_capacity(e), state, items));
    if (kept)
        store(e, loop->state, kept);
    close_block(e);
}

/* ---- The loop ---- */

/* The test goes in the head of the `for`, unless it takes statements. */
static void test_condition(Emitter *e, const LoopVariables *loop) {
    Code is_below =
        loop->count ? BINARY(e, loop->index, loop->count == C_ZERO ? C_UNEQUAL : C_LESS, loop->count) : NULL;
    body_add_condition(&e->body, is_below);
    Code holds = operand(e, loop->node, LOOP_CONDITION);
    if (!e->body.current->len && !e->run.reads.len) {
        body_add_condition(&e->body, holds);
        return;
    }
    open_block(e, STATEMENT_IF, NOT(e, holds));
    jump(e, STATEMENT_BREAK, NULL);
    close_block(e);
}

static void take_turn(Emitter *e, LoopVariables *loop) {
    const Loop *plan = &loop->node->as.loop;
    const Typed *step = loop->node->children[LOOP_STEP];
    Width width = step->facts->width;
    if (plan->payment == PAYS_EACH_TURN)
        spend(e, loop->node, INTEGER(e, 1));
    if (!e->cursor.bits && width.least >= 8 * SMALLEST_RECORD && width.greatest == WIDTH_UNBOUNDED)
        perform(e, CALL(e, "formic_look_ahead", here(e),
                        INTEGER(e, width.least / 8 < UINT16_MAX ? width.least / 8 : UINT16_MAX)));
    if (loop->capacity)
        make_room(e, loop);
    e->cursor.is_proven = plan->has_its_input;
    const LoopVariables *outer = e->loop;
    e->loop = loop;
    Code next = emit(e, step, NULL); /* It is built apart from the state, which its parts may still be read from. */
    e->loop = outer;
    if (loop->state && next != loop->state)
        store(e, loop->state, next);
    if (plan->lifetime == LASTS_FOR_A_TURN)
        perform(e, RUNTIME(e, "formic_release", ADDRESS(e, loop->region), output_capacity(e)));
    if (plan->lifetime == LASTS_WHILE_HELD)
        collect_garbage(e, loop);
}

Code emit_iterate(Emitter *e, const Typed *node, Code dest) {
    const Loop *plan = &node->as.loop;
    const Typed *count = node->children[LOOP_COUNT], *start = node->children[LOOP_START];
    const Local *state = plan->locals[LOOP_STATE];
    LoopVariables loop = {node, .count = type_is_unit(count->type) ? NULL : emit_named(e, count, "count")};
    loop.state = is_void(state->type) ? NULL : variable(e, state->type, state->name ? state->name : "state");
    emit_into(e, start, loop.state);
    if (plan->payment == PAYS_FIRST && plan->result != YIELDS_SIZED)
        spend(e, node, loop.count);

    bool outlasts_loop = plan->payment == PAYS_LAST || (plan->result != YIELDS_STATE && plan->result != YIELDS_SIZED);
    Code index_type = NAME(e, "formic_count");
    loop.index = outlasts_loop ? declare(e, index_type, plan->result == YIELDS_STATE ? "turns" : "len", C_ZERO)
                               : c_variable(e->arena, index_type, "i");
    e->locals[plan->locals[LOOP_INDEX]->slot] = loop.index;
    e->locals[state->slot] = loop.state ? loop.state : C_ZERO;
    open_sequence(e, &loop);
    if (plan->lifetime != LASTS_FOR_GOOD)
        loop.region = declare(e, NAME(e, "formic_region"), "region", region_here(e, C_ZERO));

    open_loop(e);
    test_condition(e, &loop);
    take_turn(e, &loop);
    if (outlasts_loop || is_read(loop.index))
        body_set_step(&e->body, outlasts_loop ? NULL : loop.index, UNARY(e, C_INCREMENT, loop.index));
    close_loop(e);
    if (plan->payment == PAYS_LAST)
        spend(e, node, loop.index);
    return plan->result == YIELDS_STATE ? loop.state : close_sequence(e, &loop, dest);
}

/* ---- Items ---- */

static bool is_only_numbers(Unit *unit, const Type *type) {
    bool holds =
        type_in(type, SET_NUMBER) || type->kind == TYPE_ENUM || type->kind == TYPE_RECORD || type->kind == TYPE_TUPLE;
    for (size_t i = 0; i < type->count && holds; i++)
        holds = !is_boxed(unit, type, i) && is_only_numbers(unit, type->parts[i].type);
    return holds;
}

/* For all that a C compiler knows, a store to a sequence may change the input, so it copies one number at a time. If a
 * record is read whole before it is stored, that can be done in a few wide moves. */
static bool is_read_before_storing(Emitter *e, const Typed *item) {
    return width_is_fixed(item->facts->width) && type_is_large(e->unit, item->type) &&
           storage_size(&e->unit->storage, item->type) <= LARGEST_IN_REGISTERS && is_only_numbers(e->unit, item->type);
}

Code emit_collect(Emitter *e, const Typed *node, Code dest) {
    (void)dest;
    const LoopVariables *loop = e->loop;
    const Typed *item = node->children[0];
    Code target = stores_items(loop) ? INDEX(e, loop->items, loop->len) : NULL;
    if (target && is_read_before_storing(e, item))
        store(e, target, emit_named(e, item, "item"));
    else
        emit_into(e, item, target);
    if (loop->node->as.loop.is_filter)
        perform(e, UNARY(e, C_INCREMENT, loop->len));
    return target;
}

/* A run of reads has one index in its path, so none crosses the edge of an item. */
Code emit_indexed(Emitter *e, const Typed *node, Code dest) {
    Code index = hold(e, node, 0);
    const BlamePath *block_path = e->block_path;
    bool varies = index->kind != C_INTEGER;
    if (varies && e->run.reads.len)
        here(e);
    path_enter(e, NULL, index);
    e->block_path = varies ? e->path : block_path;
    Code value = emit(e, node->children[1], dest);
    if (varies)
        here(e);
    path_leave(e);
    e->block_path = block_path;
    return value;
}

/* ---- Tests of the input ---- */

Code emit_may_start(Emitter *e, const Typed *node, Code dest) {
    (void)dest;
    Code agrees = is_not_ruled_out(e, node);
    return BINARY(e, BINARY(e, here(e), C_LESS, e->cursor.end), C_AND, agrees);
}

Code emit_only_zeros(Emitter *e, const Typed *node, Code dest) {
    (void)node, (void)dest;
    return RUNTIME(e, "formic_only_zeros", CURSOR(e));
}

static Code amount_left(Emitter *e) {
    return e->cursor.bits ? CALL(e, "formic_bits_left", ADDRESS(e, e->cursor.bits)) : CALL(e, "formic_left", CURSOR(e));
}

Code emit_advancing(Emitter *e, const Typed *node, Code dest) {
    Code left = declare(e, C_UINT64, "left", amount_left(e));
    Code value = emit(e, node->children[0], dest);
    reject_if(e, node->span, here(e), BINARY(e, amount_left(e), C_EQUAL, left), RUNTIME(e, "formic_stuck"));
    return value;
}

Code emit_need_items(Emitter *e, const Typed *node, Code dest) {
    Code count = operand(e, node, 0);
    uint64_t bits = node->children[1]->as.literal.integer;
    if (e->cursor.bits)
        REQUIRE(e, node, "formic_need_bit_items", ADDRESS(e, e->cursor.bits), count, INTEGER(e, bits));
    else if (bits >= 8)
        REQUIRE(e, node, "formic_need_items", CURSOR(e), count, INTEGER(e, bits / 8));
    return dest;
}

Code emit_bounds(Emitter *e, const Typed *node, Code dest) {
    Code least = hold(e, node, 0), most = hold(e, node, 1);
    reject_if(e, node->span, here(e), BINARY(e, least, C_GREATER, most), RUNTIME(e, "formic_bad_bounds", least, most));
    return dest;
}

Code emit_numbers(Emitter *e, const Typed *node, Code dest) {
    unsigned size = base_bits(type_item(node->type)->base) / 8;
    Code count = hold(e, node, 0), len = CAST(e, C_SIZE, count), items = here(e);
    Code bytes = size == 1 ? len : BINARY(e, len, C_MULTIPLY, INTEGER(e, size));
    if (is_wanted(node) && !type_is_bytes(node->type)) {
        items = new_items(e, node, count, true);
        perform(e, CALL(e, "formic_load_array", items, here(e), len, INTEGER(e, size), is_big_endian(e, node)));
    }
    dest = is_wanted(node) ? keep(e, node, dest, sequence_of(e, node->type, items, len)) : NULL;
    advance(e, bytes);
    return dest;
}
