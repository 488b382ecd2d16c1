/* Assembles an ITERATE, the rows that stand in one, and lists. A loop comes out as:
 *
 *             the count and the first state
 *             open, and go to `end` if the count is 0
 *     again:  go to `end` unless the condition holds
 *             make room for an item, if their number is not known
 *             the step
 *             end the turn, and go to `again` or `end`
 *     end:    close */
#include "src/eval/assembler.h"

static Draft *add_loop_instruction(Assembler *as, const Op *loop, Handler *handler, Operand operand) {
    LoopResult result = loop->node->as.loop.result;
    Instruction instruction = instruction_on(handler, operand, constant(0));
    instruction.to = (uint32_t)(loop->index * sizeof(Value));
    instruction.bias = result == YIELDS_ITEMS || result == YIELDS_SIZED ? loop->item->size : 0;
    instruction.limit = loop->node->as.loop.payment != PAYS_FIRST;
    instruction.op = loop;
    return add_instruction(as, instruction);
}

static void add_turn(Assembler *as, const Op *loop, Label *again, Label *end) {
    Draft *turn = add_loop_instruction(as, loop, handler_to_turn(loop), constant(0));
    turn->target = again;
    turn->table = memcpy(NEW(as->arena, Label *), &end, sizeof(Label *));
    turn->table_size = 1;
}

/* A state that is an aggregate is built in one of two temporaries, which change places each turn. */
static Target state_target(const Op *loop, size_t slot) {
    const formic_layout *state = loop->children[LOOP_START]->layout;
    TargetKind kind = layout_is_aggregate(state) ? TO_MEMORY : TO_SLOT;
    return state->kind == FORMIC_KIND_OPAQUE ? NOWHERE : (Target){kind, .place = in_slot(slot)};
}

Operand assemble_loop(Assembler *as, Op *loop, Target target) {
    const formic_layout *layout = loop->children[LOOP_START]->layout;
    size_t state = ITERATION_SLOT(loop->index, state), next_state = state;
    Operand count = assemble(as, loop->children[LOOP_COUNT], ANYWHERE);
    if (layout_is_aggregate(layout)) {
        next_state = ITERATION_SLOT(loop->index, next_state);
        deliver(as, layout, address_of(loop->states[0]), (Target){TO_SLOT, .place = in_slot(state)});
        deliver(as, layout, address_of(loop->states[1]), (Target){TO_SLOT, .place = in_slot(next_state)});
    }
    size_t known = as->known.len;
    assemble(as, loop->children[LOOP_START], state_target(loop, state));
    as->known.len = known; /* The state's slot will not stay as it is. */
    as->bindings[loop->table[LOOP_INDEX]] = in_slot(ITERATION_SLOT(loop->index, index));
    as->bindings[loop->table[LOOP_STATE]] = layout->kind == FORMIC_KIND_OPAQUE ? constant(0) : in_slot(state);

    Label *again = new_label(as), *end = new_label(as);
    count = loop->children[LOOP_COUNT]->bits ? count : constant(UINT64_MAX);
    add_loop_instruction(as, loop, do_open_loop, count)->target = end;
    place_label(as, again);
    assemble_branch(as, loop->children[LOOP_CONDITION], false, end);
    if (loop->node->as.loop.result == YIELDS_ITEMS)
        add_loop_instruction(as, loop, do_make_room, constant(0));
    assemble(as, loop->children[LOOP_STEP], state_target(loop, next_state));
    add_turn(as, loop, again, end);
    place_label(as, end);

    if (loop->node->as.loop.result == YIELDS_STATE)
        return deliver(as, layout, as->bindings[loop->table[LOOP_STATE]], target);
    add_loop_instruction(as, loop, do_close_loop, constant(0));
    return deliver(as, loop->layout, in_slot(ITERATION_SLOT(loop->index, item)), target);
}

Operand assemble_collect(Assembler *as, Op *collect, Target target) {
    const Op *loop = collect->loop;
    Target item = {TO_MEMORY, .place = in_slot(ITERATION_SLOT(loop->index, item))};
    Operand value = assemble(as, collect->children[0], layout_is_aggregate(collect->layout) ? item : ANYWHERE);
    deliver(as, collect->layout, value, item);
    if (loop->node->as.loop.is_filter)
        deliver(as, &formic_layouts[FORMIC_KIND_BOOL], constant(true),
                (Target){TO_SLOT, .place = in_slot(ITERATION_SLOT(loop->index, has_item))});
    return deliver(as, collect->layout, value, target);
}

static Operand assemble_item(Assembler *as, Operand index, Op *item, Target target) {
    enter_scope(as, (Scope){.index = index});
    Operand value = assemble(as, item, target);
    leave_scope(as);
    return value;
}

Operand assemble_indexed(Assembler *as, Op *op, Target target) {
    return assemble_item(as, assemble(as, op->children[0], ANYWHERE), op->children[1], target);
}

/* ---- Lists ---- */

static Value run_new_list(Machine *m, const Op *op) {
    void *items = formic_spend(m->ctx, op->count) ? formic_alloc(m->ctx, op->count, op->item->size) : NULL;
    return items ? value_pointer(items) : blame(m, op);
}

/* Its slot points to its items. */
Operand assemble_list(Assembler *as, Op *list, Target target) {
    Operand items = add_evaluator(as, list, run_new_list, (Target){TO_SLOT, .place = in_slot(list->index)});
    for (size_t i = 0; i < list->count; i++) {
        Target item = {TO_MEMORY, .place = plus(items, i * list->item->size)};
        if (list->node->sort == SORT_FORMAT)
            assemble_item(as, constant(i), list->children[i], item);
        else
            assemble(as, list->children[i], item);
    }
    items.plus.len = list->count;
    return deliver(as, list->layout, items, target);
}
