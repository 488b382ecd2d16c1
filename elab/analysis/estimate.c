/* The arithmetic of upper bounds. */
#include "elab/analysis/estimate.h"

/* A loop of up to so many steps in all is counted as a constant. */
enum { SHORT_LOOP = 256 };

Ceiling ceiling_either(Arena *arena, const Type *type, Ceiling a, Ceiling b, size_t *steps) {
    Ceiling either = a.most > b.most ? a : b;
    either.is_within_input = (a.is_within_input || !a.most) && (b.is_within_input || !b.most);
    if (a.parts == b.parts)
        return either;
    either.parts = NULL;
    if (!a.parts || !b.parts || *steps < type->count)
        return either;
    *steps -= type->count;
    Ceiling *parts = NEW_ARRAY(arena, Ceiling, type->count);
    for (size_t i = 0; i < type->count; i++)
        parts[i] = ceiling_either(arena, type->parts[i].type, a.parts[i], b.parts[i], steps);
    either.parts = parts;
    return either;
}

Ceiling ceiling_of_operator(Prim prim, Ceiling a, Ceiling b) {
    const Typed *field = a.most > b.most ? a.field : b.field;
    switch (prim) {
    case PRIM_ADD: return (Ceiling){plus(a.most, b.most), .field = field};
    case PRIM_MULTIPLY: return (Ceiling){times(a.most, b.most), .field = field};
    case PRIM_SHIFT_LEFT:
        return (Ceiling){b.most < 64 ? times(a.most, UINT64_C(1) << b.most) : NO_BOUND, .field = field};
    case PRIM_MAX: return (Ceiling){most_of(a.most, b.most), .field = field};
    case PRIM_SUBTRACT:
    case PRIM_DIVIDE:
    case PRIM_SHIFT_RIGHT: return a;
    case PRIM_REMAINDER:
    case PRIM_BIT_AND:
    case PRIM_MIN: return (Ceiling){least_of(a.most, b.most), a.is_within_input || b.is_within_input, field, NULL};
    default: return (Ceiling){NO_BOUND, .field = field};
    }
}

Needs needs_then(Needs a, Needs b) {
    Needs both = needs_either(a, b);
    both.advance = plus(a.advance, b.advance);
    both.reach = most_of(a.reach, b.reach ? plus(a.advance, b.reach) : 0);
    both.memory = plus(a.memory, b.memory);
    both.emitted = plus(a.emitted, b.emitted);
    both.warnings = plus(a.warnings, b.warnings);
    both.work.fixed = plus(a.work.fixed, b.work.fixed);
    both.work.per_byte_of_input = plus(a.work.per_byte_of_input, b.work.per_byte_of_input);
    return both;
}

Needs needs_either(Needs a, Needs b) {
    return (Needs){
        .advance = most_of(a.advance, b.advance),
        .reach = most_of(a.reach, b.reach),
        .seek = most_of(a.seek, b.seek),
        .memory = most_of(a.memory, b.memory),
        .emitted = most_of(a.emitted, b.emitted),
        .warnings = most_of(a.warnings, b.warnings),
        .calls = most_of(a.calls, b.calls),
        .work = {most_of(a.work.fixed, b.work.fixed), most_of(a.work.per_byte_read, b.work.per_byte_read),
                 most_of(a.work.per_byte_of_input, b.work.per_byte_of_input)},
    };
}

static Work work_repeated(Work turn, Ceiling turns, uint64_t least_bits) {
    uint64_t each = plus(turn.fixed, 1);
    Work counted = {times(turns.most, each), turn.per_byte_read, times(turns.most, turn.per_byte_of_input)};
    if (counted.fixed <= SHORT_LOOP || turn.per_byte_of_input)
        return counted;
    if (least_bits)
        return (Work){each, plus(turn.per_byte_read, plus(times(each, 8) / least_bits, 1)), 0};
    return turns.is_within_input ? (Work){0, turn.per_byte_read, each} : counted;
}

Needs needs_repeated(Needs turn, Ceiling turns, uint64_t least_bits) {
    uint64_t count = turns.most;
    Needs all = turn;
    all.advance = times(count, turn.advance);
    all.reach = count && turn.reach ? plus(times(count - 1, turn.advance), turn.reach) : 0;
    all.memory = times(count, turn.memory);
    all.emitted = times(count, turn.emitted);
    all.warnings = times(count, turn.warnings);
    all.work = work_repeated(turn.work, turns, least_bits);
    return all;
}

Needs needs_in_place(Needs needs) {
    needs.advance = 0;
    needs.work.per_byte_of_input = plus(needs.work.per_byte_of_input, needs.work.per_byte_read);
    needs.work.per_byte_read = 0;
    return needs;
}
