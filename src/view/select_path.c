/* Checks that some value of the spec's type has the path of a selection. */
#include <string.h>

#include "src/view/select.h"

enum { MOST_NAMES_LISTED = 12 };

typedef VEC(const Type *) TypeList;

/* Adds the types that are reached from those in the list without taking a step, and drops repeats. */
static TypeList widen(Arena *arena, const Program *program, TypeList types, bool through_sequences) {
    bool *seen = NEW_ARRAY(arena, bool, program->types->all.len);
    TypeList all = {0};
    VEC_EACH (i, types) {
        const Type *type = types.items[i];
        if (!type || seen[type->id])
            continue;
        seen[type->id] = true;
        VEC_PUSH(arena, &all, type);
        bool opens = type->kind == TYPE_UNION || type->kind == TYPE_OPTION || type->kind == TYPE_LAZY ||
                     (through_sequences && type->kind == TYPE_SEQ);
        for (size_t j = 0; opens && j < type->count; j++)
            VEC_PUSH(arena, &types, type->parts[j].type);
    }
    return all;
}

static TypeList take_step(Arena *arena, TypeList types, const formic_step *step) {
    TypeList next = {0};
    VEC_EACH (i, types) {
        const Type *type = types.items[i];
        bool named = type->kind == TYPE_RECORD || type->kind == TYPE_UNION;
        for (size_t j = 0; j < type->shown; j++) {
            bool taken = step->kind == FORMIC_STEP_NAME
                             ? named && formic_step_names(step, type->parts[j].name)
                             : type->kind == TYPE_SEQ ||
                                   (type->kind == TYPE_TUPLE && step->kind == FORMIC_STEP_INDEX && step->index == j);
            if (taken)
                VEC_PUSH(arena, &next, type->parts[j].type);
        }
    }
    return next;
}

static const char *describe(Arena *arena, const formic_selection *selection, size_t end) {
    return end ? arena_printf(arena, "`%.*s`", (int)end, selection->text) : "the decoded value";
}

static const char *first_type_text(Arena *arena, TypeList types) {
    return types.len ? type_text(arena, types.items[0]) : "()";
}

static const char *no_such_name(Arena *arena, const char *whole, TypeList types, const char *name) {
    Suggestion suggestion = {.wanted = name};
    Text names = {.arena = arena};
    size_t count = 0;
    VEC_EACH (i, types) {
        const Type *type = types.items[i];
        if (type->kind == TYPE_SEQ && types.len == 1)
            return arena_printf(arena,
                                "%s is a sequence, so it has no field `%s`; pick an element first, with `[0]` or `[*]`",
                                whole, name);
        for (size_t j = 0; (type->kind == TYPE_RECORD || type->kind == TYPE_UNION) && j < type->shown; j++) {
            suggestion_offer(&suggestion, type->parts[j].name);
            if (++count <= MOST_NAMES_LISTED)
                text_printf(&names, count > 1 ? ", %s" : "%s", type->parts[j].name);
        }
    }
    if (suggestion.best)
        return arena_printf(arena, "%s has no field `%s`; did you mean `%s`?", whole, name, suggestion.best);
    if (!count)
        return arena_printf(arena, "%s is a `%s`, so it has no field `%s`", whole, first_type_text(arena, types), name);
    return arena_printf(arena, "%s has no field `%s`; it has %s%s", whole, name, text_string(&names),
                        count > MOST_NAMES_LISTED ? ", ..." : "");
}

const char *selection_parse(Arena *arena, const Program *program, const char *text, bool raw,
                            formic_selection *selection) {
    *selection = (formic_selection){text, NEW_ARRAY(arena, formic_step, strlen(text)), .raw = raw};
    const char *wrong = formic_selection_parse(selection);
    if (wrong)
        return arena_printf(arena, FORMIC_BAD_PATH, text, wrong);
    TypeList types = {0};
    VEC_PUSH(arena, &types, program->start->type);
    for (size_t i = 0; i < selection->count; i++) {
        const formic_step *step = &selection->steps[i];
        TypeList here = widen(arena, program, types, false);
        types = take_step(arena, here, step);
        const char *whole = types.len ? NULL : describe(arena, selection, step->start);
        if (whole && step->kind == FORMIC_STEP_NAME)
            return no_such_name(arena, whole, here, arena_copy(arena, step->name.data, step->name.len));
        if (whole)
            return arena_printf(arena, "%s is a `%s`, which has no such element", whole, first_type_text(arena, here));
    }
    types = widen(arena, program, types, true);
    VEC_EACH (i, types)
        raw &= !type_in(types.items[i], BASE_BIT(BASE_U8) | BASE_BIT(BASE_STR));
    return raw ? arena_printf(arena, "--raw writes bytes or text, and %s is a `%s`",
                              describe(arena, selection, strlen(text)), first_type_text(arena, types))
               : NULL;
}
