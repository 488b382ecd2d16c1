/* buffer.c: the tree is a digital search tree, which branches on two bits of a hash of the address at each level. */
#include "src/runtime/buffer.h"

/* In bytes. A shorter sequence is copied, which takes no longer than finding it would. */
enum { FORMIC_SMALLEST_BUFFER = 64 };

/* The link that leads to the buffer with these items, or that would. There must be a root. */
static formic_buffer **buffer_link(const formic_ctx *ctx, const void *items) {
    formic_buffer **link = &ctx->arena.buffer->root;
    uint32_t hash = (uint32_t)((uintptr_t)items >> 3) * UINT32_C(2654435761);
    for (; *link && formic_buffer_items(*link) != items; hash <<= 2)
        link = &(*link)->children[hash >> 30];
    return link;
}

formic_buffer *formic_buffer_find(const formic_ctx *ctx, const void *items) {
    formic_buffer *newest = ctx->arena.buffer;
    return !newest || formic_buffer_items(newest) == items ? newest : *buffer_link(ctx, items);
}

void formic_buffer_add(formic_ctx *ctx, formic_buffer *buffer) {
    formic_buffer *newest = ctx->arena.buffer;
    memset(buffer->children, 0, sizeof buffer->children);
    buffer->previous = newest;
    buffer->root = newest ? newest->root : buffer;
    buffer->link = newest ? buffer_link(ctx, formic_buffer_items(buffer)) : &buffer->root;
    ctx->arena.buffer = *buffer->link = buffer;
}

static uint8_t *copy_with_room(formic_ctx *ctx, size_t header, const void *items, size_t size, uint64_t capacity) {
    uint8_t *copy = formic_spend_on_bytes(ctx, size) ? formic_alloc(ctx, header + capacity, 1) : NULL;
    if (copy && size > 0)
        memcpy(copy + header, items, size);
    return copy;
}

static void *buffer_new(formic_ctx *ctx, const void *items, size_t size, size_t added, uint64_t capacity) {
    formic_buffer *buffer = (void *)copy_with_room(ctx, formic_round_up(sizeof *buffer), items, size, capacity);
    if (!buffer)
        return NULL;
    *buffer = (formic_buffer){.size = size + added, .capacity = (size_t)capacity, .is_owned = true};
    formic_buffer_add(ctx, buffer);
    return formic_buffer_items(buffer);
}

/* The buffer of which these items are the greater part, up to its end: a window that slides, or a queue. The search
 * gives up before it costs as much as copying them would. */
static formic_buffer *buffer_ending_in(const formic_ctx *ctx, const void *items, size_t size) {
    formic_buffer *buffer = ctx->arena.buffer;
    for (size_t tries = size / FORMIC_SMALLEST_BUFFER; buffer && tries > 0; tries--, buffer = buffer->previous)
        if (size < buffer->size && size > buffer->size / 2 &&
            formic_buffer_items(buffer) + (buffer->size - size) == items)
            return buffer;
    return NULL;
}

/* A sequence that has grown before is given room to double. Any other may never grow again, so it gets little. */
void *formic_extend_slowly(formic_ctx *ctx, const void *items, size_t size, size_t added) {
    if (added == 0)
        return (void *)items;
    uint64_t total = (uint64_t)size + added;
    formic_buffer *buffer = formic_buffer_find(ctx, items);
    bool has_grown = buffer && buffer->size == size;
    buffer = has_grown ? buffer : buffer_ending_in(ctx, items, size);
    if (buffer && added <= buffer->capacity - buffer->size) {
        buffer->size += added;
        return (void *)items;
    }
    if (total < FORMIC_SMALLEST_BUFFER)
        return copy_with_room(ctx, 0, items, size, total);
    return buffer_new(ctx, items, size, added, has_grown ? 2 * total : added < size ? total + total / 4 : total);
}

static void *followed_by(formic_ctx *ctx, uint8_t *items, size_t size, const void *ys, size_t ys_size) {
    if (!items || !formic_spend_on_bytes(ctx, ys_size))
        return NULL;
    if (ys_size > 0)
        memcpy(items + size, ys, ys_size);
    return items;
}

void *formic_append(formic_ctx *ctx, const void *xs, size_t xs_size, const void *ys, size_t ys_size) {
    return followed_by(ctx, formic_extend(ctx, xs, xs_size, ys_size), xs_size, ys, ys_size);
}

void *formic_join(formic_ctx *ctx, const void *xs, size_t xs_size, const void *ys, size_t ys_size) {
    return followed_by(ctx, copy_with_room(ctx, 0, xs, xs_size, (uint64_t)xs_size + ys_size), xs_size, ys, ys_size);
}

void *formic_own_slowly(formic_ctx *ctx, const void *items, size_t size) {
    const formic_buffer *buffer = formic_buffer_find(ctx, items);
    return buffer && buffer->is_owned && buffer->size == size ? (void *)items : buffer_new(ctx, items, size, 0, size);
}

void formic_shorten(formic_ctx *ctx, const void *items, size_t size) {
    formic_buffer *buffer = formic_buffer_find(ctx, items);
    if (buffer && buffer->is_owned && size < buffer->size)
        buffer->size = size;
}

void formic_share(formic_ctx *ctx, const void *items) {
    formic_buffer *buffer = formic_buffer_find(ctx, items);
    if (buffer)
        buffer->is_owned = false;
}
