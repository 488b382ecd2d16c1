/* Follows a path in a type. */
#include "elab/passes/path.h"

#include <string.h>

size_t path_part(const ValuePath *path, const Type *type) {
    if (type->kind == TYPE_TUPLE && path->kind == STEP_INDEX) {
        uint64_t index = path->from.from_end ? type->count - path->from.distance : path->from.distance;
        return index < type->count ? (size_t)index : type->count;
    }
    for (size_t i = 0; path->kind == STEP_NAME && i < type->count; i++)
        if (type->parts[i].name && strcmp(type->parts[i].name, path->name) == 0)
            return i;
    return type->count;
}

bool path_takes_first(const ValuePath *path) {
    return path->kind == STEP_INDEX && !path->from.from_end && path->from.distance == 0;
}

/* `*allowance` bounds the walk through types that take no step. */
static void follow(const Type *type, const ValuePath *path, PathTargets *targets, unsigned *allowance) {
    if (!type || !*allowance)
        return;
    if (!path) {
        targets->other = targets->first && targets->first != type ? type : targets->other;
        targets->first = targets->first ? targets->first : type;
        return;
    }
    --*allowance;
    size_t named = type->kind == TYPE_SEQ && path->kind != STEP_NAME ? 0 : path_part(path, type);
    bool passes_through = type->kind == TYPE_UNION || type->kind == TYPE_OPTION || type->kind == TYPE_LAZY;
    bool picks = path->kind == STEP_INDEX && type->kind == TYPE_SEQ && !path_takes_first(path);
    targets->is_uncertain |= passes_through || path->kind == STEP_RANGE || picks;
    for (size_t i = 0; i < type->count; i++)
        if (i == named || passes_through)
            follow(type->parts[i].type, i == named ? path->rest : path, targets, allowance);
}

PathTargets path_targets(const Type *type, const ValuePath *path) {
    PathTargets targets = {0};
    follow(type, path, &targets, &(unsigned){2000});
    return targets;
}
