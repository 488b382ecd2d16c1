/* The instructions of the commonest primitives. Most leave what is rare, failures included, to do_evaluate. */
#include "src/eval/code.h"
#include "src/runtime/number.h"
#include "src/runtime/prefix.h"
#include "src/runtime/text.h"

/* Yields the integer `result` if `condition` holds, and else goes on with `otherwise`. */
#define INSTRUCTION(name, condition, result, otherwise)                                                                \
    ON_WORDS(name) {                                                                                                   \
        uint64_t word = 0;                                                                                             \
        uint16_t symbol = 0;                                                                                           \
        (void)a, (void)b, (void)word, (void)symbol;                                                                    \
        if (FORMIC_UNLIKELY(!(condition)))                                                                             \
            return otherwise(m, i, frame);                                                                             \
        return give_word(m, i, frame, result);                                                                         \
    }                                                                                                                  \
    static NOT_INLINED HANDLER(name) {                                                                                 \
        return name##_on(m, i, frame, A, B);                                                                           \
    }
#define OPERATION(name, is_usual, result) INSTRUCTION(name, is_usual, result, do_evaluate)
/* For a function of the runtime, which records its own failure. */
#define RUNTIME_CALL(name, call, result) INSTRUCTION(name, call, result, do_blame)

/* ---- Integers ---- */

#define FITS(word) ((word) + i->bias <= i->limit)
#define LOW_BITS(word) ((((word)&i->limit) ^ i->bias) - i->bias)
#define SIGNED(operation) (!__builtin_##operation##_overflow((int64_t)a, (int64_t)b, (int64_t *)&word) && FITS(word))

OPERATION(add, a + b >= a && a + b <= i->limit, a + b)
OPERATION(add_64, a + b >= a, a + b)
OPERATION(subtract, a >= b, a - b)
OPERATION(multiply, !formic_product_overflows(a, b, &word) && word <= i->limit, word)
OPERATION(divide, b != 0, a / b)
OPERATION(modulo, b != 0, a % b)
OPERATION(shift_left, b < 64 && i->limit >> b && a <= i->limit >> b, a << b)
OPERATION(shift_right, b < 64 && i->limit >> b, a >> b)
OPERATION(add_unchecked, true, a + b)
OPERATION(subtract_unchecked, true, a - b)
OPERATION(multiply_unchecked, true, a *b)
OPERATION(shift_left_unchecked, true, a << b)
OPERATION(shift_right_unchecked, true, a >> b)
OPERATION(add_signed, SIGNED(add), word)
OPERATION(subtract_signed, SIGNED(sub), word)
OPERATION(multiply_signed, SIGNED(mul), word)
OPERATION(shift_right_signed, b < 64 && i->limit >> b, (uint64_t)formic_shift_down((int64_t)a, b))
OPERATION(negate, FITS(0 - a) && a != (uint64_t)INT64_MIN, 0 - a)
OPERATION(bit_and, true, (a & b))
OPERATION(bit_or, true, a | b)
OPERATION(bit_xor, true, a ^ b)
OPERATION(complement, true, LOW_BITS(~a))
OPERATION(invert, true, !a)
OPERATION(wrapping_add, true, LOW_BITS(a + b))
OPERATION(wrapping_sub, true, LOW_BITS(a - b))
OPERATION(wrapping_mul, true, LOW_BITS(a *b))
OPERATION(wrapping_shl, true, LOW_BITS(formic_wrapping_shl(a, b)))
OPERATION(minimum, true, a + i->bias < b + i->bias ? a : b)
OPERATION(maximum, true, a + i->bias < b + i->bias ? b : a)
OPERATION(convert, FITS(a), a)

static Handler *integer_handler(const Op *op) {
    bool is_signed = op->is_signed, is_unchecked = op->node->facts->is_unchecked;
    switch (op->prim) {
    case PRIM_ADD: return is_unchecked ? add_unchecked : is_signed ? add_signed : op->bits == 64 ? add_64 : add;
    case PRIM_SUBTRACT: return is_unchecked ? subtract_unchecked : is_signed ? subtract_signed : subtract;
    case PRIM_MULTIPLY: return is_unchecked ? multiply_unchecked : is_signed ? multiply_signed : multiply;
    case PRIM_DIVIDE: return is_signed ? do_evaluate : divide;
    case PRIM_REMAINDER: return is_signed ? do_evaluate : modulo;
    case PRIM_SHIFT_LEFT: return is_unchecked ? shift_left_unchecked : is_signed ? do_evaluate : shift_left;
    case PRIM_SHIFT_RIGHT: return is_signed ? shift_right_signed : is_unchecked ? shift_right_unchecked : shift_right;
    case PRIM_NEGATE: return negate;
    case PRIM_BIT_AND: return bit_and;
    case PRIM_BIT_OR: return bit_or;
    case PRIM_BIT_XOR: return bit_xor;
    case PRIM_COMPLEMENT: return complement;
    case PRIM_WRAP:
    case PRIM_WRAPPING_ADD: return wrapping_add;
    case PRIM_WRAPPING_SUB: return wrapping_sub;
    case PRIM_WRAPPING_MUL: return wrapping_mul;
    case PRIM_WRAPPING_SHL: return wrapping_shl;
    case PRIM_MIN: return minimum;
    case PRIM_MAX: return maximum;
    default: return NULL;
    }
}

static bool is_integer(const Op *op) {
    return op->bits && !op->is_real;
}

bool is_word(const Op *op) {
    return is_integer(op) || op->layout->kind == FORMIC_KIND_BOOL || op->layout->kind == FORMIC_KIND_CHAR;
}

bool is_pure(const Op *op) {
    if (op->prim == PRIM_LEN || op->prim == PRIM_INDEX)
        return !layout_is_aggregate(op->layout);
    return is_integer(op) && (op->prim == PRIM_CONVERT || integer_handler(op));
}

bool converts_nothing(const Op *op) {
    const Op *from = op->prim == PRIM_CONVERT || op->prim == PRIM_WRAP ? op->children[0] : NULL;
    if (!from || !is_integer(op))
        return from && from->layout == op->layout;
    if (!is_integer(from))
        return from->layout->kind == FORMIC_KIND_BOOL;
    if (op->prim == PRIM_WRAP ? op->bits == 64 : op->node->facts->is_unchecked)
        return true;
    return from->is_signed == op->is_signed ? from->bits <= op->bits : op->is_signed && from->bits < op->bits;
}

static Instruction conversion(const Op *op, Instruction i) {
    const Op *from = op->children[0];
    if (!is_integer(from))
        return i;
    i.run = convert;
    if (from->is_signed != op->is_signed) {
        i.limit = op->is_signed || op->bits == 64 ? i.limit / 2 : i.limit;
        i.bias = 0;
    }
    return i;
}

/* ---- Sequences ---- */

OPERATION(length, true, A_LEN)
OPERATION(element_address, b < A_LEN, a + b * i->bias)

HANDLER(do_compare_lengths) {
    bool differ = A_LEN != SLOT(i->b).len + i->bias;
    if (!differ && A_LEN)
        return do_evaluate(m, i, frame);
    return give_word(m, i, frame, differ == (i->op->prim == PRIM_NOT_EQUAL));
}

#define ELEMENT(name)                                                                                                  \
    static HANDLER(element_##name) {                                                                                   \
        if (FORMIC_UNLIKELY(B >= A_LEN))                                                                               \
            return do_evaluate(m, i, frame);                                                                           \
        return give_loaded(m, i, frame, FORMIC_KIND_##name, A + B * i->bias);                                          \
    }
STORED_KINDS(ELEMENT)

static HANDLER(subsequence) {
    uint64_t to = operand_value(frame, &i->op->children[2]->operand).as.integer;
    if (FORMIC_UNLIKELY(B > to || to > A_LEN))
        return do_evaluate(m, i, frame);
    return give(m, i, frame, value_sequence(ADDRESS(A + B * i->bias), to - B));
}

#define TEXT(name)                                                                                                     \
    static HANDLER(name) {                                                                                             \
        formic_str text;                                                                                               \
        if (!formic_##name(m->ctx, (formic_bytes){ADDRESS(A), (size_t)A_LEN}, &text))                                  \
            return do_blame_start(m, i, frame);                                                                        \
        return give(m, i, frame, value_sequence(ADDRESS(A), A_LEN));                                                   \
    }
TEXT(ascii)
TEXT(utf8)

/* For an unsigned item. */
#define PUSH(name)                                                                                                     \
    static HANDLER(push_##name) {                                                                                      \
        Value items = value_sequence(ADDRESS(A), A_LEN + 1);                                                           \
        size_t size = (size_t)(A_LEN * i->bias);                                                                       \
        if (FORMIC_UNLIKELY(!formic_extends_in_place(m->ctx, items.as.data, size, (size_t)i->bias)))                   \
            return do_evaluate(m, i, frame);                                                                           \
        value_store(&(formic_layout){.kind = FORMIC_KIND_##name}, ADDRESS(items.as.integer + size), value_integer(B)); \
        return give(m, i, frame, items);                                                                               \
    }
PUSH(U8)
PUSH(U16)
PUSH(U32)
PUSH(U64)

static Handler *push_handler(const Op *op) {
    static Handler *const pushes[] = {push_U8, push_U16, push_U32, push_U64};
    return stored_like(op->item) <= FORMIC_KIND_U64 ? pushes[stored_like(op->item)] : do_evaluate;
}

static Handler *element_handler(const Op *op) {
#define ENTRY(name) [FORMIC_KIND_##name] = element_##name,
    static Handler *const elements[] = {STORED_KINDS(ENTRY)};
#undef ENTRY
    return layout_is_aggregate(op->layout) ? element_address : elements[stored_like(op->layout)];
}

/* ---- Reading bytes ---- */

static FORMIC_INLINE size_t left(const Machine *m) {
    return formic_left(m->cursor.at, m->cursor.end);
}

static FORMIC_INLINE const uint8_t *pass(Machine *m, size_t size) {
    m->cursor.at += size;
    return m->cursor.at - size;
}

#define SIGN_EXTENDED(word) (((word) ^ i->bias) - i->bias)

OPERATION(read_8, left(m) >= 1, SIGN_EXTENDED(*pass(m, 1)))
OPERATION(read_16le, left(m) >= 2, SIGN_EXTENDED(formic_u16le(pass(m, 2))))
OPERATION(read_16be, left(m) >= 2, SIGN_EXTENDED(formic_u16be(pass(m, 2))))
OPERATION(read_32le, left(m) >= 4, SIGN_EXTENDED(formic_u32le(pass(m, 4))))
OPERATION(read_32be, left(m) >= 4, SIGN_EXTENDED(formic_u32be(pass(m, 4))))
OPERATION(read_64le, left(m) >= 8, formic_u64le(pass(m, 8)))
OPERATION(read_64be, left(m) >= 8, formic_u64be(pass(m, 8)))
OPERATION(read_f32le, left(m) >= 4, value_real(formic_f32le(pass(m, 4))).as.integer)
OPERATION(read_f32be, left(m) >= 4, value_real(formic_f32be(pass(m, 4))).as.integer)
OPERATION(room_for_items, !formic_product_overflows(a, b, &word) && word / 8 < left(m), 0)
OPERATION(await, !m->ctx->more, 0)
OPERATION(position, true, formic_pos(m->ctx, here(m)))
OPERATION(remaining, true, formic_left(here(m), m->cursor.end))

static HANDLER(read_bytes) {
    uint64_t size = A;
    return size <= left(m) ? give(m, i, frame, value_sequence(pass(m, (size_t)size), size)) : do_evaluate(m, i, frame);
}

OPERATION(byte_in_set, left(m) >= 1 && *m->cursor.at - i->bias <= i->limit, *pass(m, 1))

static HANDLER(read_rest) {
    size_t size = left(m);
    return give(m, i, frame, value_sequence(pass(m, size), size));
}

HANDLER(do_look_ahead) {
    size_t answer = left(m) >= 1 ? i->op->table[*m->cursor.at] : UNDECIDED;
    /* The processor guesses a branch, where it would have to wait for the entry of a table. */
    if (FORMIC_LIKELY(answer == 0))
        return go(m, i->target, frame);
    if (answer == 1)
        return go(m, i->table[1], frame);
    return go(m, answer == UNDECIDED ? i + 1 : i->table[answer], frame);
}

static FORMIC_COLD NOT_INLINED HANDLER(slice_is_cut_off) {
    formic_need(m->ctx, m->cursor.at, m->cursor.end, A);
    return do_blame(m, i, frame);
}

HANDLER(do_open_slice) {
    Value before = value_sequence(m->cursor.end, m->ctx->is_confined);
    if (FORMIC_UNLIKELY(A > left(m)))
        return slice_is_cut_off(m, i, frame);
    m->cursor.end = m->cursor.at + A;
    m->ctx->is_confined = before.len | i->limit | (i->bias & m->ctx->more);
    return give(m, i, frame, before);
}

HANDLER(do_close_slice) {
    m->cursor.at = m->cursor.end;
    m->cursor.end = ADDRESS(A);
    m->ctx->is_confined = SLOT(i->a).len;
    return go(m, i + 1, frame);
}

static Handler *number_handler(const Op *op) {
    switch (op->index) {
    case 1: return read_8;
    case 2: return op->big ? read_16be : read_16le;
    case 4: return op->is_real ? (op->big ? read_f32be : read_f32le) : op->big ? read_32be : read_32le;
    case 8: return op->big ? read_64be : read_64le;
    default: return do_evaluate;
    }
}

/* ---- Reading bits, and writing an output ---- */

static FORMIC_INLINE bool has_bits(Machine *m, uint64_t count, bool msb) {
    if (count > m->cursor.count && left(m) >= sizeof(uint64_t))
        formic_refill(&m->cursor, msb);
    return count <= m->cursor.count;
}

#define TABLE ((const void *)ADDRESS(a))

OPERATION(bits_lsb, has_bits(m, a, false), formic_take(&m->cursor, (unsigned)a, false))
OPERATION(bits_msb, has_bits(m, a, true), formic_take(&m->cursor, (unsigned)a, true))
RUNTIME_CALL(symbol_lsb, formic_symbol(m->ctx, &m->cursor, TABLE, false, true, &symbol), symbol)
RUNTIME_CALL(symbol_msb, formic_symbol(m->ctx, &m->cursor, TABLE, true, true, &symbol), symbol)
RUNTIME_CALL(symbols_lsb, formic_emit_symbols(m->ctx, &m->cursor, m->output, TABLE, false, &symbol), symbol)
RUNTIME_CALL(unary_lsb, formic_unary(m->ctx, &m->cursor, false, &word), word)
RUNTIME_CALL(unary_msb, formic_unary(m->ctx, &m->cursor, true, &word), word)
OPERATION(emit_byte, m->output->len < m->output->capacity && formic_emit(m->ctx, m->output, (uint8_t)a), 0)
RUNTIME_CALL(emit_any_bytes, formic_emit_bytes(m->ctx, m->output, (formic_bytes){ADDRESS(a), (size_t)A_LEN}), 0)
RUNTIME_CALL(emit_any_copy, formic_within_window(m->ctx, m->output, a) && formic_emit_copy(m->ctx, m->output, a, b), 0)

static FORMIC_INLINE bool emit_block(formic_output *output, const uint8_t *from, uint64_t length) {
    if (!formic_fits_block(output, length))
        return false;
    size_t len = output->len;
    output->len += (size_t)length;
    formic_move_block(output->data + len, from, (size_t)length);
    return true;
}

static FORMIC_INLINE bool is_plain_copy(const formic_output *output, uint64_t distance, uint64_t length) {
    return distance <= output->window && distance - 1 < output->len && distance >= length;
}

INSTRUCTION(emit_bytes, formic_is_padded(m->ctx, ADDRESS(a)) && emit_block(m->output, ADDRESS(a), A_LEN), 0,
            emit_any_bytes)
INSTRUCTION(emit_copy, is_plain_copy(m->output, a, b) && emit_block(m->output, m->output->data + m->output->len - a, b),
            0, emit_any_copy)

/* ---- Choosing one ---- */

/* clang-format off */
#define COMMONEST(X)                                                                                                   \
    X(add) X(add_64) X(add_unchecked) X(add_signed) X(subtract) X(subtract_unchecked) X(wrapping_add)                  \
    X(multiply) X(multiply_unchecked) X(shift_left) X(shift_left_unchecked) X(shift_right_unchecked)                   \
    X(bit_and) X(bit_or) X(bit_xor) X(bits_lsb) X(bits_msb) X(emit_copy)
/* clang-format on */
COMMONEST(DEFINE_VARIANTS)
const Variants PRIM_VARIANTS[] = {COMMONEST(LIST_VARIANTS){0}};

static Handler *other_handler(const Op *op) {
    switch (op->prim) {
    case PRIM_INVERT: return invert;
    case PRIM_BYTES: return read_bytes;
    case PRIM_REST: return read_rest;
    case PRIM_MAY_START: return do_look_ahead;
    case PRIM_ASCII: return ascii;
    case PRIM_UTF8: return utf8;
    case PRIM_AWAIT: return await;
    case PRIM_POS: return position;
    case PRIM_REMAINING: return remaining;
    case PRIM_FLAG:
    case PRIM_BITS: return op->big ? bits_msb : bits_lsb;
    case PRIM_SYMBOL: return op->big ? symbol_msb : symbol_lsb;
    case PRIM_UNARY: return op->big ? unary_msb : unary_lsb;
    case PRIM_EMIT: return emit_byte;
    case PRIM_EMIT_COPY: return emit_copy;
    case PRIM_EMIT_BYTES: return emit_bytes;
    case PRIM_EMIT_SYMBOLS: return op->big ? do_evaluate : symbols_lsb;
    case PRIM_CALL:
    case PRIM_UINT:
    case PRIM_INT:
    case PRIM_PADDED:
    case PRIM_PARSE_INT:
    case PRIM_SUM_BYTES:
    case PRIM_SKIP:
    case PRIM_APPEND:
    case PRIM_SET: return do_evaluate;
    default: return prim_row(op->prim)->flags & RULE_NUMBER ? number_handler(op) : NULL;
    }
}

Instruction instruction_for(const Op *op) {
    switch (op->prim) {
    case PRIM_NEED_ITEMS: return (Instruction){.run = room_for_items};
    case PRIM_LEN: return (Instruction){.run = length};
    case PRIM_INDEX: return (Instruction){element_handler(op), .bias = op->layout->size};
    case PRIM_PUSH: return (Instruction){push_handler(op), .bias = op->item->size};
    case PRIM_SUBSEQUENCE:
        return (Instruction){op->node->facts->is_in_place ? do_evaluate : subsequence, .bias = op->item->size};
    case PRIM_BYTE_SET:
        return (Instruction){byte_in_set, .limit = op->node->as.range.high - op->node->as.range.low,
                             op->node->as.range.low};
    default: break;
    }
    if ((op->prim == PRIM_EQUAL || op->prim == PRIM_NOT_EQUAL) && !op->children[0]->layout->infinite &&
        is_sequence(op->children[0]->layout))
        return (Instruction){.run = do_compare_lengths};
    if (handler_to_test(op->prim))
        return (Instruction){.run = is_word(op->children[0]) ? handler_to_test(op->prim) : do_evaluate};
    Instruction i = {other_handler(op), .a_plus = op->prim == PRIM_FLAG};
    if (!is_integer(op))
        return i;
    i.run = i.run ? i.run : integer_handler(op);
    i.limit = formic_unsigned_max(op->bits);
    i.bias = op->is_signed ? i.limit / 2 + 1 : 0;
    return op->prim == PRIM_CONVERT ? conversion(op, i) : i;
}
