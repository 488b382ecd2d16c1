/* loops.h: loops that build a sequence or step through one, for the lowerings. Private to this folder. */
#ifndef FORMIC_EMIT_LOOPS_H
#define FORMIC_EMIT_LOOPS_H

#include "src/emit/emitter.h"

/* The sequence that a node yields, while it grows. If its value is not wanted, only the items are counted. */
typedef struct {
    const Typed *node;
    Code items;    /* NULL if none are stored */
    Code borrowed; /* where it starts in the input, if its items are the very bytes that it reads */
    Code len;      /* a uint64_t */
    Code capacity; /* NULL if there is room for all from the start */
} Builder;

/* For `count` items, which this pays for; or for as many as come, if that is NULL. */
Builder builder_open(Emitter *e, const Typed *node, Code count);
/* The same, where each is read by `item`, one straight after another. */
Builder builder_open_reading(Emitter *e, const Typed *node, const Typed *item, Code count);
/* Where the item at `index` goes, or NULL. Unless the count is known, the index is `len`. */
Code builder_item(Emitter *e, const Builder *builder, Code index);
void builder_store(Emitter *e, const Builder *builder, Code index, Code item);
Code builder_close(Emitter *e, const Builder *builder, Code dest);

/* The elements of a sequence, or of a range that is never built. */
typedef struct {
    const Type *type;
    Code items, first, len;
    bool may_change; /* by a `set` */
} Elements;

Elements elements_of(Emitter *e, const Typed *node);
/* What this returns costs nothing to repeat. */
Code elements_get(Emitter *e, const Elements *elements, Code index);

/* Runs while `condition` holds, and adds 1 to `counter` after each turn. Either may be NULL. */
void open_loop(Emitter *e, Code condition, Code counter);
void close_loop(Emitter *e);
/* Opens a loop over the indices below `count`, and returns its variable. */
Code open_counted_loop(Emitter *e, Code count);
void break_if(Emitter *e, Code condition);
/* Writes the body of a LAMBDA. `second` is for one of two parameters. */
Code apply(Emitter *e, const Typed *lambda, Code first, Code second, Code dest);
/* A variable for the state of a loop, and the statements that give it the value of `lambda`. */
Code state_open(Emitter *e, const Typed *start, const Typed *lambda);
void state_step(Emitter *e, const Typed *lambda, Code state, Code element);

#endif
