/* Rewrites a prepared op so that it does the same with less: it drops the children that only pass a value on, lays a
 * block out as a flat list of bindings, and picks an evaluator that is made for the op's types. */
#include "src/eval/machine.h"

/* A longer block is not copied into the one around it, so that deep nesting costs no more than its size. */
enum { MOST_SPLICED = 32 };

/* ---- Children that add nothing ---- */

static bool is_widening(const Op *op) {
    if (op->prim != PRIM_CONVERT || !op->bits || op->is_real)
        return false;
    const Op *from = op->children[0];
    return from->bits && !from->is_real && from->is_signed == op->is_signed && from->bits <= op->bits;
}

static Op *essence_of(Op *op) {
    while (!op->inner && (op->run == run_transparent || is_widening(op)))
        op = op->children[0];
    return op;
}

/* Other parents look at the guard, the width or the layout of a format. */
static bool only_runs_children(const Op *op) {
    switch (op->prim) {
    case PRIM_BLOCK:
    case PRIM_FIELD:
    case PRIM_SPREAD:
    case PRIM_RESULT:
    case PRIM_VARIANT:
    case PRIM_TUPLE:
    case PRIM_IF:
    case PRIM_ARM:
    case PRIM_LET:
    case PRIM_LAMBDA: return true;
    default: return false;
    }
}

static void drop_idle_children(Op *op) {
    for (size_t i = 0; i < op->count; i++) {
        Sort sort = op->children[i]->node->sort;
        if (sort == SORT_EXPR || (sort == SORT_FORMAT && only_runs_children(op)))
            op->children[i] = essence_of(op->children[i]);
    }
}

/* ---- Blocks ---- */

typedef struct {
    Arena *arena;
    VEC(Assignment) list;
} Steps;

static bool can_splice(const Op *op) {
    return op->run == run_block && op->result && op->assignment_count <= MOST_SPLICED;
}

/* Adds what a block does before its result, and returns what is left of it. */
static const Op *splice(Steps *steps, const Op *op) {
    if (!can_splice(op))
        return op;
    for (size_t i = 0; i < op->assignment_count; i++)
        VEC_PUSH(steps->arena, &steps->list, op->assignments[i]);
    return op->result;
}

static void assign(Steps *steps, const Op *value, size_t slot, Name field) {
    value = field ? value : splice(steps, value);
    if (slot != SPARE_SLOT || value->shortcut == SHORTCUT_NONE)
        VEC_PUSH(steps->arena, &steps->list, (Assignment){value, slot, field});
}

static void finish(Steps *steps, Op *op, const Op *result) {
    op->run = run_block;
    op->result = result ? splice(steps, result) : NULL;
    op->assignments = steps->list.items;
    op->assignment_count = steps->list.len;
}

static void lay_out_block(Steps *steps, Op *block) {
    static const Op unit = {.run = run_literal, .shortcut = SHORTCUT_CONSTANT};
    const Op *result = block->table_size ? NULL : &unit;
    for (size_t i = 0; i < block->count; i++) {
        const Op *item = block->children[i];
        if (item->prim == PRIM_RESULT)
            result = item->children[0];
        else if (item->prim == PRIM_FIELD)
            assign(steps, item->count == 1 ? item->children[0] : item, item->index, item->node->as.field.local->name);
        else
            assign(steps, item, SPARE_SLOT, NULL);
    }
    finish(steps, block, result);
}

static void lay_out_let(Steps *steps, Op *let) {
    const Op *pattern = let->children[0];
    if (pattern->prim != PRIM_IS_BOUND && pattern->prim != PRIM_IS_ANY)
        return;
    assign(steps, let->children[1], pattern->prim == PRIM_IS_BOUND ? pattern->index : SPARE_SLOT, NULL);
    finish(steps, let, let->children[2]);
}

static void lay_out_inlined_call(Steps *steps, Op *call) {
    for (size_t i = 0; i < call->count; i++)
        assign(steps, call->children[i], call->index + i, NULL);
    finish(steps, call, essence_of(call->inlined));
}

void op_streamline(Arena *arena, Op *op) {
    drop_idle_children(op);
    Steps steps = {.arena = arena};
    if (op->prim == PRIM_BLOCK)
        lay_out_block(&steps, op);
    else if (op->prim == PRIM_LET)
        lay_out_let(&steps, op);
    else if (op->inlined)
        lay_out_inlined_call(&steps, op);
    else if (op->prim == PRIM_MATCH)
        match_list_bodies(arena, op);
    else if (op->node->sort != SORT_PATTERN)
        op->run = quick_reader(op, quick_operator(op, quick_index(op, op->run)));
}
