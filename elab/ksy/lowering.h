/* lowering.h: what the files that turn a checked spec into terms share.
 *
 * A class becomes a format that yields a plain record: its fields, its instances, and its parameters. An instance is a
 * `lazy`, unless it is quick and cannot fail. Nothing else is added until some expression asks for it:
 *
 *   `_parent`, `_root`   An object that may be unfinished is known by a reference, which is a lazy record called its
 *                        frame. That holds just the members that are reached in this way, each field as a `pending`
 *                        that is supplied once it has been read. A class gets these, and `_self`, as parameters.
 *   `_io`                A parameter too: the bytes of the stream, and its position.
 *   `x._io`, `x._parent` Fields at the end of the record, which views leave out.
 *   `struct`, `any`      One union of all that is ever put in such a value, and one more for references.
 *
 * Lowering one class thus tells what others must provide. Such facts are only ever added, with `learn`, and the whole
 * spec is lowered again until there is no new one.
 *
 * A name that we bind starts with `_`, which no id does. A value on its way through a block is just `_`, which the
 * path of an error leaves out. */
#ifndef FORMIC_KSY_LOWERING_H
#define FORMIC_KSY_LOWERING_H

#include "elab/ksy/spec.h"

/* How a value is held. */
typedef struct {
    const DataType *type;
    bool is_optional;  /* it may be null */
    bool is_reference; /* an object in it is known by its frame */
} DataShape;

typedef struct {
    Term *term;
    DataShape shape;
} Lowered;

typedef struct {
    const DataType *type;
    Name label;
} Variant;

typedef struct {
    Spec *spec;
    Arena *arena; /* of the terms of this round */
    Name prelude; /* as the module imports ours */
    Map templates, taken;
    VEC(Variant) variants;
    struct {
        Name name;
        DataTypes options;
    } any[2];                       /* by `is_reference` */
    VEC(const Formula *) processes; /* the first use of each that the host supplies */
    bool tracks_position, uses_zlib;
    bool moves_streams; /* some instance has no `pos` */
    bool has_learnt;
} Lowering;

/* The block of a class, while it is being built. */
typedef struct {
    Class *class;
    Term *block;
    Map bound;       /* from a member to its name in the block */
    Map started;     /* the instances that are being lowered */
    Map in_run;      /* the fields of a run of bit fields that is not in the block yet */
    size_t deferred; /* how many instances are being lowered, which go before that run */
} Object;

/* Where an expression or a format stands. */
typedef struct {
    Lowering *l;
    Object *object;
    Member *member;
    Term *stream;  /* that is being read, or NULL for the object's own */
    Term *size;    /* of the item, if that has been worked out for all the cases of a switch */
    bool is_there; /* it runs at the position of the object's own stream */
    Order mode;
    const Lowered *current; /* `_` */
    bool validates;         /* so the member's own name means `_` too */
} LowerEnv;

static inline void learn(Lowering *l, bool *fact) {
    l->has_learnt |= !*fact;
    *fact = true;
}

/* ---- quote.c ---- */

/* The term that `text` spells in Formic, with `_1`, `_2`... replaced by the terms that follow it, all at `span`. A name
 * that does not start with `_` is a built-in or one of our prelude. `text` must be a string literal. */
#define QUOTE(l, span, ...) quote(l, span, (const void *[]){__VA_ARGS__})
Term *quote(Lowering *l, Span span, const void *const *text_and_terms);

Term *term_of(Lowering *l, TermKind kind, Span span, const char *name, Term *first, Term *second);
Term *term_name(Lowering *l, Span span, const char *name);
Term *term_built_in(Lowering *l, Span span, const char *name);
Term *term_literal(Lowering *l, Span span, Literal literal);
Term *term_integer(Lowering *l, Span span, Integer integer, BaseType base);
Term *term_bool(Lowering *l, Span span, bool value);
Term *term_bytes(Lowering *l, Span span, const Text *bytes);
Term *term_message(Lowering *l, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
/* Adds an arm. All the patterns of a `match` get its span, since an arm of ours may well be unreachable. */
void term_add_arm(Lowering *l, Term *match, Term *pattern, Term *condition, Term *body);

/* ---- lower_shape.c ---- */

/* `name`, or one like it that no definition or label has yet. */
Name unique_name(Lowering *l, const char *name);
DataShape member_shape(const Member *member);
DataShape element_shape(DataShape array);
Term *shape_term(Lowering *l, Span span, DataShape shape);
Term *union_term(Lowering *l, Span span, DataTypes options, bool is_reference);
/* What a choice, a `struct` or an `any` may hold. */
DataTypes shape_options(const Lowering *l, DataShape shape);
/* The pattern for one of those, and what it binds. */
Term *option_pattern(Lowering *l, Span span, DataShape whole, const DataType *option, Lowered *bound);
/* A value in another shape. The decode fails if it is null, or of another type, and the shape cannot hold that. */
Term *coerce(Lowering *l, Lowered value, DataShape to);
Term *coerce_to(Lowering *l, Lowered value, const DataType *type);
/* The same for what a format yields. */
Term *coerce_format(Lowering *l, Term *format, const DataType *from, DataShape to);

/* ---- lower_formula.c ---- */

Lowered lower_formula(LowerEnv env, const Formula *formula);
Term *lower_as(LowerEnv env, const Formula *formula, const DataType *type);
/* At its own type, which must be that of a number. */
Term *lower_number(LowerEnv env, const Formula *formula);
Term *lower_comparison(Lowering *l, Span span, Prim op, Lowered a, Lowered b);
/* Whether working it out early makes no difference: it is quick, and cannot fail. */
bool formula_is_plain(const Object *object, const Formula *formula);

/* ---- lower_object.c ---- */

/* A member of the object at hand, and of any other. */
Lowered own_member(LowerEnv env, Span span, Member *member);
Lowered member_of(LowerEnv env, Span span, Lowered object, Member *member);
/* Where the frame of the object at hand holds a member. */
Term *own_cell(LowerEnv env, Member *member);
/* The name of a member in the block, or NULL if it is not in scope yet. */
Name bound_name(const Object *object, const Member *member);
/* The block that reads a class, and the types of its record and of its frame. */
Term *lower_block(Lowering *l, Class *class);
Term *record_term(Lowering *l, const Class *class);
Term *frame_term(Lowering *l, const Class *class);
/* The parameters of its format: the spec's, and then ours. */
Members class_params(Arena *arena, const Class *class);

/* ---- lower_attribute.c, lower_item.c, lower_bytes.c, lower_text.c ---- */

/* A field, a positioned instance, and a computed byte order. */
Term *lower_attribute(LowerEnv env);
Term *lower_positioned(LowerEnv env);
Term *lower_byte_order(LowerEnv env);
/* One item, in the way of one case. */
Term *lower_case(LowerEnv env, const ItemCase *reading);
/* A format that needs one bit mode, in another. */
Term *in_mode(Lowering *l, Term *format, Order needed, Order around);
Term *env_stream(LowerEnv env, Span span);
/* A format that also keeps the position of its stream, if the spec needs that. */
Term *tracked(LowerEnv env, Term *format, Order mode);
/* Reads the top of a file as the root of its own objects. */
Term *lower_entry(Lowering *l, Class *top);
/* Its `size`, or what is left. */
Term *lower_size(LowerEnv env, Span span);
/* The bytes of an item: confined, cut and processed. */
Term *lower_bytes(LowerEnv env, const ItemCase *reading);
/* A format or an Expr of bytes, as text in the encoding of that name. */
Term *lower_text(Lowering *l, Term *bytes, Name name, Sort sort);
size_t encoding_unit(Lowering *l, Name name);
/* The `extern fn` for a custom `process`, and the type at which it takes an argument. */
Name process_name(Lowering *l, const Formula *process);
const DataType *process_parameter(const Formula *argument);

#endif
