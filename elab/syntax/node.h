/* node.h: a spec once its names are resolved: modules of definitions, made of Format, Expr and Pattern nodes.
 *
 * A node is a row of the table of primitives. Its children are in the order of the row's signature, and for a form:
 *
 *   LITERAL, MAGIC   `as.literal`        BYTE_SET   `as.range`        HOLE   `as.is_error` and the like
 *   LOCAL      `as.binding`              DEF        `as.def`
 *   CALL       the callee, then the arguments
 *   LAMBDA     a pattern for each parameter, perhaps inside an ANNOTATE; then the body
 *   BLOCK      its items                 RESULT     what the block yields
 *   FIELD      the value of `as.binding`, then perhaps a condition
 *   WRITES     what the field `as.binding` writes; it stands after all the fields of its block
 *   SPREAD     a record. In a Format its fields are `as.bindings`; in an Expr it binds none.
 *   VARIANT, IS_VARIANT   `as.key.label`, and perhaps a payload
 *   PROJECT    a record or a tuple, and `as.key` or `position`
 *   CONVERT, ANNOTATE     a term, and `as.type`
 *   IF         a condition and one or two branches
 *   MATCH      the subject, then each ARM: a pattern, perhaps a condition, and a body
 *   LET, FOR   a pattern, a value and a body
 *   IS_BOUND   `as.binding`              IS_EQUAL   a LITERAL or a DEF        IS_BETWEEN   two LITERALs */
#ifndef FORMIC_SYNTAX_NODE_H
#define FORMIC_SYNTAX_NODE_H

#include "elab/syntax/term.h"

typedef struct Node Node;
typedef Node Format;
typedef Node Expr;
typedef Node Pattern;
typedef struct Def Def;
typedef struct Module Module;
typedef VEC(Def *) Defs;

typedef enum {
    WRITTEN_ERROR, /* it was reported, or is undecided in a draft: it fits anything */
    WRITTEN_BLANK, /* `_` */
    WRITTEN_NEVER,
    WRITTEN_BASE,
    WRITTEN_COUNT,
    WRITTEN_VARIABLE, /* `name` */
    WRITTEN_NAMED,    /* `def`: an enum, an alias or extern type with its arguments, or the result of a format */
    WRITTEN_SEQ,
    WRITTEN_OPTION,
    WRITTEN_LAZY,
    WRITTEN_TUPLE,
    WRITTEN_RECORD,
    WRITTEN_UNION,    /* a variant with no payload has no type */
    WRITTEN_FUNCTION, /* the parameters, then the result */
    WRITTEN_FORALL,   /* the variables, as parts with no type, then the body */
    WRITTEN_WIDE,     /* in a signature only, as is the next */
    WRITTEN_FITTING,  /* the narrowest type of the family of `base` that has as many bits as the argument `name` says */
} WrittenKind;

/* A type as it is written in a spec or a signature. */
typedef struct Written Written;

typedef struct {
    Name name;
    const Written *type;
} WrittenPart;

struct Written {
    WrittenKind kind;
    Span span;
    BaseType base;
    Name name;
    Def *def;
    VEC(WrittenPart) parts;
};

typedef enum { BINDING_PARAM, BINDING_FIELD, BINDING_PATTERN } BindingKind;

/* A name that a parameter, a field or a pattern brings into scope. */
typedef struct {
    BindingKind kind : 8;
    Sort sort : 8;
    bool takes_args;    /* a format parameter that is called, here or where it is forwarded */
    bool may_take_args; /* likewise, in a part of a draft that is still to come */
    bool is_listed;     /* set by inference: a field that the written type of its block has */
    Name name;
    Span span;
    const char *doc;
    const Written *annotation; /* of a parameter, or NULL */
    const Def *def;            /* in which it is bound */
    struct UType *type;        /* set by inference; a scheme if it is generalised */
} Binding;

typedef VEC(Binding *) Bindings;

typedef enum { NAMESPACE_FORMAT, NAMESPACE_VALUE, NAMESPACE_TYPE, NAMESPACE_MODULE, NAMESPACE_COUNT } Namespace;

static inline Namespace namespace_of(Sort sort) {
    return sort == SORT_FORMAT ? NAMESPACE_FORMAT : NAMESPACE_VALUE;
}

/* A name in scope inside a definition: a binding, or a `where` definition. */
typedef struct Scoped Scoped;
struct Scoped {
    Name name;
    Namespace space;
    Binding *binding;
    Def *def;
    Scoped *hidden;      /* the one of the same name that it hides */
    const Scoped *outer; /* the one that came into scope before it */
};

/* What a HOLE stands for in a draft. */
typedef enum {
    GAP_NONE,
    GAP_UNKNOWN, /* anything. Its children are the parts that can be checked all the same. */
    GAP_GROWING, /* its child, or a longer term that starts with it */
    GAP_OPEN,    /* likewise, and the child may gain parts that change its type */
    GAP_CURSOR,  /* the name that is being completed */
    GAP_HOLE,    /* `??` */
} Gap;

struct Node {
    Prim prim : 16;
    Sort sort : 16;
    uint32_t uvar; /* set by inference */
    Span span;
    uint32_t count;
    uint32_t position; /* that a PROJECT takes from a tuple */
    Node **children;
    union {
        const Literal *literal;
        Binding *binding;
        Bindings bindings;
        Def *def;
        const Written *type;
        struct {
            bool is_error;    /* a HOLE that stands for a term whose error was reported */
            bool keeps_reads; /* a growing branch of `|`, which can gain only an `as` */
            Gap gap;
            const Scoped *scope; /* the innermost name, at a `??` or where a draft may go on */
        };
        struct {
            Name label; /* NULL for a tuple's position */
            Span span;
        } key;
        struct {
            uint8_t low, high;
        } range;
    } as;
};

/* A set of definitions that use one another, which are inferred together. */
typedef struct {
    Defs defs;
    bool is_recursive;
    bool takes_defaults; /* it is not generalised, as an Expr on the command line is not */
} Group;

typedef VEC(Group *) Groups;

struct Def {
    DefKind kind;
    bool broken;       /* it has an error, or names something that does, so later stages pass over it */
    bool is_undecided; /* set by inference: it depends on a part of a draft that is still to come */
    Name name;
    Span span; /* of its name */
    const Decl *decl;
    Module *module;
    Def *owner; /* of a `where` definition */
    Bindings params;
    const Written *annotation; /* of its result; or what an alias stands for */
    Node *body;                /* NULL for an extern */
    EnumDecl *enum_decl;
    Module *imported;

    Defs locals;
    Groups local_groups; /* each after those that it uses */
    Defs uses;           /* the definitions beside it that it or its locals name */
    Group *group;

    struct UType *type; /* set by inference: its scheme. A format with parameters has the type of a function. */
    Effects ambient;    /* set by inference: `endian` and `bits`, if it may depend on the order set around it */
};

struct Module {
    Name stem;
    const Source *source;
    bool is_prelude;
    bool is_draft;
    Defs defs; /* in the order of the file */
    Map names[NAMESPACE_COUNT];
    Groups groups; /* each after those that it uses */
};

/* A node with room for `count` children. */
Node *node_new(Arena *arena, Prim prim, Sort sort, Span span, size_t count);
/* The innermost node with that prim in a tree whose text holds a span, or NULL. */
const Node *node_around(const Node *tree, Prim prim, Span span);
/* Whether a `let` or `const` of this may be generalised: a literal, name or lambda, or a structure of such. */
bool node_is_value(const Node *node);
/* Whether it is `+`, `&`, `<<` or the like. */
bool node_is_arithmetic(const Node *node);
/* Whether it is a literal in double quotes, which may be text or bytes. */
bool node_is_string(const Node *node);
/* Whether it is a record that takes fields from another, as `{ ..r, n = 1 }` does. */
bool node_is_update(const Node *node);
/* Whether a field is part of its block's record. One whose name starts with `_` is only if a written type says so. */
bool binding_is_kept(const Binding *binding);
/* Whether it is a format, a function or a constant. */
bool def_is_term(const Def *def);
/* Whether the definition is applied to arguments, so that its type is that of a function. */
bool def_is_called(const Def *def);
bool def_takes_formats(const Def *def);

static inline Node *node_last(const Node *node) {
    return node->children[node->count - 1];
}

#endif
