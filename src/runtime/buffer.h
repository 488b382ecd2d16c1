/* buffer.h: sequences that change in place.
 *
 * A sequence is only a pointer and a length. One that `++` or `set` made in place lies in a buffer, which has a header
 * before the items and may have room after them. Every buffer is in a tree, keyed by address, so finding one takes the
 * same time however many there are. Each function that gives items returns NULL once it has recorded a failure. */
#ifndef FORMIC_RUNTIME_BUFFER_H
#define FORMIC_RUNTIME_BUFFER_H

#include "src/runtime/memory.h"

/* Buffers leave the tree in the reverse of the order in which they came, so the one that leaves is always a leaf. */
struct formic_buffer {
    formic_buffer *children[4], *root, *previous;
    formic_buffer **link;  /* where its parent points to it */
    size_t size, capacity; /* in bytes */
    bool is_owned;         /* only one value holds it */
};

static FORMIC_INLINE uint8_t *formic_buffer_items(const formic_buffer *buffer) {
    return (uint8_t *)buffer + formic_round_up(sizeof *buffer);
}

/* The buffer whose items start there, or NULL. */
FORMIC_API formic_buffer *formic_buffer_find(const formic_ctx *ctx, const void *items);
FORMIC_API void formic_buffer_add(formic_ctx *ctx, formic_buffer *buffer);

/* Forgets the buffers that came after `newest`. */
static FORMIC_INLINE void formic_buffers_forget(formic_ctx *ctx, const formic_buffer *newest) {
    for (; ctx->arena.buffer != newest; ctx->arena.buffer = ctx->arena.buffer->previous)
        *ctx->arena.buffer->link = NULL;
}

FORMIC_API void *formic_extend_slowly(formic_ctx *ctx, const void *items, size_t size, size_t added);

/* The usual case of formic_extend. Returns false if it has done nothing. */
static FORMIC_INLINE bool formic_extends_in_place(formic_ctx *ctx, const void *items, size_t size, size_t added) {
    formic_buffer *newest = ctx->arena.buffer;
    if (!newest || formic_buffer_items(newest) != items || newest->size != size || added > newest->capacity - size)
        return false;
    newest->size += added;
    return true;
}

/* The `size` bytes of a sequence, with room for `added` more after them. If nothing has been appended to it yet, that
 * is its own storage: those who hold it see no change. So appending in a loop is linear. */
static FORMIC_INLINE void *formic_extend(formic_ctx *ctx, const void *items, size_t size, size_t added) {
    return formic_extends_in_place(ctx, items, size, added) ? (void *)items
                                                            : formic_extend_slowly(ctx, items, size, added);
}

/* `xs ++ ys`, which never shares memory with `ys`: in place if that can be, or as a copy. */
FORMIC_API void *formic_append(formic_ctx *ctx, const void *xs, size_t xs_size, const void *ys, size_t ys_size);
FORMIC_API void *formic_join(formic_ctx *ctx, const void *xs, size_t xs_size, const void *ys, size_t ys_size);

FORMIC_API void *formic_own_slowly(formic_ctx *ctx, const void *items, size_t size);

/* For `set`: the items of a sequence, fit to be changed. They are a copy, unless they are all of a buffer that has not
 * been shared. A loop often changes two sequences in turn. */
static FORMIC_INLINE void *formic_own(formic_ctx *ctx, const void *items, size_t size) {
    const formic_buffer *buffer = ctx->arena.buffer;
    buffer = buffer && formic_buffer_items(buffer) != items ? buffer->previous : buffer;
    bool is_own = buffer && formic_buffer_items(buffer) == items && buffer->is_owned && buffer->size == size;
    return FORMIC_LIKELY(is_own) ? (void *)items : formic_own_slowly(ctx, items, size);
}

/* Says that the value which held these items now holds only the first `size` bytes. Unless a second value holds them
 * too, the next append may overwrite the rest. */
FORMIC_API void formic_shorten(formic_ctx *ctx, const void *items, size_t size);
/* Says that a second value now holds these items, or some of them. */
FORMIC_API void formic_share(formic_ctx *ctx, const void *items);

#endif
