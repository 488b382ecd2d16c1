/* The evaluators of the functions of sequences and of text. */
#include "src/eval/sequence.h"
#include "src/runtime/checksum.h"
#include "src/runtime/generated.h"

/* A type that doubles by sharing has too many parts to walk. Past this many, every sequence counts as shared. */
enum { MOST_PARTS_SHARED = 1024 };

static bool open_range(Machine *m, const Op *range, Elements *elements) {
    Value from = child(m, range, 0), to = failed(from) ? FAILED : child(m, range, 1);
    bool inclusive = range->prim == PRIM_RANGE_INCLUSIVE;
    uint64_t count = range->children[0]->is_signed
                         ? formic_count_signed((int64_t)from.as.integer, (int64_t)to.as.integer, inclusive)
                         : formic_count_unsigned(from.as.integer, to.as.integer, inclusive);
    *elements = (Elements){.sequence = {.as.integer = from.as.integer, .len = count}, .is_range = true};
    return !failed(to);
}

bool elements_open(Machine *m, const Op *op, Elements *elements) {
    if (op->prim == PRIM_RANGE || op->prim == PRIM_RANGE_INCLUSIVE)
        return open_range(m, op, elements);
    *elements = (Elements){.sequence = run(m, op), .item = op->item};
    return !failed(elements->sequence);
}

/* ---- Building ---- */

Value run_range(Machine *m, const Op *op) {
    Elements range;
    if (!open_range(m, op, &range))
        return FAILED;
    Builder items = builder_open(op);
    if (!builder_expect(m, &items, range.sequence.len))
        return blame(m, op);
    while (items.len < range.sequence.len)
        builder_push(m, &items, elements_get(&range, items.len));
    return builder_close(m, &items);
}

Value run_fill(Machine *m, const Op *op) {
    TRY(item, child(m, op, 0));
    TRY(count, child(m, op, 1));
    size_t size = op->item->size;
    uint8_t *items = formic_alloc(m->ctx, count.as.integer, size);
    if (!items || !formic_spend_on_bytes(m->ctx, count.as.integer * size))
        return blame(m, op);
    for (uint64_t i = 0; i < count.as.integer; i++)
        value_store(op->item, items + i * size, item);
    return value_sequence(items, count.as.integer);
}

Value run_append(Machine *m, const Op *op) {
    TRY(xs, child(m, op, 0));
    TRY(ys, child(m, op, 1));
    void *items = formic_append(m->ctx, xs.as.data, (size_t)xs.len, ys.as.data, (size_t)ys.len, op->item->size);
    return items ? value_sequence(items, xs.len + ys.len) : blame(m, op);
}

Value run_concat(Machine *m, const Op *op) {
    TRY(parts, child(m, op, 0));
    size_t len = 0;
    void *items = formic_concat(m->ctx, parts.as.data, (size_t)parts.len, op->item->size, &len);
    return items ? value_sequence(items, len) : blame(m, op);
}

Value run_zip(Machine *m, const Op *op) {
    Elements xs, ys;
    if (!elements_open(m, op->children[0], &xs) || !elements_open(m, op->children[1], &ys))
        return FAILED;
    uint64_t count = xs.sequence.len < ys.sequence.len ? xs.sequence.len : ys.sequence.len;
    uint8_t *items = formic_spend(m->ctx, count) ? formic_alloc(m->ctx, count, op->item->size) : NULL;
    if (!items)
        return blame(m, op);
    for (uint64_t i = 0; i < count; i++) {
        uint8_t *pair = open_record(m, op->item, items + i * op->item->size);
        if (!value_store_part(m->ctx, &op->item->parts[0], pair, elements_get(&xs, i)) ||
            !value_store_part(m->ctx, &op->item->parts[1], pair, elements_get(&ys, i)))
            return blame(m, op);
    }
    return value_sequence(items, count);
}

/* Returns false once it has run out of steps. */
static bool share_parts(formic_ctx *ctx, const formic_layout *layout, Value value, unsigned *steps) {
    if (layout->kind == FORMIC_KIND_SEQ || layout->kind == FORMIC_KIND_BYTES)
        formic_share(ctx, value.as.data);
    if (layout->kind != FORMIC_KIND_TUPLE && layout->kind != FORMIC_KIND_RECORD)
        return true;
    for (size_t i = 0; i < layout->count; i++)
        if (!--*steps || !share_parts(ctx, layout->parts[i].layout, value_part(&layout->parts[i], value), steps))
            return false;
    return true;
}

void value_share(formic_ctx *ctx, const formic_layout *layout, Value value) {
    unsigned steps = MOST_PARTS_SHARED;
    if (!share_parts(ctx, layout, value, &steps))
        formic_share(ctx, NULL);
}

Value run_set(Machine *m, const Op *op) {
    TRY(xs, child(m, op, 0));
    TRY(index, child(m, op, 1));
    TRY(item, child(m, op, 2));
    if (!formic_has_index(m->ctx, index.as.integer, (size_t)xs.len))
        return blame(m, op);
    uint8_t *items = formic_own(m->ctx, xs.as.data, (size_t)xs.len, op->item->size);
    if (!items)
        return blame(m, op);
    value_store(op->item, items + index.as.integer * op->item->size, item);
    return value_sequence(items, xs.len);
}

/* ---- Looking inside ---- */

Value run_len(Machine *m, const Op *op) {
    TRY(xs, child(m, op, 0));
    return value_integer(xs.len);
}

/* The element is copied, as `set` may change it. */
Value run_index(Machine *m, const Op *op) {
    TRY(xs, child(m, op, 0));
    TRY(index, child(m, op, 1));
    if (!formic_has_index(m->ctx, index.as.integer, (size_t)xs.len))
        return blame(m, op);
    return keep(m, op, value_item(op->layout, xs, index.as.integer));
}

#define TABLE_LOOKUP(name, item)                                                                                       \
    static Value look_up_##name(Machine *m, const Op *op) {                                                            \
        Value table = op->children[0]->value;                                                                          \
        uint64_t index = m->frame[op->children[1]->index].as.integer;                                                  \
        return FORMIC_LIKELY(index < table.len) ? item : run_index(m, op);                                             \
    }
TABLE_LOOKUP(u8, value_integer(table.as.data[index]))
TABLE_LOOKUP(u16, value_integer(((const uint16_t *)table.as.data)[index]))
TABLE_LOOKUP(any, value_item(op->layout, table, index))

Evaluator *quick_index(const Op *op, Evaluator *general) {
    if (op->prim != PRIM_INDEX || op->children[0]->shortcut != SHORTCUT_CONSTANT ||
        op->children[1]->shortcut != SHORTCUT_LOCAL)
        return general;
    formic_kind kind = op->layout->kind;
    return kind == FORMIC_KIND_U8 ? look_up_u8 : kind == FORMIC_KIND_U16 ? look_up_u16 : look_up_any;
}

Value run_subsequence(Machine *m, const Op *op) {
    TRY(xs, child(m, op, 0));
    TRY(from, child(m, op, 1));
    TRY(to, child(m, op, 2));
    if (!formic_has_range(m->ctx, from.as.integer, to.as.integer, (size_t)xs.len))
        return blame(m, op);
    return value_sequence(xs.as.data + from.as.integer * op->item->size, to.as.integer - from.as.integer);
}

Value run_filter(Machine *m, const Op *op) {
    Elements elements;
    if (!elements_open(m, op->children[0], &elements))
        return FAILED;
    if (!formic_spend(m->ctx, elements.sequence.len))
        return blame(m, op);
    Builder items = builder_open(op);
    for (uint64_t i = 0; i < elements.sequence.len; i++) {
        TRY(kept, apply(m, op->children[1], elements_get(&elements, i), UNIT));
        if (kept.as.integer && !builder_push(m, &items, elements_get(&elements, i)))
            return blame(m, op);
    }
    return builder_close(m, &items);
}

Value run_find(Machine *m, const Op *op) {
    Elements elements;
    if (!elements_open(m, op->children[0], &elements))
        return FAILED;
    for (uint64_t i = 0; i < elements.sequence.len; i++) {
        TRY(found,
            formic_spend(m->ctx, 1) ? apply(m, op->children[1], elements_get(&elements, i), UNIT) : blame(m, op));
        if (found.as.integer)
            return some(m, op, elements_get(&elements, i));
    }
    return run_none(m, op);
}

Value run_fold(Machine *m, const Op *op) {
    Elements elements;
    if (!elements_open(m, op->children[0], &elements))
        return FAILED;
    TRY(state, child(m, op, 1));
    if (!formic_spend(m->ctx, elements.sequence.len))
        return blame(m, op);
    for (uint64_t i = 0; i < elements.sequence.len && !failed(state); i++)
        state = keep(m, op, apply(m, op->children[2], state, elements_get(&elements, i)));
    return state;
}

/* ---- Text, checksums and codes ---- */

Value run_to_bytes(Machine *m, const Op *op) {
    return child(m, op, 0);
}

Value run_from_chars(Machine *m, const Op *op) {
    TRY(chars, child(m, op, 0));
    formic_str text;
    if (!formic_from_chars(m->ctx, (const uint32_t *)chars.as.data, (size_t)chars.len, &text))
        return blame(m, op);
    return value_sequence(text.data, text.len);
}

Value run_parse_int(Machine *m, const Op *op) {
    TRY(text, child(m, op, 0));
    TRY(radix, child(m, op, 1));
    int64_t number;
    return formic_parse_int(m->ctx, value_str(text), radix.as.integer, &number) ? value_integer((uint64_t)number)
                                                                                : blame(m, op);
}

Value run_checksum(Machine *m, const Op *op) {
    TRY(data, child(m, op, 0));
    if (!formic_spend_on_bytes(m->ctx, data.len))
        return blame(m, op);
    formic_bytes bytes = value_bytes(data);
    return value_integer(op->prim == PRIM_CRC32 ? formic_crc32(bytes) : formic_adler32(bytes));
}
