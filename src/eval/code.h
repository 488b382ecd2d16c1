/* code.h: threaded code, which is how the interpreter runs the forms of the language. Private to this folder.
 *
 * Blocks, branches, loops and the building of aggregates become a flat list of instructions over the slots of the
 * frame. Each instruction is a function that ends by calling the next one, which an optimising compiler makes a jump.
 * The way back to the start of a loop is a return to run_code, so the stack stays bounded with any compiler.
 *
 * Any other primitive is one instruction that calls its evaluator. The commonest have an instruction of their own. If
 * such a primitive has an evaluator too, its instruction takes only the usual case, and leaves it the rest. */
#ifndef FORMIC_EVAL_CODE_H
#define FORMIC_EVAL_CODE_H

#include "src/eval/prepare.h"
#include "src/runtime/region.h"

/* Returns the instruction to go on from; or NULL, once the value or FAILED is in the spare slot. */
typedef const Instruction *Handler(Machine *m, const Instruction *i, Value *frame);

/* What lies around an instruction, innermost first: the fields and items that are the path of what goes wrong in it,
 * and the attempts that would catch that. */
typedef struct BlameScope {
    Name field;
    Operand index;  /* of the item, if it is no field and no attempt */
    size_t attempt; /* the first slot of its checkpoint; else 0 */
    const struct BlameScope *outer;
} BlameScope;

struct Instruction {
    Handler *run;
    uint32_t to, a, b;       /* slots, as offsets in bytes */
    uint64_t a_plus, b_plus; /* what the two operands add to their slots */
    /* Of integers: those of the type are the words x for which x + bias <= limit. Of a sequence in `a`: `limit` is what
     * the operand adds to the length, and `bias` the size of an item. Of a copy, `bias` is the size. */
    uint64_t limit, bias;
    const Instruction *target;
    const Instruction *const *table; /* of further targets */
    const Op *op;                    /* whose evaluator takes over */
    const BlameScope *scope;
};

#define SLOT(offset) (*(Value *)((uint8_t *)frame + (offset)))
#define A (SLOT(i->a).as.integer + i->a_plus)
#define B (SLOT(i->b).as.integer + i->b_plus)
#define A_LEN (SLOT(i->a).len + i->limit)
#define ADDRESS(word) ((uint8_t *)(uintptr_t)(word)) /* NOLINT(performance-no-int-to-ptr) */

#define HANDLER(name) const Instruction *name(Machine *m, const Instruction *i, Value *frame)

/* For the rare way out of an instruction, so that the usual way need save no registers. */
#define NOT_INLINED __attribute__((noinline))

static FORMIC_INLINE const Instruction *go(Machine *m, const Instruction *next, Value *frame) {
    return next->run(m, next, frame);
}

/* Ends an instruction that yields a value. */
static FORMIC_INLINE const Instruction *give(Machine *m, const Instruction *i, Value *frame, Value value) {
    SLOT(i->to) = value;
    return go(m, i + 1, frame);
}

/* The same, for any value but a sequence. It leaves the `len` of the slot as it was, which nothing may then use. */
static FORMIC_INLINE const Instruction *give_word(Machine *m, const Instruction *i, Value *frame, uint64_t word) {
    SLOT(i->to).as.integer = word;
    return go(m, i + 1, frame);
}

/* Most operands are just a slot, or just a constant. So the commonest instructions have a handler for each case, made
 * from the function `name##_on`, which takes the two words. */
typedef struct {
    Handler *any, *on_slots, *on_constant;
} Variants;

#define WORD_IN(offset) SLOT(offset).as.integer
#define DEFINE_VARIANTS(name)                                                                                          \
    static HANDLER(name##_on_slots) {                                                                                  \
        return name##_on(m, i, frame, WORD_IN(i->a), WORD_IN(i->b));                                                   \
    }                                                                                                                  \
    static HANDLER(name##_on_constant) {                                                                               \
        return name##_on(m, i, frame, WORD_IN(i->a), i->b_plus);                                                       \
    }
#define LIST_VARIANTS(name) {name, name##_on_slots, name##_on_constant},
#define ON_WORDS(name)                                                                                                 \
    static FORMIC_INLINE const Instruction *name##_on(Machine *m, const Instruction *i, Value *frame, uint64_t a,      \
                                                      uint64_t b)

/* Each ends with a zeroed one. */
extern const Variants CONTROL_VARIANTS[], PRIM_VARIANTS[];

/* Ends one that loads a value of one of the STORED_KINDS. */
static FORMIC_INLINE const Instruction *give_loaded(Machine *m, const Instruction *i, Value *frame, formic_kind kind,
                                                    uint64_t address) {
    Value value = value_load(&(formic_layout){.kind = kind}, ADDRESS(address));
    return kind == FORMIC_KIND_BYTES ? give(m, i, frame, value) : give_word(m, i, frame, value.as.integer);
}

/* One of each group of the kinds that are loaded and stored alike, aggregates apart. */
#define STORED_KINDS(X) X(U8) X(U16) X(U32) X(U64) X(I8) X(I16) X(I32) X(F32) X(BYTES) X(LAZY) X(OPAQUE)

/* ---- code_control.c ---- */

/* Which of the STORED_KINDS it is like. */
formic_kind stored_like(const formic_layout *layout);
/* Whether it is a sequence or a `str`. */
bool is_sequence(const formic_layout *layout);

/* Runs `op`, and yields its value. */
Handler do_evaluate;
/* Blame `op` for the failure that the runtime has just recorded: here, or where it started. */
Handler do_blame, do_blame_start;
/* Yield `a`; the first two in `to`, and the others as the value of the code. */
Handler do_move, do_move_sequence, do_return, do_return_sequence;
/* Zeroes `b` bytes at the address `a`. */
Handler do_clear;
/* These go to `target`: after a move; always; or unless `a` is below `limit`, and then to that entry of `table`. */
Handler do_move_and_jump, do_jump, do_switch;
/* Yields the address of the byte that is read next. */
Handler do_here;
/* Goes to `target` if the words `a` and `b` compare as the primitive says; or as it does not. */
Handler *handler_to_compare(Prim prim, bool holds);
/* Yields whether they compare so. */
Handler *handler_to_test(Prim prim);
/* Yields the value of that layout at the address `a`, which is no aggregate. */
Handler *handler_to_load(const formic_layout *layout);
/* Stores `a` at the address `b`. */
Handler *handler_to_store(const formic_layout *layout);

/* ---- run_choice.c ---- */

enum { CHECKPOINT_SLOTS = 6 };

/* Starts to try the format `op`, with a checkpoint at `to`. Goes to `target` if it is ruled out, or once it fails. */
Handler do_attempt;
/* After a failure: goes back to the checkpoint and returns that target; or NULL, for a limit. */
const Instruction *catch_failure(Machine *m, const Value *checkpoint);

/* ---- code_loop.c. In each, `bias` is the size of an item, or 0 if none is stored. ---- */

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

/* Takes the count as `a`, and goes to `target` if that is 0. */
Handler *handler_to_open(const Op *loop);
Handler do_make_room, do_close_loop;
/* It pays `limit` steps, and goes to `target` for another turn, unless `a` is 0; or else to `table[0]`. */
Handler *handler_to_turn(const Op *loop);

/* ---- code_prims.c ---- */

/* If the next byte decides, by the `table` of `op`, it goes to that entry of its own `table`, of which
 * `target` is the first. */
Handler do_look_ahead;
/* An EQUAL or a NOT_EQUAL of sequences. `bias` is what `b` adds to its length. */
Handler do_compare_lengths;
/* The first ends the input after `a` bytes, and yields how it ended before. The second takes that as `a`. A slice whose
 * body is CONFINED has a `bias` of 1, and a `limit` of 1 too if that is CONFINED_ALWAYS. */
Handler do_open_slice, do_close_slice;

/* The instruction for an op, which takes the values of its children as `a` and `b`. Its `run` is NULL if the children
 * may not be run ahead of the op, and do_evaluate if that is all that can be done for it. */
Instruction instruction_for(const Op *op);
/* Whether the values of its children settle its own, which is no aggregate. */
bool is_pure(const Op *op);
/* Whether it yields an integer, a bool or a char. */
bool is_word(const Op *op);
/* Whether it is a CONVERT or a WRAP that leaves every value as it is. */
bool converts_nothing(const Op *op);

#endif
