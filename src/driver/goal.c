/* The program of `--main` parses paths too, so that is done with the runtime's types, and in its words. */
#include "src/driver/goal.h"

#include <string.h>

#include "src/eval/layouts.h"

static const ValuePath *path_before(Arena *arena, const formic_selection *selection, const ValuePath *rest) {
    static const StepKind kinds[] = {[FORMIC_STEP_NAME] = STEP_NAME,
                                     [FORMIC_STEP_INDEX] = STEP_INDEX,
                                     [FORMIC_STEP_RANGE] = STEP_RANGE,
                                     [FORMIC_STEP_EVERY] = STEP_EVERY};
    for (size_t i = selection->count; i-- > 0;) {
        const formic_step *step = &selection->steps[i];
        ValuePath *path = NEW(arena, ValuePath);
        *path = (ValuePath){kinds[step->kind],
                            step->kind == FORMIC_STEP_NAME ? arena_copy(arena, step->name.data, step->name.len) : NULL,
                            {step->from.distance, step->from.from_end},
                            {step->to.distance, step->to.from_end},
                            rest};
        rest = path;
    }
    return rest;
}

const ValuePath *value_path_of(Arena *arena, const formic_selection *selection) {
    return path_before(arena, selection, NULL);
}

static const char *parse_path(Session *session, const char *text, const ValuePath *rest, Goal *goal) {
    Arena *arena = &session->arena;
    Layouts layouts = {.storage.arena = arena};
    char *reason = arena_alloc(arena, FORMIC_REASON_SIZE);
    formic_selection selection = {strcmp(text, ".") == 0 ? "" : text,
                                  .steps = NEW_ARRAY(arena, formic_step, strlen(text))};
    if (!formic_selection_parse(&selection, reason) ||
        !formic_selection_fits(&selection, layouts_get(&layouts, goal->checked->type), reason))
        return reason;
    goal->path = path_before(arena, &selection, rest);
    return NULL;
}

/* As a hint, names the sequence whose elements a path selects, or else the first among the fields of a record. */
static const char *sequence_in(Arena *arena, const char *path, const Type *type) {
    int len = (int)strlen(path) - (int)strlen("[*]");
    if (string_ends_with(path, "[*]"))
        return arena_printf(arena, "; did you mean `%.*s`?", len ? len : 1, len ? path : ".");
    bool is_root = !*path || strcmp(path, ".") == 0;
    for (size_t i = 0; type->kind == TYPE_RECORD && i < type->shown; i++)
        if (type->parts[i].type->kind == TYPE_SEQ && !type_is_bytes(type->parts[i].type))
            return arena_printf(arena, "; did you mean `%s%s%s`?", is_root ? "" : path, is_root ? "" : ".",
                                type->parts[i].name);
    return "";
}

const char *goal_of_each(Session *session, const char *path, Goal *goal) {
    static const ValuePath every = {.kind = STEP_EVERY};
    Arena *arena = &session->arena;
    const Type *whole = session->program->start->type;
    Goal sequence = *goal = (Goal){session->program->start, .kind = GOAL_EACH};
    const char *problem = parse_path(session, path, NULL, &sequence);
    if (problem || (problem = parse_path(session, path, &every, goal)))
        return problem;
    PathTargets elements = path_targets(whole, goal->path);
    const Type *found = path_targets(whole, sequence.path).first;
    if (!elements.first)
        return arena_printf(arena, "`--each` needs a sequence, and `%s` is none%s", path,
                            found ? sequence_in(arena, path, found) : "");
    if (elements.other)
        return arena_printf(arena, "`%s` leads to elements of two types, `%s` and `%s`; name the variant that is meant",
                            path, type_text(arena, elements.first), type_text(arena, elements.other));
    goal->element = elements.first;
    return NULL;
}

const char *goal_of_sink(Session *session, const char *path, Goal *goal) {
    *goal = (Goal){session->program->start, .kind = GOAL_SINK};
    const char *problem = parse_path(session, path, NULL, goal);
    PathTargets targets = path_targets(goal->checked->type, goal->path);
    if (!problem && (!targets.first || targets.is_uncertain || !type_is_bytes(targets.first)))
        problem =
            arena_printf(&session->arena, "`%s` must lead to bytes in every value, through fields and `[*]`", path);
    return problem;
}

void goal_try(const Session *session, Goal *goal) {
    Arena scratch = {0};
    lower(&scratch, session->program, (Goals){goal, 1, 1}, 0);
    goal->lowered = NULL;
    arena_free(&scratch);
}
