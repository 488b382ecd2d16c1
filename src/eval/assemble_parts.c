/* The state of a loop, if it is a small flat record or tuple, is kept in parts: each has a slot of its own. To read one
 * then costs nothing, and nor does a part that a turn leaves as it is. */
#include "src/eval/assembler.h"

enum { MOST_PARTS = 12 };

bool may_be_in_parts(const Assembler *as, const formic_layout *layout) {
    bool is_flat = layout->kind == FORMIC_KIND_RECORD || layout->kind == FORMIC_KIND_TUPLE;
    for (size_t i = 0; is_flat && i < layout->count; i++)
        is_flat = !layout_is_aggregate(layout->parts[i].layout) && !layout->parts[i].boxed;
    return is_flat && layout->count <= MOST_PARTS && !as->has_extents;
}

void store_parts(Assembler *as, const formic_layout *layout, const Operand *parts, Operand address) {
    for (size_t i = 0; i < layout->count; i++)
        deliver(as, layout->parts[i].layout, parts[i], memory_at(plus(address, layout->parts[i].offset)));
}

Operand in_memory(Assembler *as, const formic_layout *layout, Operand value) {
    Operand address = {value.slot, .plus = value.plus};
    if (value.parts)
        store_parts(as, layout, value.parts, address);
    return address;
}

static size_t count_readers(const Operand *parts, size_t count, size_t slot) {
    size_t readers = 0;
    for (size_t i = 0; i < count; i++)
        readers += parts[i].slot == slot;
    return readers;
}

/* If the last instruction works out one of the parts, it may as well put that in its place. */
static void redirect_last(Assembler *as, Operand *parts, size_t count, size_t first_slot) {
    if (as->drafts.len == as->last_label)
        return;
    DraftInstruction *last = &as->drafts.items[as->drafts.len - 1];
    for (size_t i = 0; last->yields && i < count; i++)
        if (is_same(parts[i], in_slot(last->yields)) && count_readers(parts, count, last->yields) == 1 &&
            count_readers(parts, count, first_slot + i) == 0) {
            last->instruction.to = offset_of_slot(first_slot + i);
            parts[i] = in_slot(first_slot + i);
            return;
        }
}

/* The new parts may be made of the old ones, so each of those is saved if it is needed after it is overwritten. */
static void move_parts(Assembler *as, const formic_layout *layout, const Operand *new, Operand old) {
    Operand parts[MOST_PARTS];
    for (size_t i = 0; i < layout->count; i++)
        parts[i] = old.parts && is_same(new[i], old.parts[i]) ? in_slot(old.slot + i) : new[i];
    if (old.parts)
        redirect_last(as, parts, layout->count, old.slot);
    for (size_t i = 0; i < layout->count; i++) {
        const formic_layout *part = layout->parts[i].layout;
        Operand home = in_slot(old.slot + i);
        if (!is_same(parts[i], home) && count_readers(parts + i + 1, layout->count - i - 1, home.slot)) {
            size_t saved = deliver(as, part, home, slot_at(new_slot(as))).slot;
            for (size_t later = i + 1; later < layout->count; later++)
                parts[later].slot = parts[later].slot == home.slot ? saved : parts[later].slot;
        }
        deliver(as, part, parts[i], slot_at(home.slot));
    }
}

void assign_parts(Assembler *as, const formic_layout *layout, Operand value, Operand old) {
    if (value.parts)
        move_parts(as, layout, value.parts, old);
    for (size_t i = 0; !value.parts && i < layout->count; i++) {
        const formic_part *part = &layout->parts[i];
        Instruction load = instruction_on(handler_to_load(part->layout), plus(value, part->offset), constant(0));
        add_yielding(as, load, part->layout, slot_at(old.slot + i));
    }
}
