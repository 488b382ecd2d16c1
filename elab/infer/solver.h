/* solver.h: the state of inference, and the solving of constraints. */
#ifndef FORMIC_INFER_SOLVER_H
#define FORMIC_INFER_SOLVER_H

#include "elab/infer/infer.h"

typedef VEC(UType *) UTypes;

/* A label in a pattern: by the end of the file, something must have built or declared it. */
struct Claim {
    Name label;
    Span span;
    UType *in_union;
    const Def *def;
    Claim *original; /* if this is its copy in an instance of a scheme */
    bool is_copied, is_met;
};

typedef enum {
    CONFLICT_SHAPE,       /* two types differ */
    CONFLICT_ELEM,        /* a type is outside a variable's set, or two sets share nothing */
    CONFLICT_NO_PART,     /* `part` is a projection or a variant of one side, which the other lacks */
    CONFLICT_PAYLOAD,     /* `part` has a payload on one side only */
    CONFLICT_NAMED,       /* a variable with a Label would become something else */
    CONFLICT_ESCAPE,      /* a rigid variable would leave its `forall` */
    CONFLICT_POLYMORPHIC, /* a variable would stand for a polymorphic type */
} ConflictKind;

/* Why the last unification failed: the innermost parts that differ, and the way to them from the inside out. */
typedef struct {
    ConflictKind kind;
    UType *found, *wanted;
    UPart part;
    bool part_is_found; /* it belongs to `found` */
    VEC(UPart) path;
} Conflict;

typedef enum { EVENT_EQUIV, EVENT_SUBTYPE, EVENT_ELEM, EVENT_PROJ, EVENT_UNION, EVENT_MERGE, EVENT_DEFAULT } EventKind;

/* One line of the trace. */
typedef struct {
    EventKind kind;
    UType *a, *b;
    BaseSet set;
    Key key;
} SolverEvent;

typedef VEC(SolverEvent) Events;

/* The type variables that are in scope by their Labels. */
typedef struct LabelMap LabelMap;
struct LabelMap {
    LabelMap *outer;
    Map known;      /* from a Label to its UType */
    const Def *def; /* whose signature a new Label joins; NULL in a rule */
    Level level;
};

typedef struct {
    const Node *node;
    const Def *def;
} Hole;

struct Infer {
    Arena *arena;
    Diags *diags;
    Rules *rules;
    VEC(Typing) typings; /* by UVar */
    VMId union_count;
    uint32_t ancillary_count;
    uint32_t first_uvar, first_ancillary; /* of the file at hand */
    uint32_t mark;
    size_t copied; /* types made by instantiation, which the limit counts */
    UType *hole;   /* in a draft, the unknown type */
    const Module *prelude;

    Module *module;
    Def *def; /* the innermost */
    LabelMap *labels;
    Level level;
    Span at;       /* the term that the constraint at hand comes from */
    UTypes pool;   /* variables that may still need a default */
    UTypes bound;  /* variables that may have closed a cycle */
    UTypes unions; /* of this file */
    UTypes merged; /* structures that the unification at hand has linked */
    VEC(Claim *) claims;
    VEC(Hole) holes;
    Map left_undecided;    /* the Scoped names that a gap has seen */
    VEC(UTypes) expanding; /* each alias that is being expanded: its placeholder, then its arguments */
    Table expanded;        /* likewise, each that was finished inside those */
    Conflict conflict;

    bool traces;
    Map trace; /* from a definition of the file to its Events */
};

/* ---- solver.c ---- */

/* These are made at the current level. A variable is ancillary. */
UType *new_type(Infer *in, UTypeKind kind, Span cause);
UType *new_var(Infer *in, Span cause);
UType *new_base(Infer *in, BaseType base, Span cause);
/* A sequence, an option or a lazy value. */
UType *new_wrapper(Infer *in, UTypeKind kind, UType *item, Span cause);
/* Adds the next position of a tuple or a function. */
void add_position(Infer *in, UType *type, UType *part);
void trace(Infer *in, SolverEvent event);
/* Marks a definition as broken, and those that it is in. Accepts NULL. */
void mark_broken(const Def *culprit);
/* Lowers the level of a type and its parts. Returns false if a rigid variable would escape. */
bool lower_level(Infer *in, UType *type, Level level);

/* ---- unify.c, unions.c, subtype.c: on failure each returns false and leaves `in->conflict` ---- */

bool constrain_equiv(Infer *in, UType *found, UType *wanted);
bool constrain_elem(Infer *in, UType *type, Elem elem);
bool constrain_proj(Infer *in, UType *type, Proj proj);
/* Subtyping where `wanted` is written down, and else equality. */
bool constrain_subtype(Infer *in, UType *found, UType *wanted);

/* The steps inside those. */
bool unify(Infer *in, UType *found, UType *wanted);
bool unify_part(Infer *in, UPart part, UType *found, UType *wanted);
bool conflict(Infer *in, ConflictKind kind, UType *found, UType *wanted);
bool unify_unions(Infer *in, UType *found, UType *wanted);
/* Whether each variant of `small` is in `large`, with the same payload. */
bool union_within(Infer *in, UType *small, UType *large, bool small_is_found);
/* A new open union of one variant, which a term builds or a pattern only matches. */
UType *union_of(Infer *in, Name label, UType *payload, Span cause, bool is_built);
void union_register(Infer *in, UType *type);
/* Closes the file's shared unions, and reports each label that is only ever matched. */
void unions_finish(Infer *in);

/* ---- scheme.c, defaults.c, cycles.c ---- */

typedef enum {
    GENERALISE_ALL,    /* a function, or a syntactic value */
    GENERALISE_PARAMS, /* a format: only what its parameters reach */
    GENERALISE_NONE,   /* any other constant. If it is a function, its uses decide what it takes. */
} Generality;

typedef struct {
    UType *type;
    Generality generality;
} Scheme;

/* Generalises what is deeper than the current level, and gives defaults to the rest of what the pool holds from `mark`
 * on. Returns whether anything was generalised. */
bool generalise(Infer *in, const Scheme *schemes, size_t count, size_t mark);
/* A fresh instance of a scheme or a `forall`. */
UType *instantiate(Infer *in, UType *type);
/* The body of a `forall`, with these types for its variables. */
UType *open_forall(Infer *in, UType *forall, UType *const *with);
/* New rigid variables for a `forall`, at the current level. */
UType **skolems_for(Infer *in, const UType *forall);
/* Settles the pool's variables from `mark` on whose level is at least `level`. */
void apply_defaults(Infer *in, size_t mark, Level level);
/* Reports and breaks the cycles, through `in->bound` from `mark` on, that no type may have. Looks no lower than
 * `level`. */
void check_cycles(Infer *in, size_t mark, Level level);
/* Names each recursive type after the first of these definitions that yields it. Looks no lower than `level`. */
void name_cycles(Group *const *groups, size_t count, Level level);

/* ---- written.c ---- */

UType *label_find(const LabelMap *labels, Name name);
/* The type that is written. Each part's cause is its own place, or `cause` if that is one. */
UType *type_of_written(Infer *in, const Written *written, LabelMap *labels, Span cause);
/* The type, if it is written down and of that kind; else NULL. */
UType *as_written(UType *type, UTypeKind kind);
bool is_written(UType *type);
void check_alias(Infer *in, Def *alias);

/* ---- print.c ---- */

/* A set as a phrase, such as "an integer". */
const char *set_phrase(Infer *in, BaseSet set);
void print_set(Text *out, BaseSet set);
void print_key(Text *out, Key key);
/* With `as_made`, as it was when it was made: each variable by its number, and each union by its VMId. */
void print_numbered(Infer *in, Text *out, UType *type, bool as_made);

#endif
