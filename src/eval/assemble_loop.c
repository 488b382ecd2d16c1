/* Assembles an ITERATE, the rows that stand in one, and lists. A loop comes out as:
 *
 *             the count and the first state
 *             open, and go to `end` if the count is 0
 *     again:  go to `end` unless the condition holds
 *             make room for an item, if their number is not known
 *             the step
 *             end the turn, and go to `again` or `end`
 *     end:    close
 *
 * If the condition is only a flag in a slot, the end of the turn tests that too, and `again` comes after it. */
#include "src/eval/assembler.h"

static DraftInstruction *add_loop_instruction(Assembler *as, const Op *loop, Handler *handler, Operand operand) {
    LoopResult result = loop->node->as.loop.result;
    Instruction instruction = instruction_on(handler, operand, constant(0));
    instruction.to = offset_of_slot(loop->index);
    instruction.bias = result == YIELDS_ITEMS || result == YIELDS_SIZED ? loop->item->size : 0;
    instruction.limit = loop->node->as.loop.payment != PAYS_FIRST;
    instruction.op = loop;
    return add_instruction(as, instruction);
}

static void add_turn(Assembler *as, const Op *loop, Operand goes_on, JumpLabel *again, JumpLabel *end) {
    DraftInstruction *turn = add_loop_instruction(as, loop, handler_to_turn(loop), goes_on);
    turn->target = again;
    turn->table = memcpy(NEW(as->arena, JumpLabel *), &end, sizeof(JumpLabel *));
    turn->table_size = 1;
}

/* Where a loop keeps its state, and where the start and each step put it. */
typedef struct {
    Operand value;
    Target first, next;
} LoopState;

/* An aggregate that is not in parts is built in one of two temporaries, which change places each turn. */
static LoopState place_state(Assembler *as, Op *loop) {
    const formic_layout *layout = loop->children[LOOP_START]->layout;
    size_t slot = ITERATION_SLOT(loop->index, state), next = ITERATION_SLOT(loop->index, next_state);
    if (layout->kind == FORMIC_KIND_OPAQUE)
        return (LoopState){constant(0), NOWHERE, NOWHERE};
    if (!layout_is_aggregate(layout))
        return (LoopState){in_slot(slot), slot_at(slot), slot_at(slot)};
    deliver(as, layout, address_of(loop->states[0]), slot_at(slot));
    deliver(as, layout, address_of(loop->states[1]), slot_at(next));
    if (!may_be_in_parts(as, layout))
        return (LoopState){in_slot(slot), memory_at(in_slot(slot)), memory_at(in_slot(next))};
    loop->parts_slot = as->next_slot;
    Target parts = {TO_PARTS, .place = in_slot(loop->parts_slot)};
    LoopState state = {in_slot(slot), parts, parts};
    state.value.parts = NEW_ARRAY(as->arena, Operand, layout->count);
    state.next.place.parts = NEW_ARRAY(as->arena, Operand, layout->count);
    for (size_t i = 0; i < layout->count; i++)
        state.value.parts[i] = state.next.place.parts[i] = in_slot(new_slot(as));
    return state;
}

/* Returns what the end of a turn is to test. */
static Operand assemble_head(Assembler *as, Op *loop, JumpLabel *again, JumpLabel *end) {
    place_label(as, again);
    assemble_branch(as, loop->children[LOOP_CONDITION], false, end);
    const DraftInstruction *test = as->drafts.len == again->index + 1 ? &as->drafts.items[again->index] : NULL;
    const Instruction *i = test && test->target == end ? &test->instruction : NULL;
    if (!i || i->run != handler_to_compare(PRIM_EQUAL, true) || i->b != offset_of_slot(ZERO_SLOT))
        return constant(true);
    place_label(as, again);
    return plus(in_slot(i->a / sizeof(Value)), i->a_plus - i->b_plus);
}

Operand assemble_loop(Assembler *as, Op *loop, Target target) {
    const formic_layout *layout = loop->children[LOOP_START]->layout;
    Operand count = assemble(as, loop->children[LOOP_COUNT], ANYWHERE);
    LoopState state = place_state(as, loop);
    size_t known = as->known.len;
    assemble(as, loop->children[LOOP_START], state.first);
    as->known.len = known; /* The state will not stay as it is. */

    JumpLabel *again = new_label(as), *end = new_label(as);
    count = loop->children[LOOP_COUNT]->bits ? count : constant(UINT64_MAX);
    add_loop_instruction(as, loop, handler_to_open(loop), count)->target = end;
    Operand *binding = &as->bindings[loop->table[LOOP_STATE]];
    *binding = state.value;
    as->bindings[loop->table[LOOP_INDEX]] = in_slot(ITERATION_SLOT(loop->index, index));
    Operand goes_on = assemble_head(as, loop, again, end);
    binding->parts = state.next.place.parts;
    for (size_t i = 0; binding->parts && i < layout->count; i++)
        if (layout->parts[i].layout->kind == FORMIC_KIND_BOOL && is_same(binding->parts[i], goes_on))
            binding->parts[i] = constant(true);
    if (loop->node->as.loop.result == YIELDS_ITEMS)
        add_loop_instruction(as, loop, do_make_room, constant(0));
    assemble(as, loop->children[LOOP_STEP], state.next);
    add_turn(as, loop, goes_on, again, end);
    place_label(as, end);

    if (loop->node->as.loop.result == YIELDS_STATE)
        return deliver(as, layout, state.value, target);
    add_loop_instruction(as, loop, do_close_loop, constant(0));
    return deliver(as, loop->layout, in_slot(ITERATION_SLOT(loop->index, item)), target);
}

Operand assemble_collect(Assembler *as, Op *collect, Target target) {
    const Op *loop = collect->loop;
    Target item = memory_at(in_slot(ITERATION_SLOT(loop->index, item)));
    Operand value = assemble(as, collect->children[0], layout_is_aggregate(collect->layout) ? item : ANYWHERE);
    deliver(as, collect->layout, value, item);
    if (loop->node->as.loop.is_filter)
        deliver(as, &formic_layouts[FORMIC_KIND_BOOL], constant(true), slot_at(ITERATION_SLOT(loop->index, has_item)));
    return deliver(as, collect->layout, value, target);
}

static Operand assemble_item(Assembler *as, Operand index, Op *item, Target target) {
    enter_scope(as, (BlameScope){.index = index});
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
    if (list->count == 0)
        return deliver(as, list->layout, constant((uintptr_t)formic_nothing()), target);
    Operand items = add_evaluator(as, list, run_new_list, slot_at(list->index));
    for (size_t i = 0; i < list->count; i++) {
        Target item = memory_at(plus(items, i * list->item->size));
        if (list->node->sort == SORT_FORMAT)
            assemble_item(as, constant(i), list->children[i], item);
        else
            assemble(as, list->children[i], item);
    }
    items.plus.len = list->count;
    return deliver(as, list->layout, items, target);
}
