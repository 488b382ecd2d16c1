/* `overflow`, from below: a difference of unsigned numbers that is meant to go negative.
 *
 * Most differences are sizes, where a failure is right. So this asks for a sign of the other intent: what is done with
 * the result, or what it is named. */
#include "elab/lint/linter.h"
#include "elab/syntax/foreign.h"

static const char SIGNED_QUANTITIES[] = "temp temperature celsius degrees rssi dbm signed centred centered altitude "
                                        "latitude longitude exponent torque trim bias gain angle";
static const char NUMBERINGS[] = "id index slot year month day address page port channel code key";

/* Whether `test` is `x >= half`, `x > half - 1` or `x & half != 0`, for half of `whole`. */
static bool tests_sign_bit(const Node *test, const Node *x, uint64_t whole) {
    const Node *pair = test->prim == PRIM_NOT_EQUAL ? test->children[0] : test;
    if (pair->prim != PRIM_AT_LEAST && pair->prim != PRIM_GREATER && pair->prim != PRIM_BIT_AND)
        return false;
    return is_same_name(pair->children[0], x) && is_integer(pair->children[1]) && (whole & (whole - 1)) == 0 &&
           whole >= 128 && pair->children[1]->as.literal->magnitude + (pair->prim == PRIM_GREATER) == whole / 2;
}

/* The name of the field whose value is computed from this, or "". */
static const char *result_name(const Ancestry *at) {
    for (size_t steps = 0; at && at->node->sort == SORT_EXPR && at->node->prim != PRIM_FIELD && steps < NEARBY; steps++)
        at = at->up;
    return at && at->node->prim == PRIM_FIELD ? at->node->as.binding->name : "";
}

static bool is_meant_signed(const Linter *l, const Ancestry *at) {
    const Node *x = at->node->children[0], *y = at->node->children[1], *parent = at->up->node;
    if (parent->prim == PRIM_ABS || (parent->prim == PRIM_MAX && (decimal_value(parent->children[0]) == 0 ||
                                                                  decimal_value(parent->children[1]) == 0)))
        return true;
    if (parent->prim == PRIM_IF && parent->children[1] == at->node && is_integer(y) &&
        tests_sign_bit(parent->children[0], x, y->as.literal->magnitude))
        return true;
    const char *result = result_name(at);
    if (x->prim != PRIM_LOCAL || map_get(&l->ranged, x->as.binding) || names_count(x->as.binding->name) ||
        names_count(result) || (field_value(l, x) && field_value(l, x)->prim == PRIM_BYTE_SET))
        return false;
    if (has_word(result, NUMBERINGS) || has_word(x->as.binding->name, NUMBERINGS))
        return false;
    if (!is_integer(y))
        return has_word(result, "dx dy dz");
    bool is_char = lint_text(l, y)[0] == 'b' || y->as.literal->magnitude == '0';
    return y->as.literal->magnitude >= 10 && !is_char &&
           (has_word(result, SIGNED_QUANTITIES) || has_word(x->as.binding->name, SIGNED_QUANTITIES) ||
            has_word(x->as.binding->name, "raw") ||
            (parent->prim == PRIM_CONVERT && utype_in(lint_type(l, parent), SET_SIGNED | SET_FLOAT)));
}

void lint_underflow(Linter *l, const Ancestry *at) {
    const Node *node = at->node;
    if (node->prim != PRIM_SUBTRACT || !at->up)
        return;
    UType *type = lint_type(l, node);
    if (type->kind != UTYPE_BASE || !utype_in(type, SET_UNSIGNED) || type->base == BASE_U64 ||
        is_type_chosen(l, node) || !is_meant_signed(l, at))
        return;
    Diag *diag = diag_warning(l->diags, DIAG_OVERFLOW, node->span,
                              "this is worked out in `%s`, so the decode fails below 0", base_name(type->base));
    diag_help(diag, "state a signed type to work it out in; `%s` keeps it as it is", base_name(type->base));
    diag_fix(diag, node->span, "(%s : %s)",
             span_text(l->arena, span_join(node->children[0]->span, node->children[1]->span)),
             type->base == BASE_U32 ? "i64" : "i32");
}
