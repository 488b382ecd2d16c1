/* formula.h: an expression in Kaitai's language. The parser gives it a shape, and checking adds what it means.
 *
 *   INTEGER, BOOL   `integer`        FLOAT   `real`        STRING   `text` and `size`
 *   NAME            `text`           LABEL   `path`: an enum, then its member
 *   TEMPLATE        the parts of an f-string               LIST     its elements
 *   UNARY, BINARY   `op`, and the operands                 TERNARY  the condition and both branches
 *   DOT             an object, then any arguments of the method `text`
 *   INDEX           an array and an index                  CAST     a value and a TYPE
 *   SIZEOF          a TYPE, counted in units of `integer` bits
 *   TYPE            `path`, perhaps `is_array`, and any arguments; also the name of an enum or of a `process` */
#ifndef FORMIC_KSY_FORMULA_H
#define FORMIC_KSY_FORMULA_H

#include "elab/ksy/document.h"

typedef enum {
    FORMULA_ERROR,
    FORMULA_INTEGER,
    FORMULA_FLOAT,
    FORMULA_BOOL,
    FORMULA_STRING,
    FORMULA_TEMPLATE,
    FORMULA_NAME,
    FORMULA_LABEL,
    FORMULA_LIST,
    FORMULA_UNARY,
    FORMULA_BINARY,
    FORMULA_TERNARY,
    FORMULA_DOT,
    FORMULA_INDEX,
    FORMULA_CAST,
    FORMULA_SIZEOF,
    FORMULA_TYPE,
} FormulaKind;

typedef struct {
    uint64_t magnitude;
    bool negative;
} Integer;

typedef struct Formula Formula;

struct Formula {
    FormulaKind kind;
    Span span;
    Span name_span; /* of an operator, or of what follows a dot */
    Prim op;        /* the primitive that is spelt, or named, like it */
    Integer integer;
    double real;
    Name text;
    size_t size;
    VEC(Name) path;
    bool is_array, is_called;
    bool is_yaml_bool; /* a NAME such as `yes`, which is the BOOL in `integer` unless it names a member */
    VEC(Formula *) parts;
    uint32_t height;

    /* Set by checking. */
    const struct DataType *type;
    struct Member *member;       /* that a NAME or a DOT stands for; NULL for `_` and `_index` */
    const struct Method *method; /* that a DOT calls */
};

typedef enum { GOAL_EXPRESSION, GOAL_TYPE, GOAL_ENUM, GOAL_PROCESS } FormulaGoal;

/* Parses a scalar. After an error, which it reports, it gives a FORMULA_ERROR. */
Formula *formula_parse(const Context *context, const Yaml *scalar, FormulaGoal goal);
Formula *formula_new(Arena *arena, FormulaKind kind, Span span);
/* A TYPE's or a LABEL's first `count` names, as they are written. */
const char *formula_path(Arena *arena, const Formula *formula, size_t count);

/* Reads an integer as YAML and Kaitai write them. Returns false if the text is none, or needs more than 64 bits. */
bool integer_parse(const char *text, Integer *integer);

static inline uint64_t integer_bits(Integer integer) {
    return integer.negative ? 0 - integer.magnitude : integer.magnitude;
}

#endif
