/* Lists instructions and labels, with what is known at each, and then links them: that drops the jumps which lead
 * nowhere new. */
#include <assert.h>

#include "src/eval/assembler.h"

Instruction instruction_on(Handler *handler, Operand a, Operand b) {
    assert(!a.parts && !b.parts);
    return (Instruction){handler,           .a = offset_of_slot(a.slot), offset_of_slot(b.slot),
                         a.plus.as.integer, b.plus.as.integer,           a.plus.len};
}

DraftInstruction *add_instruction(Assembler *as, Instruction instruction) {
    instruction.scope = as->scope;
    VEC_PUSH(as->arena, &as->drafts, (DraftInstruction){.instruction = instruction});
    return &as->drafts.items[as->drafts.len - 1];
}

void enter_scope(Assembler *as, BlameScope scope) {
    scope.outer = as->scope;
    as->scope = memcpy(NEW(as->arena, BlameScope), &scope, sizeof scope);
}

void leave_scope(Assembler *as) {
    as->scope = as->scope->outer;
}

/* ---- Known values ---- */

/* Only so many of the latest are looked at, so that a long block takes linear time. */
enum { MOST_KNOWN = 32 };

void remember(Assembler *as, Instruction instruction, Operand value) {
    VEC_PUSH(as->arena, &as->known, (Known){instruction, value});
}

const Operand *recall(const Assembler *as, Instruction instruction) {
    for (size_t n = as->known.len; n-- > 0 && as->known.len - n <= MOST_KNOWN;) {
        const Instruction *i = &as->known.items[n].instruction;
        if (i->run == instruction.run && i->a == instruction.a && i->a_plus == instruction.a_plus &&
            i->b == instruction.b && i->b_plus == instruction.b_plus && i->limit == instruction.limit &&
            i->bias == instruction.bias)
            return &as->known.items[n].value;
    }
    return NULL;
}

/* ---- Labels ---- */

JumpLabel *new_labels(Assembler *as, size_t count) {
    JumpLabel *labels = NEW_ARRAY(as->arena, JumpLabel, count);
    for (size_t i = 0; i < count; i++)
        labels[i].known = as->known.len;
    return labels;
}

JumpLabel *new_label(Assembler *as) {
    return new_labels(as, 1);
}

void place_label(Assembler *as, JumpLabel *label) {
    label->index = as->last_label = as->drafts.len;
    as->known.len = label->known;
}

void add_branch(Assembler *as, Instruction instruction, JumpLabel *label) {
    add_instruction(as, instruction)->target = label;
}

void add_jump(Assembler *as, JumpLabel *label) {
    add_branch(as, (Instruction){.run = do_jump}, label);
}

/* ---- Linking ---- */

static bool is_jump(const Assembler *as, size_t index) {
    return index < as->drafts.len && as->drafts.items[index].instruction.run == do_jump;
}

/* Only the turn of a loop goes backward, so from the last draft up, one step is enough. */
static JumpLabel *past_jump(const Assembler *as, JumpLabel *label) {
    return is_jump(as, label->index) ? as->drafts.items[label->index].target : label;
}

static bool never_goes_on(const DraftInstruction *draft) {
    Handler *run = draft->instruction.run;
    return (draft->table && run != do_look_ahead) || run == do_return || run == do_return_sequence || run == do_jump;
}

/* A jump to an instruction that never goes on to the next becomes a copy of it. */
static void thread_jumps(Assembler *as, size_t first) {
    for (size_t i = as->drafts.len; i-- > first;) {
        DraftInstruction *draft = &as->drafts.items[i];
        if (is_jump(as, i) && draft->target->index < as->drafts.len &&
            never_goes_on(&as->drafts.items[draft->target->index]))
            *draft = as->drafts.items[draft->target->index];
    }
}

/* A move takes over the jump that follows it, which stays for whatever else leads there. */
static void join_moves(Assembler *as, size_t first) {
    for (size_t i = first; i + 1 < as->drafts.len; i++) {
        DraftInstruction *draft = &as->drafts.items[i];
        if (draft->instruction.run == do_move && is_jump(as, i + 1) && draft[1].target->index != i + 2) {
            draft->instruction.run = do_move_and_jump;
            draft->target = draft[1].target;
        }
    }
}

static void choose_variant(Instruction *i, const Variants *variants) {
    while (variants->any && variants->any != i->run)
        variants++;
    if (variants->any && i->a_plus == 0 && (i->b == offset_of_slot(ZERO_SLOT) || i->b_plus == 0))
        i->run = i->b == offset_of_slot(ZERO_SLOT) ? variants->on_constant : variants->on_slots;
}

const Instruction *link_code(Assembler *as, size_t first) {
    thread_jumps(as, first);
    join_moves(as, first);
    size_t count = as->drafts.len - first, *places = NEW_ARRAY(as->arena, size_t, count + 1);
    const DraftInstruction *drafts = as->drafts.items + first;
    for (size_t i = 0; i < count; i++)
        places[i + 1] = places[i] + !(is_jump(as, first + i) && drafts[i].target->index == first + i + 1);
    Instruction *code = NEW_ARRAY(as->arena, Instruction, places[count] + 1);
    for (size_t i = 0; i < count; i++) {
        const Instruction **table = NEW_ARRAY(as->arena, const Instruction *, drafts[i].table_size);
        for (size_t j = 0; j < drafts[i].table_size; j++)
            table[j] = &code[places[past_jump(as, drafts[i].table[j])->index - first]];
        code[places[i]] = drafts[i].instruction;
        choose_variant(&code[places[i]], drafts[i].target ? CONTROL_VARIANTS : PRIM_VARIANTS);
        code[places[i]].table = table;
        code[places[i]].target =
            drafts[i].target ? &code[places[past_jump(as, drafts[i].target)->index - first]] : NULL;
    }
    as->drafts.len = as->last_label = first;
    return code;
}
