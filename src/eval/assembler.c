/* Sends each op to the part of the assembler that knows it, and its value to its target. */
#include "src/eval/assembler.h"

size_t new_slot(Assembler *as) {
    if (as->next_slot == as->routine->slot_count)
        as->routine->slot_count++;
    return as->next_slot++;
}

/* ---- Targets ---- */

static void add_store(Assembler *as, const formic_layout *layout, Operand value, Operand address) {
    if (value.parts) {
        store_parts(as, layout, value.parts, address);
        return;
    }
    if (layout->kind == FORMIC_KIND_OPAQUE || (layout_is_aggregate(layout) && is_same(value, address)))
        return;
    add_instruction(as, instruction_on(handler_to_store(layout), value, address))->instruction.bias = layout->size;
    if (!layout_is_aggregate(layout))
        remember(as, instruction_on(handler_to_load(layout), address, constant(0)), value);
}

static void add_test(Assembler *as, Operand value, Target target) {
    Handler *test = handler_to_compare(PRIM_NOT_EQUAL, target.when);
    if (value.slot != ZERO_SLOT)
        add_branch(as, instruction_on(test, value, constant(0)), target.label);
    else if (value.plus.as.integer == target.when)
        add_jump(as, target.label);
}

Operand deliver(Assembler *as, const formic_layout *layout, Operand value, Target target) {
    Handler *move = is_sequence(layout) ? do_move_sequence : do_move;
    switch (target.kind) {
    case TO_ANYWHERE: return value;
    case TO_NOWHERE: break;
    case TO_SLOT:
        if (!is_same(value, target.place))
            add_yielding(as, instruction_on(move, in_memory(as, layout, value), constant(0)), layout, target);
        break;
    case TO_MEMORY: add_store(as, layout, value, target.place); break;
    case TO_PARTS: assign_parts(as, layout, value, target.place); break;
    case TO_BRANCH: add_test(as, value, target); break;
    case TO_CALLER:
        add_instruction(as, instruction_on(is_sequence(layout) ? do_return_sequence : do_return,
                                           in_memory(as, layout, value), constant(0)));
        break;
    }
    return target.place;
}

Target common_target(Assembler *as, Target target) {
    return target.kind == TO_ANYWHERE ? slot_at(new_slot(as)) : target;
}

Operand add_yielding(Assembler *as, Instruction instruction, const formic_layout *layout, Target target) {
    size_t slot = target.kind == TO_SLOT ? target.place.slot : target.kind == TO_NOWHERE ? SPARE_SLOT : new_slot(as);
    instruction.to = offset_of_slot(slot);
    add_instruction(as, instruction)->yields = target.kind == TO_SLOT || target.kind == TO_NOWHERE ? 0 : slot;
    return deliver(as, layout, in_slot(slot), target);
}

/* For an instruction whose operands settle what it yields. */
static Operand add_unless_known(Assembler *as, Instruction instruction, const formic_layout *layout, Target target) {
    const Operand *known = recall(as, instruction);
    if (known)
        return deliver(as, layout, *known, target);
    if (target.kind == TO_SLOT)
        return add_yielding(as, instruction, layout, target);
    Operand value = add_yielding(as, instruction, layout, ANYWHERE);
    remember(as, instruction, value);
    return deliver(as, layout, value, target);
}

Operand add_load(Assembler *as, const formic_layout *layout, Operand address, Target target) {
    if (layout_is_aggregate(layout) || layout->kind == FORMIC_KIND_OPAQUE)
        return deliver(as, layout, layout->kind == FORMIC_KIND_OPAQUE ? constant(0) : address, target);
    return add_unless_known(as, instruction_on(handler_to_load(layout), address, constant(0)), layout, target);
}

/* ---- Ops ---- */

static Op *copy_of(Assembler *as, const Op *op) {
    return memcpy(NEW(as->arena, Op), op, sizeof *op);
}

Operand add_evaluator(Assembler *as, const Op *op, Evaluator *evaluator, Target target) {
    Op *copy = copy_of(as, op);
    copy->run = evaluator;
    return add_yielding(as, (Instruction){do_evaluate, .op = copy}, op->layout, target);
}

Operand assemble_ahead(Assembler *as, Op *op) {
    make_leaf(op, in_memory(as, op->layout, assemble(as, op, ANYWHERE)));
    return op->operand;
}

void assemble_branch(Assembler *as, Op *condition, bool when, JumpLabel *label) {
    assemble(as, condition, (Target){TO_BRANCH, .label = label, .when = when});
}

static void assemble_children_apart(Assembler *as, Op *op) {
    if (op->inner) {
        assemble_apart(as, op->inner);
        return;
    }
    if (op->prim == PRIM_IS_BOUND)
        as->bindings[op->index] = in_slot(op->index);
    for (size_t i = 0; op->prim == PRIM_LAMBDA && i < op->table_size; i++)
        as->bindings[op->table[i]] = in_slot(op->table[i]);
    for (size_t i = 0; i < op->count; i++)
        assemble_apart(as, op->children[i]);
}

/* A sum or a difference that cannot overflow, of an operand and the constant `b`, is an operand itself. */
static bool folds(const Op *op, Operand b) {
    bool adds = (op->prim == PRIM_ADD || op->prim == PRIM_SUBTRACT) && !op->is_real && op->node->facts->is_unchecked;
    return b.slot == ZERO_SLOT && (adds || (op->prim == PRIM_WRAPPING_ADD && op->bits == 64));
}

/* Wrapping arithmetic looks only at the low bits of its operands. */
static Op *without_needless_wrap(const Op *op, Op *child) {
    bool wraps = op->prim == PRIM_WRAPPING_ADD || op->prim == PRIM_WRAPPING_SUB || op->prim == PRIM_WRAPPING_MUL;
    return wraps && child->prim == PRIM_WRAP && !child->inner && !child->is_leaf ? child->children[0] : child;
}

/* An Expr does not move. */
void note_start(Assembler *as, Op *op) {
    if (op->count && op->children[0]->node->sort == SORT_FORMAT)
        op->start_slot =
            add_yielding(as, (Instruction){.run = do_here}, &formic_layouts[FORMIC_KIND_U64], ANYWHERE).slot;
}

/* For an op whose children may run ahead of it. */
static Operand assemble_instruction(Assembler *as, Op *op, Instruction chosen, Target target) {
    note_start(as, op);
    for (size_t i = 0; i < op->count; i++)
        assemble_ahead(as, op->children[i] = without_needless_wrap(op, op->children[i]));
    Operand a = op->count > 0 ? op->children[0]->operand : constant(chosen.a_plus);
    Operand b = op->count > 1 ? op->children[1]->operand : constant(0);
    if (op->prim == PRIM_LEN && a.slot == ZERO_SLOT)
        return deliver(as, op->layout, constant(a.plus.len), target);
    if (op->prim != PRIM_SUBTRACT && folds(op, a))
        return deliver(as, op->layout, plus(b, a.plus.as.integer), target);
    if (folds(op, b))
        return deliver(as, op->layout, plus(a, op->prim != PRIM_SUBTRACT ? b.plus.as.integer : 0 - b.plus.as.integer),
                       target);
    if (handler_to_test(op->prim) && op->children[0]->is_signed) {
        a = plus(a, UINT64_C(1) << 63); /* That orders signed integers as words. */
        b = plus(b, UINT64_C(1) << 63);
    }
    Handler *comparison = target.kind == TO_BRANCH ? handler_to_compare(op->prim, target.when) : NULL;
    if (comparison && is_word(op->children[0])) {
        add_branch(as, instruction_on(comparison, a, b), target.label);
        return target.place;
    }
    Instruction instruction = instruction_on(chosen.run, a, b);
    instruction.limit += chosen.limit;
    instruction.bias = chosen.run == do_compare_lengths ? b.plus.len : chosen.bias;
    instruction.op = copy_of(as, op);
    if (chosen.run != do_evaluate && is_pure(op))
        return add_unless_known(as, instruction, op->layout, target);
    if (!op->destination.slot || (op->run != run_call && !op->may_change))
        return add_yielding(as, instruction, op->layout, target);
    /* A call leaves an aggregate at its destination. An element is copied there, if `set` may change it. */
    add_yielding(as, instruction, op->layout, op->run == run_call ? NOWHERE : memory_at(address_of(op->destination)));
    return deliver(as, op->layout, address_of(op->destination), target);
}

Operand assemble(Assembler *as, Op *op, Target target) {
    if (op->is_leaf)
        return deliver(as, op->layout, op->operand, target);
    Instruction chosen = op->inner || op->inlined ? (Instruction){0} : instruction_for(op);
    if (!op->inner && (converts_nothing(op) || (op->run == run_code && !chosen.run)))
        return assemble_form(as, op, target);
    if (chosen.run && op->prim == PRIM_INVERT && target.kind == TO_BRANCH) {
        assemble_branch(as, op->children[0], !target.when, target.label);
        return target.place;
    }
    if (chosen.run && op->prim == PRIM_MAY_START)
        return assemble_may_start(as, op, target);
    if (chosen.run)
        return assemble_instruction(as, op, chosen, target);
    if (!op->inner && (op->prim == PRIM_AT || op->prim == PRIM_DECODE || op->prim == PRIM_STREAM))
        assemble_ahead(as, op->children[0]);
    assemble_children_apart(as, op);
    return add_yielding(as, (Instruction){do_evaluate, .op = op}, op->layout, target);
}

static bool is_worth_code(const Op *op) {
    if (op->inner || op->node->sort == SORT_PATTERN || op->prim == PRIM_LAMBDA)
        return false;
    Handler *handler = instruction_for(op).run;
    return op->run == run_code || converts_nothing(op) || (handler && op->prim != PRIM_CALL);
}

void assemble_apart(Assembler *as, Op *op) {
    if (op->is_leaf)
        return;
    if (!is_worth_code(op)) {
        assemble_children_apart(as, op);
        return;
    }
    size_t first = as->drafts.len, known = as->known.len;
    const BlameScope *scope = as->scope;
    as->scope = NULL;
    assemble(as, op, (Target){.kind = TO_CALLER});
    as->scope = scope;
    as->known.len = known;
    const Instruction *code = op->code = link_code(as, first);
    op->run = run_code;
    if (code->run == do_return || code->run == do_return_sequence)
        make_leaf(op, (Operand){code->a / sizeof(Value), .plus = {.as.integer = code->a_plus, .len = code->limit}});
}

void assemble_routine(Interpreter *interpreter, Routine *routine, Op *body) {
    Assembler as = {&interpreter->arena, routine, interpreter->layouts.traced, .next_slot = routine->slot_count};
    as.bindings = NEW_ARRAY(as.arena, Operand, routine->slot_count);
    for (size_t slot = 0; slot < routine->slot_count; slot++)
        as.bindings[slot] = in_slot(slot);
    assemble_apart(&as, body);
}
