/* select.c: follows a selection through a value, twice: first to read what is lazy, and then to write. */
#include "src/program/program.h"

typedef enum { FORMIC_SELECTED, FORMIC_SELECTED_NOTHING, FORMIC_SELECTION_FAILED } formic_selected;

typedef struct {
    const formic_selection *selection;
    formic_ctx *ctx;   /* while forcing; else NULL */
    char *reason;      /* for a path that leads nowhere */
    formic_json *json; /* while writing, for bytes too; else NULL */
} formic_follower;

static formic_selected follow(const formic_follower *walk, size_t next, formic_value value, uint64_t level);

static formic_selected lead_nowhere(const formic_follower *walk, size_t next, const char *format, const char *name) {
    if (walk->ctx)
        formic_selection_explain(walk->selection, next, walk->reason, format, name);
    return FORMIC_SELECTED_NOTHING;
}

/* Passes on the bytes and the text in a value that has been forced, if there is a writer. */
static bool write_raw(formic_json *json, formic_value value) {
    bool all = true;
    switch (value.layout ? value.layout->kind : FORMIC_KIND_OPAQUE) {
    case FORMIC_KIND_BYTES:
    case FORMIC_KIND_STR:
        if (json)
            formic_json_raw(json, (const char *)formic_items_of(value).data, formic_items_of(value).len);
        return true;
    case FORMIC_KIND_U8:
        if (json)
            formic_json_raw(json, value.at, 1);
        return true;
    case FORMIC_KIND_SEQ:
        for (size_t i = 0; i < formic_items_of(value).len; i++)
            all &= write_raw(json, formic_item_of(value, i));
        return all;
    case FORMIC_KIND_UNION: return write_raw(json, formic_part_of(value, formic_tag_of(value)));
    case FORMIC_KIND_OPTION: return !formic_is_present(value) || write_raw(json, formic_part_of(value, 0));
    case FORMIC_KIND_LAZY: return write_raw(json, formic_part_of(value, 0));
    default: return false;
    }
}

static formic_selected arrive(const formic_follower *walk, formic_value value) {
    bool is_walked_again = walk->selection->raw || !walk->selection->quiet;
    if (walk->ctx && !(is_walked_again ? formic_weigh : formic_force_all)(walk->ctx, value))
        return FORMIC_SELECTION_FAILED;
    if (walk->selection->raw && !write_raw(walk->json, value))
        return lead_nowhere(walk, SIZE_MAX, "is not bytes or text here", NULL);
    if (!walk->selection->raw && walk->json)
        formic_json_value(walk->json, value);
    return FORMIC_SELECTED;
}

static void punctuate(const formic_follower *walk, const char *text) {
    if (walk->json && !walk->selection->raw)
        formic_json_raw(walk->json, text, strlen(text));
}

/* Takes the step to a field, or else to an item. */
static formic_selected follow_part(const formic_follower *walk, size_t next, formic_value whole, size_t index) {
    size_t warnings = walk->ctx ? walk->ctx->warnings.len : 0;
    formic_kind kind = whole.layout->kind;
    bool is_item = kind == FORMIC_KIND_SEQ || kind == FORMIC_KIND_BYTES;
    formic_selected selected =
        follow(walk, next + 1, is_item ? formic_item_of(whole, index) : formic_part_of(whole, index), 0);
    if (walk->ctx && kind != FORMIC_KIND_TUPLE)
        formic_within(walk->ctx, is_item ? NULL : whole.layout->parts[index].name, index, warnings,
                      selected != FORMIC_SELECTION_FAILED);
    return selected;
}

/* A range may reach past either end of a sequence. */
static size_t bound_within(formic_position position, size_t len) {
    if (position.distance > len)
        return position.from_end ? 0 : len;
    return (size_t)formic_position_index(position, len);
}

static formic_selected follow_range(const formic_follower *walk, size_t next, formic_value value) {
    const formic_step *step = &walk->selection->steps[next];
    formic_bytes items = formic_items_of(value);
    size_t from = bound_within(step->from, items.len), to = bound_within(step->to, items.len);
    to = to < from ? from : to;
    if (step->kind == FORMIC_STEP_RANGE && value.layout->kind == FORMIC_KIND_BYTES &&
        next + 1 == walk->selection->count)
        return arrive(walk, (formic_value){value.layout, &(formic_bytes){items.data + from, to - from}});
    if (walk->ctx && !formic_spend(walk->ctx, to - from))
        return FORMIC_SELECTION_FAILED;
    punctuate(walk, "[");
    for (size_t i = from; i < to; i++) {
        punctuate(walk, i > from ? "," : "");
        formic_selected selected = follow_part(walk, next, value, i);
        if (selected == FORMIC_SELECTION_FAILED)
            return selected;
        punctuate(walk, selected == FORMIC_SELECTED_NOTHING ? "null" : "");
    }
    punctuate(walk, "]");
    return FORMIC_SELECTED;
}

static formic_selected follow_index(const formic_follower *walk, size_t next, formic_value value) {
    size_t len = value.layout->kind == FORMIC_KIND_TUPLE ? value.layout->count : formic_items_of(value).len;
    uint64_t index = formic_position_index(walk->selection->steps[next].from, len);
    if (index < len)
        return follow_part(walk, next, value, (size_t)index);
    if (walk->ctx)
        formic_selection_explain(walk->selection, next, walk->reason, "has only %zu element%s", len,
                                 len == 1 ? "" : "s");
    return FORMIC_SELECTED_NOTHING;
}

static formic_selected follow_variant(const formic_follower *walk, size_t next, formic_value value, uint64_t level) {
    const formic_part *variant = &value.layout->parts[formic_tag_of(value)];
    bool named = formic_step_names(&walk->selection->steps[next], variant->name);
    if (named && !variant->layout && next + 1 == walk->selection->count)
        return arrive(walk, value);
    return variant->layout ? follow(walk, next + named, formic_part_of(value, formic_tag_of(value)), level)
                           : lead_nowhere(walk, next, "is `%s` here", variant->name);
}

static formic_selected follow(const formic_follower *walk, size_t next, formic_value value, uint64_t level) {
    if (next == walk->selection->count)
        return arrive(walk, value);
    if (walk->ctx && value.layout->infinite && !formic_step_down(walk->ctx, level++, true))
        return FORMIC_SELECTION_FAILED;
    const formic_step *step = &walk->selection->steps[next];
    switch (value.layout->kind) {
    case FORMIC_KIND_UNION: return follow_variant(walk, next, value, level);
    case FORMIC_KIND_OPTION:
        return formic_is_present(value) ? follow(walk, next, formic_part_of(value, 0), level)
                                        : lead_nowhere(walk, next, "is absent", NULL);
    case FORMIC_KIND_LAZY:
        return formic_force_one(value) ? follow(walk, next, formic_part_of(value, 0), level) : FORMIC_SELECTION_FAILED;
    case FORMIC_KIND_BYTES:
    case FORMIC_KIND_SEQ:
        if (step->kind != FORMIC_STEP_NAME)
            return step->kind == FORMIC_STEP_INDEX ? follow_index(walk, next, value) : follow_range(walk, next, value);
        break;
    case FORMIC_KIND_TUPLE:
        if (step->kind == FORMIC_STEP_INDEX)
            return follow_index(walk, next, value);
        break;
    case FORMIC_KIND_RECORD:
        for (size_t i = 0; i < formic_shown(value.layout); i++)
            if (formic_step_names(step, value.layout->parts[i].name))
                return follow_part(walk, next, value, i);
        break;
    default: break;
    }
    return lead_nowhere(walk, next, "is another variant here", NULL);
}

bool formic_selection_force(const formic_selection *selection, formic_ctx *ctx, formic_value value,
                            char reason[FORMIC_REASON_SIZE]) {
    formic_selected selected =
        follow(&(formic_follower){.selection = selection, .ctx = ctx, .reason = reason}, 0, value, 0);
    if (selected != FORMIC_SELECTED_NOTHING)
        reason[0] = '\0';
    return selected != FORMIC_SELECTION_FAILED;
}

void formic_selection_write(const formic_selection *selection, formic_value value, FILE *out) {
    formic_json json;
    formic_json_open(&json, out);
    formic_follower walk = {.selection = selection, .json = &json};
    follow(&walk, 0, value, 0);
    punctuate(&walk, "\n");
    formic_json_flush(&json);
}
