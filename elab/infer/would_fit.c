/* Compares two types without unifying them, for completion, which asks about many names at one place. */
#include "elab/infer/unknown.h"

enum { DEEPEST_COMPARISON = 4 };

static Answer variable_would_fit(UType *var, UType *other) {
    VEC_EACH (i, var->parts) {
        Key key = var->parts.items[i].key;
        bool has_it = other->kind == UTYPE_VAR || other->kind == UTYPE_HOLE || key.index == KEY_WIDE ||
                      (!key.label && other->kind == UTYPE_TUPLE && key.index < other->parts.len);
        for (size_t j = 0; key.label && other->kind == UTYPE_RECORD && j < other->parts.len; j++)
            has_it |= other->parts.items[j].key.label == key.label;
        if (!has_it)
            return ANSWER_NO;
    }
    return !var->elem || (utype_set(var) & utype_set(other)) ? ANSWER_NOT_YET : ANSWER_NO;
}

static bool is_variable(const UType *type) {
    return type->kind == UTYPE_VAR || type->kind == UTYPE_HOLE;
}

static Answer would_equal(UType *a, UType *b, bool any_integer, unsigned depth) {
    a = utype_find(a);
    b = utype_find(b);
    if (a == b && !is_variable(a))
        return ANSWER_YES;
    if (is_variable(a) || is_variable(b))
        return is_variable(a) && (!is_variable(b) || a->elem) ? variable_would_fit(a, b) : variable_would_fit(b, a);
    if (depth == DEEPEST_COMPARISON || a->has_forall || b->has_forall || a->kind == UTYPE_RIGID ||
        b->kind == UTYPE_RIGID || (a->kind == UTYPE_UNION && b->kind == UTYPE_UNION))
        return a->kind == b->kind || depth > 0 || a->has_forall || b->has_forall ? ANSWER_NOT_YET : ANSWER_NO;
    if (any_integer && utype_in(a, SET_INTEGER) && utype_in(b, SET_INTEGER))
        return ANSWER_YES;
    if (a->kind != b->kind || a->parts.len != b->parts.len || (a->kind == UTYPE_BASE && a->base != b->base) ||
        (a->kind == UTYPE_NAMED && a->def != b->def))
        return ANSWER_NO;
    Answer answer = ANSWER_YES;
    for (size_t i = 0; answer != ANSWER_NO && i < a->parts.len; i++) {
        Answer part = a->parts.items[i].key.label == b->parts.items[i].key.label
                          ? would_equal(utype_at(a, i), utype_at(b, i), any_integer, depth + 1)
                          : ANSWER_NO;
        answer = part < answer ? part : answer;
    }
    return answer;
}

Answer utype_would_fit(UType *found, UType *wanted, bool any_integer) {
    bool widens =
        is_written(wanted) && utype_in(wanted, SET_INTEGER) && utype_in(found, base_narrower(utype_find(wanted)->base));
    return widens || utype_find(found)->kind == UTYPE_EMPTY ? ANSWER_YES : would_equal(found, wanted, any_integer, 0);
}
