/* The parts of a finished value come from the value itself, and those of an unfinished one from the trace. */
#include "src/view/outline.h"

#include "src/runtime/bits.h"

/* A failed decode gets this many rows; and unless it met a limit, more for the memory that it took. */
enum { ROWS_AT_LEAST = 100000, BYTES_A_ROW = 8, MOST_ENCLOSING = 1000 };

struct Enclosing {
    const formic_lazy *lazy;
    const Enclosing *outer;
};

struct Allowance {
    Arena arena;
    uint64_t rows;
};

void outline_open(Outline *outline, const Decoded *decoded, bool finished, const formic_ctx *ctx) {
    const Trace *trace = decoded->trace;
    *outline = (Outline){
        .trace = trace,
        .root = {.type = decoded->type, .value = decoded->value, .extent = trace->whole, .unfinished = !finished},
    };
    VEC_EACH (i, trace->sequences)
        map_put(&outline->arena, &outline->sequences, trace->sequences.items[i].items, &trace->sequences.items[i]);
    if (ctx->error.kind != FORMIC_OK) {
        outline->allowance = NEW(&outline->arena, Allowance);
        outline->allowance->rows =
            ROWS_AT_LEAST + (ctx->error.kind == FORMIC_LIMIT ? 0 : ctx->arena.used / BYTES_A_ROW);
    }
}

bool outline_is_cut_short(const Outline *outline) {
    return outline->allowance && outline->allowance->rows == 0;
}

static void spend_rows(const Outline *outline, uint64_t rows) {
    if (outline->allowance)
        outline->allowance->rows -= rows < outline->allowance->rows ? rows : outline->allowance->rows;
}

void outline_close(Outline *outline) {
    if (outline->allowance)
        arena_free(&outline->allowance->arena);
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

/* Returns false if the part lies in that lazy value already, or in too many. */
static bool enclose(const Outline *outline, Part *part, const formic_lazy *lazy) {
    size_t count = 0;
    for (const Enclosing *around = part->enclosing; around; around = around->outer)
        if (around->lazy == lazy || ++count == MOST_ENCLOSING)
            return false;
    Enclosing *enclosing = NEW(&outline->allowance->arena, Enclosing);
    *enclosing = (Enclosing){lazy, part->enclosing};
    part->enclosing = enclosing;
    return true;
}

static bool unwrap_lazy(const Outline *outline, Part *part) {
    const formic_lazy *lazy = formic_lazy_of(part->value);
    if (lazy->read && lazy != outline->trace->failed_lazy)
        return false;
    if (outline->allowance && !enclose(outline, part, lazy))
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
    spend_rows(outline, type->infinite);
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
    if (!extent.buffer || extent.in_bits || formic_stored_kind(item) > FORMIC_KIND_CHAR ||
        extent.size < part_length(whole) * size)
        return (Extent){0};
    Extent own = {extent.buffer, .start = extent.start + extent.size - (part_length(whole) - index) * size};
    extent_end_at(&own, own.start + size);
    return own;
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
        if (is_left_out(entry) || (outline_is_cut_short(outline) && !entry->open && !entry->refused)) {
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
    bool found = cursor->whole->unfinished ? next_entry(outline, cursor, part)
                                           : !outline_is_cut_short(outline) && next_finished(outline, cursor, part);
    if (found) {
        part->enclosing = cursor->whole->enclosing;
        spend_rows(outline, 1);
    }
    return found;
}

bool part_is_numbers(const Part *part) {
    return !part->unfinished && part->type->kind == TYPE_SEQ && type_in(type_item(part->type), SET_NUMBER);
}

Part part_run(const Outline *outline, const Part *numbers, size_t first, formic_bytes *room) {
    size_t left = part_length(numbers) - first, count = left < NUMBERS_A_RUN ? left : NUMBERS_A_RUN;
    Extent extent = extent_of_item(outline, numbers, first), last = extent_of_item(outline, numbers, first + count - 1);
    if (extent.buffer && last.buffer == extent.buffer && last.start + last.size > extent.start) {
        extent_end_at(&extent, last.start + last.size);
        extent.bits_after = last.bits_after;
    }
    spend_rows(outline, 1);
    *room = (formic_bytes){formic_item_of(numbers->value, first).at, count};
    return (Part){.index = first, .type = numbers->type, .value = {numbers->value.layout, room}, .extent = extent};
}
