/* machine.h: the state of a run, and what the evaluators of the primitives share. Private to this folder.
 *
 * An evaluator runs an Op (op.h), and its Value comes back in two registers. A failure is the Value FAILED: the runtime
 * has recorded what went wrong, and `blame` where (src/runtime/failure.h). */
#ifndef FORMIC_EVAL_MACHINE_H
#define FORMIC_EVAL_MACHINE_H

#include "src/eval/interpreter.h"
#include "src/eval/op.h"
#include "src/runtime/bits.h"
#include "src/runtime/output.h"

/* These have no evaluator of their own: they are assembled, or are one instruction that does all their work. */
#define run_literal run_code
#define run_local run_code
#define run_transparent run_code
#define run_block run_code
#define run_blank run_code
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
#define run_bitwise run_code
#define run_complement run_code
#define run_wrapping run_code
#define run_wrap run_code
#define run_invert run_code
#define run_len run_code
#define run_pos run_code
#define run_remaining run_code
#define run_rest run_code
#define run_unary run_code
#define run_output_bytes run_code
#define run_output_copy run_code
#define run_fail run_refusal

#define PRIM(id, function, ...) Evaluator run_##function;
#define PATTERN(id, function, ...) Matcher run_##function;
#define PART(...)
#include "elab/syntax/prims.def"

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
    if (!op->is_leaf)
        return op->run(m, op);
    Value value = operand_value(m->frame, &op->operand);
    return (Value){value.as, value.len & op->len_mask};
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

/* ---- Traces ---- */

bool trace_start(Machine *m);
/* Bracket the reading of a value, to give its extent. */
Extent trace_open(Machine *m);
Extent trace_close(Machine *m, Extent opened);

#endif
