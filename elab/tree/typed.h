/* typed.h: the typed tree, which is all that the back ends see.
 *
 * It is first-order and monomorphic. Generic definitions have become instances, function and format arguments are
 * gone, the prelude is inlined, byte and bit order are settled, and every conversion is a node. A child of a row with a
 * signature has exactly the type that the signature gives it, a `count` being a `u64`, and children run from left to
 * right unless the primitive says otherwise. An Expr is a Format that reads nothing, so a form of both sorts has one
 * meaning, and an Expr may stand wherever a Format may. No node is shared between two parents.
 *
 * The forms, with their children:
 *
 *   LITERAL    `as.literal`
 *   LOCAL      `as.local`
 *   CALL       one argument for each parameter of `as.instance`
 *   BLOCK      items. A FIELD, SPREAD or RESULT is as below; anything else is run and dropped. With no RESULT it yields
 *              the record of its kept fields, in order, or `()`.
 *   FIELD      the value of `as.field.local`; then a condition that must hold of it, if it has one
 *   SPREAD     a record, whose fields become `as.locals` and are all kept
 *   RESULT     what the block yields; only ever the last item
 *   TUPLE      its parts
 *   LIST       its elements
 *   VARIANT    the payload of variant `as.index`, if it has one. `Label(a, b)` holds a tuple.
 *   IF         condition, then, else
 *   MATCH      the subject, then each ARM. If no arm matches, the decode fails.
 *   ARM        pattern, body; or pattern, condition, body
 *   LET        pattern, value, body
 *   FOR        pattern, sequence, body
 *   LAMBDA     a body over `as.locals` and all else in scope; only ever the child of a row that takes a function
 *   CONVERT    a value to give this node's type: as `as` does; from `never`; or from a union to one with more variants
 *   PROJECT    a record or a tuple, of which part `as.index` is taken
 *   MAGIC      `as.literal`, whose type is `str` or `[u8]`
 *   BYTE_SET   `as.range`
 *   HOLE       stands for what is unknown: a part that has an error or is not written yet, or the argument of a generic
 *              definition that is checked by itself. No back end meets one.
 *
 * The passes (elab/passes) leave one form of loop, and the other rows of lowered.def:
 *
 *   ITERATE    count, start, condition, step. The count is a `u64`, or `()` for no bound, and `start` is the first
 *              state. While the index is below the count and the condition holds, `step` yields the next state. Those
 *              two see the index and the state, and a COLLECT in `step` adds an item. See `as.loop`.
 *
 * A pattern's type is that of its subject.
 *
 *   IS_BOUND   `as.local`; the sides of an IS_EITHER bind the same Locals
 *   IS_EQUAL   a LITERAL, or a CALL of a constant          IS_BETWEEN   two LITERALs
 *   IS_VARIANT the pattern of the payload of variant `as.index`, if it has one
 *   IS_TUPLE   a pattern for each part                     IS_LIST      one for each element
 *   IS_EITHER  two or more patterns
 *
 * The child of a row that defers, such as LAZY, is a CALL whose arguments are all LOCALs. FAIL may have any type. */
#ifndef FORMIC_TREE_TYPED_H
#define FORMIC_TREE_TYPED_H

#include "elab/syntax/prim.h"
#include "elab/tree/type.h"

typedef struct Typed Typed;
typedef Typed TypedFormat;
typedef Typed TypedExpr;
typedef Typed TypedPattern;
typedef struct Instance Instance;
/* What the analyses learn of a node. */
typedef struct Facts Facts;

/* A value with a name, bound in one place of one instance. Names need not differ. */
typedef struct {
    Name name;
    const Type *type;
    size_t slot; /* its index in Instance.locals */
} Local;

typedef VEC(Local *) Locals;

/* Which member holds the value follows from the type. */
typedef struct {
    uint64_t integer; /* an integer or an enum, sign-extended; a bool; a char */
    double real;      /* already rounded, for an f32 */
    const uint8_t *data;
    size_t size; /* of a `str` or a `[u8]` */
} Constant;

enum { LOOP_COUNT, LOOP_START, LOOP_CONDITION, LOOP_STEP };
enum { LOOP_INDEX, LOOP_STATE };

/* What an ITERATE yields. */
typedef enum {
    YIELDS_STATE,  /* the last one */
    YIELDS_ITEMS,  /* a sequence, with room made for each item as it comes */
    YIELDS_SIZED,  /* the same, with room for `count` items made at the start */
    YIELDS_INPUT,  /* the bytes that it read, which are its items */
    YIELDS_LENGTH, /* a sequence that has a length and no items, since nothing looks at them */
} LoopResult;

/* When its turns count toward the work limit. */
typedef enum { PAYS_FIRST, PAYS_EACH_TURN, PAYS_LAST } LoopPayment;

/* What becomes of the memory that a turn allocates. */
typedef enum {
    LASTS_FOR_GOOD,
    LASTS_FOR_A_TURN, /* nothing that the turn passes on can point to it */
    LASTS_WHILE_HELD, /* by the state or the items */
} Lifetime;

typedef struct {
    Local *locals[2];
    LoopResult result;
    LoopPayment payment;
    Lifetime lifetime;
    bool is_filter;     /* a turn may add no item */
    bool has_its_input; /* each turn reads as much as the next, and the input is known to hold it all */
} Loop;

/* Whether the end that a CONFINED's body meets is that of a slice, which no more input can move. */
typedef enum {
    CONFINED_NEVER,
    CONFINED_ALWAYS,
    CONFINED_IF_OPEN, /* its size may have been cut to fit, so once the input is whole, its end may be the input's */
} Confinement;

/* How the size of a slice stands to the end of the input. */
typedef enum {
    SIZE_EXACT,
    SIZE_AT_MOST,    /* the slice ends with the input, if that is sooner */
    SIZE_MAY_BE_CUT, /* to fit the input: if the two end together, it is the input's end that a read meets */
} SizeKind;

/* Of an output that keeps only a window of its bytes. */
typedef struct {
    bool drains, sinks;
    Prim checksum;   /* that is worked out on the way; or 0 */
    uint64_t window; /* unless the spec states it */
} Drain;

struct Typed {
    Prim prim : 16;
    Sort sort : 4;
    Order byte_order : 3; /* of a number, its own or else the one that is set around it */
    Order bit_order : 3;  /* set around it */
    bool cannot_fail : 1; /* the prelude vouches for it, whatever checks it holds */
    uint32_t id;          /* below Program.node_count, for tables on the side */
    const Type *type;
    Span span;       /* for code from the prelude, the place in the spec that calls it */
    const Span *use; /* for an argument that is a format, where the spec names the parameter; else NULL */
    size_t count;
    Typed **children;
    Facts *facts;
    const Typed *origin; /* the node of the checked tree that a pass made it from, or NULL */
    /* For the pass that makes an encoder, and unseen by all else; or NULL. Of a FIELD, the Expr that it writes. Of a
     * BLOCK, the LAMBDA of the `twin`, the CALL of the `written_as` or `made_as`, or the reason of the `pinned` that
     * it stands for. */
    Typed *writes;
    union {
        Constant literal;
        Local *local;
        Locals locals;
        Instance *instance;
        Loop loop;
        Confinement confinement;
        Drain drain;
        SizeKind size_kind; /* of a LIMITED, or a SLICE inside which a step may end */
        const Typed *owner; /* of an INDEXED: the checked repetition of which the views show it as an item; or NULL */
        size_t index;
        bool takes_more; /* an ARM that would match variants which its union may yet gain */
        bool is_example; /* a BLOCK that stands for a `made_as` */
        bool is_placed;  /* an AT whose offset an encoder chooses */
        struct {
            Local *local;
            bool kept;
            const char *doc;
        } field;
        struct {
            uint8_t low, high;
        } range;
    } as;
};

typedef enum { INSTANCE_FORMAT, INSTANCE_FN, INSTANCE_CONST, INSTANCE_EXTERN } InstanceKind;

/* What the analyses need of the value of a constant: an integer, or a sequence. */
typedef struct {
    uint64_t len;
    uint64_t low, high; /* of the integer, or of the elements if they are integers; sign-extended */
} ConstantSummary;

/* One definition at one choice of types, function and format arguments, and byte and bit order. */
struct Instance {
    InstanceKind kind : 8;
    Order byte_order : 8, bit_order : 8;
    uint32_t id;         /* its index in Program.instances */
    Name name;           /* of its definition; of the field that it is for, if it is the body of a `lazy` */
    Name module;         /* the stem of its file, or NULL in the spec itself */
    Name owner;          /* for a `where` definition or the body of a `lazy`, the definition around it; else NULL */
    const char *variant; /* an identifier for what it is specialised to, such as "u16be_value" or "le", or "" */
    Name user;           /* the field, or else the definition, in which it was first called; or NULL */
    const char *doc;     /* or NULL */
    Span span;           /* of its name */
    size_t param_count;  /* its first Locals: value parameters, then captured values. A constant has none. */
    Locals locals;
    const Type *type; /* of its result */
    Typed *body;      /* NULL for an extern */
    Effects effects;
    bool uses_input;         /* a format; or a function that was given a lambda that looks at `pos` or `remaining` */
    bool speculative;        /* made at default types, for a generic definition that the spec uses at others */
    bool type_varies;        /* it takes a format or a function, and may yield another type at another use */
    bool is_writer;          /* the pass in elab/write made it */
    bool is_hoisted;         /* a constant that was made from a `precomputed` */
    bool may_recur_in_place; /* as its Decl says */
    bool is_recursive;       /* it may call itself, and so counts against the depth limit */
    bool is_partial;         /* a pass has left out some of its value */
    uint64_t cost;           /* the steps of work that it pays as it starts; nearly always 0 */
    const ConstantSummary *summary; /* of a constant that has been computed, or NULL */
    const struct Def *def;
    const Instance *origin; /* the instance of the checked program that a pass made it from, or NULL */
};

typedef VEC(Instance *) Instances;

/* A format that a caller may start from. */
typedef struct {
    Name name;
    Order byte_order; /* not ORDER_NONE if the format leaves it open, and so has two entries */
    Instance *instance;
    Instance *encoder; /* a WRITER_FUNCTION of it, or NULL */
} Entry;

typedef struct {
    Arena *arena;
    Types *types;
    const Source *source;
    const char *stem;         /* the spec's file name, without its folder and extension */
    Instances instances;      /* some only serve checking: back ends use those that an entry or `start` reaches */
    VEC(Entry) entries;       /* each of the spec's formats that takes no function or format and needs no handler */
    Instance *start;          /* what the command line asked to run, with no parameters left; or NULL */
    const char *start_name;   /* of the format that `start` runs */
    VEC(Name) extern_effects; /* their names, from EFFECT_FIRST_EXTERN up */
    size_t node_count;
    unsigned skipped_passes;      /* a PassSet (elab/passes/lower.h) that is left out whenever it is lowered */
    struct Rules *verifier_rules; /* if not NULL, the tree is verified after every pass */
    bool is_draft; /* its spec is unfinished: it is fit only for the analyses, which report only what is certain */
} Program;

static inline const Typed *typed_origin(const Typed *typed) {
    return typed->origin ? typed->origin : typed;
}

static inline const Instance *instance_origin(const Instance *instance) {
    return instance->origin ? instance->origin : instance;
}

static inline Typed *typed_last(const Typed *typed) {
    return typed->children[typed->count - 1];
}

static inline bool typed_uses(const Typed *typed, const Local *local) {
    bool found = typed->prim == PRIM_LOCAL && typed->as.local == local;
    for (size_t i = 0; i < typed->count && !found; i++)
        found = typed_uses(typed->children[i], local);
    return found;
}

/* The index of the first child that is a branch or an arm, or `count` if it has none. */
static inline size_t typed_first_branch(const Typed *typed) {
    if (typed->prim == PRIM_IF || typed->prim == PRIM_MATCH)
        return 1;
    return typed->prim == PRIM_CHOICE || typed->prim == PRIM_FIRST || typed->prim == PRIM_RECOVER ? 0 : typed->count;
}

/* The RESULT that a BLOCK ends with, or NULL if it yields the record of its fields. */
static inline const Typed *block_result(const Typed *block) {
    return block->count && typed_last(block)->prim == PRIM_RESULT ? typed_last(block) : NULL;
}

#endif
