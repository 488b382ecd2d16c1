/* Runs threaded code, and has the instructions that jump, move, load and store. */
#include "src/eval/code.h"

Value run_code(Machine *m, const Op *op) {
    Value *frame = m->frame;
    for (const Instruction *i = op->code; i;)
        i = go(m, i, frame);
    return frame[SPARE_SLOT];
}

/* ---- Evaluators ---- */

static void add_to_path(Machine *m, const BlameScope *scope, size_t first_warning, bool ok) {
    uint64_t index = scope->field ? 0 : operand_value(m->frame, &scope->index).as.integer;
    formic_within(m->ctx, scope->field, index, first_warning, ok);
}

static FORMIC_COLD void place_warnings(Machine *m, const Instruction *i, size_t first) {
    for (const BlameScope *scope = i->scope; scope; scope = scope->outer)
        if (!scope->attempt)
            add_to_path(m, scope, first, true);
}

static const Instruction *give_up(Machine *m, const Instruction *i, Value *frame, size_t first_warning) {
    for (const BlameScope *scope = i->scope; scope; scope = scope->outer) {
        const Instruction *recovery = scope->attempt ? catch_failure(m, &frame[scope->attempt]) : NULL;
        if (recovery)
            return recovery;
        if (!scope->attempt)
            add_to_path(m, scope, first_warning, false);
    }
    frame[SPARE_SLOT] = FAILED;
    return NULL;
}

HANDLER(do_evaluate) {
    size_t warnings = m->ctx->warnings.len;
    Value value = i->op->run(m, i->op);
    if (failed(value))
        return give_up(m, i, frame, warnings);
    if (FORMIC_UNLIKELY(m->ctx->warnings.len != warnings))
        place_warnings(m, i, warnings);
    return give(m, i, frame, value);
}

HANDLER(do_blame) {
    blame(m, i->op);
    return give_up(m, i, frame, m->ctx->warnings.len);
}

HANDLER(do_blame_start) {
    blame_at(m, i->op, start_of(m, i->op));
    return give_up(m, i, frame, m->ctx->warnings.len);
}

/* ---- Moves and jumps ---- */

HANDLER(do_move) {
    return give_word(m, i, frame, A);
}

static FORMIC_INLINE Value first_operand(const Instruction *i, Value *frame) {
    /* A slot is written a word at a time, and one wide load of it would have to wait for those to land. */
    const volatile Value *slot = &SLOT(i->a);
    return (Value){.as.integer = slot->as.integer + i->a_plus, .len = slot->len + i->limit};
}

HANDLER(do_move_sequence) {
    return give(m, i, frame, first_operand(i, frame));
}

HANDLER(do_return) {
    (void)m;
    frame[SPARE_SLOT] = value_integer(A);
    return NULL;
}

HANDLER(do_return_sequence) {
    (void)m;
    frame[SPARE_SLOT] = first_operand(i, frame);
    return NULL;
}

HANDLER(do_here) {
    return give(m, i, frame, value_pointer(here(m)));
}

HANDLER(do_clear) {
    memset(ADDRESS(A), 0, (size_t)B);
    return go(m, i + 1, frame);
}

HANDLER(do_move_and_jump) {
    SLOT(i->to).as.integer = A;
    return go(m, i->target, frame);
}

HANDLER(do_jump) {
    return go(m, i->target, frame);
}

HANDLER(do_switch) {
    return go(m, A < i->limit ? i->table[A] : i->target, frame);
}

#define COMPARISONS(X)                                                                                                 \
    X(EQUAL, ==, NOT_EQUAL)                                                                                            \
    X(NOT_EQUAL, !=, EQUAL) X(LESS, <, AT_LEAST) X(AT_MOST, <=, GREATER) X(GREATER, >, AT_MOST) X(AT_LEAST, >=, LESS)

#define COMPARISON(name, operator, opposite)                                                                           \
    ON_WORDS(if_##name) {                                                                                              \
        if ((a) operator(b))                                                                                           \
            return go(m, i->target, frame);                                                                            \
        return go(m, i + 1, frame);                                                                                    \
    }                                                                                                                  \
    static HANDLER(if_##name) {                                                                                        \
        return if_##name##_on(m, i, frame, A, B);                                                                      \
    }                                                                                                                  \
    DEFINE_VARIANTS(if_##name)                                                                                         \
    static HANDLER(is_##name) {                                                                                        \
        return give_word(m, i, frame, (A) operator(B));                                                                \
    }
COMPARISONS(COMPARISON)

#define ENTRY(name, operator, opposite) LIST_VARIANTS(if_##name)
const Variants CONTROL_VARIANTS[] = {COMPARISONS(ENTRY){0}};
#undef ENTRY

Handler *handler_to_compare(Prim prim, bool holds) {
#define ENTRY(name, operator, opposite) [PRIM_##name] = {if_##opposite, if_##name},
    static Handler *const jumps[PRIM_COUNT][2] = {COMPARISONS(ENTRY)};
#undef ENTRY
    return jumps[prim][holds];
}

Handler *handler_to_test(Prim prim) {
#define ENTRY(name, operator, opposite) [PRIM_##name] = is_##name,
    static Handler *const tests[PRIM_COUNT] = {COMPARISONS(ENTRY)};
#undef ENTRY
    return tests[prim];
}

/* ---- Loads and stores ---- */

formic_kind stored_like(const formic_layout *layout) {
    switch (formic_stored_kind(layout)) {
    case FORMIC_KIND_BOOL: return FORMIC_KIND_U8;
    case FORMIC_KIND_CHAR: return FORMIC_KIND_U32;
    case FORMIC_KIND_I64:
    case FORMIC_KIND_F64: return FORMIC_KIND_U64;
    case FORMIC_KIND_STR:
    case FORMIC_KIND_SEQ: return FORMIC_KIND_BYTES;
    case FORMIC_KIND_CODE_TABLE: return FORMIC_KIND_LAZY;
    default: return formic_stored_kind(layout);
    }
}

bool is_sequence(const formic_layout *layout) {
    return stored_like(layout) == FORMIC_KIND_BYTES;
}

#define LOAD_AND_STORE(name)                                                                                           \
    static HANDLER(load_##name) {                                                                                      \
        return give_loaded(m, i, frame, FORMIC_KIND_##name, A);                                                        \
    }                                                                                                                  \
    static HANDLER(store_##name) {                                                                                     \
        Value value = FORMIC_KIND_##name == FORMIC_KIND_BYTES ? first_operand(i, frame) : value_integer(A);            \
        value_store(&(formic_layout){.kind = FORMIC_KIND_##name}, ADDRESS(B), value);                                  \
        return go(m, i + 1, frame);                                                                                    \
    }
STORED_KINDS(LOAD_AND_STORE)

static HANDLER(copy_any) {
    if (A != B)
        memcpy(ADDRESS(B), ADDRESS(A), (size_t)i->bias);
    return go(m, i + 1, frame);
}

/* For an aggregate of one to two such chunks, which may overlap. */
#define COPY(chunk)                                                                                                    \
    static HANDLER(copy_##chunk) {                                                                                     \
        uint8_t *to = ADDRESS(B), head[chunk], tail[chunk];                                                            \
        const uint8_t *from = ADDRESS(A);                                                                              \
        size_t last = (size_t)i->bias - (chunk);                                                                       \
        memcpy(head, from, chunk);                                                                                     \
        memcpy(tail, from + last, chunk);                                                                              \
        memcpy(to, head, chunk);                                                                                       \
        memcpy(to + last, tail, chunk);                                                                                \
        return go(m, i + 1, frame);                                                                                    \
    }
COPY(4)
COPY(8)
COPY(16)

static Handler *handler_to_copy(size_t size) {
    return size < 4 || size > 32 ? copy_any : size < 8 ? copy_4 : size <= 16 ? copy_8 : copy_16;
}

Handler *handler_to_load(const formic_layout *layout) {
#define ENTRY(name) [FORMIC_KIND_##name] = load_##name,
    static Handler *const loads[] = {STORED_KINDS(ENTRY)};
#undef ENTRY
    return loads[stored_like(layout)];
}

Handler *handler_to_store(const formic_layout *layout) {
#define ENTRY(name) [FORMIC_KIND_##name] = store_##name,
    static Handler *const stores[] = {STORED_KINDS(ENTRY)};
#undef ENTRY
    return layout_is_aggregate(layout) ? handler_to_copy(layout->size) : stores[stored_like(layout)];
}
