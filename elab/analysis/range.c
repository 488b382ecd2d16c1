/* Intervals, found in one pass from the leaves up. Arithmetic is followed only where no operand can be negative. */
#include "elab/analysis/range.h"

#include "elab/tree/facts.h"

/* No sequence has so many elements, or bytes: no machine could hold them. */
#define LONGEST_SEQUENCE (UINT64_C(1) << 48)

typedef struct {
    Range *nodes;  /* by node id */
    Range *locals; /* by slot */
} RangeWalk;

bool is_integral(const Type *type) {
    return type->kind == TYPE_ENUM || type_in(type, SET_INTEGER | BASE_BIT(BASE_CHAR) | BASE_BIT(BASE_BOOL));
}

static Range range_of_type(const Type *type) {
    if (!type || !is_integral(type))
        return (Range){.high = UINT64_MAX};
    if (!base_in(type->base, SET_INTEGER))
        return (Range){.high = type->base == BASE_BOOL ? 1 : 0x10ffff};
    return (Range){(uint64_t)base_min(type->base), base_max(type->base), base_in(type->base, SET_SIGNED), false};
}

static bool may_be_negative(Range range) {
    return range.is_signed && range.low > INT64_MAX;
}

static uint64_t smaller(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static uint64_t larger(uint64_t a, uint64_t b) {
    return a > b ? a : b;
}

static Range between(Range type, uint64_t low, uint64_t high) {
    return (Range){low, high, type.is_signed, true};
}

static Range either(Range a, Range b) {
    return between(a, range_key(a, smaller(range_key(a, a.low), range_key(a, b.low))),
                   range_key(a, larger(range_key(a, a.high), range_key(a, b.high))));
}

static uint64_t all_ones_up_to(uint64_t value) {
    for (unsigned shift = 1; shift < 64; shift *= 2)
        value |= value >> shift;
    return value;
}

/* `whole` is the range of the result's type, and is what is left if the operator may fail. */
static Range combine(Prim prim, Range a, Range b, Range whole, unsigned bits) {
    uint64_t most = whole.high;
    switch (prim) {
    case PRIM_ADD: return a.high <= most - b.high ? between(whole, a.low + b.low, a.high + b.high) : whole;
    case PRIM_SUBTRACT:
        if (a.low >= b.high || whole.is_signed)
            return between(whole, a.low - b.high, a.high - b.low);
        return (Range){.high = a.high};
    case PRIM_MULTIPLY:
        return !a.high || b.high <= most / a.high ? between(whole, a.low * b.low, a.high * b.high) : whole;
    case PRIM_DIVIDE: return b.low ? between(whole, a.low / b.high, a.high / b.low) : whole;
    case PRIM_REMAINDER: return b.low ? between(whole, 0, smaller(a.high, b.high - 1)) : whole;
    case PRIM_SHIFT_LEFT:
        return b.high < bits && a.high <= most >> b.high ? between(whole, a.low << b.low, a.high << b.high) : whole;
    case PRIM_SHIFT_RIGHT: return b.high < bits ? between(whole, a.low >> b.high, a.high >> b.low) : whole;
    case PRIM_BIT_AND: return between(whole, 0, smaller(a.high, b.high));
    case PRIM_BIT_OR:
    case PRIM_BIT_XOR: return between(whole, 0, all_ones_up_to(a.high | b.high));
    case PRIM_MIN: return between(whole, smaller(a.low, b.low), smaller(a.high, b.high));
    case PRIM_MAX: return between(whole, larger(a.low, b.low), larger(a.high, b.high));
    default: return whole;
    }
}

static Range convert(Range from, Range whole, BaseType base) {
    uint64_t most = base == BASE_CHAR ? 0xd7ff : whole.high;
    bool low_fits = !may_be_negative(from) || (whole.is_signed && (int64_t)from.low >= (int64_t)whole.low);
    bool high_fits = (from.is_signed && from.high > INT64_MAX) || from.high <= most;
    return low_fits && high_fits ? between(whole, from.low, from.high) : whole;
}

static Range of_child(const RangeWalk *ranges, const Typed *node, size_t i) {
    return ranges->nodes[node->children[i]->id];
}

static const ConstantSummary *summary_of(const Typed *node) {
    return node->prim == PRIM_CALL ? instance_origin(node->as.instance)->summary : NULL;
}

static Range range_of_element(const RangeWalk *ranges, const Typed *index, Range whole) {
    const ConstantSummary *table = summary_of(index->children[0]);
    if (table && table->len && is_integral(index->type))
        whole = between(whole, table->low, table->high);
    whole.is_safe = table && of_child(ranges, index, 1).high < table->len;
    return whole;
}

static Range range_of_node(const RangeWalk *ranges, const Typed *node) {
    Range whole = range_of_type(node->type);
    if (node->prim == PRIM_INDEX)
        return range_of_element(ranges, node, whole);
    if (node->sort == SORT_PATTERN || !node->type || !is_integral(node->type))
        return whole;
    if (node->facts->known)
        return between(whole, node->facts->value, node->facts->value);
    switch (node->prim) {
    case PRIM_LITERAL: return between(whole, node->as.literal.integer, node->as.literal.integer);
    case PRIM_LOCAL: return ranges->locals[node->as.local->slot];
    case PRIM_BYTE_SET: return between(whole, node->as.range.low, node->as.range.high);
    case PRIM_NEGATE:
    case PRIM_ABS: whole.is_safe = of_child(ranges, node, 0).low != whole.low; return whole;
    case PRIM_YIELD: return of_child(ranges, node, 0);
    case PRIM_CALL: return summary_of(node) ? between(whole, summary_of(node)->low, summary_of(node)->high) : whole;
    case PRIM_LEN: {
        const ConstantSummary *table = summary_of(node->children[0]);
        return table ? between(whole, table->len, table->len) : between(whole, 0, LONGEST_SEQUENCE);
    }
    case PRIM_IF: return either(of_child(ranges, node, 1), of_child(ranges, node, 2));
    case PRIM_BITS: {
        uint64_t most = of_child(ranges, node, 0).high;
        return most < base_bits(node->type->base) ? between(whole, 0, (UINT64_C(1) << most) - 1) : whole;
    }
    case PRIM_CONVERT:
        return is_integral(node->children[0]->type) ? convert(of_child(ranges, node, 0), whole, node->type->base)
                                                    : whole;
    default: break;
    }
    if (node->count != 2 || !type_in(node->type, SET_INTEGER))
        return whole;
    Range a = of_child(ranges, node, 0), b = of_child(ranges, node, 1);
    return may_be_negative(a) || may_be_negative(b) ? whole
                                                    : combine(node->prim, a, b, whole, base_bits(node->type->base));
}

/* Narrows an unsigned field by its `where`, which all that can see the field comes after. */
static void assume(const RangeWalk *ranges, const Local *field, const Typed *condition) {
    Prim prim = condition->prim;
    for (size_t i = 0; prim == PRIM_AND && i < condition->count; i++)
        assume(ranges, field, condition->children[i]);
    bool has_most = prim == PRIM_LESS || prim == PRIM_AT_MOST,
         has_least = prim == PRIM_GREATER || prim == PRIM_AT_LEAST;
    const Typed *left = has_most || has_least ? condition->children[0] : NULL;
    if (!left || left->prim != PRIM_LOCAL || left->as.local != field || !type_in(left->type, SET_UNSIGNED))
        return;
    Range *range = &ranges->locals[field->slot], limit = of_child(ranges, condition, 1);
    if (has_most && limit.high > range->low)
        range->high = smaller(range->high, limit.high - (prim == PRIM_LESS));
    if (has_least && limit.low < range->high)
        range->low = larger(range->low, limit.low + (prim == PRIM_GREATER));
}

static void walk(const RangeWalk *ranges, const Typed *node);

/* In an arm for a range of numbers, a local that is the subject lies in that range. */
static void walk_arm(const RangeWalk *ranges, const Typed *subject, const Typed *arm) {
    const Typed *pattern = arm->children[0];
    if (subject->prim != PRIM_LOCAL || !is_integral(subject->type) || pattern->prim != PRIM_IS_BETWEEN) {
        walk(ranges, arm);
        return;
    }
    Range *local = &ranges->locals[subject->as.local->slot], outside = *local;
    uint64_t low = pattern->children[0]->as.literal.integer, high = pattern->children[1]->as.literal.integer;
    if (range_key(outside, low) <= range_key(outside, high))
        *local = between(outside, low, high);
    walk(ranges, arm);
    *local = outside;
}

static void walk(const RangeWalk *ranges, const Typed *node) {
    for (size_t i = 0; i < node->count; i++) {
        if (node->prim == PRIM_MATCH && i > 0)
            walk_arm(ranges, node->children[0], node->children[i]);
        else
            walk(ranges, node->children[i]);
        if (node->prim == PRIM_ITERATE && i == LOOP_COUNT && of_child(ranges, node, i).high)
            ranges->locals[node->as.loop.locals[LOOP_INDEX]->slot].high = of_child(ranges, node, i).high - 1;
        if (node->prim == PRIM_FIELD && i == 0)
            ranges->locals[node->as.field.local->slot] = of_child(ranges, node, 0);
        if (node->prim == PRIM_FIELD && i == 1)
            assume(ranges, node->as.field.local, node->children[1]);
        if (node->prim == PRIM_LET && i == 1 && node->children[0]->prim == PRIM_IS_BOUND)
            ranges->locals[node->children[0]->as.local->slot] = of_child(ranges, node, 1);
    }
    ranges->nodes[node->id] = range_of_node(ranges, node);
}

Ranges ranges_find(Arena *arena, const Program *program) {
    RangeWalk ranges = {.nodes = NEW_ARRAY(arena, Range, program->node_count)};
    VEC_EACH (id, program->instances) {
        const Instance *instance = program->instances.items[id];
        ranges.locals = NEW_ARRAY(arena, Range, instance->locals.len);
        VEC_EACH (i, instance->locals)
            ranges.locals[i] = range_of_type(instance->locals.items[i]->type);
        if (instance->body)
            walk(&ranges, instance->body);
    }
    return (Ranges){ranges.nodes, program->node_count};
}

Range range_of(const Ranges *ranges, const Typed *node) {
    if (node->id < ranges->count)
        return ranges->of_node[node->id];
    Range whole = range_of_type(node->type);
    return node->prim == PRIM_LITERAL ? between(whole, node->as.literal.integer, node->as.literal.integer) : whole;
}
