/* elaborator.h: what the files of the elaborator share.
 *
 * The elaborator is a partial evaluator. A name stands either for a Local, whose value is known at run time, or for a
 * closure: a node that is still to be elaborated, with the scope that it was written in. Functions, format arguments
 * and polymorphic values are closures, and so never reach the typed tree. */
#ifndef FORMIC_TREE_ELABORATOR_H
#define FORMIC_TREE_ELABORATOR_H

#include "elab/tree/elaborate.h"

/* The types that generalised variables have in one instance. Frames are interned. */
typedef struct Frame Frame;

typedef struct Scope Scope;
struct Scope {
    const Scope *outer;
    Arena *arena;
    Map denotations; /* from a Binding to its Denotation */
    Frame *frame;
    Span call_site; /* inside the prelude, the place that every node is put at */
};

/* What a name or an argument stands for. It has a `local`, a `value`, a closure's `node`, or none of them: then it is
 * unknown, after an error or as the argument of a generic definition that is checked by itself. */
typedef struct {
    Local *local;
    Typed *value; /* of an argument that is not bound yet */
    const Node *node;
    const Scope *scope;
    bool is_polymorphic;   /* each use instantiates it */
    const Group *param_of; /* the recursive definitions whose parameter it is */
} Denotation;

/* A LET that still lacks its body. Those that working out a function leaves go around the function's use. */
typedef VEC(Typed *) Lets;

typedef struct {
    Instance *instance;
    const Node *body;
    const Scope *scope;
    Span origin; /* the first use */
} Pending;

typedef VEC(Pending) Pendings;

struct Elaborator {
    Arena *arena;  /* of the program */
    Arena *tables; /* for what only the elaborator needs, from one body to the next */
    Arena scratch; /* for what one body needs */
    Diags *diags;
    Rules *rules;
    Infer *solved;
    Program *program;
    Types *types;

    Frame *root_frame;
    Scope root_scope;
    Table frames, instances;
    Map free_names; /* from a node or a local definition to its Bindings */
    Map first_use;  /* from a definition to the Type of its first instance, if it may have others */
    bool *faulty;   /* by UVar, if broken formats are elaborated: an error has spoilt the node, or a part of it */
    Map inlining;   /* the lambdas whose bodies are being elaborated */
    Pendings pending;
    size_t next_pending;
    size_t use_count; /* of definitions and their uses in the source, which the limit on instances allows for */
    bool speculating, has_errors, gave_up;
    Span holds_function; /* the first node whose type does, though no function was put there */

    Pending at; /* the instance whose body is being built */
    Order byte_order, bit_order;
    Name field;                          /* the innermost */
    size_t depth, function_depth, steps; /* for the limits */
};

/* The children of a node, taken in the order in which inference numbered them. */
typedef struct {
    const Node *parent;
    size_t index;
    UVar next;
} Cursor;

/* ---- ground.c ---- */

Frame *frame_root(Elaborator *el);
/* `parent`, and the types that make a scheme equal `type`. `def` marks the frame of an instance. */
Frame *frame_matching(Elaborator *el, Frame *parent, const Def *def, UType *scheme, const Type *type);
/* Whether a scheme, of which `type` is an instance, has others. */
bool scheme_varies(Elaborator *el, UType *scheme, const Type *type);
/* The frame, among this and its parents, in which a definition is instantiated. */
Frame *frame_around(Elaborator *el, Frame *frame, const Def *def);
/* Appends the names of the base types that a frame gives its variables. */
void frame_describe(const Frame *frame, Text *out);
/* A solved type with no variable left. One that the frame lacks takes its default. */
const Type *ground(Elaborator *el, Frame *frame, UType *type);

/* ---- build.c ---- */

/* It lasts until the body at hand is built. */
Scope *scope_new(Elaborator *el, const Scope *outer, Frame *frame);
/* A new scope with the same types. */
Scope *scope_inside(Elaborator *el, const Scope *outer);
const Denotation *scope_lookup(const Scope *scope, const Binding *binding);
void scope_put(Scope *scope, const Binding *binding, Denotation denotation);
Span span_in(const Scope *scope, Span span);
const Type *type_at(Elaborator *el, const Scope *scope, const Node *node);
const Typing *typing_at(const Elaborator *el, const Node *node);
Cursor children_of(const Node *node);
/* Asserts that the index belongs to the child, so the two walks cannot drift. */
const Node *next_child(const Elaborator *el, Cursor *cursor);

Typed *typed_new(Elaborator *el, Prim prim, Sort sort, const Type *type, Span span, size_t count);
Typed *typed_wrap(Elaborator *el, Prim prim, const Type *type, Typed *child);
Typed *typed_hole(Elaborator *el, Sort sort, const Type *type, Span span);
Typed *typed_local(Elaborator *el, Local *local, Span span);
Local *local_new(Elaborator *el, Name name, const Type *type);
/* The value at another type, by a CONVERT if one is needed. */
Typed *convert(Elaborator *el, Typed *value, const Type *type);
Typed *inside_lets(Lets lets, Typed *body);
/* Reports a `limit` error, once, and makes all that follows a HOLE. */
void give_up(Elaborator *el, Span span, const char *what);
/* Reports a `function-value` error. */
Diag *report_function(Elaborator *el, Span span, const char *message);

/* ---- elaborate.c, pattern.c, update.c, wide.c ---- */

/* Gives up, and returns false, once the program has grown too large. */
bool within_limits(Elaborator *el, Span span);
/* Moves what only an encoder needs out of the children of a new node, to Typed.writes. Returns what takes its place. */
Typed *set_writing_aside(Elaborator *el, Typed *typed);
/* The node, converted to the type that its place wants. */
Typed *elaborate(Elaborator *el, const Node *node, Scope *scope);
/* Likewise, for one that may be polymorphic, at the type of its use. */
Typed *elaborate_as(Elaborator *el, const Node *node, Scope *scope, const Type *type);
TypedPattern *elaborate_pattern(Elaborator *el, const Pattern *node, Scope *scope);
/* Whether it takes any variant of a union that may lack some: no use decides it, or an error kept them out. */
bool takes_more_variants(const Elaborator *el, const Pattern *node);
/* Binds a pattern to an argument, adding a LET if that takes work at run time. */
void bind_pattern(Elaborator *el, const Pattern *node, Denotation argument, Scope *scope, Lets *lets);
void bind_name(Elaborator *el, const Binding *binding, Denotation argument, Scope *scope, Lets *lets);
TypedExpr *elaborate_update(Elaborator *el, const Expr *node, Scope *scope);
/* Arithmetic in 64 bits, or a comparison of such. */
TypedExpr *elaborate_wide(Elaborator *el, const Expr *node, Scope *scope);

/* ---- precompute.c ---- */

/* Hoists what it can out of the body that has just been built. */
void precompute(Elaborator *el);

/* ---- undecided.c: drafts ---- */

/* Whether a node is a gap, or cannot be elaborated for want of a type. */
bool is_undecided(Elaborator *el, const Node *node, const Scope *scope);
/* Whether later text may give a type more values. `depth` starts at 0. */
bool may_gain_cases(const UType *type, unsigned depth);
/* A HOLE, whose child is the term so far if that can be analysed. */
Typed *elaborate_undecided(Elaborator *el, const Node *node, Scope *scope);

/* ---- salvage.c: definitions that have errors ---- */

/* Whether a broken definition can be elaborated all the same. */
bool is_salvaged(const Def *def);
/* Whether an error has spoilt the node itself, and not only the formats in it. */
bool needs_hole(const Elaborator *el, const Node *node);
/* A HOLE, whose children are the formats that the node would run. */
Typed *elaborate_faulty(Elaborator *el, const Node *node, Scope *scope);

/* ---- closure.c ---- */

/* A closure with its polymorphism instantiated at a type. */
Denotation instantiate_closure(Elaborator *el, Denotation denotation, const Type *type);
/* A child of a call or the value of a `let`: a closure if it must be one, and else its value. */
Denotation argument_of(Elaborator *el, const Node *node, Scope *scope, Lets *lets);
/* A CALL, or a DEF that is no function. */
Typed *elaborate_use(Elaborator *el, const Node *node, Scope *scope);
/* The LAMBDA for a function that is given to a primitive. */
Typed *elaborate_lambda(Elaborator *el, const Node *node, Scope *scope, Lets *lets);

/* ---- instance.c, captures.c ---- */

/* A CALL of the instance of `def` at `type`, which is a function's if it has parameters. */
Typed *call_def(Elaborator *el, const Def *def, const Scope *scope, const Type *type, const Denotation *args,
                Span span);
/* The instance that such a call would be of, or NULL after an error. */
Instance *instance_of(Elaborator *el, const Def *def, const Scope *scope, const Type *type, const Denotation *args,
                      Span span);
/* A CALL of an instance whose body is `node`. */
Typed *call_deferred(Elaborator *el, const Node *node, const Scope *scope);
/* The names that a node uses and does not bind, and the parameters around a `where` definition that it uses. */
Bindings free_in_node(Elaborator *el, const Node *node);
Bindings free_in_def(Elaborator *el, const Def *def);

#endif
