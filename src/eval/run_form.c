/* The evaluators of patterns, and of the ways in which the forms of the grammar fail. */
#include "elab/analysis/comparison.h"
#include "src/eval/machine.h"

Value run_no_match(Machine *m, const Op *op) {
    formic_no_match(m->ctx);
    return blame(m, op);
}

/* ---- Patterns ---- */

Value run_is_any(Machine *m, const Op *op, Value subject) {
    (void)m, (void)op, (void)subject;
    return value_integer(true);
}

Value run_is_bound(Machine *m, const Op *op, Value subject) {
    m->frame[op->index] = subject;
    return value_integer(true);
}

Value run_is_equal(Machine *m, const Op *op, Value subject) {
    TRY(wanted, child(m, op, 0));
    return are_equal(m, op, subject, wanted);
}

Value run_is_between(Machine *m, const Op *op, Value subject) {
    TRY(low, child(m, op, 0));
    TRY(high, child(m, op, 1));
    if (op->is_real)
        return value_integer(low.as.real <= subject.as.real && subject.as.real <= high.as.real);
    uint64_t bias = (uint64_t)op->is_signed << 63, key = subject.as.integer ^ bias;
    return value_integer((low.as.integer ^ bias) <= key && key <= (high.as.integer ^ bias));
}

/* Matches the patterns with the parts from `first` on. */
static Value match_parts(Machine *m, const Op *op, size_t first, Value subject) {
    Value matched = value_integer(true);
    for (size_t i = 0; i < op->count && matched.as.integer; i++)
        matched = matches(m, op->children[i], value_part(&op->layout->parts[first + i], subject));
    return matched;
}

Value run_is_tuple(Machine *m, const Op *op, Value subject) {
    return match_parts(m, op, 0, subject);
}

/* Each element is copied, as `set` may change it. */
Value run_is_list(Machine *m, const Op *op, Value subject) {
    Value matched = value_integer(subject.len == op->count);
    for (size_t i = 0; i < op->count && matched.as.integer; i++)
        matched = matches(m, op->children[i], keep(m, op->children[i], value_item(op->item, subject, i)));
    return matched;
}

Value run_is_variant(Machine *m, const Op *op, Value subject) {
    return value_tag(subject) == op->index ? match_parts(m, op, op->index, subject) : value_integer(false);
}

Value run_is_some(Machine *m, const Op *op, Value subject) {
    return value_is_present(subject) ? match_parts(m, op, 0, subject) : value_integer(false);
}

Value run_is_none(Machine *m, const Op *op, Value subject) {
    (void)m, (void)op;
    return value_integer(!value_is_present(subject));
}

Value run_is_either(Machine *m, const Op *op, Value subject) {
    Value matched = value_integer(false);
    for (size_t i = 0; i < op->count && !matched.as.integer && !failed(matched); i++)
        matched = matches(m, op->children[i], subject);
    return matched;
}

/* ---- Checks ---- */

Value run_refusal(Machine *m, const Op *op) {
    TRY(why, last_child(m, op));
    formic_refuse(m->ctx, value_str(why));
    blame(m, op);
    if (op->prim != PRIM_WARN)
        return FAILED;
    return formic_demote(m->ctx) ? UNIT : blame(m, op);
}

static void record_found(Machine *m, const char *condition, const Type *type, Value found) {
    if (type_is_string(type))
        formic_unmet_bytes(m->ctx, condition, found.as.data, (size_t)found.len);
    else if (!type_is_integer(type))
        formic_unmet(m->ctx, condition);
    else if (base_in(type->base, SET_SIGNED))
        formic_unmet_signed(m->ctx, condition, (int64_t)found.as.integer);
    else
        formic_unmet_unsigned(m->ctx, condition, found.as.integer);
}

static void record_unequal(Machine *m, const char *condition, const Type *type, Value found, Value expected) {
    if (type_is_string(type))
        formic_unequal_bytes(m->ctx, condition, found.as.data, (size_t)found.len, expected.as.data,
                             (size_t)expected.len);
    else if (type_in(type, SET_FLOAT))
        formic_unequal_reals(m->ctx, condition, found.as.real, expected.as.real);
    else if (base_in(type->base, SET_SIGNED))
        formic_unequal_signed(m->ctx, condition, (int64_t)found.as.integer, (int64_t)expected.as.integer);
    else
        formic_unequal_unsigned(m->ctx, condition, found.as.integer, expected.as.integer);
}

/* The values that it shows have been worked out, so their ops are leaves. */
Value run_unmet(Machine *m, const Op *op) {
    const Op *condition = op->children[op->count - 1];
    const char *text = quote_of(m, condition)->excerpt;
    bool is_field = op->prim == PRIM_FIELD;
    if (shows_both_sides(condition->node)) {
        size_t found = side_found(op->node, condition->node);
        record_unequal(m, text, condition->node->children[0]->type, child(m, condition, found),
                       child(m, condition, !found));
    } else if (is_field) {
        record_found(m, text, op->node->as.field.local->type, child(m, op, 0));
    } else {
        formic_unmet(m->ctx, text);
    }
    return blame_at(m, is_field ? condition : op, start_of(m, op));
}
