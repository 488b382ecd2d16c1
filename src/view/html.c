/* Fills in viewer.html. All that comes from the spec or the data goes into one run of base64, so none of it can break
 * out of the page. viewer_data.js reads that, and describes its layout. */
#include "src/view/html.h"

#include "elab/base/embedded.h"
#include "src/view/summary.h"

enum {
    LONGEST_ITEMISED = 256, /* a longer sequence of numbers gets a node for each run */
    SHORTEST_DUMP = 17,     /* fewer bytes than this fit in a summary */
    /* A browser can hold about 500 MB of text. */
    MOST_INPUT_BYTES = 96 << 20,
    MOST_DECODED_BYTES = 48 << 20, /* in all the other dumps */
    MOST_NODE_BYTES = 80 << 20,    /* beyond which only the way to a failure is shown */
    LONGEST_TEXT_COPIED = 1 << 20, /* of text that was converted, and so lies in no dump */
    NODE_UNFINISHED = 1,
    NODE_PLACED = 2,
    NODE_HAS_DUMP = 4,
    NODE_REFUSED = 8,
    NODE_IN_BITS = 16,
    NODE_HAS_TEXT = 32,
};

/* What the nodes of one field have in common. */
typedef struct {
    Name name;
    const char *doc;
    const Type *type;
    size_t id;
} Kind;

typedef struct {
    formic_bytes bytes;
    size_t id;
} Dump;

typedef struct {
    const Outline *outline;
    Arena *arena;
    formic_json *writer;
    uint32_t group; /* the bytes that do not yet make four digits */
    unsigned grouped;
    uint64_t size; /* of the data so far */
    bool abridged; /* some nodes were left out */
    Text summary;
    Table kinds_by_key;
    VEC(Kind *) kinds;
    Map dumps_by_data;
    VEC(Dump *) dumps;
} HtmlPage;

/* ---- Base64 ---- */

static void flush_group(HtmlPage *page) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (int shift = 18; shift >= 0; shift -= 6)
        formic_json_put(page->writer, digits[page->group >> shift & 63]);
    page->group = page->grouped = 0;
    page->size += 3;
}

static void put_byte(HtmlPage *page, uint8_t byte) {
    page->group = page->group << 8 | byte;
    if (++page->grouped == 3)
        flush_group(page);
}

static void put_number(HtmlPage *page, uint64_t number) {
    for (; number >= 0x80; number >>= 7)
        put_byte(page, (uint8_t)(number | 0x80));
    put_byte(page, (uint8_t)number);
}

static void put_bytes(HtmlPage *page, const void *data, size_t size) {
    put_number(page, size);
    for (size_t i = 0; i < size; i++)
        put_byte(page, ((const uint8_t *)data)[i]);
}

static void put_string(HtmlPage *page, const char *string) {
    put_bytes(page, string, string ? strlen(string) : 0);
}

/* ---- Nodes ---- */

static bool same_kind(const void *item, const void *key) {
    const Kind *a = item, *b = key;
    return a->name == b->name && a->doc == b->doc && a->type == b->type;
}

/* A union may have dozens of variants, so the type that is shown is that of the payload which is there. */
static size_t kind_of(HtmlPage *page, const Part *part, const Part *inner) {
    Kind key = {part->name, part->extent.doc, part->type->kind == TYPE_UNION ? inner->type : part->type,
                page->kinds.len};
    uint64_t hash = hash_mix((uintptr_t)key.name, key.type->id);
    Kind *kind = table_find(&page->kinds_by_key, hash, same_kind, &key);
    if (!kind) {
        kind = NEW(page->arena, Kind);
        *kind = key;
        table_add(page->arena, &page->kinds_by_key, hash, kind);
        VEC_PUSH(page->arena, &page->kinds, kind);
    }
    return kind->id;
}

static size_t dump_of(HtmlPage *page, formic_bytes bytes) {
    Dump *dump = map_get(&page->dumps_by_data, bytes.data);
    if (!dump) {
        dump = NEW(page->arena, Dump);
        *dump = (Dump){bytes, page->dumps.len};
        map_put(page->arena, &page->dumps_by_data, bytes.data, dump);
        VEC_PUSH(page->arena, &page->dumps, dump);
    }
    dump->bytes.len = bytes.len > dump->bytes.len ? bytes.len : dump->bytes.len;
    return dump->id;
}

static bool lies_in(const formic_bytes *buffer, formic_value bytes) {
    return buffer && (uintptr_t)formic_items_of(bytes).data - (uintptr_t)buffer->data < buffer->len;
}

/* Bytes that were made and not read, such as an inflated stream. */
static bool needs_dump(const HtmlPage *page, const Part *part) {
    return !part->unfinished && type_is_bytes(part->type) && part_length(part) >= SHORTEST_DUMP &&
           !lies_in(&page->outline->trace->input, part->value) && !lies_in(part->extent.buffer, part->value);
}

/* Says where the whole of some bytes or text is, for searches. */
static void put_text(HtmlPage *page, const Part *part) {
    const formic_bytes *input = &page->outline->trace->input;
    formic_bytes text = formic_items_of(part->value);
    const formic_bytes *home = lies_in(input, part->value)                 ? input
                               : lies_in(part->extent.buffer, part->value) ? part->extent.buffer
                               : needs_dump(page, part)                    ? &text
                                                                           : NULL;
    put_number(page, home ? 1 + dump_of(page, *home) : 0);
    if (home) {
        put_number(page, (uint64_t)(text.data - home->data));
        put_number(page, text.len);
    } else {
        put_bytes(page, text.data, text.len < LONGEST_TEXT_COPIED ? text.len : LONGEST_TEXT_COPIED);
    }
}

/* `inner` is `part` unwrapped. Its summary is in the page. */
static void put_node(HtmlPage *page, const Part *part, const Part *inner, size_t level) {
    Extent extent = inner->extent;
    bool has_dump = needs_dump(page, inner), has_text = !inner->unfinished && type_is_string(inner->type);
    put_number(page, level + 1);
    put_number(page, kind_of(page, part, inner));
    put_number(page, part->name ? 0 : part->index);
    put_number(page, (inner->unfinished ? NODE_UNFINISHED : 0) | (extent.buffer ? NODE_PLACED : 0) |
                         (has_dump ? NODE_HAS_DUMP : 0) | (inner->refused ? NODE_REFUSED : 0) |
                         (extent.in_bits ? NODE_IN_BITS : 0) | (has_text ? NODE_HAS_TEXT : 0));
    if (extent.buffer) {
        put_number(page, dump_of(page, *extent.buffer));
        put_number(page, (uint64_t)(extent.start - extent.buffer->data));
        put_number(page, extent.size);
    }
    if (extent.in_bits)
        put_number(page, 8 * (uint64_t)extent.bits_before + extent.bits_after);
    if (has_dump)
        put_number(page, dump_of(page, formic_items_of(inner->value)));
    if (has_text)
        put_text(page, inner);
    put_bytes(page, page->summary.data, page->summary.len);
    page->summary.len = 0;
}

static bool has_room(HtmlPage *page) {
    page->abridged = page->size > MOST_NODE_BYTES || outline_is_cut_short(page->outline);
    return !page->abridged;
}

static void put_part(HtmlPage *page, const Part *part, size_t level) {
    if (!part->unfinished && !part->refused && !has_room(page))
        return;
    Part inner = *part, next;
    for (Name label; part_unwrap(page->outline, &inner, &label);) {
        text_add(&page->summary, label ? label : "");
        text_add(&page->summary, label ? " " : "");
    }
    part_summarise(&page->summary, &inner);
    put_node(page, part, &inner, level);
    if (!part_has_parts(page->outline, &inner) || level == FORMIC_DEEPEST_VALUE)
        return;
    if (part_is_numbers(&inner) && part_length(&inner) > LONGEST_ITEMISED) {
        for (size_t first = 0; first < part_length(&inner) && has_room(page); first += NUMBERS_A_RUN) {
            formic_bytes room;
            next = part_run(page->outline, &inner, first, &room);
            part_list_numbers(&page->summary, &next);
            put_node(page, &next, &next, level + 1);
        }
        return;
    }
    for (PartCursor cursor = {.whole = &inner}; !page->writer->failed && part_next(page->outline, &cursor, &next);)
        put_part(page, &next, level + 1);
}

/* ---- The rest of the data ---- */

static void put_message(HtmlPage *page, const formic_error *error) {
    put_number(page, error->offset);
    put_string(page, error->path);
    put_string(page, error->message);
    put_string(page, error->place);
}

/* The most that each decoded stream may keep, so that a large one does not crowd out the rest. */
static size_t fair_share(const HtmlPage *page) {
    size_t low = 0, high = MOST_DECODED_BYTES;
    while (low < high) {
        size_t share = (low + high + 1) / 2;
        uint64_t total = 0;
        for (size_t i = 1; i < page->dumps.len; i++)
            total += page->dumps.items[i]->bytes.len < share ? page->dumps.items[i]->bytes.len : share;
        if (total <= MOST_DECODED_BYTES)
            low = share;
        else
            high = share - 1;
    }
    return low;
}

static void put_tables(HtmlPage *page) {
    put_number(page, page->kinds.len);
    VEC_EACH (i, page->kinds) {
        const Kind *kind = page->kinds.items[i];
        put_string(page, kind->name);
        put_string(page, type_text(page->arena, kind->type));
        put_string(page, kind->doc);
    }
    put_number(page, page->dumps.len);
    size_t share = fair_share(page);
    VEC_EACH (i, page->dumps) {
        formic_bytes bytes = page->dumps.items[i]->bytes;
        size_t room = i ? share : MOST_INPUT_BYTES, kept = bytes.len < room ? bytes.len : room;
        put_number(page, bytes.len);
        put_bytes(page, bytes.data, kept);
    }
    const Trace *trace = page->outline->trace;
    put_number(page, trace->read.len);
    VEC_EACH (i, trace->read) {
        put_number(page, (uint64_t)(trace->read.items[i].data - trace->input.data));
        put_number(page, trace->read.items[i].len);
    }
}

static void put_data(HtmlPage *page, const Program *program, const formic_ctx *ctx, const char *file) {
    put_string(page, file);
    put_string(page, program->stem);
    put_number(page, ctx->origin);
    put_number(page, ctx->error.kind != FORMIC_OK);
    if (ctx->error.kind != FORMIC_OK)
        put_message(page, &ctx->error);
    put_number(page, ctx->warnings.len);
    VEC_EACH (i, ctx->warnings)
        put_message(page, &ctx->warnings.items[i]);
    dump_of(page, page->outline->trace->input);
    put_part(page, &page->outline->root, 0);
    put_number(page, 0);
    put_number(page, page->abridged || outline_is_cut_short(page->outline));
    put_tables(page);
    while (page->grouped)
        put_byte(page, 0);
}

/* In the template, `{{NAME}}` stands for the file of that name beside it, and `{{data}}` for the data. */
void view_html(const Outline *outline, const Program *program, const formic_ctx *ctx, const char *file, FILE *out) {
    Arena arena = {0};
    HtmlPage page = {
        .outline = outline, .arena = &arena, .writer = NEW(&arena, formic_json), .summary = {.arena = &arena}};
    formic_json_open(page.writer, out);
    const char *rest = embedded_find("src/view/viewer.html")->text;
    for (const char *marker; (marker = strstr(rest, "{{")) != NULL; rest = strstr(marker, "}}") + 2) {
        formic_json_raw(page.writer, rest, (size_t)(marker - rest));
        const EmbeddedFile *part =
            embedded_find(arena_printf(&arena, "src/view/%.*s", (int)strcspn(marker + 2, "}"), marker + 2));
        if (part)
            formic_json_raw(page.writer, part->text, part->size);
        else
            put_data(&page, program, ctx, file);
    }
    formic_json_raw(page.writer, rest, strlen(rest));
    formic_json_flush(page.writer);
    arena_free(&arena);
}
