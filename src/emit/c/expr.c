/* Builds the nodes of C expressions, and simplifies them on the way. */
#include "src/emit/c/expr.h"

#include <string.h>

#define STATIC_NAME(text) (&(const struct CExpr){C_NAME, 1, .as.name = (text)})
#define STATIC_NODE(kind, name, operand) (&(const struct CExpr){kind, 2, 1, (const Code[]){operand}, {name}})

static const struct CExpr zero = {C_INTEGER, .size = 1};

const Code C_TRUE = STATIC_NAME("true"), C_FALSE = STATIC_NAME("false"), C_NULL = STATIC_NAME("NULL");
const Code C_ZERO = &zero, C_ALL_ZEROS = STATIC_NODE(C_BRACES, NULL, &zero);
const Code C_VOID = STATIC_NAME("void"), C_BOOL = STATIC_NAME("bool"), C_INT = STATIC_NAME("int");
const Code C_SIZE = STATIC_NAME("size_t"), C_UINT64 = STATIC_NAME("uint64_t");
const Code C_BYTE_POINTER = STATIC_NODE(C_POINTER, NULL, STATIC_NODE(C_QUALIFIED, "const", STATIC_NAME("uint8_t")));
const Code C_TEXT_POINTER = STATIC_NODE(C_POINTER, NULL, STATIC_NODE(C_QUALIFIED, "const", STATIC_NAME("char")));

static struct CExpr *node_new(Arena *arena, CKind kind, const char *name, const Code *operands, size_t count) {
    struct CExpr *node = NEW(arena, struct CExpr);
    Code *copy = NEW_ARRAY(arena, Code, count);
    *node = (struct CExpr){kind, 1, count, copy, {name}};
    for (size_t i = 0; i < count; i++)
        node->size += (copy[i] = operands[i])->size;
    return node;
}

Code c_node(Arena *arena, CKind kind, const char *name, const Code *operands) {
    size_t count = 0;
    while (operands[count])
        count++;
    return node_new(arena, kind, name, operands, count);
}

Code c_list(Arena *arena, CKind kind, const char *name, Codes operands) {
    return node_new(arena, kind, name, operands.items, operands.len);
}

Code c_append(Arena *arena, Code list, Code operand) {
    Codes operands = {0};
    for (size_t i = 0; i <= list->count; i++)
        VEC_PUSH(arena, &operands, i < list->count ? list->operands[i] : operand);
    return c_list(arena, list->kind, list->as.name, operands);
}

/* ---- Atoms ---- */

Code c_use(Arena *arena, Variable *variable) {
    struct CExpr *node = node_new(arena, C_VARIABLE, NULL, NULL, 0);
    node->as.variable = variable;
    return node;
}

Code c_variable(Arena *arena, Code type, const char *hint) {
    Variable *variable = NEW(arena, Variable);
    *variable = (Variable){.hint = hint, .type = type};
    return c_use(arena, variable);
}

Code c_integer(Arena *arena, uint64_t value, Notation notation) {
    if (!value && notation != NOTATION_HEX)
        return C_ZERO;
    struct CExpr *node = node_new(arena, C_INTEGER, NULL, NULL, 0);
    node->as.integer.value = value;
    node->as.integer.notation = notation;
    return node;
}

Code c_real(Arena *arena, double value, bool is_float) {
    struct CExpr *node = node_new(arena, C_REAL, NULL, NULL, 0);
    node->as.real.value = value;
    node->as.real.is_float = is_float;
    return node;
}

Code c_string(Arena *arena, const void *data, size_t size) {
    struct CExpr *node = node_new(arena, C_STRING, NULL, NULL, 0);
    node->as.string.data = data;
    node->as.string.size = size;
    return node;
}

/* ---- Operators ---- */

static Code negate(Arena *arena, Code condition) {
    static const CKind OPPOSITES[] = {[C_LESS] = C_AT_LEAST, [C_AT_MOST] = C_GREATER, [C_GREATER] = C_AT_MOST,
                                      [C_AT_LEAST] = C_LESS, [C_EQUAL] = C_UNEQUAL,   [C_UNEQUAL] = C_EQUAL};
    const Code *operands = condition->operands;
    CKind kind = condition->kind;
    if (condition == C_TRUE || condition == C_FALSE)
        return c_bool(condition == C_FALSE);
    if (kind == C_NOT)
        return operands[0];
    if (kind == C_AND || kind == C_OR)
        return c_binary(arena, negate(arena, operands[0]), kind == C_AND ? C_OR : C_AND, negate(arena, operands[1]));
    if (kind >= C_LESS && kind <= C_UNEQUAL && !condition->as.may_be_unordered)
        return c_binary(arena, operands[0], OPPOSITES[kind], operands[1]);
    return node_new(arena, C_NOT, NULL, &condition, 1);
}

Code c_unary(Arena *arena, CKind kind, Code operand) {
    if (kind == C_NOT)
        return negate(arena, operand);
    if ((kind == C_ADDRESS && operand->kind == C_DEREFERENCE) || (kind == C_DEREFERENCE && operand->kind == C_ADDRESS))
        return operand->operands[0];
    return node_new(arena, kind, NULL, &operand, 1);
}

static bool has_type(Code value, Code type) {
    Code known = value->kind == C_CAST       ? value->operands[0]
                 : value->kind == C_VARIABLE ? value->as.variable->type
                                             : NULL;
    return c_equal(known, type);
}

Code c_binary(Arena *arena, Code a, CKind kind, Code b) {
    Code neutral = kind == C_AND ? C_TRUE : kind == C_OR ? C_FALSE : NULL;
    if (a == neutral || (kind == C_CAST &&
                         (has_type(b, a) || (a == C_SIZE && b->kind == C_INTEGER && b->as.integer.value <= INT16_MAX))))
        return b;
    if (b == neutral || (neutral && a == negate(arena, neutral)))
        return a;
    if ((kind == C_MULTIPLY || kind == C_DIVIDE) && b->kind == C_INTEGER && b->as.integer.value == 1)
        return a;
    if ((kind == C_ADD || kind == C_SUBTRACT) && b == C_ZERO)
        return a;
    if (kind == C_INDEX && b == C_ZERO && a->kind == C_ADD)
        return node_new(arena, C_INDEX, NULL, a->operands, 2);
    return node_new(arena, kind, NULL, (Code[]){a, b}, 2);
}

Code c_compare_reals(Arena *arena, Code a, CKind kind, Code b) {
    struct CExpr *node = node_new(arena, kind, NULL, (Code[]){a, b}, 2);
    node->as.may_be_unordered = true;
    return node;
}

bool c_equal(Code a, Code b) {
    if (a == b || !a || !b || a->kind != b->kind || a->count != b->count)
        return a == b;
    for (size_t i = 0; i < a->count; i++)
        if (!c_equal(a->operands[i], b->operands[i]))
            return false;
    switch (a->kind) {
    case C_VARIABLE:
    case C_REAL:
    case C_STRING: return false;
    case C_INTEGER: return a->as.integer.value == b->as.integer.value;
    case C_NAME:
    case C_CALL:
    case C_MEMBER:
    case C_DESIGNATED:
    case C_DECLARATOR:
    case C_QUALIFIED: return strcmp(a->as.name, b->as.name) == 0;
    default: return true;
    }
}

bool c_is_simple(Code code) {
    switch (code->kind) {
    case C_NAME:
    case C_VARIABLE: return true;
    case C_INTEGER: return code->as.integer.value <= UINT32_MAX || 0 - code->as.integer.value <= INT32_MAX;
    case C_MEMBER:
    case C_DEREFERENCE:
    case C_ADDRESS: return c_is_simple(code->operands[0]);
    case C_INDEX: return c_is_simple(code->operands[0]) && c_is_simple(code->operands[1]);
    default: return false;
    }
}
