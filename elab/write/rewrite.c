/* What an editor does where an encoder would emit. It follows the original through the input, passes over what has not
 * changed, and emits a patch for what has. */
#include "elab/write/wire.h"
#include "elab/write/writer.h"

Typed *old_here(Writer *w) {
    return w->old_place ? w->old_place : bind_value(w, build_leaf(&w->b, PRIM_POS, base_type(w, BASE_U64)));
}

static Typed *old_remaining(Writer *w) {
    return bind_value(w, build_leaf(&w->b, PRIM_REMAINING, base_type(w, BASE_U64)));
}

Typed *peek_old(Writer *w, const Typed *node) {
    return bind_value(w, NODE(w, PRIM_PEEK, node->type, replay(w, node)));
}

Typed *revisit(Fork *fork, Typed *start, Typed *result) {
    Writer *w = fork->w;
    Typed *branch = branch_close(fork, result);
    Typed *size = bind_value(w, operate(w, PRIM_SUBTRACT, operate(w, PRIM_ADD, old_here(w), old_remaining(w)), start));
    return join_branches(fork, NODE(w, PRIM_AT, NULL, start, NODE(w, PRIM_SLICE, NULL, size, branch)));
}

void put_patch(Writer *w, Typed *start, Typed *end, Typed *mark) {
    Typed *size = bind_value(w, operate(w, PRIM_SUBTRACT, emitted(w), mark)), *base = state_of(w, STATE_BASE);
    Typed *words[] = {operate(w, PRIM_ADD, base, start), operate(w, PRIM_ADD, base, end), state_of(w, STATE_PART),
                      size};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        put_number(w, words[i], number(w, 8), FORM_LITTLE);
    Typed *growth = operate(w, PRIM_WRAPPING_SUB, size, operate(w, PRIM_SUBTRACT, end, start));
    set_state(w, STATE_DRIFT, operate(w, PRIM_WRAPPING_ADD, state_of(w, STATE_DRIFT), growth));
}

/* What a check would fail with, or else no text. */
static Typed *reason_of(Writer *w, Typed *check) {
    if (check->prim == PRIM_FAIL)
        return check->children[0];
    Typed *none = message(w, "%s", "");
    if (check->prim == PRIM_IF)
        return NODE(w, PRIM_IF, none->type, check->children[0], reason_of(w, check->children[1]),
                    reason_of(w, check->children[2]));
    if (check->prim == PRIM_LET)
        return NODE(w, PRIM_LET, none->type, check->children[0], check->children[1], reason_of(w, check->children[2]));
    return NODE(w, PRIM_LET, none->type, build_leaf(&w->b, PRIM_IS_ANY, check->type), check, none);
}

void put_veto(Writer *w, Typed *check) {
    Typed *why = bind_value(w, NODE(w, PRIM_TO_BYTES, bytes_type(w), reason_of(w, check))), *size = length_of(w, why);
    Fork fork = {.w = w};
    branch_open(&fork);
    DO(w, PRIM_EMIT_BYTES, why);
    for (size_t i = 0; i < 4; i++)
        put_number(w, i < 3 ? number(w, WIRE_VETO) : size, number(w, 8), FORM_LITTLE);
    join_when(&fork, operate(w, PRIM_NOT_EQUAL, size, number(w, 0)));
}

/* ---- Writing afresh ---- */

Afresh afresh_open(Writer *w, Typed *start) {
    Afresh afresh = {
        .mode = w->mode, .parts = state_of(w, STATE_PARTS), .heap = state_of(w, STATE_HEAP), .mark = emitted(w)};
    afresh.origin = move_to(w, operate(w, PRIM_WRAPPING_ADD, start, state_of(w, STATE_DRIFT)));
    w->mode.rewrites = false;
    return afresh;
}

void afresh_close(Writer *w, const Afresh *afresh) {
    if (state_of(w, STATE_PARTS) != afresh->parts)
        insist(w, operate(w, PRIM_EQUAL, length_of(w, state_of(w, STATE_PARTS)), number(w, 0)),
               message(w, "an edit cannot add what lies at an offset: decode the file, change it and encode it"));
    restore_state(w, STATE_PARTS, afresh->parts);
    restore_state(w, STATE_HEAP, afresh->heap);
    restore_state(w, STATE_ORIGIN, afresh->origin);
    w->mode = afresh->mode;
}

Typed *replace_node(Writer *w, const Typed *node, Typed *goal) {
    Typed *start = old_here(w);
    add_statement(w, replay(w, node));
    Typed *end = old_here(w);
    Afresh afresh = afresh_open(w, start);
    Typed *value = write_node(w, node, goal);
    afresh_close(w, &afresh);
    put_patch(w, start, end, afresh.mark);
    return value;
}

Typed *canonical_bytes(Writer *w, const Typed *node, Typed *old, Inverse *inverse) {
    const NodeInfo *facts = node_info(w, node);
    WriterVariable **outer = NEW_ARRAY(w->pass->arena, WriterVariable *, facts->free.len);
    Fork fork = {.w = w};
    branch_open(&fork);
    VEC_EACH (i, facts->free) {
        outer[i] = variable_of(w, facts->free.items[i]);
        declare_variable(w, outer[i]->source, RANK_FIXED, outer[i]->old ? outer[i]->old : current_value(w, outer[i]));
    }
    set_state(w, STATE_DRIFT, number(w, 0));
    Afresh afresh = afresh_open(w, old_here(w));
    inverse(w, node, old);
    afresh_close(w, &afresh);
    Typed *attempt = branch_close_alone(&fork, take_emitted(w, afresh.mark));
    VEC_EACH (i, facts->free)
        map_put(w->pass->arena, &w->variables, outer[i]->source, outer[i]);
    return bind_value(w, or_else(w, attempt, empty_sequence(w, attempt->type)));
}

Typed *peek_original(Writer *w, const Typed *node) {
    Fork fork = {.w = w};
    branch_open(&fork);
    Typed *start = old_here(w), *old = bind_value(w, replay(w, node));
    Typed *both = branch_close_alone(&fork, pair(w, old, bind_value(w, NODE(w, PRIM_SINCE, bytes_type(w), start))));
    return bind_value(w, NODE(w, PRIM_PEEK, both->type, both));
}

bool is_compound(const Type *type) {
    if (type && (type->kind == TYPE_OPTION || type->kind == TYPE_LAZY))
        return is_compound(type_item(type));
    return type && type->count > 0 && !type_is_bytes(type);
}

/* Whether the two have parts in the same places, so that an edit may have named only some of them. */
static Typed *share_parts(Writer *w, Typed *a, Typed *b) {
    const Type *type = a->type;
    if (type->kind != TYPE_UNION && type->kind != TYPE_OPTION)
        return build_bool(&w->b, is_compound(type));
    Typed *no = build_bool(&w->b, false), *shares = no;
    for (size_t i = 0; i < (type->kind == TYPE_UNION ? type->count : 2); i++) {
        Typed *pattern = case_pattern(w, type, i, NULL);
        if (is_compound(case_type(type, i)))
            shares = if_matches(w, a, pattern, if_matches(w, b, pattern, build_bool(&w->b, true), no), shares);
    }
    return shares;
}

static Typed *unfaithful(Writer *w) {
    return message(w, "this edit cannot be made without changing how other values in here are stored");
}

static Typed *replace_if_faithful(Writer *w, const Typed *node, Typed *goal) {
    if (goal && !is_step_goal(goal) && is_compound(node->type)) {
        Typed *original = peek_original(w, node), *old = bind_value(w, part_at(w, original, 0));
        Fork fork = {.w = w};
        branch_open(&fork);
        insist(w, operate(w, PRIM_EQUAL, canonical_bytes(w, node, old, write_node), part_at(w, original, 1)),
               unfaithful(w));
        join_when(&fork, share_parts(w, old, goal));
    }
    return replace_node(w, node, goal);
}

/* A part with offsets may be beyond a writer, but it can stay as it is if it has not changed and nothing moves. */
Typed *replace_faithfully(Writer *w, const Typed *node, Typed *goal) {
    if (!has_trait(w, node, TRAIT_SEEKS))
        return replace_if_faithful(w, node, goal);
    Typed *old = peek_old(w, node);
    Typed *is_still = operate(w, PRIM_EQUAL, length_of(w, state_of(w, STATE_MOVES)), number(w, 0));
    return unless_unchanged(w, operate(w, PRIM_AND, is_still, is_unchanged(w, node, goal, old)), node, goal, old,
                            replace_if_faithful);
}

/* ---- Passing over ---- */

Typed *is_unchanged(Writer *w, const Typed *node, Typed *goal, Typed *old) {
    const NodeInfo *facts = node_info(w, node);
    Typed *all = build_bool(&w->b, true);
    VEC_EACH (i, facts->free) {
        WriterVariable *variable = variable_of(w, facts->free.items[i]);
        Typed *name = build_use(&w->b, (Local *)variable->source);
        if (variable->old && !is_unknown(w, name))
            all = operate(w, PRIM_AND, all, same(w, estimate(w, name), variable->old));
    }
    if (goal && is_step_goal(goal))
        return operate(w, PRIM_AND, all, same(w, part_at(w, goal, 1), part_at(w, old, 1)));
    return goal ? operate(w, PRIM_AND, all, same(w, goal, old)) : all;
}

static Typed *unless(Writer *w, Typed *unchanged, const Typed *node, Typed *goal, Typed *old, Typed *start,
                     Inverse *inverse) {
    Fork fork = {.w = w}, earlier = {.w = w};
    Typed *kept = NULL;
    if (unchanged) {
        branch_open(&fork);
        if (!start)
            add_statement(w, replay(w, node));
        kept = branch_close_neutral(&fork, goal && !is_step_goal(goal) ? goal : old);
        branch_open(&fork);
    }
    if (start)
        branch_open(&earlier);
    Typed *value = inverse(w, node, goal);
    if (start)
        value = revisit(&earlier, start, value);
    return unchanged ? join_branches(&fork, NODE(w, PRIM_IF, NULL, unchanged, kept, branch_close(&fork, value)))
                     : value;
}

Typed *unless_unchanged(Writer *w, Typed *unchanged, const Typed *node, Typed *goal, Typed *old, Inverse *inverse) {
    return unless(w, unchanged, node, goal, old, NULL, inverse);
}

Typed *is_size_unmoved(Writer *w, const Typed *size, Typed *old) {
    if (!has_trait(w, size, TRAIT_POS) || has_trait(w, size, TRAIT_FUTURE | TRAIT_READS))
        return build_bool(&w->b, true);
    return already(w, size, old ? old : bind_value(w, replay(w, size)));
}

Typed *replace_if_changed(Writer *w, const Typed *node, Typed *goal) {
    Typed *old = peek_old(w, node), *unchanged = is_unchanged(w, node, goal, old);
    const Typed *size = node->prim == PRIM_REPLICATE                            ? node->children[1]
                        : node->prim == PRIM_BYTES || node->prim == PRIM_PADDED ? node->children[0]
                                                                                : NULL;
    if (size)
        unchanged = operate(w, PRIM_AND, is_size_unmoved(w, size, NULL), unchanged);
    return unless(w, unchanged, node, goal, old, NULL, replace_node);
}

Typed *rewrite_node(Writer *w, const Typed *node, Typed *goal, Typed *old, Typed *start) {
    Typed *unchanged = has_trait(w, node, TRAIT_SEEKS | TRAIT_PINNED) ? NULL : is_unchanged(w, node, goal, old);
    if (unchanged && has_trait(w, node, TRAIT_POS))
        unchanged = operate(w, PRIM_AND, operate(w, PRIM_EQUAL, state_of(w, STATE_DRIFT), number(w, 0)), unchanged);
    return unless(w, unchanged, node, goal, old, start, write_node);
}

/* ---- What is written whole, and then merged with the original ---- */

Typed *merge_bytes(Writer *w, Typed *original, Typed *before, Typed *after) {
    Typed *i = fresh(w, base_type(w, BASE_U64)), *size = length_of(w, original);
    Typed *changed = operate(w, PRIM_BIT_XOR, item_of(w, before, i), item_of(w, after, i));
    Typed *kept = operate(w, PRIM_BIT_AND, item_of(w, original, i), NODE(w, PRIM_COMPLEMENT, changed->type, changed));
    Typed *byte = operate(w, PRIM_BIT_OR, kept, operate(w, PRIM_BIT_AND, item_of(w, after, i), changed));
    Typed *common = length_of(w, before);
    Typed *fits = operate(w, PRIM_AND, operate(w, PRIM_AT_MOST, common, size),
                          operate(w, PRIM_EQUAL, length_of(w, after), common));
    Typed *rest = NODE(w, PRIM_SUBSEQUENCE, original->type, original, common, size);
    insist(w, operate(w, PRIM_OR, fits, operate(w, PRIM_EQUAL, before, original)), unfaithful(w));
    return bind_value(
        w, build_if(&w->b, fits, operate(w, PRIM_APPEND, for_each(w, i, indices(w, common), byte), rest), after));
}

static Typed *merge_bit_mode(Writer *w, const Typed *node, Typed *goal) {
    Typed *original = peek_original(w, node), *old = bind_value(w, part_at(w, original, 0));
    Typed *before = canonical_bytes(w, node, goal ? old : NULL, write_node), *start = old_here(w);
    add_statement(w, replay(w, node));
    Afresh afresh = afresh_open(w, start);
    Typed *value = write_node(w, node, goal);
    afresh_close(w, &afresh);
    Typed *after = take_emitted(w, afresh.mark);
    DO(w, PRIM_EMIT_BYTES, merge_bytes(w, bind_value(w, part_at(w, original, 1)), before, after));
    put_patch(w, start, old_here(w), afresh.mark);
    return value;
}

Typed *rewrite_bit_mode(Writer *w, const Typed *node, Typed *goal) {
    Typed *old = peek_old(w, node);
    return unless_unchanged(w, is_unchanged(w, node, goal, old), node, goal, old, merge_bit_mode);
}
