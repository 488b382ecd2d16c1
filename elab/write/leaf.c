/* The inverses of the formats that read numbers and bytes. */
#include <inttypes.h>

#include "elab/write/writer.h"

bool reserve_room(Writer *w, const Typed *node) {
    Width width = node->facts->width;
    if (!width_is_fixed(width) || has_trait(w, node, TRAIT_SEEKS))
        return false;
    uint64_t size = w->mode.in_bits ? width.least : width.least / 8;
    put_number(w, number(w, 0), number(w, size), size <= sizeof size ? FORM_BIG : FORM_FILL); /* A fill counts work. */
    return true;
}

/* The goal, or else a value of the node's type. */
static Typed *value_for(Writer *w, const Typed *node, Typed *goal) {
    return goal ? goal : bind_value(w, w->mode.invents ? draw_value(w, node->type) : zero_of(w, node->type));
}

static Typed *as_bytes(Writer *w, Typed *string) {
    return type_is_bytes(string->type) ? string : NODE(w, PRIM_TO_BYTES, bytes_type(w), string);
}

Typed *write_magic(Writer *w, const Typed *node, Typed *goal) {
    Typed *magic = build_string(&w->b, node->type, node->as.literal.data, node->as.literal.size);
    if (goal)
        insist(w, operate(w, PRIM_EQUAL, goal, magic), message(w, "expected %s", source_of(w, node)));
    DO(w, PRIM_EMIT_BYTES, as_bytes(w, magic));
    return magic;
}

Typed *write_byte_set(Writer *w, const Typed *node, Typed *goal) {
    Typed *low = literal(w, node->type, node->as.range.low), *high = literal(w, node->type, node->as.range.high);
    if (goal)
        insist(w, operate(w, PRIM_AND, operate(w, PRIM_AT_LEAST, goal, low), operate(w, PRIM_AT_MOST, goal, high)),
               message(w, "expected %s", source_of(w, node)));
    else if (w->mode.invents && node->as.range.low < node->as.range.high)
        goal = bind_value(w, operate(w, PRIM_ADD, low,
                                     cast_to(w, node->type, draw(w, 1U + node->as.range.high - node->as.range.low))));
    DO(w, PRIM_EMIT, goal ? goal : low);
    return goal ? goal : low;
}

/* ---- Numbers ---- */

static NumberForm form_of(const Typed *node) {
    if (prim_row(node->prim)->effects & EFFECT_BITS)
        return node->bit_order == ORDER_BIG ? FORM_MSB_BITS : FORM_LSB_BITS;
    return node->byte_order == ORDER_BIG ? FORM_BIG : FORM_LITTLE;
}

static Typed *bits_needed(Writer *w, Typed *value) {
    Typed *word = bind_value(w, to_word(w, value));
    bool is_signed = type_in(value->type, SET_SIGNED);
    if (is_signed)
        word = build_if(&w->b, operate(w, PRIM_LESS, value, literal(w, value->type, 0)),
                        NODE(w, PRIM_COMPLEMENT, word->type, word), word);
    Typed *zeros = cast_to(w, word->type, NODE(w, PRIM_LEADING_ZEROS, base_type(w, BASE_U8), word));
    Typed *bits = operate(w, PRIM_SUBTRACT, number(w, 64 + is_signed), zeros);
    return bind_value(
        w, is_signed ? build_if(&w->b, operate(w, PRIM_EQUAL, value, literal(w, value->type, 0)), number(w, 0), bits)
                     : bits);
}

static void require_fit(Writer *w, const Typed *node, Typed *value, Typed *bits) {
    insist(w, operate(w, PRIM_AT_MOST, bits_needed(w, value), bits),
           message(w, "the number does not fit in `%s`", source_of(w, node)));
}

/* An invented value is cut down until it fits. */
static Typed *fitted(Writer *w, Typed *value, Typed *bits) {
    Typed *bound = operate(w, PRIM_WRAPPING_SHL, number(w, 1), bits);
    Typed *mask = bind_value(w, operate(w, PRIM_WRAPPING_SUB, bound, number(w, 1)));
    Typed *word = operate(w, PRIM_BIT_AND, to_word(w, value), mask);
    if (type_in(value->type, SET_SIGNED)) {
        Typed *sign = bind_value(w, operate(w, PRIM_BIT_XOR, mask, operate(w, PRIM_SHIFT_RIGHT, mask, number(w, 1))));
        word = operate(w, PRIM_WRAPPING_SUB, operate(w, PRIM_BIT_XOR, word, sign), sign);
    }
    return bind_value(w, from_word(w, value->type, word));
}

Typed *write_number(Writer *w, const Typed *node, Typed *goal) {
    unsigned width = prim_row(node->prim)->width;
    Typed *value = value_for(w, node, goal);
    if (width == 3 && goal)
        require_fit(w, node, value, number(w, 24));
    else if (width == 3)
        value = fitted(w, value, number(w, 24));
    if (node->prim == PRIM_U8)
        DO(w, PRIM_EMIT, value);
    else if (type_in(node->type, SET_FLOAT))
        put_number(w, NODE(w, PRIM_FLOAT_BITS, base_type(w, BASE_U64), value), number(w, width), form_of(node));
    else
        put_number(w, to_word(w, value), number(w, width), form_of(node));
    return value;
}

bool write_over(Writer *w, const Typed *node, Typed *at, Typed *value) {
    unsigned width = prim_row(node->prim)->width;
    if (!writes_a_number(node) || !type_in(node->type, SET_INTEGER) || !width_is_fixed(node->facts->width) ||
        width == 3 || w->mode.in_bits)
        return false;
    DO(w, PRIM_EMIT_OVER, at, to_word(w, value), number(w, width), number(w, form_of(node)));
    return true;
}

/* For a size that takes only some values, as `(8 << n) - 2` does. */
static Typed *search_size(Writer *w, const Typed *size, Typed *needed) {
    Typed *least = fresh(w, needed->type);
    declare_variable(w, least->as.local, RANK_FIXED, needed);
    Typed *is_enough = operate(w, PRIM_AT_LEAST, as_sketch(size), least);
    if (!search_hidden(w, is_enough, build_bool(&w->b, true)))
        insist(w, evaluate(w, is_enough), message(w, "the number is too large for `%s`", source_of(w, size)));
    return bind_value(w, evaluate(w, size));
}

/* Keeps the size if the value fits. Otherwise it tries the least that would do, and then the usual ones. */
static Typed *widen_for(Writer *w, const Typed *size, Typed *value, uint64_t unit) {
    Typed *bits = operate(w, PRIM_ADD, bits_needed(w, value), number(w, unit - 1));
    Typed *needed = operate(w, PRIM_DIVIDE, bits, number(w, unit)), *now = estimate(w, size);
    needed = bind_value(w, is_unknown(w, size) ? operate(w, PRIM_MAX, needed, number(w, 1)) : needed);
    Typed *fits = operate(w, PRIM_AND, operate(w, PRIM_AT_LEAST, now, needed),
                          operate(w, PRIM_AT_MOST, now, number(w, 64 / unit)));
    Typed *sizes[] = {build_if(&w->b, fits, now, needed), operate(w, PRIM_MAX, needed, number(w, 32 / unit)),
                      number(w, 64 / unit)};
    if (reach_for(w, size, REASON_DERIVED) < RANK_STATED)
        return bind_value(w, sizes[0]);
    Fork fork = {.w = w};
    TypedNodes attempts = {0};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        branch_open(&fork);
        Typed *chosen = bind_value(w, sizes[i]);
        solve(w, size, chosen, REASON_DERIVED);
        VEC_PUSH(w->pass->arena, &attempts, branch_close(&fork, chosen));
    }
    if (reach_for(w, size, REASON_DERIVED) >= RANK_CHOSEN && !is_unknown(w, size)) {
        branch_open(&fork);
        Typed *found = search_size(w, size, needed);
        VEC_PUSH(w->pass->arena, &attempts, branch_close(&fork, found));
    }
    return join_branches(&fork, build_node(&w->b, PRIM_FIRST, NULL, attempts.items, attempts.len));
}

Typed *write_sized_integer(Writer *w, const Typed *node, Typed *goal) {
    const Typed *count = node->children[0];
    uint64_t unit = w->mode.in_bits ? 1 : 8;
    bool is_free = reach_for(w, count, REASON_DERIVED) >= RANK_STATED || is_unknown(w, count);
    Typed *value = value_for(w, node, goal);
    Typed *size =
        is_free && (goal || w->mode.invents) ? widen_for(w, count, value, unit) : bind_value(w, evaluate(w, count));
    Typed *bits = bind_value(w, operate(w, PRIM_MULTIPLY, size, number(w, unit)));
    if (size->prim != PRIM_LITERAL)
        insist(w, operate(w, PRIM_AT_MOST, bits, number(w, 64)), message(w, "a number has at most 64 bits"));
    if (goal)
        require_fit(w, node, value, bits);
    else
        value = fitted(w, value, bits);
    put_number(w, to_word(w, value), size, form_of(node));
    return value;
}

Typed *write_unary(Writer *w, const Typed *node, Typed *goal) {
    Typed *zeros = goal ? goal : w->mode.invents ? draw(w, 8) : number(w, 0);
    put_zeros(w, zeros);
    put_number(w, number(w, 1), number(w, 1), form_of(node));
    return zeros;
}

Typed *write_varint(Writer *w, const Typed *node, Typed *goal) {
    Typed *value = value_for(w, node, goal);
    NumberForm form = node->prim == PRIM_ULEB128 ? FORM_ULEB128 : node->prim == PRIM_SLEB128 ? FORM_SLEB128 : FORM_VLQ;
    put_number(w, to_word(w, value), number(w, 0), form);
    return value;
}

/* ---- Bytes ---- */

static Typed *zeros_of(Writer *w, const Typed *size) {
    Typed *count = !size || is_unknown(w, size) ? number(w, 0) : evaluate(w, size);
    return bind_value(w, NODE(w, PRIM_FILL, bytes_type(w), literal(w, base_type(w, BASE_U8), 0), count));
}

Typed *write_bytes(Writer *w, const Typed *node, Typed *goal) {
    const Typed *size = node->count ? node->children[0] : NULL;
    Typed *bytes = goal ? goal : w->mode.invents ? draw_bytes(w, draw_count(w, size)) : zeros_of(w, size);
    Prim append = w->mode.checks_text ? PRIM_EMIT_TEXT : PRIM_EMIT_BYTES;
    w->mode.checks_text = false;
    uint64_t fixed;
    if (goal && size && is_constant(size, &fixed))
        insist(w, operate(w, PRIM_EQUAL, length_of(w, bytes), number(w, fixed)),
               message(w, "expected %" PRIu64 " byte%s", fixed, fixed == 1 ? "" : "s"));
    else if (size && (goal || w->mode.invents))
        solve(w, size, length_of(w, bytes), REASON_DERIVED);
    DO(w, append, bytes);
    return bytes;
}

Typed *write_skip(Writer *w, const Typed *node, Typed *goal) {
    const Typed *size = node->children[0];
    Typed *count = w->mode.invents ? draw_count(w, size) : is_unknown(w, size) ? number(w, 0) : evaluate(w, size);
    count = bind_value(w, count);
    if (w->mode.invents)
        solve(w, size, count, REASON_DERIVED);
    put_number(w, w->mode.invents ? draw(w, 256) : number(w, 0), count, FORM_FILL);
    return goal ? goal : build_unit(&w->b);
}

/* The goal, which must not hold that byte; or else some bytes that do not. */
static Typed *bytes_without(Writer *w, Typed *goal, Typed *byte, const Typed *stop) {
    Typed *each = fresh(w, byte->type);
    if (!goal && !w->mode.invents)
        return empty_sequence(w, bytes_type(w));
    if (!goal)
        return bind_value(w, NODE(w, PRIM_FILTER, bytes_type(w), draw_bytes(w, draw_count(w, NULL)),
                                  lambda(w, each, NULL, operate(w, PRIM_NOT_EQUAL, each, byte))));
    Typed *found = NODE(w, PRIM_FIND, type_around(w, TYPE_OPTION, byte->type), goal,
                        lambda(w, each, NULL, operate(w, PRIM_EQUAL, each, byte)));
    insist(w, operate(w, PRIM_EQUAL, found, zero_of(w, found->type)),
           message(w, "this holds the byte `%s`, which would be read as its end", source_of(w, stop)));
    return goal;
}

Typed *write_bytes_until(Writer *w, const Typed *node, Typed *goal) {
    Typed *terminator = bind_value(w, evaluate(w, node->children[0]));
    Typed *bytes = bytes_without(w, goal, terminator, node->children[0]);
    DO(w, PRIM_EMIT_BYTES, bytes);
    DO(w, PRIM_EMIT, terminator);
    return bytes;
}

Typed *write_padded(Writer *w, const Typed *node, Typed *goal) {
    const Typed *size = node->children[0];
    Typed *padding = bind_value(w, evaluate(w, node->children[1]));
    Typed *bytes = bytes_without(w, goal, padding, node->children[1]);
    Typed *now = estimate(w, size);
    if (has_trait(w, size, TRAIT_FUTURE))
        now = bind_value(
            w, build_if(&w->b, operate(w, PRIM_EQUAL, state_of(w, STATE_LIMIT), number(w, 0)), number(w, 0), now));
    if (!goal && !is_unknown(w, size))
        bytes = bind_value(w, NODE(w, PRIM_SUBSEQUENCE, bytes->type, bytes, number(w, 0),
                                   operate(w, PRIM_MIN, length_of(w, bytes), now)));
    Typed *taken = length_of(w, bytes);
    Typed *total = fit_slice(w, size, taken, w->mode.invents ? taken : bind_value(w, operate(w, PRIM_MAX, taken, now)));
    DO(w, PRIM_EMIT_BYTES, bytes);
    put_number(w, to_word(w, padding), operate(w, PRIM_SUBTRACT, total, taken), FORM_FILL);
    return bytes;
}
