/* walk.h: how to step through a finished value by its layout. Parts are read with memcpy, since their C types are the
 * decoder's own. */
#ifndef FORMIC_RUNTIME_WALK_H
#define FORMIC_RUNTIME_WALK_H

#include "src/runtime/code_table.h"
#include "src/runtime/layout.h"
#include "src/runtime/read.h"

/* A value, or with no layout the payload of a variant that has none. */
typedef struct {
    const formic_layout *layout;
    const void *at;
} formic_value;

static FORMIC_INLINE void *formic_pointer_at(const void *at) {
    void *pointer;
    memcpy(&pointer, at, sizeof pointer);
    return pointer;
}

/* An unsigned integer of 1, 2, 4 or 8 bytes. */
static FORMIC_INLINE uint64_t formic_word_at(const void *at, size_t size) {
    uint16_t half;
    uint32_t word;
    uint64_t wide;
    switch (size) {
    case 1: return *(const uint8_t *)at;
    case 2: memcpy(&half, at, sizeof half); return half;
    case 4: memcpy(&word, at, sizeof word); return word;
    default: memcpy(&wide, at, sizeof wide); return wide;
    }
}

/* An enum is stored as its integer. */
static FORMIC_INLINE formic_kind formic_stored_kind(const formic_layout *layout) {
    return layout->kind == FORMIC_KIND_ENUM ? layout->base : layout->kind;
}

static FORMIC_INLINE bool formic_is_signed(const formic_layout *layout) {
    return formic_stored_kind(layout) >= FORMIC_KIND_I8 && formic_stored_kind(layout) <= FORMIC_KIND_I64;
}

/* An integer or an enum, sign-extended; a bool; a char. */
static FORMIC_INLINE uint64_t formic_integer_of(formic_value value) {
    size_t size = value.layout->size;
    uint64_t word = formic_word_at(value.at, size);
    return formic_is_signed(value.layout) ? (uint64_t)formic_sign_extend(word, 8 * (unsigned)size) : word;
}

static FORMIC_INLINE double formic_real_of(formic_value value) {
    return value.layout->kind == FORMIC_KIND_F32 ? *(const float *)value.at : *(const double *)value.at;
}

/* The name of the member of an enum that has this value, or NULL. */
static FORMIC_INLINE const char *formic_member_of(formic_value value) {
    uint64_t number = formic_integer_of(value);
    for (size_t i = 0; i < value.layout->count; i++)
        if (value.layout->members[i].value == number)
            return value.layout->members[i].name;
    return NULL;
}

/* What a sequence, a `[u8]` or a `str` holds. `len` counts items. */
static FORMIC_INLINE formic_bytes formic_items_of(formic_value value) {
    formic_bytes items;
    memcpy(&items, value.at, sizeof items);
    return items;
}

static FORMIC_INLINE formic_value formic_item_of(formic_value value, size_t index) {
    const formic_layout *item =
        value.layout->kind == FORMIC_KIND_SEQ ? value.layout->parts[0].layout : &formic_layouts[FORMIC_KIND_U8];
    return (formic_value){item, formic_items_of(value).data + index * item->size};
}

/* A field, a position or a payload; or at index 0, what an option that is present or a forced lazy value holds. */
static FORMIC_INLINE formic_value formic_part_of(formic_value value, size_t index) {
    const formic_part *part = &value.layout->parts[index];
    const char *at = value.layout->kind == FORMIC_KIND_LAZY ? formic_pointer_at(value.at) : value.at;
    return (formic_value){part->layout, part->boxed ? formic_pointer_at(at + part->offset) : at + part->offset};
}

/* The parts that views show: all but the fields at the end of a record whose names start with `_`. */
static FORMIC_INLINE size_t formic_shown(const formic_layout *layout) {
    size_t count = layout->count;
    while (layout->kind == FORMIC_KIND_RECORD && count > 0 && layout->parts[count - 1].name[0] == '_')
        count--;
    return count;
}

static FORMIC_INLINE size_t formic_tag_of(formic_value value) {
    return (size_t)formic_word_at(value.at, value.layout->tag_size);
}

static FORMIC_INLINE bool formic_is_present(formic_value option) {
    return formic_word_at(option.at, sizeof(bool)) != 0;
}

static FORMIC_INLINE formic_lazy *formic_lazy_of(formic_value lazy) {
    return formic_pointer_at(lazy.at);
}

static FORMIC_INLINE bool formic_force_one(formic_value lazy) {
    return formic_force(formic_lazy_of(lazy));
}

/* Whatever the depth limit is set to, a view of a value must fit on the stack. */
enum { FORMIC_DEEPEST_VALUE = 50000 };

/* Steps into a value of an infinite type, inside `level` others, unless the limits forbid it; or the stack, for a walk
 * that `recurs`. */
FORMIC_API bool formic_step_down(formic_ctx *ctx, uint64_t level, bool recurs);

#if FORMIC_HOSTED
/* ---- Walks with a stack of their own, which so are safe on any thread ---- */

/* A value whose parts from `next` up to `end` are still to be visited. */
typedef struct {
    formic_value whole;
    size_t next, end;
    size_t level;    /* the values of infinite types around its parts */
    size_t warnings; /* for the walk's own use */
} formic_visit;

enum { FORMIC_FIRST_VISITS = 32 };

typedef struct {
    formic_visit *visits;
    size_t depth, capacity;
    formic_visit first[FORMIC_FIRST_VISITS];
} formic_walk;

FORMIC_API void formic_walk_open(formic_walk *walk);
FORMIC_API void formic_walk_close(formic_walk *walk);
FORMIC_API bool formic_walk_grow(formic_walk *walk);

/* Starts a visit to the parts that a value shows, inside `level` values of infinite types. A lazy one must have been
 * read. Fails if memory runs out. */
static FORMIC_INLINE bool formic_walk_enter(formic_walk *walk, formic_value value, size_t level) {
    if (FORMIC_UNLIKELY(walk->depth == walk->capacity) && !formic_walk_grow(walk))
        return false;
    formic_kind kind = value.layout->kind;
    size_t first = kind == FORMIC_KIND_UNION ? formic_tag_of(value) : 0;
    size_t end = kind == FORMIC_KIND_SEQ      ? formic_items_of(value).len
                 : kind == FORMIC_KIND_UNION  ? first + (value.layout->parts[first].layout != NULL)
                 : kind == FORMIC_KIND_OPTION ? formic_is_present(value)
                                              : formic_shown(value.layout);
    walk->visits[walk->depth] = (formic_visit){value, first, end, level + value.layout->infinite, 0};
    walk->depth++;
    return true;
}

static FORMIC_INLINE formic_value formic_visit_next(formic_visit *visit) {
    size_t index = visit->next++;
    return visit->whole.layout->kind == FORMIC_KIND_SEQ ? formic_item_of(visit->whole, index)
                                                        : formic_part_of(visit->whole, index);
}

/* ---- Making a value fit to show, and showing it ---- */

/* Puts the step to a field, or to an item if `name` is NULL, on the path of the warnings from index `first` on, and on
 * that of the failure unless `ok`. Returns `ok`. */
FORMIC_API bool formic_within(formic_ctx *ctx, const char *name, uint64_t index, size_t first, bool ok);

/* Reads every lazy value in `value`, and holds its nesting to the depth limit. A failure is left in the context, under
 * its path in the value, for the caller to add to and to conclude. */
FORMIC_API bool formic_force_all(formic_ctx *ctx, formic_value value);
/* The same, and spends the work of writing it: a step for each item of a sequence, as often as that is reached. */
FORMIC_API bool formic_weigh(formic_ctx *ctx, formic_value value);
/* Weighs and concludes. If it returns true, the value is fit to be shown. */
FORMIC_API bool formic_prepare(formic_ctx *ctx, formic_value value);
/* Writes a value that has been forced as JSON, with no line ending. Returns false if a write fails. */
FORMIC_API bool formic_print_json(formic_value value, FILE *out);
/* The same, through a writer. */
FORMIC_API void formic_json_value(formic_json *json, formic_value value);
#endif

#endif
