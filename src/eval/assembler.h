/* assembler.h: turns the ops of a routine into threaded code (code.h). Private to this folder.
 *
 * Each op is assembled toward a target, which says what is to become of its value, so that few values are moved. A
 * name that is bound to a constant, to another name or to the address of a part costs no instruction at all. */
#ifndef FORMIC_EVAL_ASSEMBLER_H
#define FORMIC_EVAL_ASSEMBLER_H

#include "src/eval/code.h"

typedef struct {
    size_t index; /* of the instruction that follows it */
    size_t known; /* how many values were known when it was made, and so on every way to it */
} JumpLabel;

/* An instruction whose targets are still labels. */
typedef struct {
    Instruction instruction;
    JumpLabel *target;
    JumpLabel **table;
    size_t table_size;
    size_t yields; /* the slot, if that is a new one */
} DraftInstruction;

/* What an instruction would yield, as it has already run, or as that has just been stored. An aggregate does not change
 * while it is in use. */
typedef struct {
    Instruction instruction;
    Operand value;
} Known;

typedef struct {
    Arena *arena;
    Routine *routine;
    bool has_extents;
    Operand *bindings; /* by the slot of a local: where its value really is */
    size_t next_slot;
    const BlameScope *scope;
    VEC(Known) known;
    size_t last_label;            /* its index */
    VEC(DraftInstruction) drafts; /* of the code that is being written */
} Assembler;

typedef enum {
    TO_ANYWHERE, /* an operand says where */
    TO_NOWHERE,
    TO_SLOT,   /* that of `place` */
    TO_MEMORY, /* at the address `place` */
    TO_PARTS,  /* the slots from that of `place` on, which hold its `parts` unless that is NULL */
    TO_BRANCH, /* a bool: go to `label` if it is `when` */
    TO_CALLER, /* of the code, which ends */
} TargetKind;

typedef struct {
    TargetKind kind;
    Operand place;
    JumpLabel *label;
    bool when;
} Target;

#define ANYWHERE ((Target){.kind = TO_ANYWHERE})
#define NOWHERE ((Target){.kind = TO_NOWHERE})

static inline Operand constant(uint64_t integer) {
    return (Operand){ZERO_SLOT, .plus = value_integer(integer)};
}

static inline Operand in_slot(size_t slot) {
    return (Operand){.slot = slot};
}

static inline Operand plus(Operand operand, uint64_t offset) {
    operand.plus.as.integer += offset;
    return operand;
}

static inline Operand address_of(Destination destination) {
    return plus(in_slot(destination.slot), destination.offset);
}

static inline uint32_t offset_of_slot(size_t slot) {
    return (uint32_t)(slot * sizeof(Value));
}

static inline bool is_same(Operand a, Operand b) {
    return a.slot == b.slot && a.plus.as.integer == b.plus.as.integer && a.plus.len == b.plus.len;
}

static inline Target memory_at(Operand address) {
    return (Target){TO_MEMORY, .place = address};
}

static inline Target slot_at(size_t slot) {
    return (Target){TO_SLOT, .place = in_slot(slot)};
}

/* ---- assembler.c ---- */

/* Each of these returns where the value is, if the target is TO_ANYWHERE. */
Operand assemble(Assembler *as, Op *op, Target target);
/* Sends a value that is at hand to the target. */
Operand deliver(Assembler *as, const formic_layout *layout, Operand value, Target target);
/* Adds an instruction that yields a value of that layout. */
Operand add_yielding(Assembler *as, Instruction instruction, const formic_layout *layout, Target target);
/* Adds a call of `evaluator`, on a copy of `op`. */
Operand add_evaluator(Assembler *as, const Op *op, Evaluator *evaluator, Target target);
Operand add_load(Assembler *as, const formic_layout *layout, Operand address, Target target);

/* Assembles an op here and now. For an evaluator, it is from then on a leaf. */
Operand assemble_ahead(Assembler *as, Op *op);
/* Makes an op ready for an evaluator to run, whenever it will. */
void assemble_apart(Assembler *as, Op *op);
void assemble_branch(Assembler *as, Op *condition, bool when, JumpLabel *label);
/* For a form with several ways out: a target that they can all reach. */
Target common_target(Assembler *as, Target target);
/* Lets start_of give where the first child of an op started, once that has been run ahead of it. */
void note_start(Assembler *as, Op *op);
size_t new_slot(Assembler *as);

/* ---- assemble_code.c ---- */

Instruction instruction_on(Handler *handler, Operand a, Operand b);
/* The draft lasts until the next one is added. */
DraftInstruction *add_instruction(Assembler *as, Instruction instruction);
void enter_scope(Assembler *as, BlameScope scope);
void leave_scope(Assembler *as);
JumpLabel *new_labels(Assembler *as, size_t count);
JumpLabel *new_label(Assembler *as);
void place_label(Assembler *as, JumpLabel *label);
void add_branch(Assembler *as, Instruction instruction, JumpLabel *label);
void add_jump(Assembler *as, JumpLabel *label);
void remember(Assembler *as, Instruction instruction, Operand value);
/* What the instruction is known to yield; or NULL. */
const Operand *recall(const Assembler *as, Instruction instruction);
/* Turns the drafts from `first` on into code, and drops them. */
const Instruction *link_code(Assembler *as, size_t first);

/* ---- assemble_parts.c ---- */

bool may_be_in_parts(const Assembler *as, const formic_layout *layout);
void store_parts(Assembler *as, const formic_layout *layout, const Operand *parts, Operand address);
/* Stores a value at its address, if it is in parts. */
Operand in_memory(Assembler *as, const formic_layout *layout, Operand value);
/* Sends a value TO_PARTS. */
void assign_parts(Assembler *as, const formic_layout *layout, Operand value, Operand old);

/* ---- assemble_form.c, assemble_match.c, assemble_loop.c ---- */

/* For an op that has neither an evaluator nor an instruction of its own. */
Operand assemble_form(Assembler *as, Op *op, Target target);
/* A part of an aggregate. */
Operand assemble_part(Assembler *as, const formic_layout *layout, Operand whole, size_t index, Target target);
Operand assemble_match(Assembler *as, Op *match, Target target);
Operand assemble_let(Assembler *as, Op *let, Target target);
Operand assemble_choice(Assembler *as, Op *choice, Target target);
Operand assemble_may_start(Assembler *as, Op *op, Target target);
Operand assemble_first(Assembler *as, Op *first, Target target);
Operand assemble_loop(Assembler *as, Op *loop, Target target);
Operand assemble_collect(Assembler *as, Op *collect, Target target);
Operand assemble_indexed(Assembler *as, Op *op, Target target);
Operand assemble_list(Assembler *as, Op *list, Target target);

#endif
