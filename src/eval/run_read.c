/* The evaluators of the formats that read bytes or bits themselves, and of those that write an output. */
#include "src/eval/machine.h"
#include "src/runtime/text.h"

static FORMIC_INLINE bool need(Machine *m, uint64_t size) {
    return formic_need(m->ctx, m->cursor.at, m->cursor.end, size);
}

/* Passes over bytes that are there, and yields them. */
static FORMIC_INLINE Value advance(Machine *m, uint64_t size) {
    Value bytes = value_sequence(m->cursor.at, size);
    m->cursor.at += size;
    return bytes;
}

/* ---- Numbers ---- */

static FORMIC_INLINE uint64_t load(const uint8_t *at, size_t size, bool big) {
    switch (size) {
    case 1: return *at;
    case 2: return big ? formic_u16be(at) : formic_u16le(at);
    case 3: return big ? formic_u24be(at) : formic_u24le(at);
    case 4: return big ? formic_u32be(at) : formic_u32le(at);
    default: return big ? formic_u64be(at) : formic_u64le(at);
    }
}

static FORMIC_INLINE Value read_number(Machine *m, size_t size, bool big, bool is_real) {
    const uint8_t *at = advance(m, size).as.data;
    if (is_real && size == 4)
        return value_real(big ? formic_f32be(at) : formic_f32le(at));
    return value_integer(load(at, size, big));
}

Value run_number(Machine *m, const Op *op) {
    if (!need(m, op->index))
        return blame(m, op);
    Value number = read_number(m, op->index, op->big, op->is_real);
    unsigned bits = op->index == 3 ? 24 : op->bits;
    return op->is_signed ? value_integer((uint64_t)formic_sign_extend(number.as.integer, bits)) : number;
}

Value run_sized_integer(Machine *m, const Op *op) {
    TRY(size, child(m, op, 0));
    uint64_t word;
    if (!formic_uint(m->ctx, m->cursor.at, m->cursor.end, size.as.integer, op->big, &word))
        return blame(m, op);
    advance(m, size.as.integer);
    bool extends = op->is_signed && size.as.integer;
    return value_integer(extends ? (uint64_t)formic_sign_extend(word, 8 * (unsigned)size.as.integer) : word);
}

Value run_uleb128(Machine *m, const Op *op) {
    uint64_t number = 0;
    return formic_uleb128(m->ctx, &m->cursor.at, m->cursor.end, &number) ? value_integer(number) : blame(m, op);
}

Value run_sleb128(Machine *m, const Op *op) {
    int64_t number = 0;
    return formic_sleb128(m->ctx, &m->cursor.at, m->cursor.end, &number) ? value_integer((uint64_t)number)
                                                                         : blame(m, op);
}

Value run_vlq(Machine *m, const Op *op) {
    uint64_t number = 0;
    return formic_vlq(m->ctx, &m->cursor.at, m->cursor.end, &number) ? value_integer(number) : blame(m, op);
}

/* ---- Bytes and text ---- */

Value run_magic(Machine *m, const Op *op) {
    formic_bytes magic = value_bytes(op->value);
    if (formic_starts_with(m->cursor.at, m->cursor.end, magic.data, magic.len))
        return advance(m, magic.len);
    formic_wrong_magic(m->ctx, m->cursor.at, m->cursor.end, magic.data, magic.len);
    return blame(m, op);
}

Value run_byte_set(Machine *m, const Op *op) {
    uint8_t low = op->node->as.range.low, high = op->node->as.range.high;
    if (formic_starts_between(m->cursor.at, m->cursor.end, low, high))
        return value_integer(*m->cursor.at++);
    formic_wrong_byte(m->ctx, m->cursor.at, m->cursor.end, low, high);
    return blame(m, op);
}

Value run_bytes(Machine *m, const Op *op) {
    TRY(size, child(m, op, 0));
    return need(m, size.as.integer) ? advance(m, size.as.integer) : blame(m, op);
}

Value run_skip(Machine *m, const Op *op) {
    return failed(run_bytes(m, op)) ? FAILED : UNIT;
}

Value run_bytes_until(Machine *m, const Op *op) {
    TRY(terminator, child(m, op, 0));
    formic_bytes bytes;
    if (!formic_bytes_until(m->ctx, m->cursor.at, m->cursor.end, (uint8_t)terminator.as.integer, &bytes))
        return blame(m, op);
    advance(m, bytes.len + 1);
    return value_sequence(bytes.data, bytes.len);
}

Value run_padded(Machine *m, const Op *op) {
    TRY(size, child(m, op, 0));
    TRY(padding, child(m, op, 1));
    formic_bytes bytes;
    if (!formic_padded(m->ctx, m->cursor.at, m->cursor.end, size.as.integer, (uint8_t)padding.as.integer, &bytes))
        return blame(m, op);
    advance(m, size.as.integer);
    return value_sequence(bytes.data, bytes.len);
}

static bool to_text(formic_ctx *ctx, Prim encoding, formic_bytes bytes, formic_str *text) {
    switch (encoding) {
    case PRIM_ASCII: return formic_ascii(ctx, bytes, text);
    case PRIM_UTF8_LOSSY: return formic_utf8_lossy(ctx, bytes, text);
    case PRIM_LATIN1: return formic_latin1(ctx, bytes, text);
    case PRIM_UTF16BE: return formic_utf16be(ctx, bytes, text);
    case PRIM_UTF16LE: return formic_utf16le(ctx, bytes, text);
    default: return formic_utf8(ctx, bytes, text);
    }
}

Value run_text(Machine *m, const Op *op) {
    const uint8_t *start = start_of(m, op);
    TRY(bytes, child(m, op, 0));
    formic_str text;
    return to_text(m->ctx, op->prim, value_bytes(bytes), &text) ? value_sequence(text.data, text.len)
                                                                : blame_at(m, op, start);
}

Value run_from_utf8(Machine *m, const Op *op) {
    return run_text(m, op);
}

Value run_align(Machine *m, const Op *op) {
    TRY(unit, child(m, op, 0));
    size_t gap;
    if (!formic_align(m->ctx, m->cursor.at, m->cursor.end, unit.as.integer, &gap))
        return blame(m, op);
    advance(m, gap);
    return UNIT;
}

Value run_end(Machine *m, const Op *op) {
    if (m->cursor.at == m->cursor.end)
        return UNIT;
    formic_not_at_end(m->ctx, m->cursor.at, m->cursor.end);
    return blame(m, op);
}

/* ---- Bits ---- */

static void drop_part_read_byte(Machine *m) {
    m->cursor = formic_bits_open(formic_bits_close(&m->cursor), m->cursor.end);
}

static Value run_in_mode(Machine *m, const Op *op, bool in_bits) {
    bool outer = m->in_bits;
    drop_part_read_byte(m);
    m->in_bits = in_bits;
    Value value = child(m, op, 0);
    m->in_bits = outer;
    drop_part_read_byte(m);
    return value;
}

Value run_bit_mode(Machine *m, const Op *op) {
    return run_in_mode(m, op, true);
}

Value run_aligned(Machine *m, const Op *op) {
    return run_in_mode(m, op, false);
}

static FORMIC_INLINE Value read_bits(Machine *m, const Op *op, uint64_t count) {
    uint64_t word = 0;
    bool ok = op->big ? formic_read_bits(m->ctx, &m->cursor, count, true, &word)
                      : formic_read_bits(m->ctx, &m->cursor, count, false, &word);
    return ok ? value_integer(word) : blame(m, op);
}

Value run_bits(Machine *m, const Op *op) {
    TRY(count, child(m, op, 0));
    return read_bits(m, op, count.as.integer);
}

Value run_flag(Machine *m, const Op *op) {
    return read_bits(m, op, 1);
}
