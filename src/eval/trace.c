/* Records a trace with wrappers around the ops, so that the evaluators know nothing of it and an untraced run pays
 * nothing.
 *
 * Each field and item is an entry on a stack while it is read, and stays there until its record or sequence is
 * finished and takes the extents. So when a decode fails, the stack holds just what was read. */
#include "src/eval/prepare.h"

#define RESERVE(m, list) reserve(m, (void **)&(list)->items, (list)->len, &(list)->capacity, sizeof *(list)->items)

static FORMIC_INLINE bool reserve(Machine *m, void **items, size_t len, size_t *capacity, size_t item_size) {
    void *grown = len < *capacity ? *items : formic_grow(m->ctx, *items, capacity, len + 1, item_size);
    if (grown)
        *items = grown;
    return grown != NULL;
}

bool trace_start(Machine *m) {
    m->trace = formic_alloc(m->ctx, 1, sizeof *m->trace);
    if (m->trace)
        *m->trace = (Trace){.input = {m->cursor.at, formic_left(m->cursor.at, m->cursor.end)}};
    return m->trace != NULL;
}

formic_value trace_value(const TraceEntry *entry) {
    const void *at = layout_is_aggregate(entry->layout) ? (const void *)entry->value.data : &entry->value;
    return (formic_value){entry->layout, at};
}

const Extent *trace_of_parts(formic_value value) {
    return formic_pointer_at((const uint8_t *)value.at + value.layout->size - sizeof(void *));
}

Extent trace_of_lazy(const formic_lazy *lazy) {
    return deferred_of(lazy)->extent;
}

/* For what a trace can do without, so that a lack of memory is no failure, and hides none. */
static void *allocate_if_possible(Machine *m, size_t size) {
    formic_fault pending = m->ctx->fault;
    void *memory = formic_alloc(m->ctx, 1, size);
    m->ctx->fault = pending;
    return memory;
}

/* ---- Extents ---- */

static bool holds(const formic_bytes *buffer, const formic_stream *stream) {
    uintptr_t offset = (uintptr_t)stream->zero - (uintptr_t)buffer->data;
    return offset <= buffer->len && formic_left(stream->zero, stream->end) <= buffer->len - offset;
}

static const formic_bytes *current_buffer(Machine *m) {
    Trace *trace = m->trace;
    const formic_stream *stream = m->ctx->stream;
    if (holds(&trace->input, stream))
        return &trace->input;
    if (trace->buffer && trace->buffer->data == stream->zero && holds(trace->buffer, stream))
        return trace->buffer;
    formic_bytes *buffer = allocate_if_possible(m, sizeof *buffer);
    if (buffer)
        *buffer = (formic_bytes){stream->zero, formic_left(stream->zero, stream->end)};
    return trace->buffer = buffer;
}

Extent trace_open(Machine *m) {
    m->trace->elsewhere_from = m->trace->computed_at = NULL;
    return (Extent){current_buffer(m), here(m), .in_bits = m->in_bits, .bits_before = (0 - m->cursor.count) % 8};
}

/* A value that ends by reading somewhere else, as with `at`, lies there. One that reads nothing and ends
 * with a `yield` lies nowhere. */
Extent trace_close(Machine *m, Extent opened) {
    Trace *trace = m->trace;
    const uint8_t *end = formic_bits_close(&m->cursor);
    bool lies_elsewhere = trace->elsewhere_from == end, is_computed = trace->computed_at == end;
    trace->elsewhere_from = trace->computed_at = NULL;
    if (lies_elsewhere)
        return trace->elsewhere;
    if (end > opened.start) {
        extent_end_at(&opened, end);
        opened.bits_after = m->cursor.count % 8;
    }
    return is_computed && extent_bits(opened) == 0 ? (Extent){0} : opened;
}

static Value note_elsewhere(Machine *m, const Op *op) {
    Extent extent = trace_open(m);
    TRY(value, run(m, op->inner));
    m->trace->elsewhere = trace_close(m, extent);
    return value;
}

static Value note_return(Machine *m, const Op *op) {
    TRY(value, run(m, op->inner));
    m->trace->elsewhere_from = formic_bits_close(&m->cursor);
    return value;
}

/* A value that is yielded does not come from what was read elsewhere just before it. */
static Value note_computed(Machine *m, const Op *op) {
    m->trace->elsewhere_from = NULL;
    m->trace->computed_at = formic_bits_close(&m->cursor);
    return run(m, op->inner);
}

static Value note_bytes_read(Machine *m, const Op *op) {
    Trace *trace = m->trace;
    const uint8_t *start = here(m);
    Value value = run(m, op->inner);
    const uint8_t *end = formic_bits_close(&m->cursor);
    if (end <= start || !holds(&trace->input, m->ctx->stream))
        return value;
    formic_bytes *last = trace->read.len ? &trace->read.items[trace->read.len - 1] : NULL;
    if (last && last->data <= start && start <= last->data + last->len)
        last->len = end > last->data + last->len ? formic_left(last->data, end) : last->len;
    else if (RESERVE(m, &trace->read))
        trace->read.items[trace->read.len++] = (formic_bytes){start, formic_left(start, end)};
    else
        return blame(m, op);
    return value;
}

/* ---- Entries ---- */

static void record_value(TraceEntry *entry, const formic_layout *layout, Value value) {
    entry->open = false;
    entry->layout = layout;
    if (layout_is_aggregate(layout))
        entry->value.data = value.as.data;
    else
        value_store(layout, &entry->value, value);
}

/* After a failure, the finished entries from `first` on must outlast the frame that their aggregates lie in. */
static void save_entries(Machine *m, size_t first) {
    for (size_t i = first; i < m->trace->entries.len && !m->trace->entries.items[i].open; i++) {
        TraceEntry *entry = &m->trace->entries.items[i];
        if (!layout_is_aggregate(entry->layout))
            continue;
        void *copy = allocate_if_possible(m, entry->layout->size);
        if (copy)
            entry->value.data = memcpy(copy, entry->value.data, entry->layout->size);
        else
            m->trace->entries.len = i;
    }
}

/* Runs a field, an item or a payload as an entry for `op->node`. */
static Value note_entry(Machine *m, const Op *op) {
    Trace *trace = m->trace;
    size_t index = trace->entries.len;
    if (!RESERVE(m, &trace->entries))
        return blame(m, op);
    const TraceEntry *previous = index ? &trace->entries.items[index - 1] : NULL;
    Extent extent = trace_open(m);
    extent.doc = op->doc;
    bool reads = op->inner->node->sort == SORT_FORMAT && op->inner->prim != PRIM_YIELD;
    trace->entries.items[trace->entries.len++] = (TraceEntry){
        .node = op->entry,
        .index = previous && !previous->open && previous->owner == op->owner ? previous->index + 1 : 0,
        .owner = op->owner,
        .open = true,
        .extent = reads ? extent : (Extent){.doc = op->doc},
    };
    TRY(value, run(m, op->inner));
    TraceEntry *entry = &trace->entries.items[index];
    trace->entries.len = index + 1;
    record_value(entry, op->layout, value);
    if (reads)
        entry->extent = trace_close(m, extent);
    entry->extent.doc = op->doc;
    return value;
}

/* An item is copied at once, as the next turn of its loop may move it or write over it. */
static Value note_item(Machine *m, const Op *op) {
    TRY(value, note_entry(m, op));
    if (!layout_is_aggregate(op->layout))
        return value;
    void *copy = formic_alloc(m->ctx, 1, op->layout->size);
    if (!copy) {
        m->trace->entries.len--;
        return blame(m, op);
    }
    m->trace->entries.items[m->trace->entries.len - 1].value.data = memcpy(copy, value.as.data, op->layout->size);
    return value;
}

/* Runs the condition of the field that is the last entry. */
static Value note_condition(Machine *m, const Op *op) {
    size_t index = m->trace->entries.len - 1;
    Value holds = run(m, op->inner);
    m->trace->entries.items[index].refused = !holds.as.integer;
    return holds;
}

static Value with_extents(Machine *m, const Op *op, Value value, size_t first) {
    size_t next = 0;
    Extent *extents = formic_alloc(m->ctx, op->layout->count, sizeof *extents);
    if (!extents)
        return blame(m, op);
    for (size_t i = first; i < m->trace->entries.len; i++) {
        const TraceEntry *entry = &m->trace->entries.items[i];
        if (entry->node->prim == PRIM_SPREAD) {
            const Extent *spread = trace_of_parts(trace_value(entry));
            VEC_EACH (j, entry->node->as.locals)
                extents[next++] = spread ? spread[j] : (Extent){0};
        } else if (entry->node->prim != PRIM_FIELD || entry->node->as.field.kept) {
            extents[next++] = entry->extent;
        }
    }
    trace_set_extents(op->layout, destination_of(m, op), extents);
    return value;
}

static Value with_item_extents(Machine *m, const Op *op, Value sequence, size_t first) {
    Trace *trace = m->trace;
    if (!sequence.len || trace->entries.len - first != sequence.len)
        return sequence;
    Extent *extents = formic_alloc(m->ctx, sequence.len, sizeof *extents);
    if (!extents || !RESERVE(m, &trace->sequences))
        return blame(m, op);
    for (uint64_t i = 0; i < sequence.len; i++)
        extents[i] = trace->entries.items[first + i].extent;
    trace->sequences.items[trace->sequences.len++] = (TracedSequence){sequence.as.data, extents, sequence.len};
    return sequence;
}

/* Runs an op whose children leave entries, and moves their extents to its value. */
static Value gather_entries(Machine *m, const Op *op) {
    size_t first = m->trace->entries.len;
    Value value = run(m, op->inner);
    bool is_record = op->prim == PRIM_TUPLE || (op->prim == PRIM_BLOCK && !block_result(op->node));
    if (!failed(value) && is_record && layout_is_aggregate(op->layout))
        value = with_extents(m, op, value, first);
    else if (!failed(value) && op->prim != PRIM_BLOCK && op->layout->kind == FORMIC_KIND_SEQ)
        value = with_item_extents(m, op, value, first);
    if (!failed(value))
        m->trace->entries.len = first;
    else if (op->prim != PRIM_ITERATE)
        save_entries(m, first);
    return value;
}

/* ---- Which ops get which wrappers ---- */

/* What has no comment of its own takes that of the format which reads it. */
static const char *doc_of(const Typed *entry, const Typed *format) {
    if (entry->prim == PRIM_FIELD && entry->as.field.doc)
        return entry->as.field.doc;
    while (format->count && prim_row(format->prim)->reads == READS_BODY)
        format = typed_last(format);
    return format->prim == PRIM_CALL && format->sort == SORT_FORMAT ? format->as.instance->doc : NULL;
}

static void make_entry(Arena *arena, Op **op, const Typed *entry, const Typed *owner) {
    *op = op_wrap(arena, *op, note_entry);
    (*op)->doc = doc_of(entry, (*op)->node);
    (*op)->entry = entry;
    (*op)->owner = owner;
}

static bool has_fields(const Typed *block) {
    for (size_t i = 0; i < block->count; i++)
        if (block->children[i]->prim == PRIM_FIELD || block->children[i]->prim == PRIM_SPREAD)
            return true;
    return false;
}

/* Returns whether the op is to gather them. Those of an INDEXED go to the loop around it. */
static bool make_entries(Arena *arena, const Op *op) {
    if (op->prim == PRIM_INDEXED && op->node->as.owner) {
        make_entry(arena, &op->children[1], op->children[1]->node, op->node->as.owner);
        op->children[1]->run = note_item;
    }
    bool has_parts = op->prim == PRIM_BLOCK
                         ? has_fields(op->node)
                         : op->prim == PRIM_TUPLE || op->prim == PRIM_LIST || op->prim == PRIM_VARIANT;
    for (size_t i = 0; has_parts && i < op->count; i++) {
        Op *part = op->children[i];
        if (op->prim != PRIM_BLOCK)
            make_entry(arena, &op->children[i], part->node, op->node);
        else if (part->prim == PRIM_FIELD || part->prim == PRIM_SPREAD)
            make_entry(arena, &part->children[0], part->node, op->node);
        if (part->prim == PRIM_RESULT && part->node->children[0]->sort == SORT_EXPR)
            part->children[0] = op_wrap(arena, part->children[0], note_computed);
        if (part->prim == PRIM_FIELD && part->count == 2)
            part->children[1] = op_wrap(arena, part->children[1], note_condition);
    }
    return op->prim == PRIM_ITERATE || (has_parts && op->count);
}

static bool reads_by_itself(const Op *op) {
    for (size_t i = 0; i < op->count; i++)
        if (op->children[i]->node->sort == SORT_FORMAT)
            return false;
    return prim_row(op->prim)->effects & (EFFECT_READ | EFFECT_BITS) && op->prim != PRIM_SKIP && op->prim != PRIM_ALIGN;
}

static bool may_seek(const Typed *node) {
    bool seeks = (node->prim == PRIM_CALL ? node->as.instance->effects : prim_row(node->prim)->effects) & EFFECT_SEEK;
    for (size_t i = 0; i < node->count && !seeks; i++)
        seeks = may_seek(node->children[i]);
    return seeks;
}

bool trace_passes_over(const Typed *node) {
    return prim_row(node->prim)->handles & EFFECT_EMIT && !may_seek(node);
}

Op *trace_instrument(Arena *arena, Op *op) {
    if (op->node->sort != SORT_FORMAT || !op->run)
        return op;
    if (op->prim == PRIM_YIELD)
        return op_wrap(arena, op, note_computed);
    if (reads_by_itself(op) || trace_passes_over(op->node))
        return op_wrap(arena, op, note_bytes_read);
    if (op->prim == PRIM_AT || op->prim == PRIM_DECODE || op->prim == PRIM_PEEK || op->prim == PRIM_SEARCH_BACK) {
        op->children[op->count - 1] = op_wrap(arena, op->children[op->count - 1], note_elsewhere);
        return op_wrap(arena, op, note_return);
    }
    return make_entries(arena, op) ? op_wrap(arena, op, gather_entries) : op;
}
