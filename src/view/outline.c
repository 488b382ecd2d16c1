/* The parts of a finished value come from the value itself, and those of an unfinished one from the trace. */
#include "src/view/outline.h"

#include "src/runtime/bits.h"

enum { MOST_ROWS_AFTER_A_LIMIT = 100000 };

void outline_open(Outline *outline, const Decoded *decoded, bool finished) {
    const Trace *trace = decoded->trace;
    *outline = (Outline){
        .trace = trace,
        .root = {.type = decoded->type, .value = decoded->value, .extent = trace->whole, .unfinished = !finished},
    };
    VEC_EACH (i, trace->sequences)
        map_put(&outline->arena, &outline->sequences, trace->sequences.items[i].items, &trace->sequences.items[i]);
}

void outline_abridge(Outline *outline) {
    outline->rows_left = NEW(&outline->arena, uint64_t);
    *outline->rows_left = MOST_ROWS_AFTER_A_LIMIT;
}

bool outline_is_cut_short(const Outline *outline) {
    return outline->rows_left && *outline->rows_left == 0;
}

void outline_close(Outline *outline) {
    arena_free(&outline->arena);
}

/* ---- Wrappers ---- */

static bool unwrap_unfinished(const Outline *outline, Part *part, Name *label) {
    const Trace *trace = outline->trace;
    const TraceEntry *entry = part->first_entry < trace->entries.len ? &trace->entries.items[part->first_entry] : NULL;
    if (!entry || !entry->open || entry->owner->prim != PRIM_VARIANT)
        return false;
    *label = entry->owner->type->parts[entry->owner->as.index].name;
    part->first_entry++;
    return true;
}

static bool unwrap_lazy(const Outline *outline, Part *part) {
    const formic_lazy *lazy = formic_pointer_at(part->value.at);
    if (lazy->read && lazy != outline->trace->failed_lazy)
        return false;
    const char *doc = part->extent.doc;
    part->type = type_item(part->type);
    part->value = formic_part_of(part->value, 0);
    part->extent = trace_of_lazy(lazy);
    part->extent.doc = doc;
    part->unfinished = lazy->read != NULL;
    return true;
}

bool part_unwrap(const Outline *outline, Part *part, Name *label) {
    *label = NULL;
    if (part->unfinished)
        return unwrap_unfinished(outline, part, label);
    const Type *type = part->type;
    if (type->kind == TYPE_LAZY)
        return unwrap_lazy(outline, part);
    if (type->kind != TYPE_UNION && (type->kind != TYPE_OPTION || !formic_is_present(part->value)))
        return false;
    size_t index = type->kind == TYPE_UNION ? formic_tag_of(part->value) : 0;
    if (!type->parts[index].type)
        return false;
    *label = type->parts[index].name;
    part->type = type->parts[index].type;
    part->value = formic_part_of(part->value, index);
    return true;
}

/* ---- Parts ---- */

size_t part_length(const Part *part) {
    return formic_items_of(part->value).len;
}

bool part_has_parts(const Outline *outline, const Part *part) {
    if (part->unfinished)
        return part->first_entry < outline->trace->entries.len;
    const Type *type = part->type;
    if (type->kind == TYPE_SEQ)
        return part_length(part) && !type_is_bytes(type);
    return (type->kind == TYPE_RECORD || type->kind == TYPE_TUPLE) && type->shown;
}

static Part field_of(const Type *type, formic_value value, size_t index) {
    const Extent *extents = trace_of_parts(value);
    return (Part){
        .name = type->kind == TYPE_RECORD ? type->parts[index].name : NULL,
        .index = index,
        .type = type->parts[index].type,
        .value = formic_part_of(value, index),
        .extent = extents ? extents[index] : (Extent){0},
    };
}

/* Numbers that were read in bulk have no extents of their own, and divide that of their sequence. */
static Extent extent_of_item(const Outline *outline, const Part *whole, uint64_t index) {
    const TracedSequence *traced = map_get(&outline->sequences, formic_items_of(whole->value).data);
    if (traced)
        return index < traced->count ? traced->extents[index] : (Extent){0};
    Extent extent = whole->extent;
    const formic_layout *item = formic_item_of(whole->value, 0).layout;
    size_t size = item->size;
    if (!extent.buffer || formic_stored_kind(item) > FORMIC_KIND_CHAR ||
        formic_left(extent.start, extent.end) < part_length(whole) * size)
        return (Extent){0};
    const uint8_t *start = extent.end - (part_length(whole) - index) * size;
    return (Extent){extent.buffer, start, start + size, NULL};
}

static Part part_of_entry(const TraceEntry *entry, size_t index) {
    const Typed *node = entry->node, *owner = entry->owner;
    Part part = {
        .index = entry->index,
        .type = node->type,
        .value = entry->open ? (formic_value){0} : trace_value(entry),
        .extent = entry->extent,
        .refused = entry->refused,
        .unfinished = entry->open,
        .first_entry = index + 1,
    };
    if (node->prim == PRIM_FIELD) {
        part.name = node->as.field.local->name;
        part.type = node->as.field.local->type;
    } else if (owner->prim == PRIM_VARIANT) {
        part.name = owner->type->parts[owner->as.index].name;
    } else if (owner->prim == PRIM_UNFOLD || owner->prim == PRIM_SCAN) {
        part.type = node->type->parts[1].type;
        part.value = entry->open ? part.value : formic_part_of(part.value, 1);
    }
    return part;
}

static bool is_field_named_just_underscore(const TraceEntry *entry) {
    return entry->node->prim == PRIM_FIELD && strcmp(entry->node->as.field.local->name, "_") == 0;
}

/* A hidden lazy value is not worth reading for a view, and may well hold all that is around it. */
static bool is_left_out(const TraceEntry *entry) {
    const Local *local = entry->node->prim == PRIM_FIELD ? entry->node->as.field.local : NULL;
    return local && !entry->open && !entry->refused && local->name[0] == '_' &&
           (!local->name[1] || (local->type->holds & HOLDS_LAZY));
}

/* As in the path of an error, a field that is named just `_` is no step of its own. */
static void look_through_unnamed(const Trace *trace, Part *part) {
    while (part->unfinished && part->first_entry < trace->entries.len) {
        const TraceEntry *entry = &trace->entries.items[part->first_entry];
        if (is_left_out(entry)) {
            part->first_entry++;
        } else if (is_field_named_just_underscore(entry)) {
            Part outer = *part;
            *part = part_of_entry(entry, outer.first_entry);
            part->name = outer.name;
            part->index = outer.index;
        } else {
            return;
        }
    }
}

static bool next_entry(const Outline *outline, PartCursor *cursor, Part *part) {
    const Trace *trace = outline->trace;
    for (size_t index; !cursor->ended && (index = cursor->whole->first_entry + cursor->next) < trace->entries.len;) {
        const TraceEntry *entry = &trace->entries.items[index];
        if (is_left_out(entry)) {
            cursor->next++;
            continue;
        }
        if (entry->node->prim != PRIM_SPREAD) {
            *part = part_of_entry(entry, index);
            look_through_unnamed(trace, part);
            cursor->next++;
            cursor->ended = entry->open;
            return true;
        }
        if (!entry->open && cursor->spread < entry->node->as.locals.len) {
            *part = field_of(entry->node->children[0]->type, trace_value(entry), cursor->spread++);
            return true;
        }
        cursor->spread = 0;
        cursor->next++;
    }
    return false;
}

static bool next_finished(const Outline *outline, PartCursor *cursor, Part *part) {
    const Part *whole = cursor->whole;
    uint64_t index = cursor->next;
    if (index >= (whole->type->kind == TYPE_SEQ ? part_length(whole) : whole->type->shown))
        return false;
    cursor->next++;
    *part = whole->type->kind != TYPE_SEQ ? field_of(whole->type, whole->value, (size_t)index)
                                          : (Part){.index = index,
                                                   .type = type_item(whole->type),
                                                   .value = formic_item_of(whole->value, (size_t)index),
                                                   .extent = extent_of_item(outline, whole, index)};
    return true;
}

bool part_next(const Outline *outline, PartCursor *cursor, Part *part) {
    if (outline_is_cut_short(outline) ||
        !(cursor->whole->unfinished ? next_entry(outline, cursor, part) : next_finished(outline, cursor, part)))
        return false;
    if (outline->rows_left) {
        uint64_t rows = 1 + (part_is_numbers(part) ? part_length(part) / NUMBERS_A_RUN : 0);
        *outline->rows_left -= rows < *outline->rows_left ? rows : *outline->rows_left;
    }
    return true;
}

bool part_is_numbers(const Part *part) {
    return !part->unfinished && part->type->kind == TYPE_SEQ && type_in(type_item(part->type), SET_NUMBER);
}

Part part_run(const Outline *outline, const Part *numbers, size_t first, formic_bytes *room) {
    size_t left = part_length(numbers) - first, count = left < NUMBERS_A_RUN ? left : NUMBERS_A_RUN;
    Extent extent = extent_of_item(outline, numbers, first), last = extent_of_item(outline, numbers, first + count - 1);
    if (extent.buffer && last.buffer == extent.buffer && last.end > extent.start)
        extent.end = last.end;
    *room = (formic_bytes){formic_item_of(numbers->value, first).at, count};
    return (Part){.index = first, .type = numbers->type, .value = {numbers->value.layout, room}, .extent = extent};
}
