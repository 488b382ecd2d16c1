/* Writes the loops that lowerings share, and the bookkeeping of the sequences that those build. */
#include "src/emit/prims/loops.h"

static Builder start_building(Emitter *e, const Typed *node, Code count, bool borrows) {
    Builder builder = {.node = node, .len = count};
    Code at = here(e);
    if (count)
        REQUIRE(e, node, "formic_spend", count);
    else
        builder.len = declare(e, C_UINT64, "len", C_ZERO);
    if (!is_wanted(e, node))
        return builder;
    if (borrows) {
        builder.borrowed = declare(e, C_BYTE_POINTER, "start", at);
        return builder;
    }
    Code item = ctype(e->unit, type_item(node->type));
    e->allocations++;
    builder.items =
        declare(e, POINTER(e, item), field_name(e, "items"),
                count ? RUNTIME(e, "formic_alloc", count, SIZEOF(e, item)) : CALL(e, "formic_nothing", NULL));
    if (count)
        require(e, node, builder.items);
    else
        builder.capacity = declare(e, C_SIZE, "capacity", C_ZERO);
    return builder;
}

Builder builder_open(Emitter *e, const Typed *node, Code count) {
    return start_building(e, node, count, false);
}

Builder builder_open_reading(Emitter *e, const Typed *node, const Typed *item, Code count) {
    return start_building(e, node, count, format_is_verbatim(item));
}

Code builder_item(Emitter *e, const Builder *builder, Code index) {
    Code items = builder->items, len = builder->len;
    if (!items)
        return NULL;
    if (builder->capacity) {
        Code grow = BINARY(e, items, C_ASSIGN,
                           RUNTIME(e, "formic_grow", items, ADDRESS(e, builder->capacity),
                                   BINARY(e, len, C_ADD, INTEGER(e, 1)), SIZEOF(e, DEREFERENCE(e, items))));
        require(e, builder->node, NOT(e, BINARY(e, BINARY(e, len, C_EQUAL, builder->capacity), C_AND, NOT(e, grow))));
    }
    return INDEX(e, items, index);
}

void builder_store(Emitter *e, const Builder *builder, Code index, Code item) {
    Code dest = builder_item(e, builder, index);
    if (dest)
        store(e, dest, item);
}

Code builder_close(Emitter *e, const Builder *builder, Code dest) {
    Code items = builder->items ? builder->items : builder->borrowed;
    Code len = CAST(e, C_SIZE, builder->len);
    if (builder->capacity)
        perform(e, RUNTIME(e, "formic_trim", items, len, builder->capacity, SIZEOF(e, DEREFERENCE(e, items))));
    return items ? keep(e, builder->node, dest, sequence_of(e, builder->node->type, items, len)) : NULL;
}

/* ---- Elements ---- */

static Elements range_open(Emitter *e, const Typed *range) {
    const Type *type = type_item(range->type);
    Code from = hold(e, range, 0), to = operand(e, range, 1);
    bool is_signed = base_in(type->base, SET_SIGNED), is_inclusive = range->prim == PRIM_RANGE_INCLUSIVE;
    Code count = CALL(e, TEXT(e, "formic_count_%s", is_signed ? "signed" : "unsigned"), from, to, c_bool(is_inclusive));
    if (from == C_ZERO && !is_signed && !is_inclusive)
        count = to;
    return (Elements){type, .first = from, .len = declare(e, C_UINT64, "count", count)};
}

Elements elements_of(Emitter *e, const Typed *node) {
    if (node->prim == PRIM_RANGE || node->prim == PRIM_RANGE_INCLUSIVE)
        return range_open(e, node);
    Code sequence = emit_named(e, node, "list");
    return (Elements){type_item(node->type), items_of(e, node->type, sequence), NULL, MEMBER(e, sequence, "len"),
                      e->unit->summary.is_set[node->type->id]};
}

Code elements_get(Emitter *e, const Elements *elements, Code index) {
    if (is_void(elements->type))
        return C_ZERO;
    if (elements->items) {
        Code element = INDEX(e, elements->items, index);
        return elements->may_change ? declare(e, ctype(e->unit, elements->type), "element", element) : element;
    }
    Code number = elements->first == C_ZERO ? index : BINARY(e, CAST(e, C_UINT64, elements->first), C_ADD, index);
    if (elements->type->base == BASE_U64 && number == index)
        return index;
    return held(e, elements->type, "n", cast(e, elements->type, number));
}

/* ---- Loops ---- */

void open_loop(Emitter *e, Code condition, Code counter) {
    e->loops = true;
    e->open_loops++;
    open_block(e, STATEMENT_FOR, condition);
    body_set_step(&e->body, NULL, counter ? UNARY(e, C_INCREMENT, counter) : NULL);
    e->cursor.wants_refill = true;
}

void close_loop(Emitter *e) {
    close_block(e);
    e->open_loops--;
    e->cursor.wants_refill = false;
}

Code open_counted_loop(Emitter *e, Code count) {
    Code i = c_variable(e->arena, C_UINT64, "i");
    open_loop(e, BINARY(e, i, count == C_ZERO ? C_UNEQUAL : C_LESS, count), NULL);
    body_set_step(&e->body, i, UNARY(e, C_INCREMENT, i));
    return i;
}

void break_if(Emitter *e, Code condition) {
    open_block(e, STATEMENT_IF, condition);
    jump(e, STATEMENT_BREAK, NULL);
    close_block(e);
}

Code apply(Emitter *e, const Typed *lambda, Code first, Code second, Code dest) {
    e->locals[lambda->as.locals.items[0]->slot] = first;
    if (lambda->as.locals.len > 1)
        e->locals[lambda->as.locals.items[1]->slot] = second;
    return emit(e, lambda->children[0], dest);
}

Code state_open(Emitter *e, const Typed *start, const Typed *lambda) {
    Name name = lambda->as.locals.items[0]->name;
    Code state = variable(e, start->type, name ? name : "state");
    emit_into(e, start, state);
    return state;
}

/* The next state is built apart from this one, which its parts may still be read from. */
void state_step(Emitter *e, const Typed *lambda, Code state, Code element) {
    Code next = apply(e, lambda, state, element, NULL);
    if (next != state)
        store(e, state, next);
}
