/* shape.h: patterns, reduced to what matters for deciding which values they match.
 *
 * Whatever a pattern can ask of a value's outermost layer is a range of keys: a number's place in its type's order, a
 * variant's index, a sequence's length. So one algorithm serves every type. */
#ifndef FORMIC_ANALYSIS_SHAPE_H
#define FORMIC_ANALYSIS_SHAPE_H

#include "elab/tree/facts.h"

typedef enum {
    SHAPE_ANY,
    SHAPE_KEYS,    /* a value of `type` with a key from `low` to `high`, whose parts match `parts` */
    SHAPE_EITHER,  /* what any of `parts` matches */
    SHAPE_UNKNOWN, /* some values, but which is not known until it runs */
} ShapeKind;

typedef struct Shape Shape;

struct Shape {
    ShapeKind kind;
    const Type *type;
    uint64_t low, high;
    size_t count;
    Shape *parts;
};

typedef struct {
    uint64_t low, high;
} Keys;

/* Allocates from the arena of `strings`, which gives equal strings equal keys. */
Shape shape_of(Names *strings, const TypedPattern *pattern);

/* Whether no list of keys covers the type, so that only a catch-all does. */
bool shape_is_open(const Type *type);
/* Narrows `keys` to the first run in it that values of the type can have. Returns false if there is none. */
bool shape_first_run(const Type *type, Keys *keys);
/* The shape that matches every value with those keys. */
Shape shape_with_keys(Arena *arena, const Type *type, Keys keys);

/* Appends a pattern, in the language's syntax. */
void shape_print(Text *text, const Shape *shape);

#endif
