/* How members lie in the input: their sizes, and which of them may start or end inside a byte.
 *
 * In Kaitai a part-read byte lasts until whole bytes are next read, even across the end of a type. Formic has a bit
 * mode instead. Most types enter it just for each run of bit fields. One that may share a byte with what is around it
 * is read in bit mode as a whole: that is its `mode`. */
#include "elab/ksy/spec.h"

bool case_is_confined(const Member *member, const ItemCase *reading) {
    const Delimiting *extent = &member->extent;
    return reading->kind != CASE_NUMBER && reading->kind != CASE_BITS &&
           (extent->size || extent->to_end || extent->terminator.len);
}

bool member_may_be_skipped(const Member *member) {
    return member->condition || member->has_gaps || member->repeat == REPEAT_COUNT || member->repeat == REPEAT_TO_END;
}

/* ---- Sizes ---- */

/* The value of simple arithmetic on literals, if it is not negative. */
static bool constant_of(const Formula *formula, uint64_t *value) {
    uint64_t a, b;
    *value = formula->integer.magnitude;
    if (formula->kind != FORMULA_BINARY)
        return formula->kind == FORMULA_INTEGER && !formula->integer.negative;
    if (!constant_of(formula->parts.items[0], &a) || !constant_of(formula->parts.items[1], &b))
        return false;
    switch (formula->op) {
    case PRIM_ADD: return !__builtin_add_overflow(a, b, value);
    case PRIM_SUBTRACT: return !__builtin_sub_overflow(a, b, value);
    case PRIM_MULTIPLY: return !__builtin_mul_overflow(a, b, value);
    case PRIM_SHIFT_LEFT: return b < 64 && !__builtin_mul_overflow(a, UINT64_C(1) << b, value);
    case PRIM_DIVIDE: *value = b ? a / b : 0; return b != 0;
    default: return false;
    }
}

static bool multiply_by(const Formula *count, uint64_t *bits) {
    uint64_t value;
    return count && constant_of(count, &value) && !__builtin_mul_overflow(*bits, value, bits);
}

static bool case_size(const Member *member, const ItemCase *reading, uint64_t *bits) {
    *bits = member->valid.contents ? 8 * (uint64_t)member->valid.contents->len : reading->bits;
    if (member->valid.contents || reading->kind == CASE_NUMBER || reading->kind == CASE_BITS)
        return true;
    *bits = 8;
    if (case_is_confined(member, reading))
        return multiply_by(member->extent.size, bits);
    return reading->class && class_size(reading->class, bits);
}

bool member_item_size(const Member *member, uint64_t *bits) {
    if (member->has_gaps || !member->cases.len)
        return false;
    VEC_EACH (i, member->cases) {
        uint64_t size;
        if (!case_size(member, &member->cases.items[i], &size) || (i > 0 && size != *bits))
            return false;
        *bits = size;
    }
    return true;
}

bool member_size(const Member *member, uint64_t *bits) {
    return member_item_size(member, bits) &&
           (!member->repeat || (member->repeat == REPEAT_COUNT && multiply_by(member->repeat_by, bits)));
}

static bool reads_only_bits(const Member *member) {
    return member->cases.len == 1 && member->cases.items[0].kind == CASE_BITS;
}

bool class_size(Class *class, uint64_t *bits) {
    if (class->sizing == PROGRESS_NONE) {
        class->sizing = PROGRESS_STARTED;
        bool is_fixed = true;
        for (size_t i = 0; is_fixed && i < class->fields.len; i++) {
            const Member *field = class->fields.items[i];
            uint64_t size = 0, gap = reads_only_bits(field) ? 0 : -class->size % 8;
            is_fixed = member_size(field, &size) && !__builtin_add_overflow(class->size, gap, &class->size) &&
                       !__builtin_add_overflow(class->size, size, &class->size);
        }
        class->has_fixed_size = is_fixed;
        class->sizing = PROGRESS_DONE;
    }
    *bits = class->size;
    return class->has_fixed_size;
}

static bool is_repeated_no_times(const Member *member) {
    uint64_t count;
    return member->repeat == REPEAT_COUNT && constant_of(member->repeat_by, &count) && count == 0;
}

static bool may_advance(const Member *member, uint32_t mark) {
    VEC_EACH (i, member->cases) {
        const ItemCase *reading = &member->cases.items[i];
        Class *class = reading->class;
        uint64_t bits;
        if (!class || case_is_confined(member, reading)) {
            if (!case_size(member, reading, &bits) || bits > 0)
                return true;
        } else if (class->mark != mark) {
            class->mark = mark;
            VEC_EACH (j, class->fields)
                if (!is_repeated_no_times(class->fields.items[j]) && may_advance(class->fields.items[j], mark))
                    return true;
        }
    }
    return false;
}

bool member_may_advance(Spec *spec, const Member *member) {
    return may_advance(member, ++spec->mark);
}

bool member_must_advance(const Member *member) {
    enum { DEEPEST = 16 };
    for (unsigned depth = 0; depth < DEEPEST && member->cases.len == 1; depth++) {
        const ItemCase *reading = member->cases.items;
        uint64_t bits;
        if (member->has_gaps || (member->repeat && member->repeat != REPEAT_UNTIL))
            return member_size(member, &bits) && bits > 0 && !reading->class;
        if (!reading->class || case_is_confined(member, reading))
            return case_size(member, reading, &bits) && bits > 0;
        if (!reading->class->fields.len || reading->class->fields.items[0]->condition)
            return false;
        member = reading->class->fields.items[0];
    }
    return false;
}

/* ---- Bit modes ---- */

Order case_mode(const Member *member, const ItemCase *reading) {
    if (reading->kind == CASE_BITS)
        return reading->order;
    return reading->class && !case_is_confined(member, reading) ? reading->class->mode : ORDER_NONE;
}

Order member_mode(const Member *member) {
    Order mode = ORDER_NONE;
    for (size_t i = 0; !mode && i < member->cases.len; i++)
        mode = case_mode(member, &member->cases.items[i]);
    return mode;
}

/* The order of the bits that a class may start with, or ORDER_NONE. */
static Order opening_mode(Class *class, uint32_t mark) {
    Order mode = ORDER_NONE;
    if (class->mark == mark)
        return mode;
    class->mark = mark;
    for (size_t i = 0; !mode && i < class->fields.len; i++) {
        const Member *field = class->fields.items[i];
        mode = member_mode(field);
        for (size_t j = 0; !mode && j < field->cases.len; j++)
            if (field->cases.items[j].class && !case_is_confined(field, &field->cases.items[j]))
                mode = opening_mode(field->cases.items[j].class, mark);
        if (!member_may_be_skipped(field))
            break;
    }
    return mode;
}

static bool set_mode(Class *class, Order mode) {
    bool is_new = mode && !class->mode;
    class->mode = is_new ? mode : class->mode;
    return is_new;
}

/* How many bits of a byte have been read, from 0 to 7. */
enum { UNKNOWN = 8 };

static unsigned read_after(const Member *field, unsigned read) {
    uint64_t bits;
    if (!member_mode(field))
        return member_may_be_skipped(field) && read ? UNKNOWN : 0;
    if (read == UNKNOWN || !reads_only_bits(field))
        return UNKNOWN;
    if (field->cases.items[0].bits % 8 == 0)
        return read;
    return !field->condition && member_size(field, &bits) ? (unsigned)((read + bits) % 8) : UNKNOWN;
}

/* Returns whether any class gained a mode. */
static bool follow_fields(Spec *spec, Class *class) {
    bool changed = false;
    unsigned read = class->mode ? UNKNOWN : 0;
    Order last = ORDER_NONE;
    VEC_EACH (i, class->fields) {
        const Member *field = class->fields.items[i];
        for (size_t j = 0; read && j < field->cases.len; j++) {
            const ItemCase *reading = &field->cases.items[j];
            Class *inner = case_is_confined(field, reading) ? NULL : reading->class;
            if (inner) /* One with no fields leaves the byte as it is. */
                changed |= set_mode(inner, inner->fields.len ? opening_mode(inner, ++spec->mark) : last);
        }
        read = read_after(field, read);
        last = member_mode(field) ? member_mode(field) : last;
    }
    return (read && set_mode(class, last)) || changed;
}

void spec_choose_modes(Spec *spec) {
    for (bool changed = true; changed;) {
        changed = false;
        VEC_EACH (i, spec->classes)
            changed |= follow_fields(spec, spec->classes.items[i]);
    }
}
