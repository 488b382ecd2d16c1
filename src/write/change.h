/* change.h: one change to a value, as `formic edit` is told it. A path is written as for `decode --select`: a label may
 * be named or passed over, and options and lazy values take no step. */
#ifndef FORMIC_WRITE_CHANGE_H
#define FORMIC_WRITE_CHANGE_H

#include "src/write/kit.h"

typedef enum { CHANGE_SET, CHANGE_APPEND, CHANGE_DELETE } ChangeKind;

typedef struct {
    ChangeKind kind;
    const char *path;
    const Json *value; /* NULL for a deletion */
} Change;

typedef VEC(Change) Changes;

/* Reads `PATH=JSON` or `PATH+=JSON`. Returns NULL, or a line that says what is wrong. */
const char *change_parse(Arena *arena, const char *text, Change *change);
/* Makes the changes, in order. An item that is deleted keeps its place until all have been made, so that each path
 * means what it does in the original. Returns NULL, or a line that says what is wrong. */
const char *changes_apply(Kit *kit, Arena *arena, Changes changes, Datum *value);

#endif
