/* Writes a line for each part, depth first, through a buffer. */
#include "src/view/tree.h"

#include <inttypes.h>

#include "src/runtime/decimal.h"
#include "src/view/summary.h"

enum { DEEPEST_INDENT = 64, FLUSH_AT = 16 << 10 };

typedef struct {
    const Outline *outline;
    uint64_t origin;
    bool colour;
    FILE *out;
    bool has_failed; /* a write did */
    Text text;
    size_t line_start; /* where in `text` the words of this line begin */
    int offset_width, size_width;
} Tree;

static const char DIM[] = "\033[2m", NAME[] = "\033[36m", LABEL[] = "\033[33m", FAILURE[] = "\033[1;31m",
                  PLAIN[] = "\033[0m";

static const char FAILED_HERE[] = "<- failed here";

static void paint(Tree *tree, const char *style) {
    if (tree->colour)
        text_add(&tree->text, style);
}

static void pad(Tree *tree, size_t count) {
    static const char spaces[] = "                                ";
    for (size_t part; count > 0; count -= part) {
        part = count < sizeof spaces - 1 ? count : sizeof spaces - 1;
        text_append(&tree->text, spaces, part);
    }
}

static void flush(Tree *tree) {
    if (tree->text.len)
        fwrite(tree->text.data, 1, tree->text.len, tree->out);
    tree->has_failed = ferror(tree->out);
    tree->text.len = 0;
}

static void end_line(Tree *tree) {
    text_add(&tree->text, "\n");
    if (tree->text.len >= FLUSH_AT)
        flush(tree);
}

static void add_offset(Tree *tree, Extent extent) {
    bool in_input = extent.buffer == &tree->outline->trace->input;
    uint64_t offset = (uint64_t)(extent.start - extent.buffer->data) + (in_input ? tree->origin : 0);
    char digits[2 * sizeof offset + 1], *end = digits + sizeof digits, *first = end;
    for (; offset || end - first < tree->offset_width - !in_input; offset >>= 4)
        *--first = "0123456789abcdef"[offset & 15];
    if (!in_input)
        *--first = '+';
    text_append(&tree->text, first, (size_t)(end - first));
}

static void start_line(Tree *tree, const Part *part, size_t level) {
    Extent extent = part->extent;
    char size[FORMIC_DECIMAL_SIZE];
    size_t len = extent.buffer && !part->unfinished ? formic_decimal_unsigned(size, extent.size) : 0;
    paint(tree, DIM);
    if (extent.buffer)
        add_offset(tree, extent);
    else
        pad(tree, (size_t)tree->offset_width);
    pad(tree, 1 + (len < (size_t)tree->size_width ? (size_t)tree->size_width - len : 0));
    text_append(&tree->text, size, len);
    paint(tree, PLAIN);
    pad(tree, 2 + 2 * (level < DEEPEST_INDENT ? level : DEEPEST_INDENT));
    tree->line_start = tree->text.len;
}

/* Puts a space between the words of a line. */
static void start_word(Tree *tree) {
    if (tree->text.len != tree->line_start)
        text_add(&tree->text, " ");
}

static void add_word(Tree *tree, const char *style, const char *word) {
    start_word(tree);
    paint(tree, style);
    text_add_harmless(&tree->text, word, strlen(word));
    paint(tree, PLAIN);
}

static void add_name(Tree *tree, const Part *part) {
    char digits[FORMIC_DECIMAL_SIZE];
    paint(tree, NAME);
    if (part->name) {
        text_add_harmless(&tree->text, part->name, strlen(part->name));
    } else {
        text_add(&tree->text, "[");
        text_append(&tree->text, digits, formic_decimal_unsigned(digits, part->index));
        text_add(&tree->text, "]");
    }
    paint(tree, PLAIN);
    text_add(&tree->text, ":");
}

static void add_bits(Tree *tree, const Part *part) {
    if (!part->extent.in_bits || part->unfinished)
        return;
    uint64_t bits = extent_bits(part->extent);
    paint(tree, DIM);
    text_printf(&tree->text, "  (%" PRIu64 " bit%s at bit %d)", bits, bits == 1 ? "" : "s",
                (int)part->extent.bits_before);
    paint(tree, PLAIN);
}

static void write_numbers(Tree *tree, const Part *part, size_t level) {
    for (size_t first = 0; first < part_length(part) && !outline_is_cut_short(tree->outline) && !tree->has_failed;
         first += NUMBERS_A_RUN) {
        formic_bytes room;
        Part run = part_run(tree->outline, part, first, &room);
        start_line(tree, &run, level);
        add_name(tree, &run);
        text_add(&tree->text, " ");
        part_list_numbers(&tree->text, &run);
        add_bits(tree, &run);
        end_line(tree);
    }
}

static void write_part(Tree *tree, Part part, bool named, size_t level);

static void write_parts(Tree *tree, const Part *whole, size_t level) {
    if (part_is_numbers(whole)) {
        write_numbers(tree, whole, level);
        return;
    }
    Part part = {0};
    for (PartCursor cursor = {.whole = whole}; !tree->has_failed && part_next(tree->outline, &cursor, &part);)
        write_part(tree, part, true, level);
    if (whole->unfinished && !part.unfinished && !part.refused) { /* It failed in something that has no name. */
        start_line(tree, &(Part){0}, level);
        add_word(tree, FAILURE, FAILED_HERE);
        end_line(tree);
    }
}

/* Returns whether the parts of an unwrapped part are still to be written. */
static bool add_summary(Tree *tree, const Part *part) {
    bool has_parts = part_has_parts(tree->outline, part);
    if (has_parts && part_is_numbers(part) && part_length(part) <= NUMBERS_A_RUN) {
        start_word(tree);
        part_list_numbers(&tree->text, part);
        return false;
    }
    if (!part->unfinished && (!has_parts || part->type->kind == TYPE_SEQ)) {
        start_word(tree);
        part_summarise(&tree->text, part);
    }
    return has_parts;
}

static void write_part(Tree *tree, Part part, bool named, size_t level) {
    const Outline *outline = tree->outline;
    Part inner = part;
    Name label;
    while (part_unwrap(outline, &inner, &label))
        continue;
    start_line(tree, &inner, level);
    if (named)
        add_name(tree, &part);
    while (part_unwrap(outline, &part, &label))
        if (label)
            add_word(tree, LABEL, label);
    bool has_parts = add_summary(tree, &part);
    add_bits(tree, &part);
    if (part.refused || (part.unfinished && !has_parts))
        add_word(tree, FAILURE, FAILED_HERE);
    end_line(tree);
    if (has_parts && level < FORMIC_DEEPEST_VALUE)
        write_parts(tree, &part, level + 1);
}

void view_tree(const Outline *outline, uint64_t origin, bool colour, FILE *out) {
    Arena arena = {0};
    Tree tree = {.outline = outline, .origin = origin, .colour = colour, .out = out, .text = {.arena = &arena}};
    size_t size = outline->trace->input.len;
    int offset_digits = snprintf(NULL, 0, "%" PRIx64, origin + size), size_digits = snprintf(NULL, 0, "%zu", size);
    tree.offset_width = offset_digits > 8 ? offset_digits : 8;
    tree.size_width = size_digits + 1;
    Part root = outline->root;
    Name label;
    bool is_plain = !part_unwrap(outline, &root, &label) && part_has_parts(outline, &root);
    if (is_plain)
        write_parts(&tree, &root, 0);
    else if (!outline->root.unfinished || outline->trace->entries.len)
        write_part(&tree, outline->root, false, 0);
    if (outline_is_cut_short(outline))
        text_add(&tree.text, "... (some values are not shown)\n");
    flush(&tree);
    arena_free(&arena);
}
