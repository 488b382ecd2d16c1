/* The meanings of the operators, of conversions, and of the functions of numbers. The C type of an operand may be
 * narrower than its own, so each operation says at which width it works. */
#include "src/emit/emitter.h"

static bool is_real(const Typed *node) {
    return type_in(node->type, SET_FLOAT);
}

static bool is_narrow(const Type *type) {
    return base_bits(type->base) < 32;
}

/* `a sign b`, where the result is known to fit. */
static Code operation(Emitter *e, const Typed *node, Code a, Code b) {
    const char *sign = prim_row(node->prim)->name;
    if (is_narrow(node->type))
        return CODE(e, "(%s)(%s %s %s)", ctype(e->unit, node->type), a, sign, b);
    return CODE(e, "(%s %s %s)", cast(e, node->type, a), sign, b);
}

/* ---- Arithmetic ---- */

static Code compute_real(Emitter *e, const Typed *node, Code place) {
    Code a = operand(e, node, 0), b = hold(e, node, 1);
    if (node->prim == PRIM_DIVIDE)
        require(e, node, "formic_real_divisor(ctx, %s)", b);
    return keep(e, node, place, CODE(e, "%s %s %s", a, prim_row(node->prim)->name, b));
}

Code emit_arithmetic(Emitter *e, const Typed *node, Code place) {
    if (is_real(node))
        return compute_real(e, node, place);
    Code a = operand(e, node, 0), b = operand(e, node, 1);
    if (range_of_node(e, node).is_safe)
        return operation(e, node, a, b);
    here(e);
    place = place_for(e, node, place);
    require(e, node, "formic_%s_%s(ctx, %s, %s, %s)", spell_lower(e->arena, prim_id(node->prim)),
            base_name(node->type->base), bare(e, a), bare(e, b), code_address(e->arena, place));
    return place;
}

static void require_negatable(Emitter *e, const Typed *node, char sign, Code a) {
    if (range_of_node(e, node->children[0]).low == (uint64_t)base_min(node->type->base))
        require(e, node, "formic_negatable(ctx, '%c', %s, %u)", sign, a, base_bits(node->type->base));
}

static Code negation(Emitter *e, const Typed *node, Code a) {
    return is_narrow(node->type) ? CODE(e, "(%s)(0 - %s)", ctype(e->unit, node->type), a)
                                 : CODE(e, "-%s", cast(e, node->type, a));
}

/* For a check that may fail: a C compiler warns of a literal that would overflow, even where it is never reached. */
static Code in_variable(Emitter *e, const Typed *node) {
    return body_declare(&e->body, ctype(e->unit, node->children[0]->type), "n", operand(e, node, 0));
}

Code emit_negate(Emitter *e, const Typed *node, Code place) {
    (void)place;
    Code a = in_variable(e, node);
    if (is_real(node))
        return CODE(e, "(-%s)", a);
    require_negatable(e, node, 'n', a);
    return CODE(e, "(%s)", negation(e, node, a));
}

Code emit_abs(Emitter *e, const Typed *node, Code place) {
    if (type_in(node->type, SET_UNSIGNED))
        return emit(e, node->children[0], place);
    if (is_real(node))
        return CODE(e, "fabs%s(%s)", node->type->base == BASE_F32 ? "f" : "", bare(e, operand(e, node, 0)));
    Code a = in_variable(e, node);
    require_negatable(e, node, 'a', a);
    return CODE(e, "(%s < 0 ? %s : %s)", a, negation(e, node, a), a);
}

/* ---- Bits of integers. gcc warns of any comparison with a narrow complement, unless that is in a variable. ---- */

Code emit_bitwise(Emitter *e, const Typed *node, Code place) {
    Code a = operand(e, node, 0), b = operand(e, node, 1);
    if (node->prim == PRIM_BIT_XOR)
        return keep(e, node, place, operation(e, node, cast(e, node->type, a), b));
    return operation(e, node, a, b);
}

Code emit_complement(Emitter *e, const Typed *node, Code place) {
    Code flipped = CODE(e, "~%s", cast(e, node->type, operand(e, node, 0)));
    return keep(e, node, place, is_narrow(node->type) ? cast(e, node->type, flipped) : flipped);
}

static Code low_bits(Emitter *e, const Type *type, Code word) {
    if (type_in(type, SET_UNSIGNED))
        return cast(e, type, word);
    return CODE(e, "(%s)formic_low_bits((uint64_t)%s, %u)", ctype(e->unit, type), word, base_bits(type->base));
}

Code emit_wrapping(Emitter *e, const Typed *node, Code place) {
    Code a = operand(e, node, 0), b = operand(e, node, 1);
    char sign = node->prim == PRIM_WRAPPING_ADD ? '+' : node->prim == PRIM_WRAPPING_SUB ? '-' : '*';
    Code word = node->prim == PRIM_WRAPPING_SHL ? CODE(e, "formic_wrapping_shl((uint64_t)%s, %s)", a, bare(e, b))
                                                : CODE(e, "((uint64_t)%s %c (uint64_t)%s)", a, sign, b);
    return keep(e, node, place, low_bits(e, node->type, word));
}

Code emit_wrap(Emitter *e, const Typed *node, Code place) {
    return keep(e, node, place, low_bits(e, node->type, operand(e, node, 0)));
}

/* ---- Comparisons and logic ---- */

static Code compare_by_layout(Emitter *e, const Typed *node, const Type *type, Code a, Code b) {
    a = address_of(e, type, a);
    b = address_of(e, type, b);
    Code equal = body_declare(&e->body, "bool", "equal", "false");
    Code call = CODE(e, "formic_compare(ctx, %s, %s, %s, &%s)", layout_of(e->unit, type), a, b, equal);
    require(e, node, "%s", placing_warnings(e, e->unit->survey.warns && type->holds & HOLDS_LAZY, NULL, call));
    return equal;
}

Code are_equal(Emitter *e, const Typed *node, const Typed *right, Code a, Code b) {
    const Type *type = right->type;
    if (is_void(type))
        return "true";
    if (is_integral(type) || type_in(type, SET_FLOAT))
        return CODE(e, "(%s == %s)", a, b);
    if (right->prim != PRIM_LITERAL)
        return compare_by_layout(e, node, type, a, b);
    size_t size = right->as.literal.size;
    return CODE(e, "formic_%s_is(%s, %s, %zu)", type_is_bytes(type) ? "bytes" : "str", a,
                static_string(e->unit, right->as.literal.data, size), size);
}

Code emit_equality(Emitter *e, const Typed *node, Code place) {
    (void)place;
    const Typed *left = node->children[0], *right = node->children[1];
    Code a = operand(e, node, 0), b = operand(e, node, 1);
    bool is_equal = node->prim == PRIM_EQUAL;
    Range x = range_of_node(e, left), y = range_of_node(e, right);
    if (is_integral(left->type) && (range_precedes(x, y, false) || range_precedes(y, x, false)))
        return is_equal ? "false" : "true";
    if (is_integral(left->type))
        return CODE(e, "(%s %s %s)", a, prim_row(node->prim)->name, b);
    Code equal = left->prim == PRIM_LITERAL ? are_equal(e, node, left, b, a) : are_equal(e, node, right, a, b);
    return is_equal ? equal : code_not(e->arena, equal);
}

/* Whether `a < b` or `a <= b` is "true" or "false" whatever the input is; else NULL. */
static Code foregone(const Emitter *e, const Typed *a, const Typed *b, bool or_equal) {
    Range x = range_of_node(e, a), y = range_of_node(e, b);
    if (!is_integral(a->type))
        return NULL;
    return range_precedes(x, y, or_equal) ? "true" : range_precedes(y, x, !or_equal) ? "false" : NULL;
}

Code emit_ordering(Emitter *e, const Typed *node, Code place) {
    (void)place;
    Code a = operand(e, node, 0), b = operand(e, node, 1);
    bool upward = node->prim == PRIM_LESS || node->prim == PRIM_AT_MOST;
    Code known = foregone(e, node->children[!upward], node->children[upward],
                          node->prim == PRIM_AT_MOST || node->prim == PRIM_AT_LEAST);
    return known ? known : CODE(e, "(%s %s %s)", a, prim_row(node->prim)->name, b);
}

Code emit_extreme(Emitter *e, const Typed *node, Code place) {
    Code a = hold(e, node, 0), b = hold(e, node, 1);
    bool is_min = node->prim == PRIM_MIN;
    Code known = foregone(e, node->children[is_min], node->children[!is_min], false);
    if (known)
        return *known == 't' ? b : a;
    return keep(e, node, place, CODE(e, "%s %c %s ? %s : %s", b, is_min ? '<' : '>', a, b, a));
}

Code emit_logical(Emitter *e, const Typed *node, Code place) {
    (void)place;
    Code first = operand(e, node, 0);
    if (node->prim == PRIM_AND)
        return conjoin(e, first, write_condition, node->children[1], NULL);
    return disjoin(e, first, write_condition, node->children[1], NULL);
}

Code emit_invert(Emitter *e, const Typed *node, Code place) {
    (void)place;
    return code_not(e->arena, operand(e, node, 0));
}

/* ---- Conversions ---- */

static Code widen_union(Emitter *e, const Typed *node, Code place) {
    const Type *from = node->children[0]->type;
    Code value = emit_named(e, node->children[0], "narrow");
    if (!(place = wanted_place(e, node, place)) || !from->count)
        return place;
    open_block(e, STATEMENT_BRACED, CODE(e, "switch (%s)", member(e, value, "tag")));
    for (size_t i = 0; i < from->count; i++) {
        size_t index = type_find(node->type, from->parts[i].name);
        open_block(e, STATEMENT_CASE, i + 1 == from->count ? "default:" : CODE(e, "case %s:", tag_of(e, from, i)));
        store(e, member(e, place, "tag"), tag_of(e, node->type, index));
        if (from->parts[i].type)
            store_part(e, node, node->type, place, index, part_of(e, from, value, i));
        close_block(e);
    }
    close_block(e);
    return place;
}

static bool always_fits(const Emitter *e, const Typed *node) {
    const Typed *from = node->children[0];
    if (is_real(node))
        return !is_real(from) || node->type->base == BASE_F64;
    return range_of_node(e, node).is_safe;
}

static Code fits(Emitter *e, const Typed *node, Code value) {
    const Typed *from = node->children[0];
    BaseType base = node->type->base;
    bool is_signed = base_in(from->type->base, SET_SIGNED);
    if (is_real(node))
        return CODE(e, "formic_f32_fits(ctx, %s)", value);
    if (base == BASE_CHAR)
        return CODE(e, "formic_char_fits(ctx, (uint64_t)%s, %s)", value, is_signed ? "true" : "false");
    Code min = base == BASE_BOOL ? "0" : spell_integer(e->arena, BASE_I64, (uint64_t)base_min(base));
    Code max = base == BASE_BOOL ? "1" : spell_integer(e->arena, BASE_U64, base_max(base));
    if (!is_real(from) && !is_signed)
        return CODE(e, "formic_unsigned_fits(ctx, %s, %s, \"%s\")", value, max, base_name(base));
    return CODE(e, "formic_%s_fits(ctx, %s, %s, %s, \"%s\")", is_signed ? "signed" : "real", value, min, max,
                base_name(base));
}

Code emit_convert(Emitter *e, const Typed *node, Code place) {
    const Typed *from = node->children[0];
    if (from->type == node->type)
        return emit(e, from, place);
    if (from->type->kind == TYPE_NEVER) {
        place = wanted_place(e, node, place);
        operand(e, node, 0);
        return place;
    }
    if (node->type->kind == TYPE_UNION)
        return widen_union(e, node, place);
    if (always_fits(e, node)) {
        bool widens = type_in(from->type, SET_UNSIGNED) && type_in(node->type, SET_UNSIGNED) &&
                      base_bits(from->type->base) < base_bits(node->type->base);
        Code value = operand(e, node, 0);
        return widens ? value : cast(e, node->type, value);
    }
    Code start = start_mark(e, from), value = in_variable(e, node);
    require_at(e, node->span, start_of(e, from, start), fits(e, node, value));
    bool truncates = is_real(from) && type_in(node->type, BASE_BIT(BASE_BOOL));
    return cast(e, node->type, truncates ? CODE(e, "(int)%s", value) : value);
}
