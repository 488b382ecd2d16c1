/* Finds the base cases of a function that recurs: the paths through it that go no deeper. */
#include "src/emit/base_cases.h"

/* In nodes: the most that the base cases of a function may have. */
enum { MOST_IN_BASE_CASES = 600 };

enum { NO_BASE_CASE = TRAIT_DESCENDS | TRAIT_WARNS };

/* Whether it has a trait that cannot be put down to one of its items or branches. */
static bool has_trait_itself(const Traits *traits, const Typed *node, unsigned any) {
    switch (node->prim) {
    case PRIM_BLOCK:
    case PRIM_FIELD:
    case PRIM_SPREAD:
    case PRIM_RESULT:
    case PRIM_IF:
    case PRIM_MATCH:
    case PRIM_ARM:
    case PRIM_CHOICE:
    case PRIM_VARIANT: return false;
    default: return has_trait(traits, node, any);
    }
}

/* A function that recurs counts itself only around what may go deeper, so that its base cases cost nothing. */
bool descends_at(const Traits *traits, const Typed *node) {
    return has_trait_itself(traits, node, TRAIT_DESCENDS);
}

/* A warning must not be given twice, so that too is left to the whole function. */
bool ends_base_case(const Traits *traits, const Typed *node) {
    return has_trait_itself(traits, node, NO_BASE_CASE);
}

static size_t nodes_in_base_cases(const Traits *traits, const Typed *node) {
    size_t count = 1;
    for (size_t i = 0; i < node->count && !ends_base_case(traits, node); i++)
        count += nodes_in_base_cases(traits, node->children[i]);
    return count;
}

/* Whether it reads a few numbers, and then takes one of several branches, of which most go no deeper. */
static bool is_mostly_base_cases(const Traits *traits, const Typed *node) {
    if (node->prim == PRIM_RESULT)
        return is_mostly_base_cases(traits, node->children[0]);
    size_t deep = 0;
    for (size_t i = 0; i < node->count; i++) {
        const Typed *child = node->children[i];
        if (node->prim == PRIM_BLOCK && i + 1 == node->count)
            return is_mostly_base_cases(traits, child->prim == PRIM_FIELD ? child->children[0] : child);
        if (node->prim == PRIM_BLOCK && (child->facts->width.greatest > 64 || has_trait(traits, child, NO_BASE_CASE)))
            return false;
        deep += has_trait(traits, child, NO_BASE_CASE);
    }
    return (node->prim == PRIM_MATCH || node->prim == PRIM_CHOICE) && 2 * deep < node->count;
}

/* Starting again must undo nothing, and may do nothing twice. */
bool has_base_cases(const Traits *traits, const Instance *instance) {
    if (!instance->is_recursive || instance->kind != INSTANCE_FORMAT || traits->sets ||
        instance->effects & ~(Effects)(EFFECT_READ | EFFECT_FAIL | EFFECT_SEEK | EFFECT_ENDIAN))
        return false;
    return !(instance->type->holds & HOLDS_LAZY) && is_mostly_base_cases(traits, instance->body) &&
           nodes_in_base_cases(traits, instance->body) <= MOST_IN_BASE_CASES;
}
