/* Tables that take a `match` straight to the right arm, by the value of a small integer or the index of a variant. */
#include "src/eval/machine.h"

/* A table holds the keys from 0 up: a fixed number of them, and some more for each arm. */
enum { FEWEST_ARMS = 3, KEYS_AT_LEAST = 512, KEYS_AN_ARM = 4 };

/* Whether a pattern's operand can stand in a table of arms. A variant cannot: its payload counts too. */
static bool is_constant_key(const Op *op) {
    return op->shortcut == SHORTCUT_CONSTANT && op->node->type->kind != TYPE_UNION;
}

/* Gives `arm` the keys that its pattern may match, of those that have no arm yet. Returns false if it may match any. */
static bool claim_keys(size_t *arms, size_t size, const Op *pattern, size_t arm) {
    uint64_t low = pattern->index, high = low;
    if (pattern->prim == PRIM_IS_EITHER) {
        for (size_t i = 0; i < pattern->count; i++)
            if (!claim_keys(arms, size, pattern->children[i], arm))
                return false;
        return true;
    }
    if (pattern->prim == PRIM_IS_EQUAL || pattern->prim == PRIM_IS_BETWEEN) {
        if (!is_constant_key(pattern->children[0]))
            return false;
        low = pattern->children[0]->value.as.integer;
        high = pattern->children[pattern->count - 1]->value.as.integer;
        low = low > high ? 0 : low; /* from a negative number up */
    } else if (pattern->prim != PRIM_IS_VARIANT) {
        return false;
    }
    for (uint64_t key = low; key <= high && key < size; key++)
        arms[key] = arms[key] ? arms[key] : arm;
    return true;
}

void match_list_arms(Arena *arena, Op *match) {
    const Type *subject = match->node->children[0]->type;
    bool is_integer = subject->kind == TYPE_ENUM || type_in(subject, SET_INTEGER | BASE_BIT(BASE_CHAR));
    match->by_variant = subject->kind == TYPE_UNION;
    if (match->count <= FEWEST_ARMS || (!is_integer && subject->kind != TYPE_UNION))
        return;
    size_t size = KEYS_AT_LEAST + KEYS_AN_ARM * match->count, arm = 1;
    size = !is_integer && subject->count < size ? subject->count : size;
    size_t *arms = op_new_table(arena, match, size);
    while (arm < match->count && claim_keys(arms, size, match->children[arm]->children[0], arm))
        arm++;
    for (size_t key = 0; key < size; key++)
        arms[key] = arms[key] ? arms[key] : arm;
}

/* Whether a pattern binds nothing, and matches every value whose key leads to it. */
static bool is_settled_by_key(const Op *pattern) {
    for (size_t i = 0; pattern->prim == PRIM_IS_EITHER && i < pattern->count; i++)
        if (!is_settled_by_key(pattern->children[i]))
            return false;
    switch (pattern->prim) {
    case PRIM_IS_EQUAL:
    case PRIM_IS_BETWEEN: return is_constant_key(pattern->children[0]);
    case PRIM_IS_VARIANT: return !pattern->count || pattern->children[0]->prim == PRIM_IS_ANY;
    default: return pattern->prim == PRIM_IS_ANY || pattern->prim == PRIM_IS_EITHER;
    }
}

void match_list_bodies(Arena *arena, Op *match) {
    const Op **by_arm = NEW_ARRAY(arena, const Op *, match->count + 1);
    for (size_t i = 1; i < match->count; i++) {
        const Op *arm = match->children[i];
        by_arm[i] = arm->count == 2 && is_settled_by_key(arm->children[0]) ? arm->children[1] : NULL;
    }
    const Op **by_key = NEW_ARRAY(arena, const Op *, match->table_size);
    for (size_t key = 0; key < match->table_size; key++)
        by_key[key] = by_arm[match->table[key]];
    match->bodies = by_key;
}
