/* expr.h: C's expressions, types and initialisers, as a tree. Only the printer knows how they are spelt.
 *
 * A node never changes, so it may be shared. Each macro takes an `owner`, which is anything that has an `arena`:
 *
 *     BINARY(e, MEMBER(e, DEREFERENCE(e, out), "len"), C_LESS, CALL(e, "formic_left", at, end))
 *
 * is printed as `out->len < formic_left(at, end)`. */
#ifndef FORMIC_EMIT_C_EXPR_H
#define FORMIC_EMIT_C_EXPR_H

#include "elab/base/text.h"
#include "elab/base/vec.h"

typedef const struct CExpr *Code;
typedef VEC(Code) Codes;

typedef enum {
    /* With no operands */
    C_NAME, /* of anything that is declared outside the function, a type included */
    C_VARIABLE,
    C_INTEGER,
    C_REAL,
    C_STRING,
    /* Postfix */
    C_CALL,
    C_MEMBER,
    C_INDEX,
    C_INCREMENT,
    C_DECREMENT,
    C_COMPOUND, /* a type, and its C_BRACES */
    /* Prefix */
    C_NOT,
    C_COMPLEMENT,
    C_NEGATE,
    C_DEREFERENCE,
    C_ADDRESS,
    C_CAST, /* a type, and a value */
    /* Infix */
    C_MULTIPLY,
    C_DIVIDE,
    C_REMAINDER,
    C_ADD,
    C_SUBTRACT,
    C_SHIFT_LEFT,
    C_SHIFT_RIGHT,
    C_LESS,
    C_AT_MOST,
    C_GREATER,
    C_AT_LEAST,
    C_EQUAL,
    C_UNEQUAL,
    C_BIT_AND,
    C_BIT_XOR,
    C_BIT_OR,
    C_AND,
    C_OR,
    C_CONDITIONAL,
    C_ASSIGN,
    C_ADD_ASSIGN,
    /* Initialisers */
    C_BRACES,
    C_DESIGNATED,
    /* Types */
    C_DECLARATOR, /* a type, and the name that is declared to have it */
    C_POINTER,
    C_QUALIFIED,
} CKind;

typedef enum { NOTATION_UNSIGNED, NOTATION_SIGNED, NOTATION_HEX, NOTATION_CHAR } Notation;

/* A local variable, a parameter or a label. The printer gives it a name like `hint` that is free in its scope. */
typedef struct Variable {
    const char *hint, *name;
    struct Variable *stands_for; /* if it has turned out to be another */
    Code type;
    size_t reads, writes;          /* its declaration is no write */
    struct Statement *declaration; /* until it is first assigned */
} Variable;

static inline Variable *c_itself(Variable *variable) {
    return variable->stands_for ? c_itself(variable->stands_for) : variable;
}

struct CExpr {
    CKind kind;
    size_t size; /* of the tree, in nodes */
    size_t count;
    const Code *operands;
    union {
        const char *name; /* also of a function, a member, a designator or a qualifier */
        Variable *variable;
        bool may_be_unordered; /* a comparison of floats, which has no opposite */
        struct {
            uint64_t value; /* sign-extended. Its C type is the narrowest that holds it. */
            Notation notation;
        } integer;
        struct {
            double value;
            bool is_float;
        } real;
        struct {
            const uint8_t *data;
            size_t size;
        } string;
    } as;
};

/* There is one node for each of these values, so `==` tells them. */
extern const Code C_TRUE, C_FALSE, C_NULL, C_ZERO, C_ALL_ZEROS;
extern const Code C_VOID, C_BOOL, C_INT, C_SIZE, C_UINT64, C_BYTE_POINTER, C_TEXT_POINTER;

static inline Code c_bool(bool value) {
    return value ? C_TRUE : C_FALSE;
}

/* Copies `operands`, up to the first NULL. */
Code c_node(Arena *arena, CKind kind, const char *name, const Code *operands);
Code c_list(Arena *arena, CKind kind, const char *name, Codes operands);
Code c_variable(Arena *arena, Code type, const char *hint);
Code c_use(Arena *arena, Variable *variable);
Code c_integer(Arena *arena, uint64_t value, Notation notation);
Code c_real(Arena *arena, double value, bool is_float);
Code c_string(Arena *arena, const void *data, size_t size);
/* These leave out what would change nothing: `!!a`, `&*p`, `true && a`, or a cast to the type that a value has. */
Code c_unary(Arena *arena, CKind kind, Code operand);
Code c_binary(Arena *arena, Code a, CKind kind, Code b);
Code c_compare_reals(Arena *arena, Code a, CKind kind, Code b);
/* A call or a list with one more operand. */
Code c_append(Arena *arena, Code list, Code operand);

/* Whether they are the same tree. Either may be NULL. */
bool c_equal(Code a, Code b);
/* Whether it names an object, or is a small number: it costs nothing to repeat. */
bool c_is_simple(Code code);

#define NODE(owner, kind, name, ...) c_node((owner)->arena, kind, name, (const Code[]){__VA_ARGS__, NULL})
#define NAME(owner, name) NODE(owner, C_NAME, name, NULL)
#define INTEGER(owner, value) c_integer((owner)->arena, value, NOTATION_UNSIGNED)
#define HEX(owner, value) c_integer((owner)->arena, value, NOTATION_HEX)
#define CALL(owner, function, ...) NODE(owner, C_CALL, function, __VA_ARGS__)
#define SIZEOF(owner, operand) CALL(owner, "sizeof", operand)
#define MEMBER(owner, object, name) NODE(owner, C_MEMBER, name, object)
#define ARROW(owner, pointer, name) MEMBER(owner, DEREFERENCE(owner, pointer), name)
#define UNARY(owner, kind, operand) c_unary((owner)->arena, kind, operand)
#define NOT(owner, condition) UNARY(owner, C_NOT, condition)
#define ADDRESS(owner, object) UNARY(owner, C_ADDRESS, object)
#define DEREFERENCE(owner, pointer) UNARY(owner, C_DEREFERENCE, pointer)
#define BINARY(owner, a, kind, b) c_binary((owner)->arena, a, kind, b)
#define INDEX(owner, array, index) BINARY(owner, array, C_INDEX, index)
#define CAST(owner, type, value) BINARY(owner, type, C_CAST, value)
#define CONDITIONAL(owner, condition, a, b) NODE(owner, C_CONDITIONAL, NULL, condition, a, b)
#define BRACES(owner, ...) NODE(owner, C_BRACES, NULL, __VA_ARGS__)
#define DESIGNATED(owner, name, value) NODE(owner, C_DESIGNATED, name, value)
#define DECLARATOR(owner, type, name) NODE(owner, C_DECLARATOR, name, type)
#define POINTER(owner, type) UNARY(owner, C_POINTER, type)
#define CONST(owner, type) NODE(owner, C_QUALIFIED, "const", type)

/* Makes a name, as printf would. */
#define TEXT(owner, ...) arena_printf((owner)->arena, __VA_ARGS__)

#endif
