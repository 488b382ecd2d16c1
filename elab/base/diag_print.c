/* Draws errors and warnings for a terminal: the message, the line with carets, each note likewise, and the help, with
 * the lines as its fix would leave them. */
#include <string.h>

#include "elab/base/diag.h"

enum { CONTEXT_BEFORE = 70, WIDEST_LINE = 140, TAB_WIDTH = 4, MOST_PRINTED = 100, MOST_FIXED_LINES = 16 };

typedef struct {
    FILE *out;
    bool colour;
    int gutter;
} DiagPrinter;

static const char BOLD[] = "1", RED[] = "1;31", GREEN[] = "1;32", YELLOW[] = "1;33", BLUE[] = "1;34", PLAIN[] = "0";

static void paint(const DiagPrinter *p, const char *style) {
    if (p->colour)
        fprintf(p->out, "\033[%sm", style);
}

static bool is_wide(uint32_t code) {
    return (code >= 0x1100 && code <= 0x115f) || (code >= 0x2e80 && code <= 0xd7a3) ||
           (code >= 0xff01 && code <= 0xff60) || (code >= 0x1f300 && code <= 0x3fffd);
}

/* Writes text from a spec so that it cannot steer the terminal, and returns the columns that it took. */
static int put_safe(const DiagPrinter *p, const char *text, size_t size) {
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

static int put_string(const DiagPrinter *p, const char *text) {
    return put_safe(p, text, strlen(text));
}

static void put_place(const DiagPrinter *p, Span span) {
    Position at = source_position(span.source, span.start);
    put_string(p, span.source->path);
    fprintf(p->out, ":%u:%u: ", at.line, at.column);
}

static void put_gutter(const DiagPrinter *p, uint32_t line) {
    paint(p, BLUE);
    fprintf(p->out, " %*.0u | ", p->gutter, line);
    paint(p, PLAIN);
}

static uint32_t on_boundary(const char *text, uint32_t offset, uint32_t lowest) {
    while (offset > lowest && utf8_continues(text[offset]))
        offset--;
    return offset;
}

/* Shows the first line of `span` with marks under it. `lines_before` are those of the file that its source lacks. */
static void put_snippet(const DiagPrinter *p, Span span, uint32_t lines_before, char mark, const char *style) {
    const char *text = span.source->text;
    uint32_t number = source_position(span.source, span.start).line;
    Span line = source_line(span.source, number), shown = line;
    uint32_t start = span.start < line.end ? span.start : line.end;
    if (line.end - line.start > WIDEST_LINE && start - line.start > CONTEXT_BEFORE)
        shown.start = on_boundary(text, start - CONTEXT_BEFORE, line.start);
    if (line.end - shown.start > WIDEST_LINE)
        shown.end = on_boundary(text, shown.start + WIDEST_LINE, start);
    uint32_t end = span.end < shown.end ? span.end : shown.end;

    put_gutter(p, lines_before + number);
    int indent = put_string(p, shown.start > line.start ? "..." : "");
    indent += put_safe(p, text + shown.start, start - shown.start);
    int width = put_safe(p, text + start, end - start);
    put_safe(p, text + end, shown.end - end);
    fputs(shown.end < line.end ? "...\n" : "\n", p->out);
    if (mark == '+' && width == 0)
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

static void put_heading(const DiagPrinter *p, Span span, const char *style, const char *kind, const char *message) {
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

static uint32_t line_at(const Source *source, uint32_t offset) {
    return source_position(source, offset).line;
}

/* Shows at most `room` of the lines that an edit leaves, and returns how many. */
static uint32_t put_edited(const DiagPrinter *p, Arena *arena, Edit edit, uint32_t room) {
    const Source *file = edit.span.source;
    uint32_t first = line_at(file, edit.span.start), start = source_line(file, first).start;
    Span after = {file, edit.span.end, source_line(file, line_at(file, edit.span.end)).end};
    const char *text = arena_printf(arena, "%s%s%s\n", span_text(arena, (Span){file, start, edit.span.start}),
                                    edit.replacement, after.start < after.end ? span_text(arena, after) : "");
    Span new = {source_new(arena, file->path, text, strlen(text)), .start = edit.span.start - start};
    new.end = new.start + (uint32_t)strlen(edit.replacement);
    uint32_t count = line_at(new.source, new.end), shown = 0;
    while (shown < count && shown < room) {
        if (shown++) {
            new.start = source_line(new.source, shown).start;
            new.start += (uint32_t)strspn(text + new.start, " \t");
        }
        put_snippet(p, (Span){new.source, new.start < new.end ? new.start : new.end, new.end}, first - 1, '+', GREEN);
    }
    return shown;
}

static void put_fix(const DiagPrinter *p, const Diag *diag) {
    const Edit *edits = diag->fix.items;
    uint32_t room = MOST_FIXED_LINES;
    for (size_t first = 0, next = 1; first < diag->fix.len && room > 0; first = next++) {
        const Source *file = edits[first].span.source;
        while (next < diag->fix.len && line_at(file, edits[next].span.start) == line_at(file, edits[next - 1].span.end))
            next++;
        room -= put_edited(p, diag->arena, edits_join(diag->arena, edits + first, next - first), room);
    }
}

static void put_diag(DiagPrinter *p, const Diag *diag) {
    p->gutter = gutter_for(diag->span, 2);
    if (diag->fix.len)
        p->gutter = gutter_for(span_after(diag->fix.items[diag->fix.len - 1].span), p->gutter);
    VEC_EACH (i, diag->notes)
        p->gutter = gutter_for(diag->notes.items[i].span, p->gutter);

    bool is_warning = diag_is_warning(diag->code);
    const char *kind =
        arena_printf(diag->arena, "%s[%s]", is_warning ? "warning" : "error", diag_code_name(diag->code));
    put_heading(p, diag->span, is_warning ? YELLOW : RED, kind, diag->message);
    if (diag->span.source)
        put_snippet(p, diag->span, 0, '^', is_warning ? YELLOW : RED);
    VEC_EACH (i, diag->notes) {
        const DiagNote *note = &diag->notes.items[i];
        put_heading(p, note->span, BLUE, "note", note->message);
        if (note->span.source)
            put_snippet(p, note->span, 0, '-', BLUE);
    }
    if (diag->help)
        put_heading(p, (Span){0}, GREEN, "help", diag->help);
    put_fix(p, diag);
}

void diags_print(const Diags *diags, FILE *out, bool colour) {
    DiagPrinter printer = {.out = out, .colour = colour};
    DiagList all = diags_all(diags);
    VEC_EACH (i, all) {
        if (i > 0)
            fputc('\n', out);
        if (i == MOST_PRINTED) {
            fprintf(out, "and %zu more %s\n", all.len - i, i < diags->list.len ? "errors" : "warnings");
            break;
        }
        put_diag(&printer, all.items[i]);
    }
}
