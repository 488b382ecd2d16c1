/* reader.h: runs the steps of a stream on input that comes in pieces. formic.h says how a program uses one.
 *
 * A step takes a state and the input, and yields a pair of the next state and an event (elab/passes/cut.c). One that
 * meets the end of the input while more may come has changed nothing, and is tried again later. If an item may hold
 * lazy values there is a third part, its path: a name or else an index for each level, from the inside out. */
#ifndef FORMIC_RUNTIME_READER_H
#define FORMIC_RUNTIME_READER_H

#include "src/runtime/walk.h"

enum { FORMIC_EVENT_DONE, FORMIC_EVENT_HEAD, FORMIC_EVENT_ITEM, FORMIC_EVENT_PAUSE };

struct formic_steps {
    /* Returns where it stopped, or NULL. */
    const uint8_t *(*step)(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, const formic_steps *steps,
                           const void *state, void *turn);
    const formic_layout *turn;
    bool keeps_input;  /* a step may reach back to any byte */
    bool keeps_values; /* the state holds what cannot be moved, so no step is taken before the input ends */
};

static FORMIC_INLINE const formic_layout *formic_state_layout(const formic_steps *steps) {
    return steps->turn->parts[0].layout;
}

/* Of FORMIC_EVENT_HEAD, which may have none, or of FORMIC_EVENT_ITEM. */
static FORMIC_INLINE const formic_layout *formic_event_layout(const formic_steps *steps, size_t event) {
    return steps->turn->parts[1].layout->parts[event].layout;
}

/* Drops the values that the context holds. `state`, `turn` and `head` are room for a value of each of those layouts,
 * and must not move. `head` may be NULL. */
FORMIC_API void formic_reader_open(formic_reader *reader, formic_ctx *ctx, const formic_steps *steps, void *state,
                                   void *turn, void *head);
FORMIC_API void formic_reader_feed(formic_reader *reader, const void *data, size_t size);
FORMIC_API formic_event formic_reader_next(formic_reader *reader, void *item);
FORMIC_API void formic_reader_skip(formic_reader *reader, size_t size);

#if FORMIC_HOSTED
/* After lazy values in the last item have been read: puts the item's path before that of the failure, unless all is
 * `ok`, and before those of the warnings from index `first` on. Returns `ok`. */
FORMIC_API bool formic_within_item(const formic_reader *reader, size_t first, bool ok);
#endif

/* The bytes that have been fed, and that no step has read. */
static FORMIC_INLINE size_t formic_reader_unread(const formic_reader *reader) {
    return reader->held_len - reader->held_read + reader->piece.len;
}

#endif
