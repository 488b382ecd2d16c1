/* Finds a line by binary search, and counts the code units along it. */
#include "src/lsp/lines.h"
#include "elab/base/text.h"

Lines lines_of(Arena *arena, const char *text, size_t size) {
    Lines lines = {text, .size = (uint32_t)size};
    VEC_PUSH(arena, &lines.starts, 0);
    for (uint32_t i = 0; i < size; i++)
        if (text[i] == '\n' || (text[i] == '\r' && (i + 1 == size || text[i + 1] != '\n')))
            VEC_PUSH(arena, &lines.starts, i + 1);
    return lines;
}

/* The code units of the character that starts with this byte; none for a byte inside one. */
static uint32_t units_of(char byte) {
    return utf8_continues(byte) ? 0 : (byte & 0xf8) == 0xf0 ? 2 : 1;
}

Point lines_point(Lines *lines, uint32_t offset) {
    offset = offset < lines->size ? offset : lines->size;
    size_t low = 0, high = lines->starts.len;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (lines->starts.items[middle] <= offset)
            low = middle;
        else
            high = middle;
    }
    if (lines->last.line != low || lines->last_offset > offset) {
        lines->last = (Point){(uint32_t)low, 0};
        lines->last_offset = lines->starts.items[low];
    }
    while (lines->last_offset < offset)
        lines->last.character += units_of(lines->text[lines->last_offset++]);
    return lines->last;
}

uint32_t lines_offset(const Lines *lines, Point point) {
    if (point.line >= lines->starts.len)
        return lines->size;
    uint32_t at = lines->starts.items[point.line];
    for (; at < lines->size && lines->text[at] != '\n' && lines->text[at] != '\r'; at++) {
        if (units_of(lines->text[at]) > point.character)
            break;
        point.character -= units_of(lines->text[at]);
    }
    return at;
}
