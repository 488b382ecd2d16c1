/* The inverses of the operators. Where one loses bits, the variable keeps those that it has. */
#include "elab/write/writer.h"

enum { NEITHER = 2 };

static bool mentions(Variables roots, const WriterVariable *variable) {
    VEC_EACH (i, roots)
        if (roots.items[i] == variable)
            return true;
    return false;
}

/* The operand to solve for. */
static size_t side_of(Writer *w, const Typed *node) {
    Rank ranks[2];
    Variables roots[2];
    for (size_t i = 0; i < 2; i++) {
        ranks[i] = solves_through(node, i) ? reach(w, node->children[i]) : RANK_FIXED;
        roots[i] = roots_of(w, node->children[i]);
    }
    size_t side = ranks[1] > ranks[0];
    if (ranks[0] == ranks[1]) {
        side = mentions(roots[1], w->own);
        if (!mentions(roots[side], w->own) && (ranks[0] < RANK_CHOSEN || node->prim != PRIM_EQUAL))
            return NEITHER;
    }
    VEC_EACH (i, roots[side])
        if (roots[side].items[i]->rank >= ranks[side] && mentions(roots[!side], roots[side].items[i]))
            return NEITHER;
    return ranks[side] >= RANK_STATED ? side : NEITHER;
}

static Typed *is_zero(Writer *w, Typed *value) {
    return operate(w, PRIM_EQUAL, value, literal(w, value->type, 0));
}

static Typed *without(Writer *w, Typed *value, Typed *mask) {
    return operate(w, PRIM_BIT_AND, value, NODE(w, PRIM_COMPLEMENT, mask->type, mask));
}

static void require_reachable(Writer *w, const Typed *node, Typed *condition) {
    insist(w, condition, message(w, "this needs a number that `%s` cannot give", source_of(w, node)));
}

static Typed *exact_quotient(Writer *w, const Typed *node, Typed *goal, Typed *divisor) {
    if (!type_in(goal->type, SET_FLOAT))
        require_reachable(w, node, is_zero(w, operate(w, PRIM_REMAINDER, goal, divisor)));
    return operate(w, PRIM_DIVIDE, goal, divisor);
}

static Typed *unshift(Writer *w, const Typed *node, size_t side, Typed *goal, Typed *other) {
    if (side == 0) {
        Typed *value = bind_value(w, operate(w, PRIM_SHIFT_RIGHT, goal, other));
        require_reachable(w, node, operate(w, PRIM_EQUAL, operate(w, PRIM_SHIFT_LEFT, value, other), goal));
        return value;
    }
    Typed *power = bind_value(w, exact_quotient(w, node, goal, other));
    Typed *ones = NODE(w, PRIM_COUNT_ONES, base_type(w, BASE_U8), power);
    require_reachable(w, node, operate(w, PRIM_EQUAL, ones, literal(w, ones->type, 1)));
    return cast_to(w, node->children[1]->type, NODE(w, PRIM_TRAILING_ZEROS, ones->type, power));
}

/* For an operator that loses bits of its operand, which is `old` now. */
static Typed *merge(Writer *w, const Typed *node, Typed *goal, Typed *other, Typed *old) {
    w->mode.is_partial = true;
    switch (node->prim) {
    case PRIM_BIT_AND:
        require_reachable(w, node, is_zero(w, without(w, goal, other)));
        return operate(w, PRIM_BIT_OR, without(w, old, other), goal);
    case PRIM_BIT_OR:
        require_reachable(w, node, is_zero(w, without(w, other, goal)));
        return operate(w, PRIM_BIT_OR, operate(w, PRIM_BIT_AND, old, other), without(w, goal, other));
    case PRIM_SHIFT_RIGHT: {
        Typed *high = operate(w, PRIM_SHIFT_LEFT, operate(w, PRIM_SHIFT_RIGHT, old, other), other);
        return operate(w, PRIM_BIT_OR, operate(w, PRIM_SHIFT_LEFT, goal, other), operate(w, PRIM_BIT_XOR, old, high));
    }
    case PRIM_DIVIDE:
        return operate(w, PRIM_ADD, operate(w, PRIM_MULTIPLY, goal, other), operate(w, PRIM_REMAINDER, old, other));
    default:
        require_reachable(w, node, operate(w, PRIM_EQUAL, operate(w, PRIM_REMAINDER, goal, other), goal));
        return operate(w, PRIM_ADD, operate(w, PRIM_SUBTRACT, old, operate(w, PRIM_REMAINDER, old, other)), goal);
    }
}

/* The value that one operand needs, given the other. */
static Typed *undo(Writer *w, const Typed *node, size_t side, Typed *goal, Typed *other) {
    switch (node->prim) {
    case PRIM_ADD: return operate(w, PRIM_SUBTRACT, goal, other);
    case PRIM_SUBTRACT: return side ? operate(w, PRIM_SUBTRACT, other, goal) : operate(w, PRIM_ADD, goal, other);
    case PRIM_WRAPPING_ADD: return operate(w, PRIM_WRAPPING_SUB, goal, other);
    case PRIM_WRAPPING_SUB:
        return side ? operate(w, PRIM_WRAPPING_SUB, other, goal) : operate(w, PRIM_WRAPPING_ADD, goal, other);
    case PRIM_MULTIPLY: return exact_quotient(w, node, goal, other);
    case PRIM_BIT_XOR: return operate(w, PRIM_BIT_XOR, goal, other);
    case PRIM_SHIFT_LEFT: return unshift(w, node, side, goal, other);
    case PRIM_ROTATE_LEFT: return operate(w, PRIM_ROTATE_RIGHT, goal, other);
    case PRIM_ROTATE_RIGHT: return operate(w, PRIM_ROTATE_LEFT, goal, other);
    case PRIM_MIN:
    case PRIM_MAX:
        require_reachable(w, node, operate(w, PRIM_EQUAL, operate(w, node->prim, goal, other), goal));
        return goal;
    default:
        if (type_in(goal->type, SET_FLOAT))
            return operate(w, PRIM_MULTIPLY, goal, other);
        return merge(w, node, goal, other, estimate(w, node->children[side]));
    }
}

/* `high << 8 | low`: the operand of the smaller stride takes what lies below the other's. */
static bool split(Writer *w, const Typed *node, Typed *goal) {
    if (node->prim != PRIM_ADD && node->prim != PRIM_BIT_OR && node->prim != PRIM_BIT_XOR)
        return false;
    uint64_t strides[] = {stride_of(node->children[0]), stride_of(node->children[1])};
    size_t high = strides[1] > strides[0];
    Rank ranks[] = {reach(w, node->children[0]), reach(w, node->children[1])};
    if (ranks[0] < RANK_STATED || ranks[1] < RANK_STATED || strides[0] == strides[1] ||
        (node->prim == PRIM_ADD && (ranks[0] < RANK_CHOSEN || ranks[1] < RANK_CHOSEN)) ||
        strides[high] > base_max(goal->type->base))
        return false;
    Typed *stride = literal(w, goal->type, strides[high]);
    Typed *low = operate(w, PRIM_REMAINDER, goal, stride);
    if (type_in(goal->type, SET_SIGNED))
        low = operate(w, PRIM_REMAINDER, operate(w, PRIM_ADD, low, stride), stride);
    low = bind_value(w, low);
    write_node(w, node->children[high], operate(w, PRIM_SUBTRACT, goal, low));
    write_node(w, node->children[!high], low);
    return true;
}

/* In `(sum + x) % 256`, the nearest total with the right remainder may call for an `x` that is out of range. */
static void solve_modulo(Writer *w, const Typed *sum, Typed *total, Typed *modulus) {
    Fork fork = {.w = w};
    Typed *attempts[] = {total, operate(w, PRIM_SUBTRACT, total, modulus), operate(w, PRIM_ADD, total, modulus)};
    for (size_t i = 0; i < COUNT_OF(attempts); i++) {
        branch_open(&fork);
        write_node(w, sum, attempts[i]);
        attempts[i] = branch_close(&fork, NULL);
    }
    join_branches(&fork, build_node(&w->b, PRIM_FIRST, NULL, attempts, COUNT_OF(attempts)));
}

static Typed *solve_operand(Writer *w, const Typed *node, Typed *goal) {
    size_t side = side_of(w, node);
    Typed *other = bind_value(w, evaluate(w, node->children[!side]));
    Mode mode = w->mode;
    const Typed *operand = node->children[side];
    Typed *wanted = undo(w, node, side, goal, other);
    if (node->prim == PRIM_REMAINDER && (operand->prim == PRIM_ADD || operand->prim == PRIM_SUBTRACT))
        solve_modulo(w, operand, bind_value(w, wanted), other);
    else
        write_node(w, operand, wanted);
    w->mode = mode;
    return goal;
}

/* For such as `min(size, remaining)`. */
static Typed *solve_known_operand(Writer *w, const Typed *node, Typed *goal) {
    return write_node(w, node->children[side_of(w, node)], goal);
}

Typed *write_arithmetic(Writer *w, const Typed *node, Typed *goal) {
    if (type_in(goal->type, SET_INTEGER) && split(w, node, goal))
        return goal;
    size_t side = side_of(w, node);
    bool is_extreme = node->prim == PRIM_MIN || node->prim == PRIM_MAX;
    if (side == NEITHER || (!is_extreme && is_unknown(w, node->children[!side])))
        return write_unsolved(w, node, goal);
    if (!is_extreme)
        return solve_operand(w, node, goal);
    w->mode.is_partial = true;
    solve_unless_so(w, node, goal, is_unknown(w, node->children[!side]) ? solve_known_operand : solve_operand);
    return goal;
}

Typed *write_involution(Writer *w, const Typed *node, Typed *goal) {
    write_node(w, node->children[0],
               node->prim == PRIM_INVERT ? negation(w, goal) : NODE(w, node->prim, goal->type, goal));
    return goal;
}

Typed *write_wrap(Writer *w, const Typed *node, Typed *goal) {
    write_node(w, node->children[0], NODE(w, PRIM_WRAP, node->children[0]->type, goal));
    return goal;
}

/* The length of each part, if they are a field whose loop reads them all at one size; or else 0. */
static uint64_t part_length(Writer *w, const Typed *parts) {
    const Typed *field = parts->prim == PRIM_LOCAL ? note_of(w, parts->as.local)->field : NULL;
    if (!field || !field->children[0]->count)
        return 0;
    const Typed *part = repetition_of(field->children[0]).item;
    const Typed *size = part->prim == PRIM_BYTES || part->prim == PRIM_REPLICATE ? typed_last(part) : NULL;
    uint64_t length;
    return part->type == type_item(parts->type) && size && is_constant(size, &length) ? length : 0;
}

Typed *write_concat(Writer *w, const Typed *node, Typed *goal) {
    const Typed *parts = node->children[0];
    uint64_t length = part_length(w, parts);
    if (!length) {
        write_node(w, parts, NODE(w, PRIM_LIST, parts->type, goal));
        return goal;
    }
    Typed *size = number(w, length), *i = fresh(w, size->type), *start = operate(w, PRIM_MULTIPLY, i, size);
    Typed *part = NODE(w, PRIM_SUBSEQUENCE, goal->type, goal, start, operate(w, PRIM_ADD, start, size));
    write_node(w, parts, for_each(w, i, indices(w, exact_quotient(w, node, length_of(w, goal), size)), part));
    return goal;
}

/* ---- Conditions ---- */

typedef void Verdict(Writer *w, const Typed *node, bool holds);

static Typed *by_verdict(Writer *w, const Typed *node, Typed *goal, Verdict *verdict) {
    if (goal->prim == PRIM_LITERAL) {
        verdict(w, node, goal->as.literal.integer);
        return goal;
    }
    Fork fork = {.w = w};
    Typed *branches[2];
    for (size_t holds = 0; holds < 2; holds++) {
        branch_open(&fork);
        verdict(w, node, holds);
        branches[holds] = branch_close(&fork, NULL);
    }
    join_branches(&fork, NODE(w, PRIM_IF, NULL, goal, branches[1], branches[0]));
    return goal;
}

/* The mask of `x & m`, if the node is that. */
static const Typed *mask_of(Writer *w, const Typed *node) {
    if (node->prim == PRIM_CONVERT)
        return mask_of(w, node->children[0]);
    size_t side = node->prim == PRIM_BIT_AND ? side_of(w, node) : NEITHER;
    return side == NEITHER ? NULL : node->children[!side];
}

static Typed *make_differ(Writer *w, const Typed *node, Typed *goal) {
    size_t side = side_of(w, node);
    const Typed *operand = node->children[side], *mask = mask_of(w, operand);
    Typed *bit = mask ? bind_value(w, to_word(w, evaluate(w, mask))) : number(w, 1);
    bit = operate(w, PRIM_BIT_AND, bit, operate(w, PRIM_WRAPPING_SUB, number(w, 0), bit));
    Typed *other = to_word(w, evaluate(w, node->children[!side]));
    w->mode.is_partial = true;
    write_node(w, operand, from_word(w, operand->type, operate(w, PRIM_BIT_XOR, other, bit)));
    return goal;
}

static void make_equality(Writer *w, const Typed *node, bool holds) {
    size_t side = side_of(w, node);
    Typed *goal = build_bool(&w->b, holds);
    if (side == NEITHER || is_unknown(w, node->children[!side])) {
        write_unsolved(w, node, goal);
        return;
    }
    const Typed *operand = node->children[side];
    Mode mode = w->mode;
    bool is_bit = mask_of(w, operand) || type_in(operand->type, BASE_BIT(BASE_BOOL));
    if (mode.reason == REASON_FLAG && !is_bit)
        w->mode.reason = REASON_TAG;
    if (holds == (node->prim == PRIM_EQUAL))
        write_node(w, operand, evaluate(w, node->children[!side]));
    else if (is_bit || (type_is_integer(operand->type) && reach(w, operand) >= RANK_CHOSEN))
        solve_unless_so(w, node, goal, make_differ);
    else
        write_unsolved(w, node, goal);
    w->mode = mode;
}

Typed *write_equality(Writer *w, const Typed *node, Typed *goal) {
    return by_verdict(w, node, goal, make_equality);
}

/* Takes the nearest value on the right side of the bound. */
static Typed *meet_bound(Writer *w, const Typed *node, Typed *goal) {
    size_t side = side_of(w, node);
    bool holds = goal->as.literal.integer, is_less = node->prim == PRIM_LESS || node->prim == PRIM_AT_MOST;
    bool is_strict = (node->prim == PRIM_LESS || node->prim == PRIM_GREATER) == holds;
    Typed *bound = evaluate(w, node->children[!side]);
    Prim step = (is_less == holds) == (side == 0) ? PRIM_SUBTRACT : PRIM_ADD;
    w->mode.is_partial = true;
    write_node(w, node->children[side], operate(w, step, bound, literal(w, bound->type, is_strict)));
    return goal;
}

/* A small change is tried first, as it keeps the bits that other fields have set. */
static Typed *cross_bound(Writer *w, const Typed *node, Typed *goal) {
    Fork fork = {.w = w};
    branch_open(&fork);
    write_unsolved(w, node, goal);
    Typed *small = branch_close(&fork, NULL);
    branch_open(&fork);
    meet_bound(w, node, goal);
    join_branches(&fork, or_else(w, small, branch_close(&fork, NULL)));
    return goal;
}

/* The nearest value is the usual one where any negative number would do, or any of several longer forms. */
static bool takes_nearest(Writer *w, const Typed *operand) {
    if (operand->prim == PRIM_CONVERT)
        return takes_nearest(w, operand->children[0]);
    return operand->prim == PRIM_LOCAL &&
           (type_in(operand->type, SET_SIGNED) || note_of(w, operand->as.local)->is_short_form);
}

static void make_ordering(Writer *w, const Typed *node, bool holds) {
    size_t side = side_of(w, node);
    Mode mode = w->mode;
    if (side == NEITHER || reach(w, node->children[side]) < RANK_CHOSEN || is_unknown(w, node) ||
        !type_in(node->children[side]->type, SET_INTEGER))
        write_unsolved(w, node, build_bool(&w->b, holds));
    else
        solve_unless_so(w, node, build_bool(&w->b, holds),
                        takes_nearest(w, node->children[side]) ? meet_bound : cross_bound);
    w->mode = mode;
}

Typed *write_ordering(Writer *w, const Typed *node, Typed *goal) {
    return by_verdict(w, node, goal, make_ordering);
}

static Typed *solve_either(Writer *w, const Typed *node, Typed *goal) {
    Fork fork = {.w = w};
    Typed *attempts[2];
    w->mode.is_partial = true;
    for (size_t i = 0; i < 2; i++) {
        branch_open(&fork);
        write_node(w, node->children[i], goal);
        attempts[i] = branch_close(&fork, NULL);
    }
    join_branches(&fork, or_else(w, attempts[0], attempts[1]));
    return goal;
}

static void make_logical(Writer *w, const Typed *node, bool holds) {
    Typed *goal = build_bool(&w->b, holds);
    Mode mode = w->mode;
    if (holds == (node->prim == PRIM_AND)) {
        write_node(w, node->children[0], goal);
        write_node(w, node->children[1], goal);
    } else if (!is_unknown(w, node)) {
        solve_unless_so(w, node, goal, solve_either);
    }
    w->mode = mode;
}

Typed *write_logical(Writer *w, const Typed *node, Typed *goal) {
    return by_verdict(w, node, goal, make_logical);
}
