/* Parses the path of a selection, and checks that some value of the spec's type has it. */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>

#include "elab/view/select.h"

enum { MOST_NAMES_LISTED = 12 };

typedef VEC(const Type *) TypeList;

/* Each returns where the step ends, or NULL if there is none. */
static const char *parse_index(const char *at, Step *step) {
    char *end;
    errno = 0;
    step->kind = STEP_INDEX;
    step->index = strtoull(at, &end, 10);
    return isdigit((unsigned char)*at) && !errno ? end : NULL;
}

static const char *parse_brackets(const char *at, Step *step) {
    step->kind = STEP_EVERY;
    at = *at == '*' ? at + 1 : parse_index(at, step);
    return at && *at == ']' ? at + 1 : NULL;
}

static const char *parse_name(Arena *arena, const char *at, Step *step) {
    bool quoted = *at == '`';
    size_t len = strcspn(at + quoted, quoted ? "`" : ".[]`");
    step->kind = STEP_NAME;
    step->name = arena_copy(arena, at + quoted, len);
    return len && (!quoted || at[len + 1]) ? at + len + (quoted ? 2 : 0) : NULL;
}

static const char *parse_steps(Arena *arena, Selection *selection) {
    const char *text = selection->text;
    for (const char *at = strcmp(text, ".") == 0 ? "" : text; *at;) {
        Step step = {.start = (size_t)(at - text)};
        bool may_name = *at == '.' || at == text;
        at += *at == '.';
        at = *at == '['                    ? parse_brackets(at + 1, &step)
             : !may_name                   ? NULL
             : isdigit((unsigned char)*at) ? parse_index(at, &step)
                                           : parse_name(arena, at, &step);
        if (!at)
            return arena_printf(arena, "the path `%s` goes wrong at `%s`; paths look like `a.b[3].c` or `a[*].b`", text,
                                text + step.start);
        VEC_PUSH(arena, &selection->steps, step);
    }
    return NULL;
}

/* Adds the types that are reached from those in the list without taking a step, and drops repeats. */
static TypeList widen(Arena *arena, const Program *program, TypeList types, bool through_sequences) {
    bool *seen = NEW_ARRAY(arena, bool, program->types.all.len);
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

static TypeList take_step(Arena *arena, TypeList types, const Step *step) {
    TypeList next = {0};
    VEC_EACH (i, types) {
        const Type *type = types.items[i];
        bool named = type->kind == TYPE_RECORD || type->kind == TYPE_UNION;
        for (size_t j = 0; j < type->shown; j++) {
            bool taken = step->kind == STEP_NAME
                             ? named && strcmp(type->parts[j].name, step->name) == 0
                             : type->kind == TYPE_SEQ ||
                                   (type->kind == TYPE_TUPLE && step->kind == STEP_INDEX && step->index == j);
            if (taken)
                VEC_PUSH(arena, &next, type->parts[j].type);
        }
    }
    return next;
}

static const char *describe(Arena *arena, const Selection *selection, size_t end) {
    return end ? arena_printf(arena, "`%.*s`", (int)end, selection->text) : "the decoded value";
}

static const char *type_text(Arena *arena, TypeList types) {
    Text text = {.arena = arena};
    if (types.len)
        type_print(&text, types.items[0]);
    return types.len ? text_string(&text) : "()";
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
        return arena_printf(arena, "%s is a `%s`, so it has no field `%s`", whole, type_text(arena, types), name);
    return arena_printf(arena, "%s has no field `%s`; it has %s%s", whole, name, text_string(&names),
                        count > MOST_NAMES_LISTED ? ", ..." : "");
}

const char *selection_parse(Arena *arena, const Program *program, const char *text, bool raw, Selection *selection) {
    *selection = (Selection){.text = text, .raw = raw};
    const char *problem = parse_steps(arena, selection);
    if (problem)
        return problem;
    TypeList types = {0};
    VEC_PUSH(arena, &types, program->start->type);
    VEC_EACH (i, selection->steps) {
        const Step *step = &selection->steps.items[i];
        TypeList here = widen(arena, program, types, false);
        types = take_step(arena, here, step);
        const char *whole = types.len ? NULL : describe(arena, selection, step->start);
        if (whole && step->kind == STEP_NAME)
            return no_such_name(arena, whole, here, step->name);
        if (whole)
            return arena_printf(arena, "%s is a `%s`, which has no such element", whole, type_text(arena, here));
    }
    types = widen(arena, program, types, true);
    VEC_EACH (i, types)
        raw &= !type_in(types.items[i], BASE_BIT(BASE_U8) | BASE_BIT(BASE_STR));
    return raw ? arena_printf(arena, "--raw writes bytes or text, and %s is a `%s`",
                              describe(arena, selection, strlen(text)), type_text(arena, types))
               : NULL;
}
