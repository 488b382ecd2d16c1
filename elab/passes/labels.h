/* labels.h: code with labels and jumps, for the pass `cut`, and its lambda lifting. Private to this folder.
 *
 * Each label's body is a tree over the locals of one instance, and ends in a jump or a pause on every path.
 * labels_close makes an instance of each, which takes the locals that are free in it as further parameters. */
#ifndef FORMIC_PASSES_LABELS_H
#define FORMIC_PASSES_LABELS_H

#include "elab/passes/pass.h"

/* The variants of the event that a step yields, in order. The runtime's reader knows them too. */
typedef enum { EVENT_DONE, EVENT_HEAD, EVENT_ITEM, EVENT_PAUSE, EVENT_COUNT } Event;

typedef struct {
    Locals params;
    Typed *body;

    /* Private. */
    Instance *instance;
    bool *is_free; /* by slot */
    Locals free;
    size_t variant; /* of the state, if a step starts here */
} Label;

typedef struct {
    TreeBuilder *b;
    const Type *event;
    const Type
        *trail;       /* if an element holds lazy values, a turn has a third part: the path to it, for their failures */
    const Type *turn; /* stands for the pair of the next state and the event, until the state's type is known */
    VEC(Label *) all, starts;
    Map targets; /* from a jump or a pause to its label */
} Labels;

/* `head` may be NULL. */
Labels labels_open(TreeBuilder *b, const Type *head, const Type *item);
/* Its `body` is for the caller to set. */
Label *label_new(Labels *labels, Local *const *params, size_t count);
Typed *label_jump(Labels *labels, Label *label, Typed *const *arguments);
/* Ends the step with an event, and has the next one start with `rest`. `payload` and `trail` may be NULL. */
Typed *label_pause(Labels *labels, Event event, Typed *payload, Typed *trail, Typed *rest);
/* Ends the last step. */
Typed *label_finish(Labels *labels);
/* For a node whose branches now end in jumps. */
Typed *label_retype(Labels *labels, Typed *node);
/* Returns the instance that takes a state, and runs a step. A state that is all zeros starts with `body`. */
Instance *labels_close(Labels *labels, Typed *body);

#endif
