/* Lowers the formats that run a child many times. */
#include "src/emit/prims/loops.h"

/* In bytes. Smaller items are not worth looking ahead for. */
enum { SMALLEST_RECORD = 8 };
/* In bytes. A larger item would be copied through the stack. */
enum { LARGEST_IN_REGISTERS = 128 };

/* Only the items of a Format are on the path. */
static void enter_item(Emitter *e, const Typed *node, Code index) {
    if (node->sort == SORT_FORMAT)
        path_enter(e, NULL, index);
    if (node->sort == SORT_FORMAT && node->prim != PRIM_LIST)
        e->block_path = e->path;
}

static void leave_item(Emitter *e, const Typed *node) {
    if (node->prim != PRIM_LIST)
        here(e);
    if (node->sort == SORT_FORMAT)
        path_leave(e);
    if (node->prim != PRIM_LIST)
        e->block_path = e->path;
}

/* An item that is not kept may still build values, for its own later reads. Their memory is taken back. */
static void read_and_forget(Emitter *e, const Typed *item) {
    size_t allocations = e->allocations;
    Code scratch = declare(e, NAME(e, "formic_scratch"), "scratch", RUNTIME(e, "formic_scratch_begin"));
    emit(e, item, NULL);
    if (e->allocations > allocations)
        perform(e, RUNTIME(e, "formic_scratch_end", ADDRESS(e, scratch)));
    e->allocations = allocations;
}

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

static void read_item(Emitter *e, const Builder *items, const Typed *item, Code index) {
    Width width = item->facts->width;
    bool is_in_loop = items->node->prim != PRIM_LIST;
    if (is_in_loop && !e->cursor.bits && width.least >= 8 * SMALLEST_RECORD && width.greatest == WIDTH_UNBOUNDED)
        perform(e, CALL(e, "formic_look_ahead", here(e)));
    Code target = builder_item(e, items, index);
    enter_item(e, items->node, index);
    if (is_in_loop && !target && !e->output && !has_trait(&e->unit->summary, item, TRAIT_ESCAPES))
        read_and_forget(e, item);
    else if (is_in_loop && target && is_read_before_storing(e, item))
        store(e, target, emit_named(e, item, "item"));
    else
        emit_into(e, item, target);
    leave_item(e, items->node);
}

Code emit_list(Emitter *e, const Typed *node, Code dest) {
    if (!node->count)
        return is_wanted(e, node) ? sequence_of(e, node->type, CALL(e, "formic_nothing", NULL), C_ZERO) : NULL;
    Builder items = builder_open(e, node, INTEGER(e, node->count));
    for (size_t i = 0; i < node->count; i++)
        read_item(e, &items, node->children[i], INTEGER(e, i));
    return builder_close(e, &items, dest);
}

/* ---- By a count ---- */

static void require_room(Emitter *e, const Typed *node, uint64_t least_bits, Code count) {
    Code least = INTEGER(e, e->cursor.bits ? least_bits : least_bits / 8);
    if (e->cursor.bits && least_bits)
        REQUIRE(e, node, "formic_need_bit_items", ADDRESS(e, e->cursor.bits), count, least);
    else if (least_bits >= 8)
        REQUIRE(e, node, "formic_need_items", CURSOR(e), count, least);
}

/* The size of a number that is stored at the size that it is read at; else 0. */
static unsigned bulk_size(const Typed *item) {
    unsigned size = prim_row(item->prim)->width;
    return lowering_of(item) == emit_number && 8 * size == base_bits(item->type->base) ? size : 0;
}

static Code read_in_bulk(Emitter *e, const Typed *node, Code dest, Code count) {
    const Typed *number = node->children[0];
    unsigned size = bulk_size(number);
    Builder items = builder_open_reading(e, node, number, count);
    if (items.items)
        perform(e, CALL(e, "formic_load_array", items.items, here(e), CAST(e, C_SIZE, count), INTEGER(e, size),
                        c_bool(number->byte_order == ORDER_BIG)));
    advance(e, size == 1 ? CAST(e, C_SIZE, count) : BINARY(e, CAST(e, C_SIZE, count), C_MULTIPLY, INTEGER(e, size)));
    return builder_close(e, &items, dest);
}

Code emit_replicate(Emitter *e, const Typed *node, Code dest) {
    const Typed *item = node->children[0];
    Code count = held(e, node->children[1]->type, "count", operand(e, node, 1));
    require_room(e, node, item->facts->width.least, count);
    if (bulk_size(item))
        return read_in_bulk(e, node, dest, count);
    /* The input does not vouch for the count of items that may be empty, so they are stored as they come. */
    bool grows =
        !item->facts->width.least && range_of_node(e, node->children[1]).high > UINT8_MAX && is_wanted(e, node);
    if (grows)
        REQUIRE(e, node, "formic_spend", count);
    Builder items = builder_open_reading(e, node, item, grows ? NULL : count);
    Code i = grows ? items.len : open_counted_loop(e, count);
    if (grows)
        open_loop(e, BINARY(e, i, C_LESS, count), i);
    e->cursor.is_proven = width_is_fixed(item->facts->width);
    read_item(e, &items, item, i);
    close_loop(e);
    return builder_close(e, &items, dest);
}

/* A range may be far longer than the loop gets, so it is paid for and stored turn by turn. */
Code emit_for(Emitter *e, const Typed *node, Code dest) {
    Elements elements = elements_of(e, node->children[1]);
    Builder items = builder_open(e, node, elements.items ? elements.len : NULL);
    Code i = items.len;
    if (elements.items) {
        i = open_counted_loop(e, elements.len);
    } else {
        open_loop(e, BINARY(e, i, C_LESS, elements.len), i);
        REQUIRE(e, node, "formic_spend", INTEGER(e, 1));
    }
    require_match(e, node, elements_get(e, &elements, i));
    read_item(e, &items, node->children[2], i);
    close_loop(e);
    return builder_close(e, &items, dest);
}

/* ---- By the input ---- */

/* A loop whose every turn reads something is bounded by the input, so it may pay when it ends. One whose failure is
 * caught may never do that, and yet be run again and again. */
static bool pays_at_its_end(const Emitter *e, const Typed *node, const Typed *turn) {
    return turn->facts->width.least > 0 && !has_trait(&e->unit->summary, node, TRAIT_CAUGHT);
}

static void pay_for_turn(Emitter *e, const Typed *node, const Typed *turn) {
    if (!pays_at_its_end(e, node, turn))
        REQUIRE(e, node, "formic_spend", INTEGER(e, 1));
}

static void pay_for_turns(Emitter *e, const Typed *node, const Typed *turn, Code count) {
    if (pays_at_its_end(e, node, turn))
        REQUIRE(e, node, "formic_spend", count);
}

static Code amount_left(Emitter *e) {
    return e->cursor.bits ? CALL(e, "formic_bits_left", ADDRESS(e, e->cursor.bits)) : CALL(e, "formic_left", CURSOR(e));
}

static Code may_start(Emitter *e, const Typed *item) {
    Code agrees = is_not_ruled_out(e, item), more = BINARY(e, here(e), C_LESS, e->cursor.end);
    return agrees == C_TRUE ? more : BINARY(e, more, C_AND, agrees);
}

static Code repeat_while(Emitter *e, const Typed *node, Code dest, Code least, Code most) {
    const Typed *item = typed_last(node);
    Builder items = builder_open_reading(e, node, item, NULL);
    Code goes_on = may_start(e, item), len = items.len;
    goes_on = most ? BINARY(e, BINARY(e, len, C_UNEQUAL, most), C_AND, goes_on) : goes_on;
    goes_on = least == C_ZERO ? goes_on : BINARY(e, BINARY(e, len, C_LESS, least), C_OR, goes_on);
    open_loop(e, goes_on, len);
    pay_for_turn(e, node, item);
    Code left = most || item->facts->width.least ? NULL : declare(e, C_UINT64, "left", amount_left(e));
    read_item(e, &items, item, len);
    if (left) {
        enter_item(e, node, len);
        reject_if(e, node->span, here(e), BINARY(e, amount_left(e), C_EQUAL, left), RUNTIME(e, "formic_stuck"));
        leave_item(e, node);
    }
    close_loop(e);
    pay_for_turns(e, node, item, len);
    return builder_close(e, &items, dest);
}

/* Numbers to the end of the input. If one is cut off, or there must be one and is none, reading it is the failure. */
static Code repeat_in_bulk(Emitter *e, const Typed *node, Code dest) {
    const Typed *number = node->children[0];
    Code count = declare(e, C_UINT64, "count",
                         BINARY(e, CALL(e, "formic_left", CURSOR(e)), C_DIVIDE, INTEGER(e, bulk_size(number))));
    dest = read_in_bulk(e, node, dest, count);
    Code is_cut = BINARY(e, here(e), C_LESS, e->cursor.end);
    open_block(e, STATEMENT_IF,
               node->prim == PRIM_REPEAT1 ? BINARY(e, is_cut, C_OR, BINARY(e, count, C_EQUAL, C_ZERO)) : is_cut);
    enter_item(e, node, count);
    reject_if(e, number->span, here(e), C_TRUE,
              RUNTIME(e, "formic_too_few_bytes", CURSOR(e), INTEGER(e, bulk_size(number))));
    leave_item(e, node);
    close_block(e);
    return dest;
}

Code emit_repeat(Emitter *e, const Typed *node, Code dest) {
    if (node->prim != PRIM_REPEAT_BETWEEN && bulk_size(node->children[0]))
        return repeat_in_bulk(e, node, dest);
    if (node->prim != PRIM_REPEAT_BETWEEN)
        return repeat_while(e, node, dest, node->prim == PRIM_REPEAT1 ? INTEGER(e, 1) : C_ZERO, NULL);
    Code least = emit_named(e, node->children[0], "least"), most = emit_named(e, node->children[1], "most");
    Range low = range_of_node(e, node->children[0]), high = range_of_node(e, node->children[1]);
    if (!range_precedes(low, high, true))
        reject_if(e, node->span, here(e), range_precedes(high, low, false) ? C_TRUE : BINARY(e, least, C_GREATER, most),
                  RUNTIME(e, "formic_bad_bounds", least, most));
    return repeat_while(e, node, dest, least, most);
}

Code emit_repeat_until(Emitter *e, const Typed *node, Code dest) {
    const Typed *item = node->children[0];
    Builder items = builder_open_reading(e, node, item, NULL);
    open_loop(e, NULL, NULL);
    pay_for_turn(e, node, item);
    Code target = builder_item(e, &items, items.len);
    target = target ? target : wanted_dest(e, item, NULL);
    enter_item(e, node, items.len);
    emit_into(e, item, target);
    Code is_last = apply(e, node->children[1], target ? target : C_ZERO, NULL, NULL);
    leave_item(e, node);
    is_last = declare(e, C_BOOL, "is_last", is_last);
    perform(e, UNARY(e, C_INCREMENT, items.len));
    break_if(e, is_last);
    close_loop(e);
    pay_for_turns(e, node, item, items.len);
    return builder_close(e, &items, dest);
}

Code emit_until(Emitter *e, const Typed *node, Code dest) {
    const Typed *item = node->children[1];
    Builder items = builder_open_reading(e, node, item, NULL);
    Code terminated = label(e, "terminated");
    open_loop(e, NULL, items.len);
    pay_for_turn(e, node, item);
    Checkpoint point = checkpoint(e);
    emit_attempt(e, node->children[0], NULL, &point, terminated);
    read_item(e, &items, item, items.len);
    close_loop(e);
    body_place_label(&e->body, terminated);
    pay_for_turns(e, node, item, items.len);
    return builder_close(e, &items, dest);
}

/* ---- By a state ---- */

/* Opens the loop of a LOOP or an UNFOLD, up to its step. */
static void open_loop_on_state(Emitter *e, const Typed *node, Code state, Code turns) {
    open_loop(e, NULL, turns);
    break_if(e, NOT(e, apply(e, node->children[1], state, NULL, NULL)));
    pay_for_turn(e, node, node->children[2]);
}

Code emit_loop(Emitter *e, const Typed *node, Code dest) {
    (void)dest;
    Code state = state_open(e, node->children[0], node->children[1]);
    Code turns = declare(e, C_UINT64, "turns", C_ZERO);
    open_loop_on_state(e, node, state, turns);
    state_step(e, node->children[2], state, NULL);
    close_loop(e);
    pay_for_turns(e, node, node->children[2], turns);
    return state;
}

/* The step of an UNFOLD or a SCAN. */
static void step(Emitter *e, const Builder *items, Code index, Code state, Code element) {
    const Typed *lambda = items->node->children[2];
    const Type *pair = lambda->children[0]->type;
    enter_item(e, items->node, index);
    Code next = held(e, pair, "next", apply(e, lambda, state, element, NULL));
    leave_item(e, items->node);
    builder_store(e, items, index, part_of(e, pair, next, 1));
    store(e, state, part_of(e, pair, next, 0));
}

Code emit_unfold(Emitter *e, const Typed *node, Code dest) {
    Code state = state_open(e, node->children[0], node->children[1]);
    Builder items = builder_open(e, node, NULL);
    open_loop_on_state(e, node, state, items.len);
    step(e, &items, items.len, state, NULL);
    close_loop(e);
    pay_for_turns(e, node, node->children[2], items.len);
    return builder_close(e, &items, dest);
}

Code emit_scan(Emitter *e, const Typed *node, Code dest) {
    Elements elements = elements_of(e, node->children[0]);
    Code state = state_open(e, node->children[1], node->children[2]);
    Builder items = builder_open(e, node, elements.len);
    Code i = open_counted_loop(e, elements.len);
    step(e, &items, i, state, elements_get(e, &elements, i));
    close_loop(e);
    return builder_close(e, &items, dest);
}
