/* notes.h: what a View works out ahead about each type. Private to this folder. */
#ifndef FORMIC_VIEW_NOTES_H
#define FORMIC_VIEW_NOTES_H

#include "src/view/view.h"

/* A field or a label. If it is short and needs no escapes, `text` is ready to write: `"name":`. */
typedef struct {
    char text[31];
    uint8_t len; /* or 0 */
} Key;

typedef struct {
    bool seen;
    bool needs_forcing; /* it holds a lazy value, or may be nested without end */
    Key *keys;          /* for each part that has a name */
} Notes;

struct View {
    Notes *notes; /* by type id */
};

#endif
