/* op.h: the nodes of the typed tree, as they are prepared to run. Private to this folder.
 *
 * An Op holds its evaluator and whatever can be worked out ahead. The forms of the language all have one evaluator,
 * which runs the threaded code that they were assembled into (code.h).
 *
 * An op that builds an aggregate does so at its destination, which was chosen when it was prepared: inside the
 * aggregate, the sequence or the caller that the value is bound for, or else in the frame. An op may also yield an
 * aggregate that lies elsewhere. Either way it lasts until the op runs again or its routine returns, so whatever keeps
 * a value for longer stores it. */
#ifndef FORMIC_EVAL_OP_H
#define FORMIC_EVAL_OP_H

#include "elab/tree/facts.h"
#include "src/eval/value.h"

typedef struct Machine Machine;
typedef struct Op Op;
typedef struct Instruction Instruction;

typedef Value Evaluator(Machine *m, const Op *op);
/* Yields a bool, and binds the pattern's names. */
typedef Value Matcher(Machine *m, const Op *op, Value subject);

/* A value that needs no work: the sum of what is in a slot and a constant. So it may be a local, a constant, or the
 * address of a part. */
typedef struct Operand {
    size_t slot;
    Value plus;
    struct Operand *parts; /* of an aggregate that is not at its address yet (assemble_parts.c); else NULL */
} Operand;

/* What messages say of a node. */
typedef struct {
    const char *place, *excerpt;
} Quote;

#define UNPREPARED SIZE_MAX

/* An instance that may be called. */
typedef struct {
    const Instance *instance;
    const Op *body;
    Op *entry; /* stands for its name, when a call of it is too deep */
    const formic_layout *result;
    const formic_layout **parameters;
    size_t slot_count;
    _Atomic size_t frame_size; /* in Values, with the temporaries after the slots; UNPREPARED until its first call */
    bool recursive;
    uint64_t cost;
    bool traced;
} Routine;

/* A frame has a slot for the values that nothing reads, one that holds 0, one that points to its temporaries and one
 * that points to where the result goes. Then come the routine's locals, and those of the calls that are inlined. */
enum { SPARE_SLOT, ZERO_SLOT, TEMPORARIES_SLOT, RESULT_SLOT, FIRST_SLOT };

/* Where an aggregate is built: at an offset from the address in a slot. A zeroed one is nowhere. */
typedef struct {
    size_t slot, offset;
} Destination;

#define UNDECIDED SIZE_MAX

struct Op {
    union {
        Evaluator *run;
        Matcher *match;
    };
    bool is_leaf; /* its value is `operand` */
    Operand operand;
    uint64_t len_mask;       /* of a leaf: all ones for a sequence, as only those have a `len` in their slots */
    size_t start_slot;       /* has where it started to read, if its child was run ahead of it; else 0 */
    const Instruction *code; /* for run_code */
    Prim prim;
    /* The slot of a local, of the first argument of a call that is inlined, of the items of a LIST or of an Iteration;
     * the index of a part or a variant; or the size of a number. */
    size_t index;
    size_t count;
    Op **children;
    Value value;                 /* of a magic */
    const formic_layout *layout; /* of what it yields; of a pattern's subject */
    const formic_layout *item;   /* if that is a sequence */
    Destination destination;     /* if that is an aggregate */
    unsigned bits;               /* of the number that it yields */
    bool is_signed, is_real;
    bool may_change; /* of an INDEX: the element, in place */
    bool big;        /* the byte order of a number, or the bit order */
    /* Of a LAMBDA, a SPREAD or an ITERATE, the slots that it binds; of a CONVERT, variants by variant; of a CHOICE or a
     * MAY_START, what the next byte decides, or else UNDECIDED. */
    const size_t *table;
    size_t table_size;

    Destination states[2]; /* of an ITERATE whose state is an aggregate */
    size_t parts_slot;     /* of an ITERATE whose state is in parts: the first; else 0 */
    Lifetime lifetime;     /* of an ITERATE */
    const Op *loop;        /* of a COLLECT */

    const Routine *callee;
    Op *inlined; /* of a CALL with no `callee`: the body, prepared to run in the caller's frame */
    Op *inner;   /* what a wrapper runs; else NULL. In all else a wrapper is a copy of it. */
    const Typed *node;
    const Typed *entry, *owner; /* of a wrapper that makes a TraceEntry */
    const char *doc;            /* likewise */
    Span span;
    const Quote *_Atomic quote; /* made when it is first needed */
};

#endif
