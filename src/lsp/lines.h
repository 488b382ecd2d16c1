/* lines.h: places as the protocol counts them. Lines end at CR, LF or both, and columns are UTF-16 code units. */
#ifndef FORMIC_LSP_LINES_H
#define FORMIC_LSP_LINES_H

#include <stdint.h>

#include "elab/base/vec.h"

/* Both count from 0. */
typedef struct {
    uint32_t line, character;
} Point;

typedef struct {
    const char *text;
    uint32_t size;
    VEC(uint32_t) starts;
    Point last; /* the latest answer, from which a later place on its line is counted on */
    uint32_t last_offset;
} Lines;

Lines lines_of(Arena *arena, const char *text, size_t size);
Point lines_point(Lines *lines, uint32_t offset);
/* A place past the end of its line is at that end, and one inside a character is at its start. */
uint32_t lines_offset(const Lines *lines, Point point);

#endif
