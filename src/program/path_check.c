/* path_check.c: checks that some value of a layout has the path of a selection, and says what is there if none does. */
#include <stdlib.h>

#include "src/program/program.h"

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

static size_t named_parts(const formic_layout *layout) {
    return layout->kind == FORMIC_KIND_RECORD || layout->kind == FORMIC_KIND_UNION ? formic_shown(layout) : 0;
}

static void reach_by_step(formic_layout_set *set, const formic_layout *layout, const formic_step *step) {
    uint64_t index = formic_position_index(step->from, layout->count);
    if (layout->kind == FORMIC_KIND_BYTES && step->kind != FORMIC_STEP_NAME)
        reach_layout(set, &formic_layouts[FORMIC_KIND_U8]);
    else if (layout->kind == FORMIC_KIND_SEQ && step->kind != FORMIC_STEP_NAME)
        reach_layout(set, layout->parts[0].layout);
    else if (layout->kind == FORMIC_KIND_TUPLE && step->kind == FORMIC_STEP_INDEX && index < layout->count)
        reach_layout(set, layout->parts[index].layout);
    for (size_t i = 0; i < named_parts(layout); i++)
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

/* ---- What is there instead ---- */

static const char *kind_in_words(const formic_layout *layout) {
    static const char *const words[] = {"a `u8`",   "a `u16`",      "a `u32`",   "a `u64`",  "an `i8`",  "an `i16`",
                                        "an `i32`", "an `i64`",     "an `f32`",  "an `f64`", "a `bool`", "a `char`",
                                        "a `str`",  "a code table", "a `[u8]`",  "`()`",     "an enum",  "a tuple",
                                        "a record", "a union",      "a sequence"};
    while (layout->kind == FORMIC_KIND_OPTION || layout->kind == FORMIC_KIND_LAZY) {
        if (layout->infinite)
            return layout->kind == FORMIC_KIND_LAZY ? "a lazy value" : "an option";
        layout = layout->parts[0].layout;
    }
    return words[layout->kind];
}

/* Whether they differ only by one letter, or by the order of two. */
static bool is_near_miss(formic_str typed, const char *name) {
    size_t left = typed.len, len = strlen(name), start = 0;
    while (start < left && start < len && typed.data[start] == name[start])
        start++;
    for (; left > start && len > start && typed.data[left - 1] == name[len - 1]; len--)
        left--;
    bool swapped = left == start + 2 && len == left && typed.data[start] == name[start + 1] &&
                   typed.data[start + 1] == name[start];
    return typed.len > 2 && (swapped || (left <= start + 1 && len <= start + 1));
}

static void explain_name(const formic_selection *selection, size_t next, const formic_layout_set *here, char *reason) {
    formic_str typed = selection->steps[next].name;
    char names[FORMIC_REASON_SIZE / 2] = "";
    const char *near = NULL;
    size_t len = 0;
    bool has_sequence = false, has_more = false;
    for (size_t i = 0; i < here->len; i++) {
        const formic_layout *layout = here->items[i];
        has_sequence |= layout->kind == FORMIC_KIND_SEQ;
        for (const formic_part *part = layout->parts; named_parts(layout) && part < layout->parts + named_parts(layout);
             part++) {
            near = !near && is_near_miss(typed, part->name) ? part->name : near;
            has_more |= len + strlen(part->name) + 3 > sizeof names;
            if (!has_more)
                len += (size_t)snprintf(names + len, sizeof names - len, "%s%s", len ? ", " : "", part->name);
        }
    }
    int width = (int)(typed.len < 100 ? typed.len : 100);
    if (near)
        formic_selection_explain(selection, next, reason, "has no field `%.*s`; did you mean `%s`?", width, typed.data,
                                 near);
    else if (len)
        formic_selection_explain(selection, next, reason, "has no field `%.*s`; it has %s%s", width, typed.data, names,
                                 has_more ? ", ..." : "");
    else
        formic_selection_explain(selection, next, reason, "is %s, so it has no field `%.*s`%s",
                                 kind_in_words(here->items[0]), width, typed.data,
                                 has_sequence ? "; pick an element first, with `[0]` or `[*]`" : "");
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
        if (next.len == 0 && step->kind == FORMIC_STEP_NAME)
            explain_name(selection, i, &here, reason);
        else if (next.len == 0)
            formic_selection_explain(selection, i, reason, "is %s, which has no such element",
                                     kind_in_words(here.items[0]));
        free(here.items);
        here = next;
    }
    bool fits = here.len > 0 && (!selection->raw || reaches_bytes(&here));
    if (here.len > 0 && !fits)
        formic_selection_explain(selection, SIZE_MAX, reason, "is %s, and --raw writes bytes or text",
                                 kind_in_words(here.items[0]));
    free(here.items);
    /* The walk over the value finds a bad path too. */
    return fits || here.lost;
}
