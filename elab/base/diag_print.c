/* Draws errors for a terminal: the message, the line with carets, each note likewise, and the help. */
#include <string.h>

#include "elab/base/diag.h"

enum { CONTEXT_BEFORE = 70, WIDEST_LINE = 140, TAB_WIDTH = 4, MOST_PRINTED = 100 };

typedef struct {
    FILE *out;
    bool colour;
    int gutter;
} Printer;

static const char BOLD[] = "1", RED[] = "1;31", GREEN[] = "1;32", BLUE[] = "1;34", PLAIN[] = "0";

static void paint(const Printer *p, const char *style) {
    if (p->colour)
        fprintf(p->out, "\033[%sm", style);
}

static bool is_wide(uint32_t code) {
    return (code >= 0x1100 && code <= 0x115f) || (code >= 0x2e80 && code <= 0xd7a3) ||
           (code >= 0xff01 && code <= 0xff60) || (code >= 0x1f300 && code <= 0x3fffd);
}

/* Writes text from a spec so that it cannot steer the terminal, and returns the columns that it took. */
static int put_safe(const Printer *p, const char *text, size_t size) {
    int columns = 0;
    for (size_t i = 0; i < size;) {
        uint32_t code;
        size_t length = utf8_decode(text + i, size - i, &code);
        if (code == '\t') {
            columns += fprintf(p->out, "%*s", TAB_WIDTH, "");
        } else if (!length || steers_terminal(code)) {
            fputs("\xef\xbf\xbd", p->out);
            columns++;
        } else {
            fwrite(text + i, 1, length, p->out);
            columns += is_wide(code) ? 2 : 1;
        }
        i += length ? length : 1;
    }
    return columns;
}

static int put_string(const Printer *p, const char *text) {
    return put_safe(p, text, strlen(text));
}

static void put_place(const Printer *p, Span span) {
    Position at = source_position(span.source, span.start);
    put_string(p, span.source->path);
    fprintf(p->out, ":%u:%u: ", at.line, at.column);
}

static void put_gutter(const Printer *p, uint32_t line) {
    paint(p, BLUE);
    fprintf(p->out, " %*.0u | ", p->gutter, line);
    paint(p, PLAIN);
}

static uint32_t on_boundary(const char *text, uint32_t offset, uint32_t lowest) {
    while (offset > lowest && utf8_continues(text[offset]))
        offset--;
    return offset;
}

/* Shows the first line of `span` with marks under it, or under `replacement` in its stead. */
static void put_snippet(const Printer *p, Span span, const char *replacement, char mark, const char *style) {
    const char *text = span.source->text;
    uint32_t number = source_position(span.source, span.start).line;
    Span line = source_line(span.source, number), shown = line;
    uint32_t start = span.start < line.end ? span.start : line.end;
    if (line.end - line.start > WIDEST_LINE && start - line.start > CONTEXT_BEFORE)
        shown.start = on_boundary(text, start - CONTEXT_BEFORE, line.start);
    if (line.end - shown.start > WIDEST_LINE)
        shown.end = on_boundary(text, shown.start + WIDEST_LINE, start);
    uint32_t end = span.end < shown.end ? span.end : shown.end;

    put_gutter(p, number);
    int indent = put_string(p, shown.start > line.start ? "..." : "");
    indent += put_safe(p, text + shown.start, start - shown.start);
    int width = replacement ? put_string(p, replacement) : put_safe(p, text + start, end - start);
    put_safe(p, text + end, shown.end - end);
    fputs(shown.end < line.end ? "...\n" : "\n", p->out);
    if (replacement && !*replacement)
        return;

    put_gutter(p, 0);
    fprintf(p->out, "%*s", indent, "");
    paint(p, style);
    do
        fputc(mark, p->out);
    while (--width > 0);
    paint(p, PLAIN);
    fputc('\n', p->out);
}

static void put_heading(const Printer *p, Span span, const char *style, const char *kind, const char *message) {
    paint(p, BOLD);
    if (span.source)
        put_place(p, span);
    paint(p, style);
    fprintf(p->out, "%s: ", kind);
    paint(p, PLAIN);
    put_string(p, message);
    fputc('\n', p->out);
}

static int gutter_for(Span span, int least) {
    int digits = span.source ? snprintf(NULL, 0, "%u", source_position(span.source, span.start).line) : 0;
    return digits > least ? digits : least;
}

static bool on_one_line(Span span) {
    return !memchr(span.source->text + span.start, '\n', span.end - span.start);
}

static void put_diag(Printer *p, const Diag *diag) {
    p->gutter = gutter_for(diag->span, 2);
    VEC_EACH (i, diag->notes)
        p->gutter = gutter_for(diag->notes.items[i].span, p->gutter);

    const char *kind = arena_printf(diag->arena, "error[%s]", diag_code_name(diag->code));
    put_heading(p, diag->span, RED, kind, diag->message);
    if (diag->span.source)
        put_snippet(p, diag->span, NULL, '^', RED);
    VEC_EACH (i, diag->notes) {
        const DiagNote *note = &diag->notes.items[i];
        put_heading(p, note->span, BLUE, "note", note->message);
        if (note->span.source)
            put_snippet(p, note->span, NULL, '-', BLUE);
    }
    if (diag->help)
        put_heading(p, (Span){0}, GREEN, "help", diag->help);
    if (diag->fix.replacement && on_one_line(diag->fix.span) && !strchr(diag->fix.replacement, '\n'))
        put_snippet(p, diag->fix.span, diag->fix.replacement, '+', GREEN);
}

void diags_print(const Diags *diags, FILE *out, bool colour) {
    Printer printer = {.out = out, .colour = colour};
    VEC_EACH (i, diags->list) {
        if (i > 0)
            fputc('\n', out);
        if (i == MOST_PRINTED) {
            fprintf(out, "and %zu more errors\n", diags->list.len - i);
            break;
        }
        put_diag(&printer, diags->list.items[i]);
    }
}
