/* Follows a step of a path in a type. */
#include "elab/passes/path.h"

#include <string.h>

size_t path_part(const ValuePath *path, const Type *type) {
    if (type->kind == TYPE_TUPLE && path->kind == STEP_INDEX) {
        uint64_t index = path->from_end ? type->count - path->index : path->index;
        return index < type->count ? (size_t)index : type->count;
    }
    for (size_t i = 0; path->kind == STEP_NAME && i < type->count; i++)
        if (type->parts[i].name && strcmp(type->parts[i].name, path->name) == 0)
            return i;
    return type->count;
}
