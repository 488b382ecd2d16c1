/* The types of literals, operators, arrays and casts. Arithmetic is done in 64 bits, unsigned while it cannot be
 * negative. */
#include <stdlib.h>

#include "elab/ksy/checker.h"

/* Of expressions, counting those of the instances that they use. */
enum { DEEPEST = 10000 };

static bool is_error(const DataType *type) {
    return type->kind == DATA_ERROR;
}

static const DataType *check_part(Checker *c, TypeEnv env, const Formula *formula, size_t index) {
    return check_formula(c, env, formula->parts.items[index]);
}

void check_kind(Checker *c, TypeEnv env, Formula *formula, DataKind kind, const char *what) {
    if (!formula)
        return;
    const DataType *type = data_used(check_formula(c, env, formula));
    if (type->kind == kind || is_error(type))
        return;
    Diag *diag = diag_error(c->spec->diags, DIAG_MISMATCH, formula->span, "%s needs %s, and this is %s", what,
                            data_describe(c->arena, &(DataType){.kind = kind}), data_describe(c->arena, type));
    if (kind == DATA_BOOL && type->kind == DATA_INTEGER)
        diag_help(diag, "compare it, as in `%s != 0`", span_excerpt(c->arena, formula->span));
    else if (kind == DATA_INTEGER && (type->kind == DATA_ENUM || type->kind == DATA_BOOL || type->kind == DATA_FLOAT))
        diag_help(diag, "`.to_i` makes an integer of it");
}

void check_comparable(Checker *c, Span span, const DataType *a, const DataType *b, bool for_order) {
    a = data_used(a);
    b = data_used(b);
    if (is_error(a) || is_error(b) || (data_is_number(a) && data_is_number(b)) ||
        (a->kind == DATA_BYTES && b->kind == DATA_BYTES))
        return;
    bool are_alike = data_equal(a, b) && (a->kind == DATA_STR || a->kind == DATA_BOOL || a->kind == DATA_ENUM);
    if (are_alike && (!for_order || a->kind == DATA_STR))
        return;
    Diag *diag = are_alike ? diag_error(c->spec->diags, DIAG_MISMATCH, span,
                                        "%s has no order: only `==` and `!=` compare it", data_describe(c->arena, a))
                           : diag_error(c->spec->diags, DIAG_MISMATCH, span, "cannot compare %s with %s",
                                        data_describe(c->arena, a), data_describe(c->arena, b));
    if (a->kind == DATA_ENUM || b->kind == DATA_ENUM)
        diag_help(diag, "`.to_i` gives the number of an enum's value");
}

static const DataType *check_unary(Checker *c, TypeEnv env, const Formula *formula) {
    if (formula->op == PRIM_INVERT) {
        check_kind(c, env, formula->parts.items[0], DATA_BOOL, "`not`");
        return data_plain(DATA_BOOL);
    }
    const DataType *type = data_used(check_part(c, env, formula, 0));
    if (type->kind == DATA_INTEGER || (type->kind == DATA_FLOAT && formula->op == PRIM_NEGATE))
        return data_number(type->kind == DATA_FLOAT ? BASE_F64 : BASE_I64);
    if (!is_error(type))
        diag_error(c->spec->diags, DIAG_MISMATCH, formula->span, "`%s` does not apply to %s",
                   prim_row(formula->op)->name, data_describe(c->arena, type));
    return data_plain(DATA_ERROR);
}

static BaseType integer_result(Prim op, BaseType a, BaseType b) {
    bool a_is_natural = base_in(a, SET_UNSIGNED), b_is_natural = base_in(b, SET_UNSIGNED);
    bool is_natural = op == PRIM_BIT_AND ? a_is_natural || b_is_natural
                      : op == PRIM_SHIFT_LEFT || op == PRIM_SHIFT_RIGHT
                          ? a_is_natural
                          : a_is_natural && b_is_natural && op != PRIM_SUBTRACT;
    return is_natural ? BASE_U64 : BASE_I64;
}

static const DataType *check_binary(Checker *c, TypeEnv env, const Formula *formula) {
    Prim op = formula->op;
    if (op == PRIM_AND || op == PRIM_OR) {
        VEC_EACH (i, formula->parts)
            check_kind(c, env, formula->parts.items[i], DATA_BOOL, op == PRIM_AND ? "`and`" : "`or`");
        return data_plain(DATA_BOOL);
    }
    const DataType *a = data_used(check_part(c, env, formula, 0)), *b = data_used(check_part(c, env, formula, 1));
    if (prim_row(op)->flags & RULE_COMPARES) {
        check_comparable(c, formula->span, a, b, op != PRIM_EQUAL && op != PRIM_NOT_EQUAL);
        return data_plain(DATA_BOOL);
    }
    if (a->kind == DATA_INTEGER && b->kind == DATA_INTEGER)
        return data_number(integer_result(op, a->base, b->base));
    bool takes_floats =
        op == PRIM_ADD || op == PRIM_SUBTRACT || op == PRIM_MULTIPLY || op == PRIM_DIVIDE || op == PRIM_REMAINDER;
    if (takes_floats && data_is_number(a) && data_is_number(b))
        return data_number(BASE_F64);
    if (op == PRIM_ADD && a->kind == DATA_STR && b->kind == DATA_STR)
        return a;
    if (!is_error(a) && !is_error(b))
        diag_error(c->spec->diags, DIAG_MISMATCH, formula->name_span, "`%s` does not apply to %s and %s",
                   prim_row(op)->name, data_describe(c->arena, a), data_describe(c->arena, b));
    return data_plain(DATA_ERROR);
}

/* The type that the parts from `first` on have in common. */
static const DataType *join_parts(Checker *c, TypeEnv env, const Formula *formula, size_t first) {
    const DataType *common = check_part(c, env, formula, first);
    for (size_t i = first + 1; i < formula->parts.len; i++) {
        const DataType *type = check_part(c, env, formula, i), *joined = data_join(c->arena, common, type);
        if (!joined)
            diag_note(diag_error(c->spec->diags, DIAG_MISMATCH, formula->parts.items[i]->span, "this is %s",
                                 data_describe(c->arena, type)),
                      formula->parts.items[first]->span, "but this is %s", data_describe(c->arena, common));
        common = joined ? joined : data_plain(DATA_ERROR);
    }
    return common;
}

static const DataType *check_list(Checker *c, TypeEnv env, const Formula *formula) {
    if (!formula->parts.len) {
        diag_help(diag_error(c->spec->diags, DIAG_AMBIGUOUS_TYPE, formula->span, "nothing says what this array holds"),
                  "state it with a cast, as in `[].as<bytes>` or `[].as<str[]>`");
        return data_plain(DATA_ERROR);
    }
    const DataType *item = join_parts(c, env, formula, 0);
    return data_equal(item, data_number(BASE_U8)) ? data_plain(DATA_BYTES) : data_array(c->arena, item, false);
}

static const DataType *check_template(Checker *c, TypeEnv env, const Formula *formula) {
    VEC_EACH (i, formula->parts) {
        const DataType *type = data_used(check_part(c, env, formula, i));
        if (type->kind != DATA_STR && type->kind != DATA_INTEGER && !is_error(type))
            diag_error(c->spec->diags, DIAG_MISMATCH, formula->parts.items[i]->span,
                       "an f-string takes strings and integers, and this is %s", data_describe(c->arena, type));
    }
    return data_plain(DATA_STR);
}

static const DataType *check_index(Checker *c, TypeEnv env, const Formula *formula) {
    const DataType *whole = check_part(c, env, formula, 0);
    check_kind(c, env, formula->parts.items[1], DATA_INTEGER, "an index");
    if (!data_item(whole) && !is_error(whole))
        diag_error(c->spec->diags, DIAG_MISMATCH, formula->parts.items[0]->span,
                   "only an array has elements, and this is %s", data_describe(c->arena, whole));
    return data_item(whole) ? data_item(whole) : data_plain(DATA_ERROR);
}

/* As in Kaitai, any cast is allowed, and one that is wrong fails when it is worked out. */
void check_casts(Checker *c) {
    VEC_EACH (i, c->casts) {
        WaitingCast waiting = c->casts.items[i];
        Formula *value = waiting.cast->parts.items[0];
        const DataType *type = waiting.cast->type;
        if (value->kind == FORMULA_LIST && !value->parts.len && (data_item(type) || is_error(type)))
            value->type = type;
        check_formula(c, waiting.env, value);
    }
}

static const DataType *type_by_kind(Checker *c, TypeEnv env, Formula *formula) {
    switch (formula->kind) {
    case FORMULA_ERROR:
    case FORMULA_TYPE: return data_plain(DATA_ERROR);
    case FORMULA_INTEGER: return data_number(data_base_of(formula->integer.magnitude, formula->integer.negative));
    case FORMULA_FLOAT: return data_number(BASE_F64);
    case FORMULA_BOOL: return data_plain(DATA_BOOL);
    case FORMULA_STRING: return data_plain(DATA_STR);
    case FORMULA_TEMPLATE: return check_template(c, env, formula);
    case FORMULA_NAME: return check_name(c, env, formula);
    case FORMULA_LABEL: return check_label(c, env, formula);
    case FORMULA_LIST: return check_list(c, env, formula);
    case FORMULA_UNARY: return check_unary(c, env, formula);
    case FORMULA_BINARY: return check_binary(c, env, formula);
    case FORMULA_TERNARY:
        check_kind(c, env, formula->parts.items[0], DATA_BOOL, "`?`");
        return join_parts(c, env, formula, 1);
    case FORMULA_DOT: return check_dot(c, env, formula);
    case FORMULA_INDEX: return check_index(c, env, formula);
    case FORMULA_CAST:
        VEC_PUSH(c->arena, &c->casts, (WaitingCast){formula, env});
        return link_type(c->spec, env.class, formula->parts.items[1]);
    case FORMULA_SIZEOF: return check_sizeof(c, env, formula);
    }
    abort();
}

const DataType *check_formula(Checker *c, TypeEnv env, Formula *formula) {
    if (formula->type)
        return formula->type;
    if (c->depth == DEEPEST) {
        diag_error(c->spec->diags, DIAG_LIMIT, formula->span, "the instances that lead here are nested too deeply");
        return formula->type = data_plain(DATA_ERROR);
    }
    c->depth++;
    const DataType *type = type_by_kind(c, env, formula);
    c->depth--;
    return formula->type = type;
}
