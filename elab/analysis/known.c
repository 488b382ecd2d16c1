/* Folds the integers that literals and constants decide, so that `bytes(4 * words)` has a fixed width when `words` is a
 * constant. The analyses run before the interpreter does, and need no more than this. Whatever would fail is left
 * unknown, to fail when it is run. */
#include "elab/analysis/analyses.h"

static bool is_negative(const Typed *node) {
    return base_in(node->type->base, SET_SIGNED) && node->facts->value > INT64_MAX;
}

static bool fold_binary(Prim prim, uint64_t a, uint64_t b, unsigned bits, uint64_t *result) {
    switch (prim) {
    case PRIM_ADD: *result = a + b; return *result >= a;
    case PRIM_SUBTRACT: *result = a - b; return b <= a;
    case PRIM_MULTIPLY: *result = a * b; return !a || *result / a == b;
    case PRIM_DIVIDE: *result = b ? a / b : 0; return b != 0;
    case PRIM_REMAINDER: *result = b ? a % b : 0; return b != 0;
    case PRIM_BIT_AND: *result = a & b; return true;
    case PRIM_BIT_OR: *result = a | b; return true;
    case PRIM_BIT_XOR: *result = a ^ b; return true;
    case PRIM_SHIFT_LEFT: *result = a << b % 64; return b < bits && *result >> b == a;
    case PRIM_SHIFT_RIGHT: *result = a >> b % 64; return b < bits;
    default: return false;
    }
}

static bool fold(const Typed *node, uint64_t *result) {
    if (node->prim == PRIM_LITERAL) {
        *result = node->as.literal.integer;
        return true;
    }
    if (node->prim == PRIM_CALL) {
        const Instance *callee = node->as.instance;
        if (callee->kind != INSTANCE_CONST || node->facts->recurs || !callee->body)
            return false;
        *result = callee->body->facts->value;
        return callee->body->facts->known;
    }
    for (size_t i = 0; i < node->count; i++)
        if (!node->children[i]->facts->known)
            return false;
    BaseType base = node->type->base;
    if (node->prim == PRIM_CONVERT) {
        *result = node->children[0]->facts->value;
        return is_negative(node->children[0]) ? (int64_t)*result >= base_min(base) : *result <= base_max(base);
    }
    if (node->count != 2 || is_negative(node->children[0]) || is_negative(node->children[1]))
        return false;
    uint64_t a = node->children[0]->facts->value, b = node->children[1]->facts->value;
    return fold_binary(node->prim, a, b, base_bits(base), result) && *result <= base_max(base);
}

void known_fold(Typed *node) {
    uint64_t value = 0;
    node->facts->known = node->sort != SORT_PATTERN && node->type && type_is_integer(node->type) && fold(node, &value);
    node->facts->value = node->facts->known ? value : 0;
}
