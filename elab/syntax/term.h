/* term.h: what the parser builds. A Term has a shape and no meaning yet: the resolver decides by its place whether it
 * is a Format, an Expr, a Pattern or a type. */
#ifndef FORMIC_SYNTAX_TERM_H
#define FORMIC_SYNTAX_TERM_H

#include "elab/syntax/literal.h"
#include "elab/syntax/prim.h"

typedef enum {
    TERM_LITERAL,   /* `literal` */
    TERM_NAME,      /* `module::name` */
    TERM_LABEL,     /* `module::scope::name`; with one qualifier, that is `scope` */
    TERM_HOLE,      /* ?? */
    TERM_TUPLE,     /* (a, b) */
    TERM_LIST,      /* [a, b] */
    TERM_REPLICATE, /* [a; n] */
    TERM_BLOCK,     /* { items } */
    TERM_CALL,      /* the callee, then the arguments */
    TERM_INDEX,     /* a[i] */
    TERM_PROJECT,   /* a.name, or with a `literal` a.0 */
    TERM_OPERATOR,  /* `prim`, which is its meaning as an Expr, on one or two operands */
    TERM_AS,        /* a term, a type */
    TERM_ANNOTATE,  /* a term or a lambda's parameter, a type */
    TERM_LAMBDA,    /* the parameters, then the body */
    TERM_IF,        /* the condition, then one or two branches */
    TERM_MATCH,     /* the subject, then the arms */
    TERM_ARM,       /* a pattern, perhaps a condition, a body */
    TERM_LET,       /* a pattern, a value, a body */
    TERM_FOR,       /* a pattern, a sequence, a body */
    TERM_YIELD,
    TERM_FIELD,    /* name: a [where b]; or an enum's member, or a signature's set */
    TERM_COMPUTED, /* name = a [where b] */
    TERM_SPREAD,
    TERM_THEN,
    TERM_PARAM,    /* `scope` name [: type], where the scope is a word such as `format` */
    TERM_OPTION,   /* type? */
    TERM_UNION,    /* <A | B(t)> */
    TERM_FUNCTION, /* the parameters' types, then the result's */
    TERM_FORALL,   /* the variables, then the type */
} TermKind;

/* How a term or a definition of a draft stands to the cut, where its writing goes on. */
typedef enum {
    EDGE_NONE,
    EDGE_TOUCHES,   /* it is whole, and ends there */
    EDGE_OPEN,      /* the parser had to finish it */
    EDGE_IN_PARENS, /* it follows a `(` that is still open */
} Edge;

typedef struct Term Term;
typedef VEC(Term *) Terms;

struct Term {
    TermKind kind;
    Prim prim;
    Edge edge;
    Span span;
    Span name_span; /* of `name`, or of the operator */
    Name module, scope, name;
    const Literal *literal;
    const char *doc;
    Terms children;
    Term *writes;     /* what follows `writes` in a field, or NULL */
    uint32_t nesting; /* levels of terms below, where a chain of operators, of `else if` or of `let` is one */
    uint32_t height;  /* the same, counting each link of a chain: an `if` or `let` twice, for its stack */
};

typedef enum { DEF_IMPORT, DEF_FORMAT, DEF_FN, DEF_CONST, DEF_TYPE, DEF_ENUM } DefKind;

typedef struct Decl Decl;
typedef VEC(Decl *) Decls;

/* A definition as it was written. Any part may be absent. */
struct Decl {
    DefKind kind;
    bool is_extern;
    bool is_internal;        /* a front end made it for its own use, so it is no entry and is not listed */
    bool may_recur_in_place; /* its language allows left recursion under a condition, up to the depth limit */
    bool broken;             /* it did not parse, so only its kind and name are known */
    bool is_sketch;          /* in a draft: too little of it is written to say how it is used */
    Edge edge;
    Name name;
    Span span, name_span;
    const char *doc;
    Terms params;
    Term *type;  /* the result's; what an alias stands for; an enum's integer type */
    Term *bound; /* a list of the effects' names */
    Term *body;  /* the path of an import */
    Terms items; /* an enum's members; the `where` clause of a signature */
    Decls locals;
    struct Module *imported; /* of an import that a front end has loaded itself */
};

Term *term_new(Arena *arena, TermKind kind, Span span);
/* Adds a child, unless it is NULL, and returns the parent. */
Term *term_add(Arena *arena, Term *parent, Term *child);
/* Gives a field its `writes`, and returns it. */
Term *term_annotate(Term *field, Term *writes);

/* A copy of a definition without its body or its locals, though with the path of an import. */
Decl *decl_copy_head(Arena *arena, const Decl *decl);

static inline Term *term_last(const Term *term) {
    return term->children.items[term->children.len - 1];
}

#endif
