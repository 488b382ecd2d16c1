/* sequence.h: building sequences and stepping through them, for the meanings. Private to this folder. */
#ifndef FORMIC_EVAL_SEQUENCE_H
#define FORMIC_EVAL_SEQUENCE_H

#include "src/eval/machine.h"

/* The sequence that an op yields, while it grows. */
typedef struct {
    void *items;
    size_t len, capacity;
    Packing packing;
    bool borrowed; /* its items are the bytes of the input that it reads, so none are stored */
} Builder;

static FORMIC_INLINE Builder builder_open(const Op *op) {
    return (Builder){.items = formic_nothing(), .packing = op->packing};
}

/* For a sequence whose items are all read by `item`, one straight after another. */
static FORMIC_INLINE Builder builder_open_reading(const Machine *m, const Op *op, const Op *item) {
    return item->verbatim ? (Builder){.items = (void *)m->cursor.at, .borrowed = true} : builder_open(op);
}

/* Pays for `count` items, and makes room for them, in a builder that is empty. */
static FORMIC_INLINE bool builder_expect(Machine *m, Builder *builder, uint64_t count) {
    if (!formic_spend(m->ctx, count))
        return false;
    if (builder->borrowed)
        return true;
    builder->items = formic_alloc(m->ctx, count, packing_size(builder->packing));
    builder->capacity = (size_t)count;
    return builder->items != NULL;
}

static FORMIC_INLINE bool builder_push(Machine *m, Builder *builder, Value item) {
    if (!builder->borrowed) {
        if (FORMIC_UNLIKELY(builder->len == builder->capacity)) {
            size_t capacity = builder->capacity;
            builder->items =
                formic_grow(m->ctx, builder->items, &capacity, builder->len + 1, packing_size(builder->packing));
            builder->capacity = capacity;
            if (!builder->items)
                return false;
        }
        packing_store(builder->packing, builder->items, builder->len, item);
    }
    builder->len++;
    return true;
}

static FORMIC_INLINE Value builder_close(Machine *m, const Builder *builder) {
    formic_trim(m->ctx, builder->items, builder->len, builder->capacity, packing_size(builder->packing));
    return value_sequence(builder->items, builder->len);
}

/* The elements of a sequence, or of a range that is never built. */
typedef struct {
    Value sequence; /* for a range, its first integer and its length */
    Packing packing;
    bool is_range;
} Elements;

/* Runs `op`, which yields a sequence. Returns false if it fails. */
bool elements_open(Machine *m, const Op *op, Elements *elements);

static FORMIC_INLINE Value elements_get(const Elements *elements, uint64_t index) {
    return elements->is_range ? value_integer(elements->sequence.as.integer + index)
                              : packing_load(elements->packing, elements->sequence.as.data, index);
}

#endif
