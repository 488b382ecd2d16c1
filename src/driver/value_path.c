/* The program of `--main` parses paths too, so that is done with the runtime's types. */
#include "src/driver/value_path.h"

const ValuePath *value_path_of(Arena *arena, const formic_selection *selection) {
    static const StepKind kinds[] = {[FORMIC_STEP_NAME] = STEP_NAME,
                                     [FORMIC_STEP_INDEX] = STEP_INDEX,
                                     [FORMIC_STEP_RANGE] = STEP_RANGE,
                                     [FORMIC_STEP_EVERY] = STEP_EVERY};
    const ValuePath *rest = NULL;
    for (size_t i = selection->count; i-- > 0;) {
        const formic_step *step = &selection->steps[i];
        ValuePath *path = NEW(arena, ValuePath);
        *path =
            (ValuePath){kinds[step->kind], .index = step->from.distance, .from_end = step->from.from_end, .rest = rest};
        path->name = path->kind == STEP_NAME ? arena_copy(arena, step->name.data, step->name.len) : NULL;
        rest = path;
    }
    return rest;
}
