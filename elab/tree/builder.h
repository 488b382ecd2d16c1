/* builder.h: makes and copies typed nodes, for the passes.
 *
 * A new node is a Format if its row is only that or if a child is one, and otherwise an Expr. Its Facts are safe: they
 * say that a Format may read any amount. A pass that knows better sets them, or has `analyse` work them all out again.
 * No node may have two parents, so make a new LOCAL for each use of a value. */
#ifndef FORMIC_TREE_BUILDER_H
#define FORMIC_TREE_BUILDER_H

#include "elab/tree/typed.h"

typedef struct {
    Program *program;
    Instance *instance; /* which gets the new Locals */
    Span span;          /* this and the orders are given to each new node */
    Order byte_order, bit_order;
} TreeBuilder;

/* A builder whose nodes stand where `node` does. */
TreeBuilder builder_at(const TreeBuilder *b, const Typed *node);

/* ---- Types ---- */

const Type *build_base(TreeBuilder *b, BaseType base);
const Type *build_unit_type(TreeBuilder *b);
/* A tuple, a record or a union. The names of a union must be sorted, and a record with no parts is `()`. */
const Type *build_type(TreeBuilder *b, TypeKind kind, const TypePart *parts, size_t count);

/* ---- Nodes ---- */

Typed *build_node(TreeBuilder *b, Prim prim, const Type *type, Typed *const *children, size_t count);
/* BUILD(b, PRIM_ADD, type, x, y). C leaves the order of the arguments open, so they may not depend on each other. */
#define BUILD(b, prim, type, ...)                                                                                      \
    build_node(b, prim, type, (Typed *[]){__VA_ARGS__}, sizeof((Typed *[]){__VA_ARGS__}) / sizeof(Typed *))
Typed *build_leaf(TreeBuilder *b, Prim prim, const Type *type);

Typed *build_integer(TreeBuilder *b, const Type *type, uint64_t value);
Typed *build_u64(TreeBuilder *b, uint64_t value);
Typed *build_bool(TreeBuilder *b, bool value);
/* A `str` or a `[u8]`. The data is not copied. */
Typed *build_string(TreeBuilder *b, const Type *type, const void *data, size_t size);
Typed *build_unit(TreeBuilder *b);
/* An operator that yields a bool. */
Typed *build_test(TreeBuilder *b, Prim prim, Typed *left, Typed *right);
/* `value` itself, if it has that type. */
Typed *build_convert(TreeBuilder *b, const Type *type, Typed *value);
Typed *build_project(TreeBuilder *b, Typed *whole, size_t index);
/* `payload` may be NULL. */
Typed *build_variant(TreeBuilder *b, const Type *type, size_t index, Typed *payload);
Typed *build_tuple(TreeBuilder *b, Typed *const *parts, size_t count);
Typed *build_if(TreeBuilder *b, Typed *condition, Typed *then, Typed *otherwise);
Typed *build_call(TreeBuilder *b, Instance *callee, Typed *const *arguments);

/* ---- Names and blocks ---- */

Local *build_local(TreeBuilder *b, Name name, const Type *type);
Typed *build_use(TreeBuilder *b, Local *local);
/* The pattern that names what it matches. */
Typed *build_binder(TreeBuilder *b, Local *local);
/* `let local = value in body`, where `value` may be a Format. It adds nothing to the path of a failure. */
Typed *build_let(TreeBuilder *b, Local *local, Typed *value, Typed *body);
Typed *build_let_pattern(TreeBuilder *b, Typed *pattern, Typed *value, Typed *body);
Typed *build_field(TreeBuilder *b, Local *local, Typed *value, bool kept);
/* Runs the items, and yields `result`; or the record of the kept fields, if that is NULL. */
Typed *build_block(TreeBuilder *b, Typed *const *items, size_t count, Typed *result);
/* Runs `first` and drops its value, then yields `second`. */
Typed *build_then(TreeBuilder *b, Typed *first, Typed *second);

/* ---- Instances and copies ---- */

/* Adds an instance that is described as `like` is, with no Locals and no body. */
Instance *build_instance(Program *program, const Instance *like);
/* Copies a node and its Facts, with room for its children. */
Typed *build_like(TreeBuilder *b, const Typed *node);
/* Copies a tree into the builder's instance. `locals` maps each Local that is free in it to the one that takes its
 * place, if any does. It gains a new Local for each that the tree binds. */
Typed *tree_copy(TreeBuilder *b, const Typed *node, Map *locals);
/* Adds a copy of an instance, which calls the same instances as that does. */
Instance *instance_copy(Program *program, const Instance *instance);
/* The places in a node that hold the Locals which it binds. */
Local **typed_binders(Typed *node, size_t *count);

#endif
