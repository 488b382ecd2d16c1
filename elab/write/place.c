/* The inverses of the formats that say where their body is: slices, streams, offsets, lazy values and bit mode.
 *
 * What `at` reads is a *part*. It is written aside, and put in its place once the rest of its stream is complete. */
#include "elab/write/writer.h"

static Typed *round_up(Writer *w, Typed *size, Typed *unit) {
    Typed *over = operate(w, PRIM_REMAINDER, size, unit);
    return operate(w, PRIM_ADD, size, operate(w, PRIM_REMAINDER, operate(w, PRIM_SUBTRACT, unit, over), unit));
}

static bool is_a_name(Writer *w, const Typed *node) {
    if (node->prim == PRIM_CONVERT || node->prim == PRIM_PROJECT)
        return is_a_name(w, node->children[0]);
    const WriterVariable *variable = node->prim == PRIM_LOCAL ? variable_of(w, node->as.local) : NULL;
    return variable && (!variable->definition || is_a_name(w, variable->definition));
}

Typed *fit_slice(Writer *w, const Typed *size, Typed *taken, Typed *wanted) {
    Variables roots = roots_of(w, size);
    Rank rank = reach_for(w, size, REASON_DERIVED);
    VEC_EACH (i, roots)
        rank = roots.items[i]->rank == RANK_OPEN ? RANK_OPEN : rank;
    if (rank >= RANK_STATED && is_a_name(w, size)) {
        solve(w, size, wanted, REASON_DERIVED);
        return wanted;
    }
    if (rank >= RANK_STATED) {
        uint64_t stride = stride_of(size);
        Fork fork = {.w = w};
        branch_open(&fork);
        solve(w, size, stride > 1 ? round_up(w, wanted, number(w, stride)) : wanted, REASON_DERIVED);
        join_attempt(&fork);
    }
    if (is_unknown(w, size))
        return wanted;
    Typed *total = bind_value(w, evaluate(w, size));
    insist(w, operate(w, PRIM_AT_MOST, taken, total),
           message(w, "this takes more bytes than `%s` has room for", source_of(w, size)));
    return total;
}

static void place_parts(Writer *w, Typed *origin) {
    Typed *parts = state_of(w, STATE_PARTS), *part = fresh(w, type_item(parts->type));
    Fork fork = {.w = w};
    branch_open(&fork);
    Typed *bytes = part_at(w, part, 1), *tail = emitted(w);
    Typed *start = build_if(&w->b, operate(w, PRIM_EQUAL, length_of(w, bytes), number(w, 0)), tail,
                            operate(w, PRIM_ADD, origin, part_at(w, part, 0)));
    start = bind_value(w, start);
    Typed *end = bind_value(w, operate(w, PRIM_ADD, start, length_of(w, bytes)));
    put_zeros(w, operate(w, PRIM_SUBTRACT, operate(w, PRIM_MAX, end, tail), tail));
    tail = emitted(w);
    DO(w, PRIM_EMIT_BYTES, bytes);
    DO(w, PRIM_EMIT_SPLICE, start, end, tail);
    add_statement(w, for_each(w, part, parts, branch_close_alone(&fork, build_unit(&w->b))));
}

/* Parts that are placed come after all else, so that is written once just to be measured. That takes offsets
 * of a size that the spec can hold. */
static Typed *measure(Writer *w, const Typed *node, Typed *goal) {
    if (node->facts->width.greatest == 0)
        return number(w, 0);
    Typed *attempts[] = {number(w, 0), number(w, 1 << 7), number(w, 1 << 15)};
    for (size_t i = 0; i < COUNT_OF(attempts); i++) {
        Fork fork = {.w = w};
        branch_open(&fork);
        set_state(w, STATE_HEAP, attempts[i]);
        write_apart(w, node, goal);
        Typed *size = offset_here(w), *end = emitted(w);
        DO(w, PRIM_EMIT_SPLICE, state_of(w, STATE_ORIGIN), end, end);
        attempts[i] = branch_close_alone(&fork, size);
    }
    Typed *size = NODE(w, PRIM_FIRST, attempts[0]->type, attempts[0], attempts[1], attempts[2], number(w, 0));
    return bind_value(w, NODE(w, PRIM_PEEK, size->type, size));
}

Typed *write_stream(Writer *w, const Typed *node, Typed *goal) {
    Typed *origin = state_of(w, STATE_ORIGIN), *parts = state_of(w, STATE_PARTS), *heap = state_of(w, STATE_HEAP);
    bool seeks = has_trait(w, node, TRAIT_SEEKS);
    set_state(w, STATE_ORIGIN, emitted(w));
    if (seeks) {
        set_state(w, STATE_PARTS, empty_sequence(w, parts->type));

        set_state(w, STATE_HEAP, measure(w, node, goal));
    }
    Typed *value = (seeks ? write_apart : write_node)(w, node, goal);
    if (seeks)
        place_parts(w, state_of(w, STATE_ORIGIN));
    restore_state(w, STATE_ORIGIN, origin);
    restore_state(w, STATE_PARTS, parts);
    restore_state(w, STATE_HEAP, heap);
    return value;
}

/* A size that is stated is likely to be right, unless it is 0, as one that is left out is. */
static Typed *limit_of(Writer *w, const Typed *node) {
    const Typed *size = node->children[0];
    Rank rank = rank_as_argument(w, size);
    if (!has_trait(w, node->children[1], TRAIT_FUTURE) || rank > RANK_STATED)
        return number(w, 0);
    Typed *start = node->prim == PRIM_STREAM ? number(w, 0) : offset_here(w), *guess = estimate(w, size);
    Typed *limit = operate(w, PRIM_WRAPPING_ADD, operate(w, PRIM_WRAPPING_ADD, start, guess), number(w, 1));
    Typed *basis = is_unknown(w, size) ? state_of(w, STATE_LIMIT) : guess;
    return rank == RANK_FIXED ? limit
                              : build_if(&w->b, operate(w, PRIM_EQUAL, basis, number(w, 0)), number(w, 0), limit);
}

/* A body that is trusted only at the end of its slice may read the padding too. */
static void pad_slice(Writer *w, const Typed *node, Typed *start, Typed *count, Typed *goal) {
    Fork fork = {.w = w};
    branch_open(&fork);
    put_zeros(w, count);
    if (w->mode.proves && trust_with_checks(w, node->children[1]) != TRUST_ANYWHERE)
        check_written(w, node, start, goal);
    join_when(&fork, operate(w, PRIM_GREATER, count, number(w, 0)));
}

Typed *write_confined(Writer *w, const Typed *node, Typed *goal) {
    const Typed *size = node->children[0];
    Typed *start = emitted(w), *limit = state_of(w, STATE_LIMIT);
    set_state(w, STATE_LIMIT, limit_of(w, node));
    w->enclosed = node->children[1];
    Typed *value = (node->prim == PRIM_STREAM ? write_stream : write_node)(w, node->children[1], goal);
    restore_state(w, STATE_LIMIT, limit);
    Typed *taken = bind_value(w, operate(w, PRIM_WRAPPING_SUB, emitted(w), start)), *place = w->place;
    w->place = operate(w, PRIM_WRAPPING_SUB, start, state_of(w, STATE_ORIGIN));
    Typed *total = fit_slice(w, size, taken, taken);
    w->place = place;
    if (total != taken && w->mode.is_choosing && has_trait(w, node->children[1], TRAIT_GREEDY))
        insist(w, operate(w, PRIM_EQUAL, total, taken), message(w, "this does not fill `%s`", source_of(w, size)));
    else if (total != taken)
        pad_slice(w, node, start, bind_value(w, operate(w, PRIM_SUBTRACT, total, taken)), goal);
    return value;
}

/* If its data is not hidden, it is a second view of that. */
Typed *write_decode(Writer *w, const Typed *node, Typed *goal) {
    const Typed *data = node->children[0];
    if (reach_for(w, data, REASON_VALUE) < RANK_CHOSEN || (!goal && !w->mode.invents))
        return write_unsolved(w, node, goal);
    bool is_early = w->is_early, merges = w->mode.rewrites && is_compound(node->type);
    w->is_early = false;
    Typed *before = merges ? canonical_bytes(w, node->children[1], bind_value(w, replay(w, node)), write_stream) : NULL;
    Typed *mark = emitted(w), *limit = state_of(w, STATE_LIMIT);
    w->mode = (Mode){.reason = REASON_VALUE, .invents = w->mode.invents, .in_text = w->mode.in_text};
    set_state(w, STATE_LIMIT, number(w, 0));
    Typed *value = write_stream(w, node->children[1], goal);
    restore_state(w, STATE_LIMIT, limit);
    w->is_early = is_early;
    Typed *bytes = take_emitted(w, mark);
    solve(w, data, merges ? merge_bytes(w, bind_value(w, replay(w, data)), before, bytes) : bytes, REASON_VALUE);
    return value;
}

/* Writes the body aside, as if it stood at that offset, and gives its bytes. */
static Typed *write_aside(Writer *w, const Typed *body, Typed *goal, Typed *start, Typed **bytes) {
    Typed *limit = state_of(w, STATE_LIMIT), *mark = emitted(w), *origin = move_to(w, start);
    set_state(w, STATE_LIMIT, number(w, 0));
    w->enclosed = body;
    Typed *value = write_node(w, body, goal);
    *bytes = take_emitted(w, mark);
    restore_state(w, STATE_ORIGIN, origin);
    restore_state(w, STATE_LIMIT, limit);
    return value;
}

static void add_part(Writer *w, Typed *start, Typed *bytes) {
    Typed *parts = state_of(w, STATE_PARTS);
    set_state(w, STATE_PARTS, operate(w, PRIM_APPEND, parts, NODE(w, PRIM_LIST, parts->type, pair(w, start, bytes))));
}

/* Moves the next free place on to one that an offset can give, such as `base + n` or `n * 512`. */
static void skip_to_reach(Writer *w, const Typed *offset) {
    uint64_t stride = stride_of(offset);
    if (offset->prim == PRIM_ADD && reach_for(w, offset, REASON_DERIVED) == RANK_OPEN && !is_unknown(w, offset))
        set_state(w, STATE_HEAP, operate(w, PRIM_MAX, state_of(w, STATE_HEAP), estimate(w, offset)));
    if (stride > 1)
        set_state(w, STATE_HEAP, round_up(w, state_of(w, STATE_HEAP), number(w, stride)));
}

Typed *write_at(Writer *w, const Typed *node, Typed *goal) {
    const Typed *offset = node->prim == PRIM_AT ? node->children[0] : NULL;
    bool is_placed = !offset || node->as.is_placed || reach_for(w, offset, REASON_DERIVED) == RANK_OPEN;
    if (!is_placed && is_unknown(w, offset))
        return unwritable(w, node, "its offset depends on bytes that come later");
    if (is_placed && offset)
        skip_to_reach(w, offset);
    Typed *start = is_placed ? state_of(w, STATE_HEAP) : bind_value(w, evaluate(w, offset)), *bytes;
    Typed *value = write_aside(w, node->children[1], goal, start, &bytes);
    if (is_placed) {
        start = state_of(w, STATE_HEAP);
        set_state(w, STATE_HEAP, operate(w, PRIM_ADD, start, length_of(w, bytes)));
    }
    if (is_placed && offset)
        solve(w, offset, start, REASON_DERIVED);
    add_part(w, start, bytes);
    return value;
}

/* It does not advance, so unless it is all that a slice holds, it is a part at the current offset. */
static Typed *write_deferred(Writer *w, const Typed *node, Typed *goal) {
    const Typed *body = node->children[0];
    if (w->enclosed == node || !has_trait(w, node, TRAIT_OWNS) || body->facts->width.greatest == 0)
        return write_node(w, body, goal);
    if (w->mode.rewrites) {
        Fork fork = {.w = w};
        branch_open(&fork);
        return join_branches(&fork, NODE(w, PRIM_PEEK, NULL, branch_close(&fork, write_node(w, body, goal))));
    }
    Typed *start = offset_here(w), *bytes, *value = write_aside(w, body, goal, start, &bytes);
    add_part(w, start, bytes);
    return value;
}

Typed *write_lazy(Writer *w, const Typed *node, Typed *goal) {
    if (!goal && (w->mode.rewrites || !has_trait(w, node, TRAIT_OWNS)))
        return w->mode.rewrites ? replay(w, node) : write_unsolved(w, node, NULL);
    Typed *value = write_deferred(w, node, goal ? NODE(w, PRIM_FORCE, type_item(node->type), goal) : NULL);
    return goal ? goal : make_lazy(w, node->type, value);
}

Typed *padding_for(Writer *w, Typed *offset, const Typed *unit) {
    return bind_value(w, operate(w, PRIM_SUBTRACT, round_up(w, offset, bind_value(w, evaluate(w, unit))), offset));
}

Typed *write_align(Writer *w, const Typed *node, Typed *goal) {
    put_zeros(w, padding_for(w, offset_here(w), node->children[0]));
    return goal ? goal : build_unit(&w->b);
}

/* ---- Bit mode, in which the origin is its first bit ---- */

Typed *write_bit_mode(Writer *w, const Typed *node, Typed *goal) {
    Typed *origin = move_to(w, number(w, 0)), *start = state_of(w, STATE_ORIGIN);
    w->mode.in_bits = true;
    Typed *value = write_node(w, node->children[0], goal);
    recode_from(w, start, node->prim == PRIM_MSB_FIRST ? RECODE_PACK_MSB : RECODE_PACK_LSB);
    restore_state(w, STATE_ORIGIN, origin);
    return value;
}

Typed *write_aligned(Writer *w, const Typed *node, Typed *goal) {
    put_zeros(w, padding_for(w, offset_here(w), number(w, 8)));
    Typed *start = emitted(w);
    w->mode.in_bits = false;
    Typed *value = write_node(w, node->children[0], goal);
    recode_from(w, start, node->bit_order == ORDER_BIG ? RECODE_UNPACK_MSB : RECODE_UNPACK_LSB);
    return value;
}
