/* source.h: the text of a spec, and places in it. */
#ifndef FORMIC_BASE_SOURCE_H
#define FORMIC_BASE_SOURCE_H

#include <stdbool.h>
#include <stdint.h>

#include "elab/base/vec.h"

typedef struct {
    const char *path; /* as messages show it */
    const char *text; /* ends with a NUL, and has no byte order mark */
    uint32_t size;
    VEC(uint32_t) lines;         /* the offset at which each starts */
    VEC(uint32_t) continuations; /* the offset of each byte that is not the first of its code point */
} Source;

/* The bytes from `start` up to `end`. A zeroed Span is no place. */
typedef struct {
    const Source *source;
    uint32_t start, end;
} Span;

/* Both count from 1; columns count code points. */
typedef struct {
    uint32_t line, column;
} Position;

/* Stands between a caller and the disk: `read` does what source_read does. A zeroed one is the disk itself. */
typedef struct {
    const Source *(*read)(void *context, Arena *arena, const char *path);
    void *context;
} Reader;

/* What follows the last slash, or all of a path that has none. */
const char *path_file_name(const char *path);

/* Copies the text. */
Source *source_new(Arena *arena, const char *path, const char *text, size_t size);
/* Reads a file, or standard input for "-". Returns NULL with errno set if it cannot. */
Source *source_read(Arena *arena, const char *path);
const Source *reader_read(Reader reader, Arena *arena, const char *path);
Position source_position(const Source *source, uint32_t offset);
/* A line, counted from 1, without its line ending. */
Span source_line(const Source *source, uint32_t line);

Span span_join(Span first, Span last);
/* The empty span where one starts or ends, at which a fix can insert text. */
Span span_before(Span span);
Span span_after(Span span);
/* From the end of one up to the start of the other. */
Span span_between(Span first, Span last);
bool span_equal(Span a, Span b);
bool span_contains(Span outer, Span inner);
/* Where a span starts, as the errors of a decode give it: `png.fmc:16:3`, the file without its folder. */
const char *span_place(Arena *arena, Span span);
const char *span_text(Arena *arena, Span span);
/* The text of a span on one line, cut short if it is long, for quoting in a message. */
const char *span_excerpt(Arena *arena, Span span);

#endif
