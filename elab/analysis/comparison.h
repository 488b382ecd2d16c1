/* comparison.h: which conditions, when they fail, show the values on both their sides. */
#ifndef FORMIC_ANALYSIS_COMPARISON_H
#define FORMIC_ANALYSIS_COMPARISON_H

#include "elab/tree/facts.h"

/* A `const` that is a number becomes a literal too, but its text is a name. */
static inline bool spells_its_value(const Typed *node) {
    const char *text = node->span.source ? node->span.source->text + node->span.start : "";
    bool is_name = word_size(text) > 0 && (*text < '0' || *text > '9');
    return node->prim == PRIM_LITERAL && !(is_name && type_in(node->type, SET_NUMBER));
}

/* Whether it is `a == b` on numbers, bytes or text, where the source spells out neither value. */
static inline bool shows_both_sides(const Typed *condition) {
    if (condition->prim != PRIM_EQUAL || condition->facts->known)
        return false;
    const Typed *a = condition->children[0], *b = condition->children[1];
    return !spells_its_value(a) && !spells_its_value(b) &&
           (type_is_integer(a->type) || type_in(a->type, SET_FLOAT) || type_is_string(a->type));
}

/* The side of such a condition that was found, where the other was expected: the field, if one side is. `checked` is
 * the FIELD or the CHECK. */
static inline size_t side_found(const Typed *checked, const Typed *condition) {
    const Typed *b = condition->children[1];
    b = b->prim == PRIM_CONVERT ? b->children[0] : b;
    return checked->prim == PRIM_FIELD && b->prim == PRIM_LOCAL && b->as.local->slot == checked->as.field.local->slot;
}

#endif
