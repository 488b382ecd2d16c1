/* Reads a spec, and indexes its lines and code points, so that finding a position is a binary search. */
#include "elab/base/source.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "elab/base/text.h"

enum { LARGEST_SOURCE = 1 << 28, LONGEST_EXCERPT = 48 };

const char *path_file_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

Source *source_new(Arena *arena, const char *path, const char *text, size_t size) {
    if (size >= 3 && memcmp(text, "\xef\xbb\xbf", 3) == 0) {
        text += 3;
        size -= 3;
    }
    Source *source = NEW(arena, Source);
    source->path = arena_copy(arena, path, strlen(path));
    char *copy = arena_copy(arena, text, size);
    source->text = copy;
    source->size = (uint32_t)size;
    VEC_PUSH(arena, &source->lines, 0);
    for (uint32_t i = 0; i < size; i++) {
        if (copy[i] == '\r' && copy[i + 1] != '\n') /* Else a comment would swallow the lines after it. */
            copy[i] = '\n';
        if (copy[i] == '\n')
            VEC_PUSH(arena, &source->lines, i + 1);
        if (utf8_continues(copy[i]))
            VEC_PUSH(arena, &source->continuations, i);
    }
    return source;
}

Source *source_read(Arena *arena, const char *path) {
    bool is_stdin = strcmp(path, "-") == 0;
    FILE *file = is_stdin ? stdin : fopen(path, "rb");
    if (!file)
        return NULL;
    Arena scratch = {0};
    Text text = {.arena = &scratch};
    char chunk[16384];
    for (size_t size; text.len < LARGEST_SOURCE && (size = fread(chunk, 1, sizeof chunk, file)) > 0;)
        text_append(&text, chunk, size);
    int error = ferror(file) ? errno : text.len >= LARGEST_SOURCE ? EFBIG : 0;
    if (!is_stdin)
        fclose(file);
    Source *source = error ? NULL : source_new(arena, is_stdin ? "<stdin>" : path, text_string(&text), text.len);
    arena_free(&scratch);
    errno = error;
    return source;
}

const Source *reader_read(Reader reader, Arena *arena, const char *path) {
    return reader.read ? reader.read(reader.context, arena, path) : source_read(arena, path);
}

static uint32_t count_below(const uint32_t *sorted, size_t len, uint32_t bound) {
    size_t low = 0, high = len;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (sorted[middle] < bound)
            low = middle + 1;
        else
            high = middle;
    }
    return (uint32_t)low;
}

static uint32_t code_points_before(const Source *source, uint32_t offset) {
    return offset - count_below(source->continuations.items, source->continuations.len, offset);
}

Position source_position(const Source *source, uint32_t offset) {
    uint32_t line = count_below(source->lines.items, source->lines.len, offset + 1);
    return (Position){line, code_points_before(source, offset) -
                                code_points_before(source, source->lines.items[line - 1]) + 1};
}

Span source_line(const Source *source, uint32_t line) {
    uint32_t start = source->lines.items[line - 1];
    uint32_t end = line < source->lines.len ? source->lines.items[line] - 1 : source->size;
    if (end > start && source->text[end - 1] == '\r')
        end--;
    return (Span){source, start, end};
}

Span span_join(Span first, Span last) {
    return (Span){first.source, first.start, last.end};
}

Span span_before(Span span) {
    return (Span){span.source, span.start, span.start};
}

Span span_after(Span span) {
    return (Span){span.source, span.end, span.end};
}

Span span_between(Span first, Span last) {
    return (Span){first.source, first.end, last.start};
}

bool span_equal(Span a, Span b) {
    return a.source == b.source && a.start == b.start && a.end == b.end;
}

bool span_contains(Span outer, Span inner) {
    return outer.source == inner.source && outer.start <= inner.start && inner.end <= outer.end;
}

const char *span_place(Arena *arena, Span span) {
    if (!span.source)
        return "";
    Text place = {.arena = arena};
    for (const char *at = path_file_name(span.source->path); *at;) {
        uint32_t code = 0;
        size_t size = utf8_decode(at, strlen(at), &code);
        text_add_char(&place, size && !steers_terminal(code) ? code : 0xfffd);
        at += size ? size : 1;
    }
    Position position = source_position(span.source, span.start);
    text_printf(&place, ":%u:%u", position.line, position.column);
    return text_string(&place);
}

const char *span_text(Arena *arena, Span span) {
    return arena_copy(arena, span.source->text + span.start, span.end - span.start);
}

const char *span_excerpt(Arena *arena, Span span) {
    Text text = {.arena = arena};
    for (uint32_t i = span.start; i < span.end; i++) {
        unsigned char c = (unsigned char)span.source->text[i];
        if (text.len >= LONGEST_EXCERPT && !utf8_continues((char)c)) {
            text_add(&text, "...");
            break;
        }
        if (c != ' ' && !iscntrl(c))
            text_append(&text, &c, 1);
        else if (text.len && text.data[text.len - 1] != ' ')
            text_add(&text, " ");
    }
    return text_string(&text);
}
