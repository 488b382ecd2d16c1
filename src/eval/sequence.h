/* sequence.h: building sequences and stepping through them, for the evaluators. Private to this folder. */
#ifndef FORMIC_EVAL_SEQUENCE_H
#define FORMIC_EVAL_SEQUENCE_H

#include "src/eval/machine.h"

/* The sequence that an op yields, while it grows. */
typedef struct {
    uint8_t *items;
    size_t len, capacity;
    const formic_layout *item;
    bool borrowed; /* its items are the bytes of the input that it reads, so none are stored */
} Builder;

static FORMIC_INLINE Builder builder_open(const Op *op) {
    return (Builder){.items = formic_nothing(), .item = op->item};
}

/* For a sequence whose items are all read by `item`, one straight after another. */
static FORMIC_INLINE Builder builder_open_reading(const Machine *m, const Op *op, const Op *item) {
    return item->verbatim ? (Builder){.items = (uint8_t *)m->cursor.at, .item = op->item, .borrowed = true}
                          : builder_open(op);
}

/* Pays for `count` items, and makes room for them, in a builder that is empty. */
static FORMIC_INLINE bool builder_expect(Machine *m, Builder *builder, uint64_t count) {
    if (!formic_spend(m->ctx, count))
        return false;
    if (builder->borrowed)
        return true;
    builder->items = formic_alloc(m->ctx, count, builder->item->size);
    builder->capacity = (size_t)count;
    return builder->items != NULL;
}

/* Makes room for the next item, and returns where it goes; or NULL. The builder must not be borrowed. */
static FORMIC_INLINE uint8_t *builder_next(Machine *m, Builder *builder) {
    if (FORMIC_UNLIKELY(builder->len == builder->capacity)) {
        size_t capacity = builder->capacity;
        builder->items = formic_grow(m->ctx, builder->items, &capacity, builder->len + 1, builder->item->size);
        builder->capacity = capacity;
        if (!builder->items)
            return NULL;
    }
    return builder->items + builder->len * builder->item->size;
}

static FORMIC_INLINE bool builder_push(Machine *m, Builder *builder, Value item) {
    if (!builder->borrowed) {
        uint8_t *at = builder_next(m, builder);
        if (!at)
            return false;
        value_store(builder->item, at, item);
    }
    builder->len++;
    return true;
}

/* Runs a child of `op`. If that is its item_child, an aggregate is built where builder_push will want it. */
static FORMIC_INLINE Value builder_run(Machine *m, const Op *op, Builder *builder, const Op *item) {
    size_t slot = item->destination.slot;
    if (slot >= FIRST_SLOT && !(m->frame[slot].as.data = builder_next(m, builder)))
        return blame(m, op);
    return run(m, item);
}

static FORMIC_INLINE Value builder_close(Machine *m, const Builder *builder) {
    formic_trim(m->ctx, builder->items, builder->len, builder->capacity, builder->item->size);
    return value_sequence(builder->items, builder->len);
}

/* The elements of a sequence, or of a range that is never built. */
typedef struct {
    Value sequence; /* for a range, its first integer and its length */
    const formic_layout *item;
    bool is_range;
} Elements;

/* Runs `op`, which yields a sequence. Returns false if it fails. */
bool elements_open(Machine *m, const Op *op, Elements *elements);

static FORMIC_INLINE Value elements_get(const Elements *elements, uint64_t index) {
    return elements->is_range ? value_integer(elements->sequence.as.integer + index)
                              : value_item(elements->item, elements->sequence, index);
}

#endif
