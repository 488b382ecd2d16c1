/* The Formic type in which each Kaitai value is held, and the conversions between them. */
#include <ctype.h>
#include <stdlib.h>

#include "elab/ksy/lowering.h"

Name unique_name(Lowering *l, const char *name) {
    Name unique = name_of(l->spec->context->names, name);
    for (size_t n = 2; map_get(&l->taken, unique); n++)
        unique = name_of(l->spec->context->names, arena_printf(l->arena, "%s_%zu", name, n));
    map_put(l->spec->arena, &l->taken, unique, unique);
    return unique;
}

static Name variant_label(Lowering *l, const DataType *type) {
    VEC_EACH (i, l->variants)
        if (data_equal(l->variants.items[i].type, type))
            return l->variants.items[i].label;
    Text label = {.arena = l->arena};
    const char *name = type->class ? type->class->lowered : data_name(l->arena, type);
    name = type->class && type->class == type->class->top ? type->class->name : name;
    for (const char *at = name; *at; at++)
        if (*at == '[')
            text_add(&label, "Array");
        else if (isalnum((unsigned char)*at))
            text_printf(&label, "%c", at == name || at[-1] == '_' ? toupper((unsigned char)*at) : *at);
    Variant variant = {type, unique_name(l, text_string(&label))};
    VEC_PUSH(l->spec->arena, &l->variants, variant);
    return variant.label;
}

DataShape member_shape(const Member *member) {
    return (DataShape){member->type, member->is_optional, member->is_reference};
}

static bool is_open(const DataType *type) {
    return type->kind == DATA_STRUCT || type->kind == DATA_ANY;
}

DataShape element_shape(DataShape array) {
    return (DataShape){data_item(array.type), array.type->has_gaps, array.is_reference};
}

static DataShape option_shape(DataShape whole, const DataType *option) {
    return (DataShape){option, false, whole.is_reference && data_may_hold_object(option)};
}

DataTypes shape_options(const Lowering *l, DataShape shape) {
    return is_open(shape.type) ? l->any[shape.is_reference].options : shape.type->options;
}

Term *union_term(Lowering *l, Span span, DataTypes options, bool is_reference) {
    Term *type = term_new(l->arena, TERM_UNION, span);
    VEC_EACH (i, options) {
        Term *payload = shape_term(l, span, option_shape((DataShape){.is_reference = is_reference}, options.items[i]));
        term_add(l->arena, type, term_of(l, TERM_LABEL, span, variant_label(l, options.items[i]), payload, NULL));
    }
    return type;
}

Term *shape_term(Lowering *l, Span span, DataShape shape) {
    const DataType *type = shape.type;
    if (shape.is_optional)
        return term_of(l, TERM_OPTION, span, NULL, shape_term(l, span, (DataShape){type, false, shape.is_reference}),
                       NULL);
    switch (type->kind) {
    case DATA_INTEGER:
    case DATA_FLOAT: return term_name(l, span, base_name(type->base));
    case DATA_BOOL: return term_name(l, span, "bool");
    case DATA_STR: return term_name(l, span, "str");
    case DATA_BYTES:
    case DATA_ARRAY: return term_of(l, TERM_LIST, span, NULL, shape_term(l, span, element_shape(shape)), NULL);
    case DATA_ENUM: return term_name(l, span, type->of_enum->lowered);
    case DATA_OBJECT:
        if (!shape.is_reference)
            return term_name(l, span, type->class->lowered);
        learn(l, &type->class->has_frame);
        return term_of(l, TERM_CALL, span, NULL, term_name(l, span, "lazy"), term_name(l, span, type->class->frame));
    case DATA_IO: return term_built_in(l, span, "io");
    case DATA_CHOICE: return union_term(l, span, type->options, shape.is_reference);
    case DATA_STRUCT:
    case DATA_ANY: return term_name(l, span, l->any[shape.is_reference].name);
    case DATA_ERROR: break;
    }
    abort();
}

/* ---- Conversions ---- */

static bool are_held_alike(DataShape a, DataShape b) {
    if (a.is_optional != b.is_optional || a.is_reference != b.is_reference)
        return false;
    if (data_item(a.type) && data_item(b.type))
        return are_held_alike(element_shape(a), element_shape(b));
    return data_equal(a.type, b.type) || (is_open(a.type) && is_open(b.type));
}

static Term *annotated(Lowering *l, Term *term, DataShape shape) {
    return QUOTE(l, term->span, "(_1 : _2)", term, shape_term(l, term->span, shape));
}

static Term *labelled(Lowering *l, const DataType *type, Term *payload) {
    Term *label = term_of(l, TERM_LABEL, payload->span, variant_label(l, type), NULL, NULL);
    return term_of(l, TERM_CALL, payload->span, NULL, label, payload);
}

Term *option_pattern(Lowering *l, Span span, DataShape whole, const DataType *option, Lowered *bound) {
    *bound = (Lowered){term_name(l, span, "_held"), option_shape(whole, option)};
    return labelled(l, option, bound->term);
}

static Term *wrong_type(Lowering *l, Span span, DataShape to) {
    return annotated(l,
                     QUOTE(l, span, "fail(_1)",
                           term_message(l, span, "`%s` is not of type `%s` here", span_excerpt(l->arena, span),
                                        data_name(l->arena, to.type))),
                     to);
}

static Term *from_mixed(Lowering *l, Lowered value, DataShape to) {
    Span span = value.term->span;
    Term *match = term_of(l, TERM_MATCH, span, NULL, value.term, NULL);
    DataTypes options = shape_options(l, value.shape);
    size_t count = 0;
    VEC_EACH (i, options) {
        if (!data_fits(options.items[i], to.type) && !(options.items[i]->kind == DATA_INTEGER && to.type->of_enum))
            continue;
        Lowered held;
        Term *pattern = option_pattern(l, span, value.shape, options.items[i], &held);
        term_add_arm(l, match, pattern, NULL, coerce(l, held, to));
        count++;
    }
    if (count < options.len || is_open(value.shape.type))
        term_add_arm(l, match, term_name(l, span, "_"), NULL, wrong_type(l, span, to));
    return annotated(l, match, to);
}

static Term *to_mixed(Lowering *l, Lowered value, DataShape to) {
    const DataType *type = value.shape.type;
    if (is_open(to.type))
        l->has_learnt |= data_include(l->spec->arena, &l->any[to.is_reference].options, type);
    return annotated(l, labelled(l, type, coerce(l, value, option_shape(to, type))), to);
}

static BaseType base_of(const DataType *type) {
    return type->kind == DATA_ENUM ? type->of_enum->base : type->kind == DATA_BOOL ? BASE_U8 : type->base;
}

static bool widens(const DataType *from, const DataType *to) {
    return to->kind == DATA_FLOAT || base_in(base_of(from), base_narrower(base_of(to)));
}

/* An integer that does not fit keeps its low bits, as in Kaitai's typed targets. */
static Term *convert_number(Lowering *l, Lowered value, const DataType *to) {
    const DataType *from = value.shape.type;
    const Literal *literal = value.term->literal;
    Span span = value.term->span;
    if (value.term->kind == TERM_LITERAL && from->kind == DATA_INTEGER && to->kind == DATA_INTEGER &&
        base_in(to->base, base_holding(literal->magnitude, literal->negative)))
        return term_integer(l, span, (Integer){literal->magnitude, literal->negative}, to->base);
    Term *term = value.term, *base = term_name(l, span, base_name(base_of(to)));
    if (to->kind != DATA_FLOAT && from->kind == DATA_FLOAT)
        term = QUOTE(l, span, "(wrap(_1 as i64) : _2)", term, base);
    else if (!widens(from, to))
        term = QUOTE(l, span, "(wrap(_1 as _3) : _2)", term, base, term_name(l, span, base_name(base_of(from))));
    return QUOTE(l, span, "_1 as _2", term, shape_term(l, span, (DataShape){.type = to}));
}

static bool is_numeric(const DataType *from, const DataType *to) {
    if (from->kind == DATA_ENUM || from->kind == DATA_BOOL)
        return to->kind == DATA_INTEGER;
    return data_is_number(from) && (data_is_number(to) || to->kind == DATA_ENUM);
}

static Term *convert_present(Lowering *l, Lowered value, DataShape to) {
    const DataType *from = value.shape.type;
    Span span = value.term->span;
    if (data_is_mixed(from))
        return from_mixed(l, value, to);
    if (data_is_mixed(to.type))
        return to_mixed(l, value, to);
    if (data_item(from) && data_item(to.type)) {
        Lowered item = {term_name(l, span, "_held"), element_shape(value.shape)};
        return QUOTE(l, span, "for _held in _1 do _2", value.term, coerce(l, item, element_shape(to)));
    }
    if (from->kind == DATA_INTEGER && to.type->kind == DATA_BOOL)
        return QUOTE(l, span, "_1 != 0", value.term);
    if (is_numeric(from, to.type))
        return convert_number(l, value, to.type);
    if (!from->class || from->class != to.type->class)
        return wrong_type(l, span, to);
    if (!to.is_reference) {
        diag_error(l->spec->diags, DIAG_MISMATCH, span, "a custom `process` cannot be given `_parent` or `_root`");
        return value.term;
    }
    return member_of((LowerEnv){.l = l}, span, value, from->class->self).term;
}

Term *coerce(Lowering *l, Lowered value, DataShape to) {
    if (are_held_alike(value.shape, to))
        return value.term;
    Span span = value.term->span;
    DataShape present = {to.type, false, to.is_reference};
    if (!value.shape.is_optional)
        return to.is_optional ? QUOTE(l, span, "Some(_1)", coerce(l, value, present)) : convert_present(l, value, to);
    Lowered held = {term_name(l, span, "_held"), {value.shape.type, false, value.shape.is_reference}};
    Term *absent = to.is_optional ? QUOTE(l, span, "None")
                                  : QUOTE(l, span, "fail(_1)",
                                          term_message(l, span, "`%s` is null here", span_excerpt(l->arena, span)));
    Term *match = QUOTE(l, span, "match _1 { Some(_held) => _2, None => _3 }", value.term, coerce(l, held, to), absent);
    return annotated(l, match, to);
}

Term *coerce_to(Lowering *l, Lowered value, const DataType *type) {
    return coerce(l, value, (DataShape){.type = type});
}

Term *coerce_format(Lowering *l, Term *format, const DataType *from, DataShape to) {
    Span span = format->span;
    if (to.is_optional)
        return QUOTE(l, span, "Some(_1)", coerce_format(l, format, from, (DataShape){.type = to.type}));
    if (data_equal(from, to.type))
        return format;
    if (to.type->kind == DATA_CHOICE)
        return labelled(l, from, format);
    if (widens(from, to.type))
        return QUOTE(l, span, "_1 as _2", format, shape_term(l, span, to));
    return QUOTE(l, span, "{ _: _1, yield _2 }", format,
                 coerce(l, (Lowered){term_name(l, span, "_"), {.type = from}}, to));
}
