/* block.h: a block while it is being written. block.c writes it, and fields.c decides what each field is, and when it
 * is written. */
#ifndef FORMIC_WRITE_BLOCK_H
#define FORMIC_WRITE_BLOCK_H

#include "elab/write/writer.h"

typedef enum {
    ITEM_DROPPED,
    ITEM_READ,   /* a field or a spread with bytes of its own */
    ITEM_VIEW,   /* a field with none */
    ITEM_SOURCE, /* likewise, but the fields that it is computed from are written from it, by their annotations */
    ITEM_RESULT,
} ItemKind;

typedef struct {
    ItemKind kind;
    const Typed *node;   /* in the block */
    const Typed *format; /* what gives its value */
    const Typed *condition, *annotation;
    Variables variables;
    bool is_raw;   /* it is a view of bytes that the block writes: a `since`, or what does the job of one */
    bool has_goal; /* its variables hold the value to write */

    /* An item that later ones change, or that depends on them, is first given room. It is written for good after the
     * item at `due`. */
    size_t due;
    bool is_deferred;
    bool is_checksum; /* it depends on bytes that have been written, so it comes after all others that are due */

    Typed *start, *end; /* in the output; for an editor, `start` is the new offset */
    Typed *old, *old_start;

    bool counts_the_rest; /* its condition equates it with `remaining`, so it is written last */
    Typed *after, *left;  /* what `pos` and `remaining` stand for in its condition, or NULL */
} Item;

typedef struct {
    Writer *w;
    const Typed *node;
    Typed *goal;
    bool rewrites;
    size_t count;
    Item *items;
    Item *result; /* or NULL */
    size_t now;   /* one more than the index of the item that is being written, or 0 */
    Map owners;   /* from each Local to its Item */
} Block;

void block_sort(Block *block);
void block_declare(Block *block);
/* Solves the computed fields, or the result, for the hidden fields that they are all that is left of. */
void block_solve_backwards(Block *block);
/* Sets `due` and what goes with it. */
void block_schedule(Block *block);

/* The items of a block, but with a check of bytes that it has peeked at moved to after those bytes. */
const Typed **writing_order(Writer *w, const Typed *block);
/* Whether a `peek` or an `at` only takes bytes that other items have written before it is used. */
bool is_raw_view(const Block *block, const Item *item);

#endif
