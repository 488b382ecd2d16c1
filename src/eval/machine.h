/* machine.h: what the evaluators of the primitives share. Private to this folder.
 *
 * Each node of the typed tree is prepared once, as an Op that holds its evaluator and whatever can be worked out ahead.
 * Running is then a call through that pointer, with a Value coming back in two registers. A failure is the Value
 * FAILED: the runtime has recorded what went wrong, and `blame` where (src/runtime/failure.h). The forms of the
 * language all have one evaluator, which runs the threaded code that they were assembled into (code.h).
 *
 * An op that builds an aggregate does so at its destination, which was chosen when it was prepared: inside the
 * aggregate, the sequence or the caller that the value is bound for, or else in the frame. An op may also yield an
 * aggregate that lies elsewhere. Either way it lasts until the op runs again or its routine returns, so whatever keeps
 * a value for longer stores it. */
#ifndef FORMIC_EVAL_MACHINE_H
#define FORMIC_EVAL_MACHINE_H

#include <pthread.h>

#include "elab/tree/facts.h"
#include "src/eval/interpreter.h"
#include "src/eval/layouts.h"
#include "src/runtime/bits.h"
#include "src/runtime/output.h"
#include "src/runtime/reader.h"
#include "src/runtime/region.h"

typedef struct Machine Machine;
typedef struct Op Op;
typedef struct Instruction Instruction;

typedef Value Evaluator(Machine *m, const Op *op);
/* Yields a bool, and binds the pattern's names. */
typedef Value Matcher(Machine *m, const Op *op, Value subject);

/* These are assembled. */
#define run_literal run_code
#define run_local run_code
#define run_transparent run_code
#define run_block run_code
#define run_tuple run_code
#define run_variant run_code
#define run_some run_code
#define run_none run_code
#define run_project run_code
#define run_if run_code
#define run_logical run_code
#define run_match run_code
#define run_let run_code
#define run_check run_code
#define run_warn run_code
#define run_to_bytes run_code
#define run_choice run_code
#define run_first run_code
#define run_slice run_code
#define run_list run_code
#define run_iterate run_code
#define run_collect run_code
#define run_indexed run_code
#define run_fail run_refusal

#define PRIM(id, meaning, ...) Evaluator run_##meaning;
#define PATTERN(id, meaning, ...) Matcher run_##meaning;
#define PART(...)
#include "elab/syntax/prims.def"

/* A value that needs no work: the sum of what is in a slot and a constant. So it may be a local, a constant, or the
 * address of a part. */
typedef struct {
    size_t slot;
    Value plus;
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

/* A loop that is running. It takes several slots, of which it starts with those that operands read. */
typedef struct {
    Value item; /* where that of this turn goes; at the end, the sequence */
    Value index, state, next_state;
    Value has_item; /* for a filter: whether this turn has added one */
    uint64_t count;
    uint8_t *items;
    size_t kept, capacity;
    formic_region region;
} Iteration;

#define ITERATION_SLOT(first, member) ((first) + offsetof(Iteration, member) / sizeof(Value))

struct Op {
    union {
        Evaluator *run;
        Matcher *match;
    };
    bool is_leaf; /* its value is `operand` */
    Operand operand;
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
    bool big; /* the byte order of a number, or the bit order */
    /* Of a LAMBDA, a SPREAD or an ITERATE, the slots that it binds; of a CONVERT, variants by variant; of a CHOICE or a
     * MAY_START, what the next byte decides, or else UNDECIDED. */
    const size_t *table;
    size_t table_size;

    Destination states[2]; /* of an ITERATE whose state is an aggregate */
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

struct Interpreter {
    formic_steps steps; /* if `start` is the step of a stream. The reader hands its address back. */
    Arena arena;
    pthread_mutex_t lock; /* of the arena, once it runs */
    const Program *program;
    const Constants *constants; /* NULL while they are being computed */
    Constants *own_constants;   /* if it is traced: the same values, with room for extents */
    InterpreterOptions options;
    Layouts layouts;
    Map routines[2]; /* by whether they are traced, and lowered instance */
    Map entries;     /* by checked instance */
    const Routine *start;
    const Instance *external;
};

/* The routine of a lowered instance. */
const Routine *interpreter_routine(Interpreter *interpreter, const Instance *instance);
/* Prepares the body of one, unless another thread has. Most of a large spec never runs, so that waits for a call. */
void interpreter_prepare(Interpreter *interpreter, const Routine *routine);

/* Lowers and prepares a goal. */
const Routine *interpreter_entry(Interpreter *interpreter, Goal *goal);
/* Makes one that prepares nothing yet, for values with room for extents if `has_extents`. */
Interpreter *interpreter_open(const Program *program, bool has_extents);
/* Computes the constants again, for an interpreter whose values have room for extents. */
Constants *constants_with_extents(Arena *arena, const Program *program);

/* Where the child at `index` is to build its value, given where its parent does. Nowhere, if it needs a temporary. */
Destination destination_of_child(const Op *parent, size_t index);
/* Whether a node needs no destination, as it yields what is already somewhere. */
bool needs_no_destination(const Typed *node, const Typed *parent);
/* The index of the first of the children of which only one yields a value, and that so can share temporaries. */
size_t first_alternative(const Typed *node);

/* Turns the forms in the body of a routine into threaded code. It adds the slots which that needs. */
void assemble_routine(Interpreter *interpreter, Routine *routine, Op *body);

/* The failures of the forms. The first is for a FIELD or a CHECK whose condition is false, the second for a FAIL, a
 * CHECK_WHY or a WARN. */
Evaluator run_unmet, run_refusal, run_no_match;

struct Machine {
    formic_bits cursor; /* outside bit mode, its buffer is empty */
    bool in_bits;
    bool has_extents; /* records and tuples end with a pointer to them */
    Value *frame;     /* the locals of the routine that is running */
    formic_ctx *ctx;
    formic_output *output;
    Trace *trace; /* or NULL */
    Interpreter *interpreter;
    Constants *constants; /* while they are being computed */
    const Op *culprit;    /* of the last failure */
    uintptr_t stack_floor;
};

#define FAILED ((Value){.len = UINT64_MAX})
#define UNIT ((Value){.len = 0})

static FORMIC_INLINE bool failed(Value value) {
    return FORMIC_UNLIKELY(value.len == UINT64_MAX);
}

static FORMIC_INLINE Value operand_value(const Value *frame, const Operand *operand) {
    /* A slot is written a word at a time, and one wide load of it would have to wait for those to land. */
    const volatile Value *slot = &frame[operand->slot];
    return (Value){.as.integer = slot->as.integer + operand->plus.as.integer, .len = slot->len + operand->plus.len};
}

static FORMIC_INLINE Value run(Machine *m, const Op *op) {
    return op->is_leaf ? operand_value(m->frame, &op->operand) : op->run(m, op);
}

/* Declares `name` as the value of `expression`, or returns from the function if that fails. */
#define TRY(name, expression)                                                                                          \
    Value name = (expression);                                                                                         \
    if (failed(name))                                                                                                  \
    return name

static FORMIC_INLINE Value child(Machine *m, const Op *op, size_t index) {
    return run(m, op->children[index]);
}

static FORMIC_INLINE Value last_child(Machine *m, const Op *op) {
    return child(m, op, op->count - 1);
}

/* Yields whether `subject` matches, and binds the pattern's names. */
static FORMIC_INLINE Value matches(Machine *m, const Op *pattern, Value subject) {
    return pattern->match(m, pattern, subject);
}

/* Runs the body of a LAMBDA. `second` is for one of two parameters. */
static FORMIC_INLINE Value apply(Machine *m, const Op *lambda, Value first, Value second) {
    m->frame[lambda->table[0]] = first;
    if (lambda->table_size > 1)
        m->frame[lambda->table[1]] = second;
    return child(m, lambda, 0);
}

/* The byte that is read next, or that holds the next bit. */
static FORMIC_INLINE const uint8_t *here(const Machine *m) {
    return formic_bits_byte(&m->cursor);
}

/* Where an op started to read. Unless its child was run ahead of it, this must be asked before that runs. */
static FORMIC_INLINE const uint8_t *start_of(const Machine *m, const Op *op) {
    return op->start_slot ? m->frame[op->start_slot].as.data : here(m);
}

void machine_start(Machine *m, Interpreter *interpreter, formic_ctx *ctx, const void *data, size_t size);
/* Runs a routine, and stores its value at `result`. Returns false if it fails. */
bool machine_call(Machine *m, const Routine *routine, const void *const *arguments, void *result);
/* Runs a constant, or gives what it gave before. */
Value machine_constant(Machine *m, const Op *call);

const Quote *quote_of(Machine *m, const Op *op);
/* These say where the failure that the runtime has just recorded is, and return FAILED. */
FORMIC_COLD Value blame_at(Machine *m, const Op *op, const uint8_t *at);
FORMIC_COLD Value blame(Machine *m, const Op *op);

/* ---- Aggregates ---- */

static FORMIC_INLINE uint8_t *destination_of(const Machine *m, const Op *op) {
    return (uint8_t *)m->frame[op->destination.slot].as.data + op->destination.offset;
}

/* Copies an aggregate to the destination of `op`, where it outlasts its source. Any other value stays as it is. */
static FORMIC_INLINE Value keep(const Machine *m, const Op *op, Value value) {
    if (!op->destination.slot || failed(value))
        return value;
    uint8_t *at = destination_of(m, op);
    return value_pointer(at == value.as.data ? at : memcpy(at, value.as.data, op->layout->size));
}

/* Says of the record or the tuple at `at` that it has no extents, unless the trace gives it some later. */
static FORMIC_INLINE uint8_t *open_record(const Machine *m, const formic_layout *layout, uint8_t *at) {
    if (FORMIC_UNLIKELY(m->has_extents))
        trace_set_extents(layout, at, NULL);
    return at;
}

/* Stores a part of the aggregate that `op` is building at `whole`, and yields that. */
static FORMIC_INLINE Value with_part(Machine *m, const Op *op, uint8_t *whole, size_t index, Value part) {
    return value_store_part(m->ctx, &op->layout->parts[index], whole, part) ? value_pointer(whole) : blame(m, op);
}

/* The option that `op` yields, holding `value`. */
static FORMIC_INLINE Value some(Machine *m, const Op *op, Value value) {
    uint8_t *option = destination_of(m, op);
    *option = true;
    return with_part(m, op, option, 0, value);
}

static FORMIC_INLINE Value none(Machine *m, const Op *op) {
    uint8_t *option = destination_of(m, op);
    *option = false;
    return value_pointer(option);
}

/* The union that `op` yields. `payload` is ignored if the variant has none. */
static FORMIC_INLINE Value variant(Machine *m, const Op *op, size_t index, Value payload) {
    uint8_t *whole = destination_of(m, op);
    VALUE_STORE(Tag, whole, index);
    return op->layout->parts[index].layout ? with_part(m, op, whole, index, payload) : value_pointer(whole);
}

/* ---- Tests ---- */

Value compare_in_memory(Machine *m, const Op *op, Value a, Value b);

/* Compares two values of the type of the first child of `op`, and yields a bool. */
static FORMIC_INLINE Value are_equal(Machine *m, const Op *op, Value a, Value b) {
    const Op *operand = op->children[0];
    return operand->bits && !operand->is_real ? value_integer(a.as.integer == b.as.integer)
                                              : compare_in_memory(m, op, a, b);
}

/* Whether the input ends before it has settled a guard. */
bool ends_inside(const Machine *m, const Guard *guard);
/* Whether the input contradicts the guard of a format that is repeated or tried. */
bool is_ruled_out(const Machine *m, const Op *format);
/* Fills in the `table` of a CHOICE or a MAY_START. */
void guard_tabulate(const Op *op, size_t by_byte[UINT8_MAX + 1]);
/* Yields the index of the branch of a CHOICE that the input selects. */
Evaluator run_branch_index;
/* Tries a format. If it fails and that is not a limit, `*caught` is set and all is as it was before. */
Value attempt(Machine *m, const Op *format, bool *caught);

/* What the interpreter needs to read a lazy value. The value follows it, and then the arguments of the call. */
typedef struct {
    Machine *machine;
    const Op *call;
    const void **arguments;
    Extent extent;
    formic_lazy head;
} Deferred;

static FORMIC_INLINE Deferred *deferred_of(const formic_lazy *lazy) {
    return (Deferred *)((const uint8_t *)lazy - offsetof(Deferred, head));
}

/* ---- Wrappers, which add to what `inner` does ---- */

Op *op_wrap(Arena *arena, Op *inner, Evaluator *wrapper);
/* Wraps an op, and its children, in what records a trace. */
Op *trace_instrument(Arena *arena, Op *op);
/* Whether nothing inside a node need be traced, as its parts are no part of its value. */
bool trace_passes_over(const Typed *node);
bool trace_start(Machine *m);
/* Bracket the reading of a value, to give its extent. */
Extent trace_open(Machine *m);
Extent trace_close(Machine *m, Extent opened);

#endif
