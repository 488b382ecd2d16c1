/* Assembles blocks, aggregates, conditions and the calls that are inlined. */
#include "src/eval/assembler.h"

/* A box is held by a pointer, as a code table is. */
static const formic_layout *const POINTER = &formic_layouts[FORMIC_KIND_CODE_TABLE];

/* ---- Aggregates ---- */

Operand assemble_part(Assembler *as, const formic_layout *layout, Operand whole, size_t index, Target target) {
    const formic_part *part = &layout->parts[index];
    if (whole.parts)
        return deliver(as, part->layout, whole.parts[index], target);
    return add_load(as, part->boxed ? POINTER : part->layout, plus(whole, part->offset), target);
}

static Value run_box(Machine *m, const Op *op) {
    void *box = formic_alloc(m->ctx, 1, op->item->size);
    if (box)
        value_store(op->item, box, operand_value(m->frame, &op->operand));
    return box ? value_pointer(box) : blame(m, op);
}

/* An aggregate that `op` is building. */
typedef struct {
    const Op *op;
    Operand value;
} Whole;

static Whole start_whole(Assembler *as, const Op *op, Target target) {
    Whole whole = {op, address_of(op->destination)};
    if (target.kind == TO_PARTS)
        whole.value.parts = NEW_ARRAY(as->arena, Operand, op->layout->count);
    return whole;
}

static void store_part(Assembler *as, Whole whole, size_t index, Operand value) {
    const formic_part *part = &whole.op->layout->parts[index];
    Target target = memory_at(plus(whole.value, part->offset));
    if (whole.value.parts) {
        whole.value.parts[index] = value;
    } else if (part->boxed) {
        value = in_memory(as, part->layout, value);
        add_evaluator(as, &(Op){.layout = POINTER, .item = part->layout, .operand = value, .span = whole.op->span},
                      run_box, target);
    } else {
        deliver(as, part->layout, value, target);
    }
}

/* Returns where the value of the part then is. */
static Operand build_part(Assembler *as, Whole whole, size_t index, Op *value) {
    const formic_part *part = &whole.op->layout->parts[index];
    if (layout_is_aggregate(part->layout) && !part->boxed)
        return assemble(as, value, memory_at(plus(whole.value, part->offset)));
    Operand operand = assemble(as, value, ANYWHERE);
    store_part(as, whole, index, operand);
    return operand;
}

static Operand finish_record(Assembler *as, Whole record, Target target) {
    const formic_layout *layout = record.op->layout;
    if (!layout_is_aggregate(layout))
        return deliver(as, layout, constant(0), target);
    if (as->has_extents)
        deliver(as, POINTER, constant(0), memory_at(plus(record.value, layout->size - sizeof(void *))));
    return deliver(as, layout, record.value, target);
}

static Operand assemble_tuple(Assembler *as, Op *op, Target target) {
    Whole tuple = start_whole(as, op, target);
    for (size_t i = 0; i < op->count; i++)
        build_part(as, tuple, i, op->children[i]);
    return finish_record(as, tuple, target);
}

static Operand assemble_blank(Assembler *as, Op *op, Target target) {
    if (!layout_is_aggregate(op->layout))
        return deliver(as, op->layout, constant(0), target);
    add_instruction(as, instruction_on(do_clear, address_of(op->destination), constant(op->layout->size)));
    return deliver(as, op->layout, address_of(op->destination), target);
}

/* A union or an option. */
static Operand assemble_tagged(Assembler *as, Op *op, Target target) {
    bool is_union = op->prim == PRIM_VARIANT;
    if (op->count)
        build_part(as, start_whole(as, op, target), is_union ? op->index : 0, op->children[0]);
    deliver(as, &formic_layouts[is_union ? FORMIC_KIND_U32 : FORMIC_KIND_BOOL],
            constant(is_union ? op->index : op->count), memory_at(address_of(op->destination)));
    return deliver(as, op->layout, address_of(op->destination), target);
}

/* ---- Blocks ---- */

/* `part` is its index in the record that the block yields, or else SIZE_MAX. */
static void assemble_field(Assembler *as, Whole block, Op *field, size_t part) {
    enter_scope(as, (BlameScope){.field = field->node->as.field.local->name});
    Op *value = field->children[0];
    if (field->count > 1)
        note_start(as, field);
    as->bindings[field->index] = part == SIZE_MAX ? assemble(as, value, ANYWHERE) : build_part(as, block, part, value);
    if (field->count > 1) {
        make_leaf(value, as->bindings[field->index]);
        JumpLabel *holds = new_label(as);
        assemble_branch(as, field->children[1], true, holds);
        add_evaluator(as, field, run_unmet, NOWHERE);
        place_label(as, holds);
    }
    leave_scope(as);
}

static void assemble_spread(Assembler *as, Whole block, Op *spread, size_t first_part) {
    Operand record = assemble(as, spread->children[0], ANYWHERE);
    for (size_t i = 0; i < spread->table_size; i++) {
        Operand field = assemble_part(as, spread->children[0]->layout, record, i, ANYWHERE);
        as->bindings[spread->table[i]] = field;
        if (first_part != SIZE_MAX)
            store_part(as, block, first_part + i, field);
    }
}

static Operand assemble_block(Assembler *as, Op *block, Target target) {
    bool keeps = !block_result(block->node) && layout_is_aggregate(block->layout);
    Whole record = start_whole(as, block, target);
    size_t parts = 0;
    for (size_t i = 0; i < block->count; i++) {
        Op *item = block->children[i];
        if (item->prim == PRIM_RESULT)
            return assemble(as, item->children[0], target);
        if (item->prim == PRIM_FIELD) {
            assemble_field(as, record, item, keeps && item->node->as.field.kept ? parts++ : SIZE_MAX);
        } else if (item->prim == PRIM_SPREAD) {
            assemble_spread(as, record, item, keeps ? parts : SIZE_MAX);
            parts += item->table_size;
        } else {
            assemble(as, item, NOWHERE);
        }
    }
    return finish_record(as, record, target);
}

/* ---- Conditions ---- */

static Operand assemble_if(Assembler *as, Op *op, Target target) {
    JumpLabel *otherwise = new_label(as), *end = new_label(as);
    target = common_target(as, target);
    assemble_branch(as, op->children[0], false, otherwise);
    size_t first_slot = as->next_slot;
    assemble(as, op->children[1], target);
    add_jump(as, end);
    place_label(as, otherwise);
    as->next_slot = first_slot;
    assemble(as, op->children[2], target);
    place_label(as, end);
    return target.place;
}

static Operand assemble_logical(Assembler *as, Op *op, Target target) {
    bool decisive = op->prim == PRIM_OR;
    if (target.kind == TO_BRANCH && target.when == decisive) {
        assemble(as, op->children[0], target);
        return assemble(as, op->children[1], target);
    }
    JumpLabel *decided = new_label(as), *end = new_label(as);
    target = common_target(as, target);
    assemble_branch(as, op->children[0], decisive, decided);
    assemble(as, op->children[1], target);
    add_jump(as, end);
    place_label(as, decided);
    deliver(as, op->layout, constant(decisive), target);
    place_label(as, end);
    return target.place;
}

static Operand assemble_check(Assembler *as, Op *op, Target target) {
    JumpLabel *holds = new_label(as);
    assemble_branch(as, op->children[0], true, holds);
    if (op->count > 1)
        assemble_apart(as, op->children[1]);
    add_evaluator(as, op, op->prim == PRIM_CHECK ? run_unmet : run_refusal, NOWHERE);
    place_label(as, holds);
    return deliver(as, op->layout, constant(0), target);
}

/* ---- The rest ---- */

/* After a failure in its body the input stays cut, for whatever catches that to put back. */
static Operand assemble_slice(Assembler *as, Op *op, Target target) {
    Instruction open = instruction_on(do_open_slice, assemble(as, op->children[0], ANYWHERE), constant(0));
    Op *body = op->children[1];
    open.op = op;
    if (body->prim == PRIM_CONFINED && !body->inner && body->node->as.confinement != CONFINED_NEVER) {
        open.limit = body->node->as.confinement == CONFINED_ALWAYS;
        open.bias = true;
        body = body->children[0];
    }
    Operand end = add_yielding(as, open, POINTER, ANYWHERE);
    bool leaves = target.kind == TO_BRANCH || target.kind == TO_CALLER;
    Operand value = assemble(as, body, leaves ? ANYWHERE : target);
    add_instruction(as, instruction_on(do_close_slice, end, constant(0)));
    return leaves ? deliver(as, op->layout, value, target) : value;
}

static Operand assemble_inlined_call(Assembler *as, Op *call, Target target) {
    for (size_t i = 0; i < call->count; i++)
        as->bindings[call->index + i] = assemble(as, call->children[i], ANYWHERE);
    return assemble(as, call->inlined, target);
}

Operand assemble_form(Assembler *as, Op *op, Target target) {
    switch (op->prim) {
    case PRIM_LOCAL: return deliver(as, op->layout, as->bindings[op->index], target);
    case PRIM_CALL: return assemble_inlined_call(as, op, target);
    case PRIM_BLOCK: return assemble_block(as, op, target);
    case PRIM_TUPLE: return assemble_tuple(as, op, target);
    case PRIM_BLANK: return assemble_blank(as, op, target);
    case PRIM_VARIANT:
    case PRIM_SOME:
    case PRIM_NONE: return assemble_tagged(as, op, target);
    case PRIM_PROJECT:
        return assemble_part(as, op->children[0]->layout, assemble(as, op->children[0], ANYWHERE), op->index, target);
    case PRIM_IF: return assemble_if(as, op, target);
    case PRIM_AND:
    case PRIM_OR: return assemble_logical(as, op, target);
    case PRIM_CHECK:
    case PRIM_CHECK_WHY:
    case PRIM_WARN: return assemble_check(as, op, target);
    case PRIM_MATCH: return assemble_match(as, op, target);
    case PRIM_LET: return assemble_let(as, op, target);
    case PRIM_CHOICE: return assemble_choice(as, op, target);
    case PRIM_FIRST: return assemble_first(as, op, target);
    case PRIM_SLICE: return assemble_slice(as, op, target);
    case PRIM_ITERATE: return assemble_loop(as, op, target);
    case PRIM_COLLECT: return assemble_collect(as, op, target);
    case PRIM_INDEXED: return assemble_indexed(as, op, target);
    case PRIM_LIST: return assemble_list(as, op, target);
    default: break;
    }
    /* It yields the value of its child, which may be of a narrower type. */
    if (target.kind == TO_MEMORY && op->layout != op->children[0]->layout)
        return deliver(as, op->layout, assemble(as, op->children[0], ANYWHERE), target);
    return assemble(as, op->children[0], target);
}
