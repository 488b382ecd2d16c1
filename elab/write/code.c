/* The expressions and statements that sketches are made of. */
#include <string.h>

#include "elab/write/writer.h"

const Type *base_type(Writer *w, BaseType base) {
    return build_base(&w->b, base);
}

const Type *unit_type(Writer *w) {
    return build_unit_type(&w->b);
}

const Type *type_around(Writer *w, TypeKind kind, const Type *part) {
    return type_make(w->pass->program->types, kind, part);
}

const Type *bytes_type(Writer *w) {
    return type_around(w, TYPE_SEQ, base_type(w, BASE_U8));
}

Typed *as_sketch(const Typed *node) {
    return (Typed *)node;
}

Typed *number(Writer *w, uint64_t value) {
    return build_u64(&w->b, value);
}

Typed *literal(Writer *w, const Type *type, uint64_t value) {
    Typed *node = build_integer(&w->b, type, value);
    node->as.literal.real = (double)value;
    return node;
}

Typed *message(Writer *w, const char *format, ...) {
    va_list values;
    va_start(values, format);
    const char *text = arena_vprintf(w->pass->arena, format, values);
    va_end(values);
    return build_string(&w->b, base_type(w, BASE_STR), text, strlen(text));
}

static bool is_literal(const Typed *node, uint64_t value) {
    return node->prim == PRIM_LITERAL && !type_in(node->type, SET_FLOAT) && node->as.literal.integer == value;
}

Typed *operate(Writer *w, Prim prim, Typed *left, Typed *right) {
    bool is_sum = prim == PRIM_ADD || prim == PRIM_WRAPPING_ADD;
    if (prim == PRIM_AND && left->prim == PRIM_LITERAL)
        return left->as.literal.integer ? right : left;
    if ((is_sum || prim == PRIM_SUBTRACT || prim == PRIM_WRAPPING_SUB) && is_literal(right, 0))
        return left;
    if (is_sum && is_literal(left, 0))
        return right;
    bool is_test = prim_row(prim)->flags & RULE_COMPARES;
    return NODE(w, prim, is_test ? base_type(w, BASE_BOOL) : left->type, left, right);
}

Typed *negation(Writer *w, Typed *condition) {
    return condition->prim == PRIM_LITERAL ? build_bool(&w->b, !condition->as.literal.integer)
                                           : NODE(w, PRIM_INVERT, condition->type, condition);
}

Typed *cast_to(Writer *w, const Type *type, Typed *value) {
    if (value->prim == PRIM_LITERAL && type_is_integer(value->type) && type_is_integer(type) &&
        value->as.literal.integer <= base_max(type->base) && value->as.literal.integer <= INT64_MAX)
        return literal(w, type, value->as.literal.integer);
    return build_convert(&w->b, type, value);
}

Typed *to_word(Writer *w, Typed *value) {
    const Type *word = base_type(w, BASE_U64);
    if (value->type->kind == TYPE_ENUM)
        value = cast_to(w, base_type(w, value->type->base), value);
    return type_in(value->type, SET_SIGNED) ? NODE(w, PRIM_WRAP, word, value) : cast_to(w, word, value);
}

Typed *from_word(Writer *w, const Type *type, Typed *word) {
    if (type->base == BASE_BOOL)
        return operate(w, PRIM_NOT_EQUAL, operate(w, PRIM_BIT_AND, word, number(w, 1)), number(w, 0));
    if (type->base == BASE_CHAR || type->base == BASE_U64)
        return cast_to(w, type, word);
    return cast_to(w, type, NODE(w, PRIM_WRAP, base_type(w, type->base), word));
}

Typed *length_of(Writer *w, Typed *sequence) {
    return NODE(w, PRIM_LEN, base_type(w, BASE_U64), sequence);
}

Typed *item_of(Writer *w, Typed *sequence, Typed *index) {
    return NODE(w, PRIM_INDEX, type_item(sequence->type), sequence, index);
}

Typed *part_at(Writer *w, Typed *whole, size_t index) {
    return whole->prim == PRIM_TUPLE ? whole->children[index] : build_project(&w->b, whole, index);
}

Typed *pair(Writer *w, Typed *first, Typed *second) {
    return build_tuple(&w->b, (Typed *[]){first, second}, 2);
}

Typed *aggregate(Writer *w, const Type *type, Typed *const *parts) {
    if (type->kind == TYPE_TUPLE)
        return build_node(&w->b, PRIM_TUPLE, type, parts, type->count);
    Typed **fields = NEW_ARRAY(w->pass->arena, Typed *, type->count);
    for (size_t i = 0; i < type->count; i++)
        fields[i] = build_field(&w->b, build_local(&w->b, type->parts[i].name, type->parts[i].type), parts[i], true);
    return build_node(&w->b, PRIM_BLOCK, type, fields, type->count);
}

Typed *with_part(Writer *w, Typed *whole, size_t index, Typed *part) {
    Typed **parts = NEW_ARRAY(w->pass->arena, Typed *, whole->type->count);
    for (size_t i = 0; i < whole->type->count; i++)
        parts[i] = i == index ? part : part_at(w, whole, i);
    return aggregate(w, whole->type, parts);
}

Typed *empty_sequence(Writer *w, const Type *type) {
    return build_leaf(&w->b, PRIM_LIST, type);
}

Typed *indices(Writer *w, Typed *count) {
    return NODE(w, PRIM_RANGE, type_around(w, TYPE_SEQ, count->type), number(w, 0), count);
}

Typed *fresh(Writer *w, const Type *type) {
    return build_use(&w->b, build_local(&w->b, w->pass->nameless, type));
}

Typed *binder(Writer *w, Typed *use) {
    return build_binder(&w->b, use->as.local);
}

Typed *for_each(Writer *w, Typed *item, Typed *sequence, Typed *body) {
    return NODE(w, PRIM_FOR, type_around(w, TYPE_SEQ, body->type), binder(w, item), sequence, body);
}

Typed *lambda(Writer *w, Typed *first, Typed *second, Typed *body) {
    TypePart parts[] = {{.type = first->type}, {.type = second ? second->type : body->type}, {.type = body->type}};
    Typed *node = NODE(w, PRIM_LAMBDA, build_type(&w->b, TYPE_FUNCTION, parts, second ? 3 : 2), body);
    VEC_PUSH(w->pass->arena, &node->as.locals, first->as.local);
    if (second)
        VEC_PUSH(w->pass->arena, &node->as.locals, second->as.local);
    return node;
}

Typed *if_matches(Writer *w, Typed *subject, Typed *pattern, Typed *then, Typed *otherwise) {
    const Type *type = then->type;
    Typed *any = build_leaf(&w->b, PRIM_IS_ANY, subject->type);
    return NODE(w, PRIM_MATCH, type, subject, NODE(w, PRIM_ARM, type, pattern, then),
                NODE(w, PRIM_ARM, type, any, otherwise));
}

const Type *case_type(const Type *type, size_t index) {
    return type->kind == TYPE_UNION ? type->parts[index].type : index ? type_item(type) : NULL;
}

Typed *case_pattern(Writer *w, const Type *type, size_t index, Typed *payload) {
    const Type *inside = case_type(type, index);
    Typed *inner = !inside ? NULL : payload ? binder(w, payload) : build_leaf(&w->b, PRIM_IS_ANY, inside);
    Prim prim = type->kind == TYPE_UNION ? PRIM_IS_VARIANT : index ? PRIM_IS_SOME : PRIM_IS_NONE;
    Typed *pattern = build_node(&w->b, prim, type, &inner, inner != NULL);
    pattern->as.index = index;
    return pattern;
}

Typed *case_value(Writer *w, const Type *type, size_t index, Typed *payload) {
    if (type->kind == TYPE_UNION)
        return build_variant(&w->b, type, index, payload);
    return build_node(&w->b, index ? PRIM_SOME : PRIM_NONE, type, &payload, index);
}

Typed *failure(Writer *w, const Type *type, Typed *why) {
    return NODE(w, PRIM_FAIL, type, why);
}

void add_statement(Writer *w, Typed *statement) {
    VEC_PUSH(w->pass->arena, &w->items, statement);
}

Typed *bind_named(Writer *w, Name name, Typed *value) {
    Local *local = build_local(&w->b, name, value->type);
    add_statement(w, build_field(&w->b, local, value, false));
    return build_use(&w->b, local);
}

Typed *bind_value(Writer *w, Typed *value) {
    bool is_unit = value->prim == PRIM_TUPLE && value->count == 0;
    if (value->prim == PRIM_LOCAL || value->prim == PRIM_LITERAL || is_unit || is_step_goal(value))
        return value;
    return bind_named(w, w->pass->nameless, value);
}

bool is_quiet(const Writer *w) {
    return w->mode.is_choosing && w->mode.is_quiet;
}

void insist(Writer *w, Typed *condition, Typed *why) {
    why = is_quiet(w) ? message(w, "%s", "") : why;
    if (!is_literal(condition, true))
        DO(w, PRIM_CHECK_WHY, condition, why);
}

const char *source_of(Writer *w, const Typed *node) {
    return span_excerpt(w->pass->arena, node->span);
}
