/* path.h: the way from a value to some of its parts, as `--select` and `--each` give it. A path steps through variants,
 * options and lazy values without naming them, though it may name a label. */
#ifndef FORMIC_PASSES_PATH_H
#define FORMIC_PASSES_PATH_H

#include "elab/tree/type.h"

typedef enum { STEP_NAME, STEP_INDEX, STEP_RANGE, STEP_EVERY } StepKind;

typedef struct {
    uint64_t distance;
    bool from_end;
} PathPosition;

/* A list of steps. NULL leads to the value itself. */
typedef struct ValuePath {
    StepKind kind;
    const char *name;      /* of a field or a label */
    PathPosition from, to; /* an index has just the first */
    const struct ValuePath *rest;
} ValuePath;

/* The types that a path may lead to. */
typedef struct {
    const Type *first, *other; /* either may be NULL */
    bool is_uncertain;         /* in some values it may lead nowhere, other than by `[0]` */
} PathTargets;

PathTargets path_targets(const Type *type, const ValuePath *path);

static inline bool path_leads_somewhere(const Type *type, const ValuePath *path) {
    return path_targets(type, path).first != NULL;
}

/* The part of a record, a tuple or a union that the first step names, or `type->count` if there is none. */
size_t path_part(const ValuePath *path, const Type *type);
/* Whether its first step is `[0]`. */
bool path_takes_first(const ValuePath *path);

#endif
