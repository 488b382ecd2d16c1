/* Lowers the operators, of conversions, and of the functions of numbers. The C type of an operand may be
 * narrower than its own, so each operation says at which width it works. */
#include "src/emit/emitter.h"

static bool is_real(const Typed *node) {
    return type_in(node->type, SET_FLOAT);
}

static bool is_narrow(const Type *type) {
    return base_bits(type->base) < 32;
}

static const CKind OPERATORS[PRIM_COUNT] = {
    [PRIM_ADD] = C_ADD,
    [PRIM_SUBTRACT] = C_SUBTRACT,
    [PRIM_MULTIPLY] = C_MULTIPLY,
    [PRIM_DIVIDE] = C_DIVIDE,
    [PRIM_REMAINDER] = C_REMAINDER,
    [PRIM_SHIFT_LEFT] = C_SHIFT_LEFT,
    [PRIM_SHIFT_RIGHT] = C_SHIFT_RIGHT,
    [PRIM_BIT_AND] = C_BIT_AND,
    [PRIM_BIT_OR] = C_BIT_OR,
    [PRIM_BIT_XOR] = C_BIT_XOR,
    [PRIM_EQUAL] = C_EQUAL,
    [PRIM_NOT_EQUAL] = C_UNEQUAL,
    [PRIM_LESS] = C_LESS,
    [PRIM_AT_MOST] = C_AT_MOST,
    [PRIM_GREATER] = C_GREATER,
    [PRIM_AT_LEAST] = C_AT_LEAST,
    [PRIM_WRAPPING_ADD] = C_ADD,
    [PRIM_WRAPPING_SUB] = C_SUBTRACT,
    [PRIM_WRAPPING_MUL] = C_MULTIPLY,
};

/* The node's operator, where the result is known to fit. */
static Code operation(Emitter *e, const Typed *node, Code a, Code b) {
    if (is_narrow(node->type))
        return cast(e, node->type, BINARY(e, a, OPERATORS[node->prim], b));
    return BINARY(e, cast(e, node->type, a), OPERATORS[node->prim], b);
}

/* ---- Arithmetic ---- */

static Code compute_real(Emitter *e, const Typed *node, Code dest) {
    Code a = operand(e, node, 0), b = hold(e, node, 1);
    if (node->prim == PRIM_DIVIDE)
        REQUIRE(e, node, "formic_real_divisor", b);
    return keep(e, node, dest, BINARY(e, a, OPERATORS[node->prim], b));
}

Code emit_arithmetic(Emitter *e, const Typed *node, Code dest) {
    if (is_real(node))
        return compute_real(e, node, dest);
    Code a = operand(e, node, 0), b = operand(e, node, 1);
    if (node->facts->is_unchecked)
        return operation(e, node, a, b);
    here(e);
    dest = dest_for(e, node, dest);
    REQUIRE(e, node, TEXT(e, "formic_%s_%s", c_lower(e->arena, prim_id(node->prim)), base_name(node->type->base)), a, b,
            ADDRESS(e, dest));
    return dest;
}

static void require_negatable(Emitter *e, const Typed *node, char sign, Code a) {
    if (!node->facts->is_unchecked)
        REQUIRE(e, node, "formic_negatable", c_integer(e->arena, (uint64_t)sign, NOTATION_CHAR), a,
                INTEGER(e, base_bits(node->type->base)));
}

static Code negation(Emitter *e, const Typed *node, Code a) {
    return is_narrow(node->type) ? cast(e, node->type, UNARY(e, C_NEGATE, a)) : UNARY(e, C_NEGATE, a);
}

/* For a check that may fail: a C compiler warns of a literal that would overflow, even where it is never reached. */
static Code in_variable(Emitter *e, const Typed *node) {
    return declare(e, ctype(e->unit, node->children[0]->type), "n", operand(e, node, 0));
}

Code emit_negate(Emitter *e, const Typed *node, Code dest) {
    (void)dest;
    Code a = in_variable(e, node);
    if (is_real(node))
        return UNARY(e, C_NEGATE, a);
    require_negatable(e, node, 'n', a);
    return negation(e, node, a);
}

Code emit_abs(Emitter *e, const Typed *node, Code dest) {
    if (type_in(node->type, SET_UNSIGNED))
        return emit(e, node->children[0], dest);
    if (is_real(node))
        return CALL(e, TEXT(e, "fabs%s", node->type->base == BASE_F32 ? "f" : ""), operand(e, node, 0));
    Code a = in_variable(e, node);
    require_negatable(e, node, 'a', a);
    return CONDITIONAL(e, BINARY(e, a, C_LESS, C_ZERO), negation(e, node, a), a);
}

/* ---- Bits of integers. gcc warns of any comparison with a narrow complement, unless that is in a variable. ---- */

Code emit_bitwise(Emitter *e, const Typed *node, Code dest) {
    Code a = operand(e, node, 0), b = operand(e, node, 1);
    if (node->prim == PRIM_BIT_XOR)
        return keep(e, node, dest, operation(e, node, cast(e, node->type, a), b));
    return operation(e, node, a, b);
}

Code emit_complement(Emitter *e, const Typed *node, Code dest) {
    Code flipped = UNARY(e, C_COMPLEMENT, cast(e, node->type, operand(e, node, 0)));
    return keep(e, node, dest, is_narrow(node->type) ? cast(e, node->type, flipped) : flipped);
}

static Code low_bits(Emitter *e, const Type *type, Code word) {
    if (type_in(type, SET_UNSIGNED))
        return cast(e, type, word);
    return cast(e, type, CALL(e, "formic_low_bits", CAST(e, C_UINT64, word), INTEGER(e, base_bits(type->base))));
}

Code emit_wrapping(Emitter *e, const Typed *node, Code dest) {
    Code a = operand(e, node, 0), b = operand(e, node, 1);
    Code word = node->prim == PRIM_WRAPPING_SHL
                    ? CALL(e, "formic_wrapping_shl", CAST(e, C_UINT64, a), b)
                    : BINARY(e, CAST(e, C_UINT64, a), OPERATORS[node->prim], CAST(e, C_UINT64, b));
    return keep(e, node, dest, low_bits(e, node->type, word));
}

Code emit_wrap(Emitter *e, const Typed *node, Code dest) {
    return keep(e, node, dest, low_bits(e, node->type, operand(e, node, 0)));
}

/* ---- Comparisons and logic ---- */

static Code compare_by_layout(Emitter *e, const Typed *node, const Type *type, Code a, Code b) {
    a = address_of(e, type, a);
    b = address_of(e, type, b);
    Code equal = declare(e, C_BOOL, "equal", C_FALSE);
    Code call = RUNTIME(e, "formic_compare", layout_of(e->unit, type), a, b, ADDRESS(e, equal));
    require(e, node, placing_warnings(e, e->unit->traits.warns && type->holds & HOLDS_LAZY, NULL, call));
    return equal;
}

Code are_equal(Emitter *e, const Typed *node, const Typed *right, Code a, Code b) {
    const Type *type = right->type;
    if (is_void(type))
        return C_TRUE;
    if (is_integral(type) || type_in(type, SET_FLOAT))
        return BINARY(e, a, C_EQUAL, b);
    if (right->prim == PRIM_LIST && right->count == 0)
        return BINARY(e, MEMBER(e, a, "len"), C_EQUAL, C_ZERO);
    if (right->prim == PRIM_NONE)
        return NOT(e, MEMBER(e, a, "present"));
    if (right->prim != PRIM_LITERAL)
        return compare_by_layout(e, node, type, a, b);
    size_t size = right->as.literal.size;
    return CALL(e, TEXT(e, "formic_%s_is", type_is_bytes(type) ? "bytes" : "str"), a,
                static_string(e->unit, right->as.literal.data, size), INTEGER(e, size));
}

Code emit_equality(Emitter *e, const Typed *node, Code dest) {
    (void)dest;
    const Typed *left = node->children[0], *right = node->children[1];
    Code a = operand(e, node, 0), b = operand(e, node, 1);
    bool is_equal = node->prim == PRIM_EQUAL;
    if (is_integral(left->type))
        return BINARY(e, a, OPERATORS[node->prim], b);
    Code equal = left->prim == PRIM_LITERAL ? are_equal(e, node, left, b, a) : are_equal(e, node, right, a, b);
    return is_equal ? equal : NOT(e, equal);
}

Code emit_ordering(Emitter *e, const Typed *node, Code dest) {
    (void)dest;
    Code a = operand(e, node, 0), b = operand(e, node, 1);
    return is_real(node->children[0]) ? c_compare_reals(e->arena, a, OPERATORS[node->prim], b)
                                      : BINARY(e, a, OPERATORS[node->prim], b);
}

Code emit_extreme(Emitter *e, const Typed *node, Code dest) {
    Code a = hold(e, node, 0), b = hold(e, node, 1);
    bool is_min = node->prim == PRIM_MIN;
    return keep(e, node, dest, CONDITIONAL(e, BINARY(e, b, is_min ? C_LESS : C_GREATER, a), b, a));
}

Code emit_logical(Emitter *e, const Typed *node, Code dest) {
    (void)dest;
    Code first = operand(e, node, 0);
    if (node->prim == PRIM_AND)
        return conjoin(e, first, write_condition, node->children[1], NULL);
    return disjoin(e, first, write_condition, node->children[1], NULL);
}

Code emit_invert(Emitter *e, const Typed *node, Code dest) {
    (void)dest;
    return NOT(e, operand(e, node, 0));
}

/* ---- Conversions ---- */

static Code widen_union(Emitter *e, const Typed *node, Code dest) {
    const Type *from = node->children[0]->type;
    Code value = emit_named(e, node->children[0], "narrow");
    if (!(dest = wanted_dest(e, node, dest)) || !from->count)
        return dest;
    open_block(e, STATEMENT_SWITCH, MEMBER(e, value, "tag"));
    for (size_t i = 0; i < from->count; i++) {
        size_t index = type_find(node->type, from->parts[i].name);
        open_block(e, STATEMENT_CASE, i + 1 == from->count ? NULL : BRACES(e, tag_of(e, from, i)));
        store(e, MEMBER(e, dest, "tag"), tag_of(e, node->type, index));
        if (from->parts[i].type)
            store_part(e, node, node->type, dest, index, part_of(e, from, value, i));
        close_block(e);
    }
    close_block(e);
    return dest;
}

static bool always_fits(const Typed *node) {
    const Typed *from = node->children[0];
    if (is_real(node))
        return !is_real(from) || node->type->base == BASE_F64;
    return node->facts->is_unchecked;
}

static Code fits(Emitter *e, const Typed *node, Code value) {
    const Typed *from = node->children[0];
    BaseType base = node->type->base;
    bool is_signed = base_in(from->type->base, SET_SIGNED);
    if (is_real(node))
        return RUNTIME(e, "formic_f32_fits", value);
    if (base == BASE_CHAR)
        return RUNTIME(e, "formic_char_fits", CAST(e, C_UINT64, value), c_bool(is_signed));
    Code min = base == BASE_BOOL ? C_ZERO : static_number(e->unit, BASE_I64, (uint64_t)base_min(base));
    Code max = base == BASE_BOOL ? INTEGER(e, 1) : static_number(e->unit, BASE_U64, base_max(base));
    Code name = static_text(e->unit, base_name(base));
    if (!is_real(from) && !is_signed)
        return RUNTIME(e, "formic_unsigned_fits", value, max, name);
    return RUNTIME(e, is_signed ? "formic_signed_fits" : "formic_real_fits", value, min, max, name);
}

Code emit_convert(Emitter *e, const Typed *node, Code dest) {
    const Typed *from = node->children[0];
    if (from->type == node->type)
        return emit(e, from, dest);
    if (from->type->kind == TYPE_NEVER) {
        dest = wanted_dest(e, node, dest);
        operand(e, node, 0);
        return dest;
    }
    if (node->type->kind == TYPE_UNION)
        return widen_union(e, node, dest);
    if (always_fits(node)) {
        bool widens = type_in(from->type, SET_UNSIGNED) && type_in(node->type, SET_UNSIGNED) &&
                      base_bits(from->type->base) < base_bits(node->type->base);
        Code value = operand(e, node, 0);
        return widens ? value : cast(e, node->type, value);
    }
    Code start = start_mark(e, from), value = in_variable(e, node);
    require_at(e, node->span, start_of(e, from, start), fits(e, node, value));
    bool truncates = is_real(from) && type_in(node->type, BASE_BIT(BASE_BOOL));
    return cast(e, node->type, truncates ? CAST(e, C_INT, value) : value);
}
