/* Assembles `match`, `let` and choices. A table takes a small integer, or the tag of a union or an option, straight to
 * the first arm that may match it. A pattern that this key settles needs no test, and its names are bound by loads. */
#include "src/eval/assembler.h"

/* A table holds the keys from 0 up: at most a fixed number of them, and some more for each arm. */
enum { KEYS_AT_LEAST = 512, KEYS_AN_ARM = 4 };

/* ---- Patterns ---- */

static bool matches_anything(const Op *pattern) {
    bool all = pattern->prim == PRIM_IS_ANY || pattern->prim == PRIM_IS_BOUND || pattern->prim == PRIM_IS_TUPLE;
    for (size_t i = 0; all && i < pattern->count; i++)
        all = matches_anything(pattern->children[i]);
    return all;
}

static bool has_key(const formic_layout *layout) {
    formic_kind kind = formic_stored_kind(layout);
    return kind <= FORMIC_KIND_I64 || kind == FORMIC_KIND_BOOL || kind == FORMIC_KIND_CHAR;
}

/* The keys that a pattern may match, unless it is an IS_EITHER. Returns false if that is not known. */
static bool keys_of(const Op *pattern, uint64_t *low, uint64_t *high) {
    switch (pattern->prim) {
    case PRIM_IS_VARIANT: *low = *high = pattern->index; return true;
    case PRIM_IS_SOME:
    case PRIM_IS_NONE: *low = *high = pattern->count; return true;
    case PRIM_IS_EQUAL:
    case PRIM_IS_BETWEEN:
        *low = pattern->children[0]->operand.plus.as.integer;
        *high = pattern->children[pattern->count - 1]->operand.plus.as.integer;
        return has_key(pattern->layout) && pattern->children[0]->is_leaf &&
               pattern->children[pattern->count - 1]->is_leaf;
    default: return false;
    }
}

/* Whether it matches every value whose key leads to it. Among alternatives, it may bind nothing. */
static bool is_settled_by_key(const Op *pattern, bool may_bind) {
    uint64_t low, high;
    if (pattern->prim == PRIM_IS_EITHER) {
        for (size_t i = 0; i < pattern->count; i++)
            if (!is_settled_by_key(pattern->children[i], false))
                return false;
        return true;
    }
    if (!keys_of(pattern, &low, &high))
        return may_bind && matches_anything(pattern);
    const Op *payload = pattern->count && !has_key(pattern->layout) ? pattern->children[0] : NULL;
    return !payload || (may_bind ? matches_anything(payload) : payload->prim == PRIM_IS_ANY);
}

/* For a pattern that is known to match. */
static void bind_names(Assembler *as, const Op *pattern, Operand subject) {
    if (pattern->prim == PRIM_IS_BOUND)
        as->bindings[pattern->index] = subject;
    bool has_parts =
        pattern->prim == PRIM_IS_TUPLE || pattern->prim == PRIM_IS_VARIANT || pattern->prim == PRIM_IS_SOME;
    for (size_t i = 0; has_parts && i < pattern->count; i++)
        if (pattern->children[i]->prim != PRIM_IS_ANY)
            bind_names(as, pattern->children[i],
                       assemble_part(as, pattern->layout, subject,
                                     pattern->prim == PRIM_IS_VARIANT ? pattern->index : i, ANYWHERE));
}

static Value run_matcher(Machine *m, const Op *op) {
    return matches(m, op->inner, operand_value(m->frame, &op->operand));
}

static void add_pattern_test(Assembler *as, Op *pattern, Operand subject, JumpLabel *otherwise) {
    uint64_t low, high;
    if (matches_anything(pattern))
        return;
    if (has_key(pattern->layout) && keys_of(pattern, &low, &high)) {
        Handler *is_outside = handler_to_compare(PRIM_GREATER, true);
        add_branch(as, instruction_on(is_outside, plus(subject, 0 - low), constant(high - low)), otherwise);
        return;
    }
    assemble_apart(as, pattern);
    subject = in_memory(as, pattern->layout, subject);
    Op test = {.layout = &formic_layouts[FORMIC_KIND_BOOL], .inner = pattern, .operand = subject};
    add_evaluator(as, &test, run_matcher, (Target){TO_BRANCH, .label = otherwise, .when = false});
}

/* ---- The table ---- */

typedef struct {
    JumpLabel **by_key, *others; /* NULL until an arm claims them */
    size_t size, used;
} Dispatch;

/* Gives an arm the keys that its pattern may match, of those that have no arm yet. Returns false if it may match any.
 */
static bool claim_keys(Dispatch *dispatch, const Op *pattern, JumpLabel *entry, JumpLabel *test, bool may_bind) {
    for (size_t i = 0; pattern->prim == PRIM_IS_EITHER && i < pattern->count; i++)
        if (!claim_keys(dispatch, pattern->children[i], entry, test, false))
            return false;
    uint64_t low, high;
    if (!keys_of(pattern, &low, &high))
        return pattern->prim == PRIM_IS_EITHER;
    if (!is_settled_by_key(pattern, may_bind))
        entry = test;
    if (!dispatch->others && (low > high || high >= dispatch->size))
        dispatch->others = test;
    for (uint64_t key = low > high ? 0 : low; key <= high && key < dispatch->size; key++) {
        dispatch->by_key[key] = dispatch->by_key[key] ? dispatch->by_key[key] : entry;
        dispatch->used = key < dispatch->used ? dispatch->used : (size_t)key + 1;
    }
    return true;
}

static DraftInstruction *add_switch(Assembler *as, Instruction instruction, JumpLabel **table, size_t size) {
    DraftInstruction *draft = add_instruction(as, instruction);
    draft->instruction.limit = draft->table_size = size;
    draft->table = table;
    return draft;
}

/* Arm i has its test at `tests[i]`, and what follows that at `entries[i]`. */
static void add_dispatch(Assembler *as, const Op *match, Operand subject, JumpLabel *tests, JumpLabel *entries) {
    const formic_layout *layout = match->children[0]->layout;
    bool is_tagged = layout->kind == FORMIC_KIND_UNION || layout->kind == FORMIC_KIND_OPTION;
    size_t most = is_tagged           ? layout->count + 1
                  : layout->size == 1 ? UINT8_MAX + 1
                                      : KEYS_AT_LEAST + KEYS_AN_ARM * match->count;
    Dispatch dispatch = {NEW_ARRAY(as->arena, JumpLabel *, most), .size = most};
    size_t arm = 1;
    for (; arm < match->count; arm++) {
        const Op *pattern = match->children[arm]->children[0];
        if (!claim_keys(&dispatch, pattern, &entries[arm], &tests[arm], true))
            break;
    }
    if (!dispatch.used)
        return;
    for (size_t key = 0; key < dispatch.used; key++)
        dispatch.by_key[key] = dispatch.by_key[key] ? dispatch.by_key[key] : &tests[arm];
    if (is_tagged)
        subject =
            add_load(as, &formic_layouts[layout->tag_size == 1 ? FORMIC_KIND_U8 : FORMIC_KIND_U32], subject, ANYWHERE);
    add_switch(as, instruction_on(do_switch, subject, constant(0)), dispatch.by_key, dispatch.used)->target =
        dispatch.others ? dispatch.others : &tests[arm];
}

/* ---- The forms ---- */

Operand assemble_match(Assembler *as, Op *match, Target target) {
    target = common_target(as, target);
    Operand subject = assemble(as, match->children[0], ANYWHERE);
    JumpLabel *tests = new_labels(as, match->count + 1), *entries = new_labels(as, match->count);
    JumpLabel *end = new_label(as);
    add_dispatch(as, match, subject, tests, entries);
    size_t first_slot = as->next_slot;
    for (size_t i = 1; i < match->count; i++) {
        Op *arm = match->children[i], *pattern = arm->children[0];
        as->next_slot = first_slot;
        place_label(as, &tests[i]);
        add_pattern_test(as, pattern, subject, &tests[i + 1]);
        place_label(as, &entries[i]);
        if (is_settled_by_key(pattern, true))
            bind_names(as, pattern, subject);
        if (arm->count == 3)
            assemble_branch(as, arm->children[1], false, &tests[i + 1]);
        assemble(as, arm->children[arm->count - 1], target);
        add_jump(as, end);
    }
    place_label(as, &tests[match->count]);
    add_evaluator(as, match, run_no_match, NOWHERE);
    place_label(as, end);
    return target.place;
}

Operand assemble_let(Assembler *as, Op *let, Target target) {
    Op *pattern = let->children[0];
    Operand value = assemble(as, let->children[1], pattern->prim == PRIM_IS_ANY ? NOWHERE : ANYWHERE);
    if (matches_anything(pattern)) {
        bind_names(as, pattern, value);
    } else {
        JumpLabel *otherwise = new_label(as), *matched = new_label(as);
        add_pattern_test(as, pattern, value, otherwise);
        add_jump(as, matched);
        place_label(as, otherwise);
        add_evaluator(as, let, run_no_match, NOWHERE);
        place_label(as, matched);
    }
    return assemble(as, let->children[2], target);
}

/* Goes to the label that `evaluator` chooses. That runs only if the next byte does not decide. */
static void add_look_ahead(Assembler *as, const Op *op, Evaluator *evaluator, JumpLabel **labels, size_t count) {
    add_switch(as, (Instruction){do_look_ahead, .op = op}, labels, count)->target = labels[0];
    Operand answer = add_evaluator(as, op, evaluator, ANYWHERE);
    add_switch(as, instruction_on(do_switch, answer, constant(0)), labels, count)->target = labels[0];
}

Operand assemble_may_start(Assembler *as, Op *op, Target target) {
    if (target.kind != TO_BRANCH)
        return add_evaluator(as, op, run_may_start, target);
    JumpLabel **labels = NEW_ARRAY(as->arena, JumpLabel *, 2), *next = new_label(as);
    labels[target.when] = target.label;
    labels[!target.when] = next;
    add_look_ahead(as, op, run_may_start, labels, 2);
    place_label(as, next);
    return target.place;
}

Operand assemble_choice(Assembler *as, Op *choice, Target target) {
    target = common_target(as, target);
    JumpLabel **branches = NEW_ARRAY(as->arena, JumpLabel *, choice->count), *end = new_label(as);
    for (size_t i = 0; i < choice->count; i++)
        branches[i] = new_label(as);
    add_look_ahead(as, choice, run_branch_index, branches, choice->count);
    size_t first_slot = as->next_slot;
    for (size_t i = 0; i < choice->count; i++) {
        as->next_slot = first_slot;
        place_label(as, branches[i]);
        assemble(as, choice->children[i], target);
        add_jump(as, end);
    }
    place_label(as, end);
    return target.place;
}

Operand assemble_first(Assembler *as, Op *first, Target target) {
    target = common_target(as, target);
    JumpLabel *end = new_label(as);
    size_t checkpoint = new_slot(as);
    for (size_t i = 1; i < CHECKPOINT_SLOTS; i++)
        new_slot(as);
    for (size_t i = 0; i + 1 < first->count; i++) {
        JumpLabel *next = new_label(as);
        Instruction attempt = {do_attempt, .to = offset_of_slot(checkpoint), .op = first->children[i]};
        add_instruction(as, attempt)->target = next;
        enter_scope(as, (BlameScope){.attempt = checkpoint});
        assemble(as, first->children[i], target);
        leave_scope(as);
        add_jump(as, end);
        place_label(as, next);
        as->next_slot = checkpoint + CHECKPOINT_SLOTS;
    }
    assemble(as, first->children[first->count - 1], target);
    place_label(as, end);
    return target.place;
}
