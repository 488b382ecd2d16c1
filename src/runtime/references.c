/* references.c: a breadth-first walk by layouts, in which the list is its own queue. So it needs little stack, however
 * deep the values nest. */
#include "src/runtime/references.h"

#include "src/runtime/walk.h"

static bool references_push(formic_references *list, void *pointer, const formic_layout *item, size_t count) {
    uint8_t *start = formic_pointer_at(pointer);
    if (!start || !count || (uintptr_t)start - (uintptr_t)list->ignored.data < list->ignored.len)
        return true;
    if (list->capacity == 0) {
        list->items = list->few;
        list->capacity = sizeof list->few / sizeof *list->few;
    } else if (list->len == list->capacity) {
        list->items = formic_grow(list->ctx, list->items, &list->capacity, list->len + 1, sizeof *list->items);
        if (!list->items)
            return false;
    }
    formic_buffer *buffer = formic_buffer_find(list->ctx, start);
    list->items[list->len++] = (formic_reference){
        .pointer = pointer,
        .start = buffer ? (uint8_t *)buffer : start,
        .end = start + (buffer ? buffer->capacity : count * item->size),
        .is_buffer = buffer != NULL,
        .item = item,
        .count = count,
    };
    return true;
}

static bool references_in(formic_references *list, formic_value value);

static bool references_in_part(formic_references *list, formic_value whole, size_t index) {
    const formic_part *part = &whole.layout->parts[index];
    uint8_t *at = (uint8_t *)whole.at + part->offset;
    if (part->boxed)
        return references_push(list, at, part->layout, 1);
    return !part->layout || !part->layout->holds_pointers || references_in(list, (formic_value){part->layout, at});
}

static bool references_in(formic_references *list, formic_value value) {
    const formic_layout *byte = &formic_layouts[FORMIC_KIND_U8];
    void *at = (void *)value.at;
    if (++list->steps > list->most_steps)
        return false;
    switch (value.layout->kind) {
    case FORMIC_KIND_STR:
    case FORMIC_KIND_BYTES: return references_push(list, at, byte, formic_items_of(value).len);
    case FORMIC_KIND_SEQ: return references_push(list, at, value.layout->parts[0].layout, formic_items_of(value).len);
    case FORMIC_KIND_CODE_TABLE: {
        const formic_code_table *table = formic_pointer_at(at);
        return references_push(list, at, byte, table ? formic_code_table_size(table) : 0);
    }
    case FORMIC_KIND_UNION: return references_in_part(list, value, formic_tag_of(value));
    case FORMIC_KIND_OPTION: return !formic_is_present(value) || references_in_part(list, value, 0);
    default:
        for (size_t i = 0; i < value.layout->count; i++)
            if (!references_in_part(list, value, i))
                return false;
        return true;
    }
}

bool formic_references_add(formic_references *list, formic_roots roots) {
    for (size_t i = 0; roots.layout && roots.layout->holds_pointers && i < roots.count; i++)
        if (!references_in(list, (formic_value){roots.layout, (uint8_t *)roots.values + i * roots.layout->size}))
            return false;
    return true;
}

bool formic_references_add_warnings(formic_references *list, size_t first) {
    const formic_layout *byte = &formic_layouts[FORMIC_KIND_U8];
    formic_ctx *ctx = list->ctx;
    list->steps += 2 * (ctx->warnings.len - first);
#if FORMIC_HOSTED
    for (size_t i = first; i < ctx->warnings.len; i++) {
        formic_error *warning = &ctx->warnings.items[i];
        if (!references_push(list, &warning->path, byte, strlen(warning->path) + 1) ||
            !references_push(list, &warning->message, byte, strlen(warning->message) + 1))
            return false;
    }
#endif
    return references_push(list, &ctx->warnings.items, byte, ctx->warning_capacity * sizeof *ctx->warnings.items);
}

/* Shell's sort, which needs no library and is quick on a list that is nearly in order. */
static void references_sort(formic_reference *items, size_t len) {
    size_t gap = 1;
    while (gap < len / 5)
        gap = gap * 9 / 4 + 1 + (gap > 1);
    for (; gap > 0; gap = gap == 1 ? 0 : gap < 5 ? 1 : gap * 4 / 9 | 1)
        for (size_t i = gap; i < len; i++) {
            formic_reference item = items[i];
            size_t j = i;
            for (; j >= gap && (uintptr_t)items[j - gap].start > (uintptr_t)item.start; j -= gap)
                items[j] = items[j - gap];
            items[j] = item;
        }
}

bool formic_references_close(formic_references *list) {
    for (size_t i = 0; i < list->len; i++) {
        formic_reference found = list->items[i];
        list->items[i].moved = NULL;
        if (!formic_references_add(list, (formic_roots){found.item, formic_pointer_at(found.pointer), found.count}))
            return false;
    }
    references_sort(list->items, list->len);
    return true;
}

size_t formic_references_from(const formic_references *list, const void *at) {
    size_t low = 0, high = list->len;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if ((uintptr_t)list->items[middle].start < (uintptr_t)at)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

formic_bytes formic_references_run(const formic_references *list, size_t first, size_t align, size_t *next) {
    const uint8_t *start = list->items[first].start - (uintptr_t)list->items[first].start % align;
    size_t size = 1;
    for (*next = first; *next < list->len; ++*next) {
        const formic_reference *reference = &list->items[*next];
        if (*next > first && (uintptr_t)reference->start - (uintptr_t)start >= size)
            break;
        size_t reach = ((size_t)(reference->end - start) + align - 1) / align * align;
        size = reach > size ? reach : size;
    }
    return (formic_bytes){start, size};
}

void formic_references_move(formic_references *list, size_t first, size_t next, formic_bytes run, uint8_t *to) {
    for (formic_reference *reference = list->items + first; reference < list->items + next; reference++) {
        reference->moved = to + (reference->start - run.data);
        uint8_t *items = reference->is_buffer ? formic_buffer_items((void *)reference->moved) : reference->moved;
        memcpy(reference->pointer, &items, sizeof items);
    }
}
