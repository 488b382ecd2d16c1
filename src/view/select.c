/* Follows a selection through a value, twice: first to read what is lazy, and then to write. */
#include "src/view/select.h"

#include <inttypes.h>

#include "src/runtime/failure.h"

typedef struct {
    const formic_selection *selection;
    const View *view;
    formic_ctx *ctx;   /* while forcing; else NULL */
    char *reason;      /* likewise */
    formic_json *json; /* while writing, for bytes too */
} Walk;

static formic_selected follow(const Walk *walk, size_t next, const Type *type, Value value, uint64_t level);

static formic_selected nothing(const Walk *walk, size_t next, const char *format, const char *detail) {
    if (walk->reason)
        formic_selection_explain(walk->selection, next, walk->reason, format, detail);
    return FORMIC_SELECTED_NOTHING;
}

/* Passes on the bytes and the text in a value that has been forced, if there is a writer. */
static bool write_raw(formic_json *json, const Type *type, Value value) {
    if (type_is_string(type)) {
        if (json)
            formic_json_raw(json, value_str(value).data, value_str(value).len);
        return true;
    }
    bool all = true;
    switch (type->kind) {
    case TYPE_SEQ:
        for (uint64_t i = 0; i < value.len; i++)
            all &= write_raw(json, type_item(type), value_item(type, value, i));
        return all;
    case TYPE_UNION:
        return type->parts[value.len].type && write_raw(json, type->parts[value.len].type, *value.as.parts);
    case TYPE_OPTION: return !value.len || write_raw(json, type_item(type), *value.as.parts);
    case TYPE_LAZY: return write_raw(json, type_item(type), value.as.lazy->value);
    default:
        if (json && type_in(type, BASE_BIT(BASE_U8)))
            formic_json_put(json, (char)value.as.integer);
        return type_in(type, BASE_BIT(BASE_U8));
    }
}

static formic_selected arrive(const Walk *walk, const Type *type, Value value) {
    if (walk->ctx && !view_force(walk->view, walk->ctx, type, value, NULL))
        return FORMIC_SELECTION_FAILED;
    if (walk->ctx && (walk->selection->raw || !walk->selection->quiet) && !view_weigh(walk->ctx, type, value))
        return FORMIC_SELECTION_FAILED;
    if (walk->selection->raw && !write_raw(walk->json, type, value))
        return nothing(walk, SIZE_MAX, "is not bytes or text here", NULL);
    if (!walk->selection->raw && walk->json)
        view_write_json(walk->view, walk->json, type, value);
    return FORMIC_SELECTED;
}

static void punctuate(const Walk *walk, const char *text) {
    if (walk->json && !walk->selection->raw)
        formic_json_raw(walk->json, text, strlen(text));
}

/* Takes the step to a field, or else to an item. */
static formic_selected follow_part(const Walk *walk, size_t next, const Type *whole, Value value, uint64_t index) {
    size_t warnings = walk->ctx ? walk->ctx->warnings.len : 0;
    bool is_item = whole->kind == TYPE_SEQ;
    const TypePart *part = &whole->parts[is_item ? 0 : index];
    formic_selected selected =
        follow(walk, next + 1, part->type, is_item ? value_item(whole, value, index) : value.as.parts[index], 0);
    if (walk->ctx && whole->kind != TYPE_TUPLE)
        formic_within(walk->ctx, is_item ? NULL : part->name, index, warnings, selected != FORMIC_SELECTION_FAILED);
    return selected;
}

static formic_selected follow_every(const Walk *walk, size_t next, const Type *type, Value value) {
    if (walk->ctx && !formic_spend(walk->ctx, value.len))
        return FORMIC_SELECTION_FAILED;
    punctuate(walk, "[");
    for (uint64_t i = 0; i < value.len; i++) {
        punctuate(walk, i ? "," : "");
        formic_selected selected = follow_part(walk, next, type, value, i);
        if (selected == FORMIC_SELECTION_FAILED)
            return selected;
        punctuate(walk, selected == FORMIC_SELECTED_NOTHING ? "null" : "");
    }
    punctuate(walk, "]");
    return FORMIC_SELECTED;
}

static formic_selected follow_index(const Walk *walk, size_t next, const Type *type, Value value) {
    uint64_t index = walk->selection->steps[next].index;
    if (index < value.len)
        return follow_part(walk, next, type, value, index);
    if (walk->reason)
        formic_selection_explain(walk->selection, next, walk->reason, "has only %" PRIu64 " element%s", value.len,
                                 value.len == 1 ? "" : "s");
    return FORMIC_SELECTED_NOTHING;
}

static formic_selected follow_variant(const Walk *walk, size_t next, const Type *type, Value value, uint64_t level) {
    const formic_step *step = &walk->selection->steps[next];
    const TypePart *variant = &type->parts[value.len];
    bool named = formic_step_names(step, variant->name);
    if (named && !variant->type && next + 1 == walk->selection->count)
        return arrive(walk, type, value);
    return variant->type ? follow(walk, next + named, variant->type, *value.as.parts, level)
                         : nothing(walk, next, "is `%s` here", variant->name);
}

static formic_selected follow(const Walk *walk, size_t next, const Type *type, Value value, uint64_t level) {
    if (next == walk->selection->count)
        return arrive(walk, type, value);
    if (walk->ctx && type->infinite && !formic_step_down(walk->ctx, level++))
        return FORMIC_SELECTION_FAILED;
    const formic_step *step = &walk->selection->steps[next];
    switch (type->kind) {
    case TYPE_UNION: return follow_variant(walk, next, type, value, level);
    case TYPE_OPTION:
        return value.len ? follow(walk, next, type_item(type), *value.as.parts, level)
                         : nothing(walk, next, "is absent", NULL);
    case TYPE_LAZY:
        return lazy_force(value.as.lazy) ? follow(walk, next, type_item(type), value.as.lazy->value, level)
                                         : FORMIC_SELECTION_FAILED;
    case TYPE_SEQ:
        if (step->kind == FORMIC_STEP_EVERY)
            return follow_every(walk, next, type, value);
        if (step->kind == FORMIC_STEP_INDEX)
            return follow_index(walk, next, type, value);
        break;
    case TYPE_TUPLE:
        if (step->kind == FORMIC_STEP_INDEX && step->index < type->count)
            return follow_part(walk, next, type, value, step->index);
        break;
    case TYPE_RECORD:
        for (size_t i = 0; i < type->shown; i++)
            if (formic_step_names(step, type->parts[i].name))
                return follow_part(walk, next, type, value, i);
        break;
    default: break;
    }
    return nothing(walk, next, "is another variant here", NULL);
}

formic_selected selection_force(const formic_selection *selection, const View *view, formic_ctx *ctx,
                                const Decoded *decoded, char reason[FORMIC_REASON_SIZE]) {
    Walk walk = {.selection = selection, .view = view, .ctx = ctx, .reason = reason};
    return follow(&walk, 0, decoded->type, decoded->value, 0);
}

void selection_write(const formic_selection *selection, const View *view, const Decoded *decoded, FILE *out) {
    formic_json json;
    formic_json_open(&json, out);
    Walk walk = {.selection = selection, .view = view, .json = &json};
    follow(&walk, 0, decoded->type, decoded->value, 0);
    punctuate(&walk, "\n");
    formic_json_flush(&json);
}
