/* Writes the loops that meanings share, and the bookkeeping of the sequences that those build. */
#include "src/emit/loops.h"

#include <string.h>

static Builder start_building(Emitter *e, const Typed *node, Code count, bool borrows) {
    Builder builder = {.node = node, .len = count};
    Code at = here(e);
    if (count)
        require(e, node, "formic_spend(ctx, %s)", count);
    else
        builder.len = body_declare(&e->body, "uint64_t", "len", "0");
    if (!is_wanted(e, node))
        return builder;
    if (borrows) {
        builder.borrowed = body_declare(&e->body, "const uint8_t *", "start", at);
        return builder;
    }
    Code item = ctype(e->unit, type_item(node->type));
    e->allocations++;
    builder.items =
        body_declare(&e->body, code_declarator(e->arena, item, "*"), field_name(e, "items"),
                     count ? CODE(e, "formic_alloc(ctx, %s, sizeof(%s))", count, item) : "formic_nothing()");
    if (count)
        require(e, node, "%s", builder.items);
    else
        builder.capacity = body_declare(&e->body, "size_t", "capacity", "0");
    return builder;
}

Builder builder_open(Emitter *e, const Typed *node, Code count) {
    return start_building(e, node, count, false);
}

Builder builder_open_reading(Emitter *e, const Typed *node, const Typed *item, Code count) {
    return start_building(e, node, count, format_is_verbatim(item));
}

Code builder_slot(Emitter *e, const Builder *builder, Code index) {
    Code items = builder->items, len = builder->len;
    if (!items)
        return NULL;
    if (builder->capacity) {
        Code grow = CODE(e, "(%s = formic_grow(ctx, %s, &%s, %s + 1, sizeof *%s))", items, items, builder->capacity,
                         len, items);
        require(e, builder->node, "!(%s == %s && !%s)", len, builder->capacity, grow);
    }
    return CODE(e, "%s[%s]", items, index);
}

void builder_store(Emitter *e, const Builder *builder, Code index, Code item) {
    Code slot = builder_slot(e, builder, index);
    if (slot)
        store(e, slot, item);
}

Code builder_close(Emitter *e, const Builder *builder, Code place) {
    Code items = builder->items ? builder->items : builder->borrowed;
    Code len =
        strspn(builder->len, "0123456789") == strlen(builder->len) ? builder->len : CODE(e, "(size_t)%s", builder->len);
    if (builder->capacity)
        statement(e, "formic_trim(ctx, %s, %s, %s, sizeof *%s);", items, len, builder->capacity, items);
    return items ? keep(e, builder->node, place, sequence_of(e, builder->node->type, items, len)) : NULL;
}

/* ---- Elements ---- */

static Elements range_open(Emitter *e, const Typed *range) {
    const Type *type = type_item(range->type);
    Code from = hold(e, range, 0), to = operand(e, range, 1);
    bool is_signed = base_in(type->base, SET_SIGNED), is_inclusive = range->prim == PRIM_RANGE_INCLUSIVE;
    Code count = CODE(e, "formic_count_%s(%s, %s, %s)", is_signed ? "signed" : "unsigned", from, bare(e, to),
                      is_inclusive ? "true" : "false");
    if (code_is(from, "0") && !is_signed && !is_inclusive)
        count = to;
    return (Elements){type, .first = from, .len = body_declare(&e->body, "uint64_t", "count", count)};
}

Elements elements_of(Emitter *e, const Typed *node) {
    if (node->prim == PRIM_RANGE || node->prim == PRIM_RANGE_INCLUSIVE)
        return range_open(e, node);
    Code sequence = emit_named(e, node, "list");
    return (Elements){type_item(node->type), items_of(e, node->type, sequence), NULL, member(e, sequence, "len"),
                      e->unit->survey.is_set[node->type->id]};
}

Code elements_get(Emitter *e, const Elements *elements, Code index) {
    if (is_void(elements->type))
        return "0";
    if (elements->items) {
        Code element = CODE(e, "%s[%s]", elements->items, index);
        return elements->may_change ? body_declare(&e->body, ctype(e->unit, elements->type), "element", element)
                                    : element;
    }
    Code number = code_is(elements->first, "0") ? index : CODE(e, "((uint64_t)%s + %s)", elements->first, index);
    if (elements->type->base == BASE_U64 && number == index)
        return index;
    return held(e, elements->type, "n", cast(e, elements->type, number));
}

/* ---- Loops ---- */

void open_loop(Emitter *e, Code head) {
    e->loops = true;
    e->open_loops++;
    open_block(e, STATEMENT_BRACED, head);
    e->cursor.wants_refill = true;
}

void close_loop(Emitter *e) {
    close_block(e);
    e->open_loops--;
    e->cursor.wants_refill = false;
}

Code open_counted_loop(Emitter *e, Code count) {
    open_loop(e, "");
    Code i = body_name(&e->body, "i");
    body_retitle(&e->body,
                 CODE(e, "for (uint64_t %s = 0; %s %s %s; %s++)", i, i, code_is(count, "0") ? "!=" : "<", count, i));
    return i;
}

void break_if(Emitter *e, Code condition) {
    open_block(e, STATEMENT_IF, condition);
    jump(e, "break;");
    close_block(e);
}

Code apply(Emitter *e, const Typed *lambda, Code first, Code second, Code place) {
    e->locals[lambda->as.locals.items[0]->slot] = first;
    if (lambda->as.locals.len > 1)
        e->locals[lambda->as.locals.items[1]->slot] = second;
    return emit(e, lambda->children[0], place);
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
    if (!code_is(next, state))
        store(e, state, next);
}
