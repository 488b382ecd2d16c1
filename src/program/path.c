/* program_path.c: parses the path of a selection, and checks that some value of a layout has it. */
#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>

#include "src/program/program.h"

/* Each returns where the step ends, or NULL if there is none. */
static const char *parse_index(const char *at, formic_step *step) {
    char *end;
    errno = 0;
    step->kind = FORMIC_STEP_INDEX;
    step->index = strtoull(at, &end, 10);
    return isdigit((unsigned char)*at) && !errno ? end : NULL;
}

static const char *parse_brackets(const char *at, formic_step *step) {
    step->kind = FORMIC_STEP_EVERY;
    at = *at == '*' ? at + 1 : parse_index(at, step);
    return at && *at == ']' ? at + 1 : NULL;
}

static const char *parse_name(const char *at, formic_step *step) {
    bool quoted = *at == '`';
    size_t len = strcspn(at + quoted, quoted ? "`" : ".[]`");
    step->kind = FORMIC_STEP_NAME;
    step->name = (formic_str){at + quoted, len};
    return len && (!quoted || at[len + 1]) ? at + len + (quoted ? 2 : 0) : NULL;
}

const char *formic_selection_parse(formic_selection *selection) {
    const char *text = selection->text;
    selection->count = 0;
    for (const char *at = strcmp(text, ".") == 0 ? "" : text; *at;) {
        formic_step step = {.start = (size_t)(at - text)};
        bool may_name = *at == '.' || at == text;
        at += *at == '.';
        at = *at == '['                    ? parse_brackets(at + 1, &step)
             : !may_name                   ? NULL
             : isdigit((unsigned char)*at) ? parse_index(at, &step)
                                           : parse_name(at, &step);
        if (!at)
            return text + step.start;
        selection->steps[selection->count++] = step;
    }
    return NULL;
}

void formic_selection_explain(const formic_selection *selection, size_t next, char reason[FORMIC_REASON_SIZE],
                              const char *format, ...) {
    size_t end = next < selection->count ? selection->steps[next].start : strlen(selection->text);
    size_t half = FORMIC_REASON_SIZE / 2;
    int len = end ? snprintf(reason, half + 4, "`%.*s` ", (int)(end < half ? end : half), selection->text)
                  : snprintf(reason, half, "the value ");
    va_list args;
    va_start(args, format);
    vsnprintf(reason + len, FORMIC_REASON_SIZE - (size_t)len, format, args);
    va_end(args);
}

/* ---- The layouts that a path can reach ---- */

typedef struct {
    const formic_layout **items;
    size_t len;
    bool lost; /* memory ran out */
} formic_layout_set;

static void reach_layout(formic_layout_set *set, const formic_layout *layout) {
    for (size_t i = 0; i < set->len; i++)
        if (set->items[i] == layout)
            return;
    const formic_layout **items = realloc(set->items, (set->len + 1) * sizeof(const formic_layout *));
    set->lost = set->lost || !items;
    if (items) {
        set->items = items;
        set->items[set->len++] = layout;
    }
}

/* Adds the layouts that are reached without taking a step. */
static void reach_inside(formic_layout_set *set, bool through_sequences) {
    for (size_t i = 0; i < set->len; i++) {
        const formic_layout *layout = set->items[i];
        size_t count = layout->kind == FORMIC_KIND_UNION
                           ? layout->count
                           : layout->kind == FORMIC_KIND_OPTION || layout->kind == FORMIC_KIND_LAZY ||
                                 (through_sequences && layout->kind == FORMIC_KIND_SEQ);
        for (size_t j = 0; j < count; j++)
            if (layout->parts[j].layout)
                reach_layout(set, layout->parts[j].layout);
    }
}

static void reach_by_step(formic_layout_set *set, const formic_layout *layout, const formic_step *step) {
    if (layout->kind == FORMIC_KIND_BYTES && step->kind != FORMIC_STEP_NAME)
        reach_layout(set, &formic_layouts[FORMIC_KIND_U8]);
    else if (layout->kind == FORMIC_KIND_SEQ && step->kind != FORMIC_STEP_NAME)
        reach_layout(set, layout->parts[0].layout);
    else if (layout->kind == FORMIC_KIND_TUPLE && step->kind == FORMIC_STEP_INDEX && step->index < layout->count)
        reach_layout(set, layout->parts[step->index].layout);
    bool named = layout->kind == FORMIC_KIND_RECORD || layout->kind == FORMIC_KIND_UNION;
    for (size_t i = 0; named && i < formic_shown(layout); i++)
        if (formic_step_names(step, layout->parts[i].name))
            reach_layout(set, layout->parts[i].layout ? layout->parts[i].layout : &formic_layouts[FORMIC_KIND_OPAQUE]);
}

static bool reaches_bytes(formic_layout_set *set) {
    reach_inside(set, true);
    for (size_t i = 0; i < set->len; i++) {
        formic_kind kind = set->items[i]->kind;
        if (kind == FORMIC_KIND_U8 || kind == FORMIC_KIND_STR || kind == FORMIC_KIND_BYTES)
            return true;
    }
    return false;
}

bool formic_selection_fits(const formic_selection *selection, const formic_layout *layout,
                           char reason[FORMIC_REASON_SIZE]) {
    formic_layout_set here = {.items = NULL};
    reach_layout(&here, layout);
    for (size_t i = 0; i < selection->count && here.len > 0; i++) {
        const formic_step *step = &selection->steps[i];
        reach_inside(&here, false);
        formic_layout_set next = {.lost = here.lost};
        for (size_t j = 0; j < here.len; j++)
            reach_by_step(&next, here.items[j], step);
        free(here.items);
        here = next;
        if (here.len == 0 && step->kind == FORMIC_STEP_NAME)
            formic_selection_explain(selection, i, reason, "has no field `%.*s`", (int)step->name.len, step->name.data);
        else if (here.len == 0)
            formic_selection_explain(selection, i, reason, "has no such element");
    }
    bool fits = here.len > 0 && (!selection->raw || reaches_bytes(&here));
    if (here.len > 0 && !fits)
        formic_selection_explain(selection, SIZE_MAX, reason, "is not bytes or text, which is what --raw writes");
    free(here.items);
    /* The walk over the value finds a bad path too. */
    return fits || here.lost;
}
