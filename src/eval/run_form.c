/* The evaluators of the forms of the grammar, of patterns, and of checks. */
#include "elab/analysis/comparison.h"
#include "src/eval/machine.h"

Value run_literal(Machine *m, const Op *op) {
    (void)m;
    return op->value;
}

Value run_blank(Machine *m, const Op *op) {
    return op->destination.slot ? value_pointer(memset(destination_of(m, op), 0, op->layout->size)) : UNIT;
}

Value run_local(Machine *m, const Op *op) {
    return m->frame[op->index];
}

Value run_transparent(Machine *m, const Op *op) {
    return child(m, op, 0);
}

/* ---- Blocks ---- */

static Value unmet_condition(Machine *m, const Op *field, Value found, const uint8_t *start) {
    const Type *type = field->node->as.field.local->type;
    const char *condition = quote_of(m, field->children[1])->excerpt;
    if (type_is_string(type))
        formic_unmet_bytes(m->ctx, condition, found.as.data, (size_t)found.len);
    else if (!type_is_integer(type))
        formic_unmet(m->ctx, condition);
    else if (base_in(type->base, SET_SIGNED))
        formic_unmet_signed(m->ctx, condition, (int64_t)found.as.integer);
    else
        formic_unmet_unsigned(m->ctx, condition, found.as.integer);
    return blame_at(m, field->children[1], start);
}

Value run_checked_field(Machine *m, const Op *field) {
    const uint8_t *start = here(m);
    TRY(value, child(m, field, 0));
    m->frame[field->index] = value;
    TRY(holds, child(m, field, 1));
    return holds.as.integer ? value : unmet_condition(m, field, value, start);
}

static void unequal(Machine *m, const Op *condition, Value found, Value expected) {
    const Type *type = condition->node->children[0]->type;
    const char *text = quote_of(m, condition)->excerpt;
    if (type_is_string(type))
        formic_unequal_bytes(m->ctx, text, found.as.data, (size_t)found.len, expected.as.data, (size_t)expected.len);
    else if (type_in(type, SET_FLOAT))
        formic_unequal_reals(m->ctx, text, found.as.real, expected.as.real);
    else if (base_in(type->base, SET_SIGNED))
        formic_unequal_signed(m->ctx, text, (int64_t)found.as.integer, (int64_t)expected.as.integer);
    else
        formic_unequal_unsigned(m->ctx, text, found.as.integer, expected.as.integer);
}

Value run_comparison(Machine *m, const Op *op) {
    const Op *condition = op->children[op->count - 1];
    const uint8_t *start = here(m);
    bool is_field = op->prim == PRIM_FIELD;
    TRY(value, is_field ? child(m, op, 0) : UNIT);
    if (is_field)
        m->frame[op->index] = value;
    TRY(a, child(m, condition, 0));
    TRY(b, child(m, condition, 1));
    TRY(equal, are_equal(m, condition, a, b));
    if (equal.as.integer)
        return value;
    bool is_swapped = side_found(op->node, condition->node);
    unequal(m, condition, is_swapped ? b : a, is_swapped ? a : b);
    return blame_at(m, is_field ? condition : op, start);
}

Value run_spread(Machine *m, const Op *spread) {
    TRY(record, child(m, spread, 0));
    for (size_t i = 0; i < spread->table_size; i++)
        m->frame[spread->table[i]] = value_part(&spread->children[0]->layout->parts[i], record);
    return record;
}

Value run_block(Machine *m, const Op *op) {
    Value *frame = m->frame;
    size_t warnings = m->ctx->warnings.len;
    const Assignment *step = op->assignments;
    for (size_t left = op->assignment_count; left > 0; left--, step++) {
        Value value = step->value->run(m, step->value);
        frame[step->slot] = value;
        if (failed(value) || FORMIC_UNLIKELY(m->ctx->warnings.len != warnings)) {
            if (step->field)
                within_field(m, step->field, warnings, value);
            if (failed(value))
                return FAILED;
            warnings = m->ctx->warnings.len;
        }
    }
    if (op->result)
        return run(m, op->result);
    uint8_t *record = open_record(m, op->layout, destination_of(m, op));
    for (size_t i = 0; i < op->table_size; i++)
        if (!value_store_part(m->ctx, &op->layout->parts[i], record, frame[op->table[i]]))
            return blame(m, op);
    return value_pointer(record);
}

/* ---- Building values, and taking them apart ---- */

Value run_tuple(Machine *m, const Op *op) {
    if (!op->count)
        return UNIT;
    uint8_t *tuple = open_record(m, op->layout, destination_of(m, op));
    for (size_t i = 0; i < op->count; i++) {
        TRY(part, child(m, op, i));
        if (failed(with_part(m, op, tuple, i, part)))
            return FAILED;
    }
    return value_pointer(tuple);
}

Value run_variant(Machine *m, const Op *op) {
    TRY(payload, op->count ? child(m, op, 0) : UNIT);
    return variant(m, op, op->index, payload);
}

Value run_some(Machine *m, const Op *op) {
    TRY(value, child(m, op, 0));
    return some(m, op, value);
}

Value run_none(Machine *m, const Op *op) {
    uint8_t *option = destination_of(m, op);
    *option = false;
    return value_pointer(option);
}

Value run_project(Machine *m, const Op *op) {
    TRY(whole, child(m, op, 0));
    return value_part(&op->children[0]->layout->parts[op->index], whole);
}

/* ---- Choosing by value ---- */

Value run_if(Machine *m, const Op *op) {
    TRY(condition, child(m, op, 0));
    return child(m, op, condition.as.integer ? 1 : 2);
}

static Value no_match(Machine *m, const Op *op) {
    formic_no_match(m->ctx);
    return blame(m, op);
}

static Value try_arms(Machine *m, const Op *op, Value subject, uint64_t key) {
    for (size_t i = key < op->table_size ? op->table[key] : 1; i < op->count; i++) {
        const Op *arm = op->children[i];
        Value taken = matches(m, arm->children[0], subject);
        if (taken.as.integer && arm->count == 3)
            taken = child(m, arm, 1);
        if (failed(taken))
            return FAILED;
        if (taken.as.integer)
            return last_child(m, arm);
    }
    return no_match(m, op);
}

Value run_match(Machine *m, const Op *op) {
    TRY(subject, child(m, op, 0));
    uint64_t key = op->by_variant ? value_tag(subject) : subject.as.integer;
    const Op *body = key < op->table_size ? op->bodies[key] : NULL;
    return body ? body->run(m, body) : try_arms(m, op, subject, key);
}

bool must_match(Machine *m, const Op *op, Value subject) {
    Value bound = matches(m, op->children[0], subject);
    if (!failed(bound) && !bound.as.integer)
        no_match(m, op);
    return bound.as.integer;
}

Value run_let(Machine *m, const Op *op) {
    TRY(value, child(m, op, 1));
    return must_match(m, op, value) ? child(m, op, 2) : FAILED;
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

static Value refuse(Machine *m, const Op *op) {
    TRY(why, last_child(m, op));
    formic_refuse(m->ctx, value_str(why));
    return blame(m, op);
}

Value run_fail(Machine *m, const Op *op) {
    return refuse(m, op);
}

Value run_check(Machine *m, const Op *op) {
    TRY(holds, child(m, op, 0));
    if (holds.as.integer)
        return UNIT;
    if (op->count == 2)
        return refuse(m, op);
    formic_unmet(m->ctx, quote_of(m, op->children[0])->excerpt);
    return blame(m, op);
}

Value run_warn(Machine *m, const Op *op) {
    TRY(holds, child(m, op, 0));
    if (holds.as.integer)
        return UNIT;
    TRY(why, child(m, op, 1));
    formic_refuse(m->ctx, value_str(why));
    blame(m, op);
    return formic_demote(m->ctx) ? UNIT : blame(m, op);
}
