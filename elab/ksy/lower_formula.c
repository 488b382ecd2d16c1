/* Lowers expressions. Integers wrap at 64 bits, and division rounds down. */
#include <stdlib.h>

#include "elab/ksy/lowering.h"
#include "elab/ksy/method.h"

static Lowered present(const Formula *formula, Term *term) {
    return (Lowered){term, {.type = formula->type}};
}

static Lowered lower_part(LowerEnv env, const Formula *formula, size_t index) {
    return lower_formula(env, formula->parts.items[index]);
}

Term *lower_as(LowerEnv env, const Formula *formula, const DataType *type) {
    return coerce_to(env.l, lower_formula(env, formula), type);
}

Term *lower_number(LowerEnv env, const Formula *formula) {
    return lower_as(env, formula, data_used(formula->type));
}

/* ---- Operators ---- */

static Term *operation(Lowering *l, Span span, Prim op, Term *a, Term *b) {
    Term *term = term_of(l, TERM_OPERATOR, span, NULL, a, b);
    term->prim = op;
    return term;
}

static Term *as_bytes(Lowering *l, Lowered value) {
    if (value.shape.type->kind != DATA_STR)
        return coerce_to(l, value, data_plain(DATA_BYTES));
    return QUOTE(l, value.term->span, "to_bytes(_1)", coerce_to(l, value, value.shape.type));
}

static bool is_integer_in(const DataType *type, BaseSet set) {
    return type->kind == DATA_INTEGER && base_in(type->base, set);
}

/* No one type holds the numbers of a choice, so each is compared by itself. */
static Term *compare_options(Lowering *l, Span span, Prim op, const Lowered operands[2], size_t side) {
    Lowered choice = operands[side], other = operands[!side], each[2];
    each[!side] = (Lowered){term_name(l, span, side ? "_left" : "_right"), other.shape};
    Term *match = term_of(l, TERM_MATCH, span, NULL, coerce_to(l, choice, choice.shape.type), NULL);
    VEC_EACH (i, choice.shape.type->options) {
        Term *pattern = option_pattern(l, span, choice.shape, choice.shape.type->options.items[i], &each[side]);
        term_add_arm(l, match, pattern, NULL, lower_comparison(l, span, op, each[0], each[1]));
    }
    return QUOTE(l, span, "let _1 = _2 in _3", each[!side].term, other.term, match);
}

/* Null is no error in `==` and `!=`: it differs from every value. */
static Term *compare_optional(Lowering *l, Span span, Prim op, Lowered a, Lowered b) {
    Lowered left = {term_name(l, span, "_left"), {.type = a.shape.type}};
    Lowered right = {term_name(l, span, "_right"), {.type = b.shape.type}};
    return QUOTE(l, span, "match (_1, _2) { (Some(_left), Some(_right)) => _3, (None, None) => _4, _ => _5 }",
                 coerce(l, a, (DataShape){a.shape.type, true, false}),
                 coerce(l, b, (DataShape){b.shape.type, true, false}), lower_comparison(l, span, op, left, right),
                 term_bool(l, span, op == PRIM_EQUAL), term_bool(l, span, op != PRIM_EQUAL));
}

Term *lower_comparison(Lowering *l, Span span, Prim op, Lowered a, Lowered b) {
    bool orders = op != PRIM_EQUAL && op != PRIM_NOT_EQUAL;
    if (!orders && (a.shape.is_optional || b.shape.is_optional))
        return compare_optional(l, span, op, a, b);
    if (a.shape.type->kind == DATA_CHOICE || b.shape.type->kind == DATA_CHOICE)
        return compare_options(l, span, op, (Lowered[]){a, b}, a.shape.type->kind != DATA_CHOICE);
    const DataType *left = a.shape.type, *right = b.shape.type;
    const DataType *u64 = data_number(BASE_U64), *i64 = data_number(BASE_I64);
    Term *zero = term_integer(l, span, (Integer){0}, BASE_I64);
    if (is_integer_in(left, BASE_BIT(BASE_U64)) && is_integer_in(right, SET_SIGNED))
        return operation(l, span, op, QUOTE(l, span, "order_mixed(_1, _2)", coerce_to(l, a, u64), coerce_to(l, b, i64)),
                         zero);
    if (is_integer_in(right, BASE_BIT(BASE_U64)) && is_integer_in(left, SET_SIGNED))
        return operation(l, span, op, zero,
                         QUOTE(l, span, "order_mixed(_2, _1)", coerce_to(l, a, i64), coerce_to(l, b, u64)));
    if (orders && left->kind == DATA_ENUM) {
        const DataType *number = data_number(left->of_enum->base);
        return operation(l, span, op, coerce_to(l, a, number), coerce_to(l, b, number));
    }
    if (orders && !data_is_number(left))
        return operation(l, span, op, QUOTE(l, span, "order_bytes(_1, _2)", as_bytes(l, a), as_bytes(l, b)), zero);
    const DataType *common = data_join(l->arena, left, right);
    return operation(l, span, op, coerce_to(l, a, common), coerce_to(l, b, common));
}

static Term *lower_shift(LowerEnv env, const Formula *formula, Term *a) {
    const Formula *count = formula->parts.items[1];
    Term *by = lower_as(env, count, data_number(BASE_U64));
    bool is_small = count->kind == FORMULA_INTEGER && integer_bits(count->integer) < 64;
    const char *text = formula->op == PRIM_SHIFT_LEFT ? "wrapping_shl(_1, _2)"
                       : is_small                     ? "_1 >> _2"
                                                      : "shift_right(_1, _2)";
    return QUOTE(env.l, formula->span, text, a, by);
}

/* What stands for an operator at a type, where that is not Formic's own. */
static const char *arithmetic_text(Prim op, const DataType *type) {
    if (type->kind != DATA_INTEGER)
        return type->kind == DATA_STR ? "add_text(_1, _2)" : op == PRIM_REMAINDER ? "float_remainder(_1, _2)" : NULL;
    bool is_signed = base_in(type->base, SET_SIGNED);
    return op == PRIM_ADD                      ? "wrapping_add(_1, _2)"
           : op == PRIM_SUBTRACT               ? "wrapping_sub(_1, _2)"
           : op == PRIM_MULTIPLY               ? "wrapping_mul(_1, _2)"
           : op == PRIM_DIVIDE && is_signed    ? "div_floor(_1, _2)"
           : op == PRIM_REMAINDER && is_signed ? "mod_floor(_1, _2)"
                                               : NULL;
}

static Term *lower_binary(LowerEnv env, const Formula *formula) {
    Lowering *l = env.l;
    Lowered left = lower_part(env, formula, 0);
    if (prim_row(formula->op)->flags & RULE_COMPARES)
        return lower_comparison(l, formula->span, formula->op, left, lower_part(env, formula, 1));
    Term *a = coerce_to(l, left, formula->type);
    if (formula->op == PRIM_SHIFT_LEFT || formula->op == PRIM_SHIFT_RIGHT)
        return lower_shift(env, formula, a);
    Term *b = lower_as(env, formula->parts.items[1], formula->type);
    const char *text = arithmetic_text(formula->op, formula->type);
    return text ? QUOTE(l, formula->span, text, a, b) : operation(l, formula->span, formula->op, a, b);
}

static Term *lower_unary(LowerEnv env, const Formula *formula) {
    Term *a = lower_as(env, formula->parts.items[0], formula->type);
    if (formula->op == PRIM_NEGATE && formula->type->kind == DATA_INTEGER)
        return QUOTE(env.l, formula->span, "wrapping_sub(0i64, _1)", a);
    return operation(env.l, formula->span, formula->op, a, NULL);
}

static Lowered lower_ternary(LowerEnv env, const Formula *formula) {
    Term *condition = lower_as(env, formula->parts.items[0], data_plain(DATA_BOOL));
    Lowered a = lower_part(env, formula, 1), b = lower_part(env, formula, 2);
    DataShape shape = {formula->type, a.shape.is_optional || b.shape.is_optional,
                       a.shape.is_reference || b.shape.is_reference};
    Term *term = QUOTE(env.l, formula->span, "if _1 then _2 else _3", condition, coerce(env.l, a, shape),
                       coerce(env.l, b, shape));
    return (Lowered){term, shape};
}

/* ---- Arrays and strings ---- */

static Lowered lower_list(LowerEnv env, const Formula *formula) {
    Lowering *l = env.l;
    DataShape shape = {.type = formula->type};
    Lowered *parts = NEW_ARRAY(l->arena, Lowered, formula->parts.len);
    Text bytes = {.arena = l->arena};
    VEC_EACH (i, formula->parts) {
        const Formula *part = formula->parts.items[i];
        parts[i] = lower_formula(env, part);
        shape.is_reference |= parts[i].shape.is_reference;
        text_append(&bytes, &(uint8_t){(uint8_t)part->integer.magnitude}, part->kind == FORMULA_INTEGER);
    }
    if (formula->type->kind == DATA_BYTES && bytes.len == formula->parts.len)
        return present(formula, term_bytes(l, formula->span, &bytes));
    Term *list = term_new(l->arena, TERM_LIST, formula->span);
    VEC_EACH (i, formula->parts)
        term_add(l->arena, list, coerce(l, parts[i], element_shape(shape)));
    return (Lowered){QUOTE(l, formula->span, "(_1 : _2)", list, shape_term(l, formula->span, shape)), shape};
}

/* A value that must not be null, as a type, with its objects held as they are. */
static Lowered lower_present(LowerEnv env, const Formula *formula, const DataType *type) {
    Lowered value = lower_formula(env, formula);
    DataShape shape = {type, false, value.shape.is_reference};
    return (Lowered){coerce(env.l, value, shape), shape};
}

static Lowered lower_index(LowerEnv env, const Formula *formula) {
    Lowered array = lower_present(env, formula->parts.items[0], formula->parts.items[0]->type);
    Term *index = lower_number(env, formula->parts.items[1]);
    return (Lowered){QUOTE(env.l, formula->span, "_1[_2]", array.term, index), element_shape(array.shape)};
}

static Term *lower_template(LowerEnv env, const Formula *formula) {
    Lowering *l = env.l;
    Term *list = term_new(l->arena, TERM_LIST, formula->span);
    VEC_EACH (i, formula->parts) {
        const Formula *part = formula->parts.items[i];
        Term *term = lower_as(env, part, data_used(part->type));
        term_add(l->arena, list,
                 QUOTE(l, part->span, part->type->kind == DATA_STR ? "to_bytes(_1)" : "to_bytes(decimal(_1))", term));
    }
    return QUOTE(l, formula->span, "from_utf8(concat(_1))", list);
}

/* ---- Members and methods ---- */

/* Whether a method asks about the stream that is being read. In bit mode, Formic's `pos` is not Kaitai's. */
static bool is_at_hand(LowerEnv env, const Formula *receiver, const Method *method) {
    bool is_pos = method->gives == GIVES_COUNT && (method->flags & METHOD_POSITION);
    return env.is_there && !env.l->moves_streams && receiver->kind == FORMULA_NAME &&
           receiver->member == env.object->class->io && !(env.mode && is_pos);
}

static Lowered lower_method(LowerEnv env, const Formula *formula) {
    Lowering *l = env.l;
    const Method *method = formula->method;
    const Formula *receiver = formula->parts.items[0];
    const DataType *type = data_used(receiver->type);
    Span span = formula->span;
    if (is_at_hand(env, receiver, method)) {
        if (method->gives == GIVES_COUNT)
            learn(l, &env.object->class->counts_offsets);
        return present(formula, QUOTE(l, span, method->here));
    }
    if (method->flags & METHOD_POSITION)
        learn(l, &l->tracks_position);

    Term *terms[4] = {0};
    if (method->flags & METHOD_ORDERS) {
        DataShape item = {.type = data_item(type)};
        Lowered a = {term_name(l, span, "_a"), item}, b = {term_name(l, span, "_b"), item};
        terms[3] = QUOTE(l, span, "|_a, _b| _1", lower_comparison(l, span, PRIM_LESS, a, b));
        type = data_array(l->arena, item.type, false);
    }
    Lowered object = lower_present(env, receiver, type);
    terms[0] = object.term;
    if (method->flags & METHOD_DECODES)
        return present(formula, lower_text(l, terms[0], formula->parts.items[1]->text, SORT_EXPR));
    if (!method->term)
        return present(formula, coerce_to(l, (Lowered){terms[0], {.type = type}}, formula->type));
    for (size_t i = 1; i < formula->parts.len; i++)
        terms[i] = lower_as(env, formula->parts.items[i], data_number(BASE_I64));
    return (Lowered){QUOTE(l, span, method->term, terms[0], terms[1], terms[2], terms[3]),
                     method->gives == GIVES_ITEM ? element_shape(object.shape) : (DataShape){.type = formula->type}};
}

/* `_io`, `_parent` or `_root` of an object of any class. */
static Lowered lower_common_member(LowerEnv env, const Formula *formula, Lowered object) {
    Lowering *l = env.l;
    Span span = formula->span;
    DataShape shape = {formula->type, false, formula->type->kind != DATA_IO};
    Term *match = term_of(l, TERM_MATCH, span, NULL, object.term, NULL);
    DataTypes options = shape_options(l, object.shape);
    VEC_EACH (i, options) {
        const Class *class = options.items[i]->class;
        if (!class)
            continue;
        Member *member = formula->text == class->io->name     ? class->io
                         : formula->text == class->root->name ? class->root
                                                              : class->parent;
        Lowered held;
        Term *pattern = option_pattern(l, span, object.shape, options.items[i], &held);
        term_add_arm(l, match, pattern, NULL, coerce(l, member_of(env, span, held, member), shape));
    }
    Term *why = term_message(l, span, "`%s` is no object here", span_excerpt(l->arena, object.term->span));
    term_add_arm(l, match, term_name(l, span, "_"), NULL, QUOTE(l, span, "fail(_1)", why));
    return (Lowered){QUOTE(l, span, "(_1 : _2)", match, shape_term(l, span, shape)), shape};
}

static Lowered lower_dot(LowerEnv env, const Formula *formula) {
    if (formula->method)
        return lower_method(env, formula);
    Lowered object = lower_present(env, formula->parts.items[0], formula->parts.items[0]->type);
    return formula->member ? member_of(env, formula->span, object, formula->member)
                           : lower_common_member(env, formula, object);
}

static Lowered lower_name(LowerEnv env, const Formula *formula) {
    bool is_own_item = env.validates && formula->member == env.member && !env.member->repeat;
    if (formula->member && !is_own_item)
        return own_member(env, formula->span, formula->member);
    if (is_own_item || !formula->text[1])
        return (Lowered){term_name(env.l, formula->span, env.current->term->name), env.current->shape};
    learn(env.l, &env.member->uses_index);
    return present(formula, term_name(env.l, formula->span, "_index"));
}

static Lowered lower_cast(LowerEnv env, const Formula *formula) {
    Lowered value = lower_part(env, formula, 0);
    DataShape shape = {formula->type, value.shape.is_optional,
                       value.shape.is_reference && data_may_hold_object(formula->type)};
    return (Lowered){coerce(env.l, value, shape), shape};
}

Lowered lower_formula(LowerEnv env, const Formula *formula) {
    Lowering *l = env.l;
    Span span = formula->span;
    Term *term;
    switch (formula->kind) {
    case FORMULA_INTEGER: return present(formula, term_integer(l, span, formula->integer, formula->type->base));
    case FORMULA_FLOAT:
        return present(formula, term_literal(l, span,
                                             (Literal){LITERAL_FLOAT, .suffixed = true, .suffix = BASE_F64,
                                                       .real = formula->real}));
    case FORMULA_BOOL: return present(formula, term_bool(l, span, formula->integer.magnitude));
    case FORMULA_STRING:
        return present(formula,
                       term_literal(l, span, (Literal){LITERAL_STRING, .data = formula->text, .size = formula->size}));
    case FORMULA_LABEL:
        term = term_of(l, TERM_LABEL, span, formula->text, NULL, NULL);
        term->scope = formula->type->of_enum->lowered;
        return present(formula, term);
    case FORMULA_TEMPLATE: return present(formula, lower_template(env, formula));
    case FORMULA_NAME: return lower_name(env, formula);
    case FORMULA_LIST: return lower_list(env, formula);
    case FORMULA_UNARY: return present(formula, lower_unary(env, formula));
    case FORMULA_BINARY: return present(formula, lower_binary(env, formula));
    case FORMULA_TERNARY: return lower_ternary(env, formula);
    case FORMULA_DOT: return lower_dot(env, formula);
    case FORMULA_INDEX: return lower_index(env, formula);
    case FORMULA_CAST: return lower_cast(env, formula);
    case FORMULA_ERROR:
    case FORMULA_SIZEOF:
    case FORMULA_TYPE: break; /* Checking leaves none of these. */
    }
    abort();
}

bool formula_is_plain(const Object *object, const Formula *formula) {
    const Member *member = formula->member;
    FormulaKind kind = formula->kind;
    const Formula *last = formula->parts.len ? formula->parts.items[formula->parts.len - 1] : NULL;
    if (kind == FORMULA_TEMPLATE || kind == FORMULA_LIST || kind == FORMULA_INDEX || data_is_mixed(formula->type))
        return false;
    if (member && (member->is_lazy || member->is_optional || member->is_reference))
        return false;
    if (kind == FORMULA_NAME)
        return member && (member->kind == MEMBER_PARAM || bound_name(object, member));
    if (formula->method && !(formula->method->flags & METHOD_PLAIN))
        return false;
    if (kind == FORMULA_CAST)
        return formula->type->kind == DATA_INTEGER && formula->parts.items[0]->type->kind == DATA_INTEGER &&
               formula_is_plain(object, formula->parts.items[0]);
    if (kind == FORMULA_BINARY && last) {
        bool divides = formula->op == PRIM_DIVIDE || formula->op == PRIM_REMAINDER;
        bool is_safe_divisor = last->kind == FORMULA_INTEGER && !last->integer.negative && last->integer.magnitude;
        if (last->type->kind == DATA_STR || data_item(last->type) ||
            (divides && (!is_safe_divisor || formula->type->kind == DATA_FLOAT)))
            return false;
    }
    VEC_EACH (i, formula->parts)
        if (!formula_is_plain(object, formula->parts.items[i]))
            return false;
    return true;
}
