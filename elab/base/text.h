/* text.h: building strings in an arena, and UTF-8. */
#ifndef FORMIC_BASE_TEXT_H
#define FORMIC_BASE_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>

#include "elab/base/arena.h"

#define PRINTF_LIKE(format_index, first_index) __attribute__((format(printf, format_index, first_index)))

/* Start one with `Text text = {.arena = arena}`. */
typedef struct {
    Arena *arena;
    char *data;
    size_t len, capacity;
} Text;

/* Makes room for `size` more bytes, so that a long text is not copied as it grows. */
void text_reserve(Text *text, size_t size);
void text_append(Text *text, const void *data, size_t size);
void text_add(Text *text, const char *string);
void text_printf(Text *text, const char *format, ...) PRINTF_LIKE(2, 3);
void text_vprintf(Text *text, const char *format, va_list args) PRINTF_LIKE(2, 0);
/* Appends a code point as UTF-8. */
void text_add_char(Text *text, uint32_t code);
/* The text so far, ended by a NUL. Appending to it may change or move it. */
const char *text_string(const Text *text);

const char *arena_printf(Arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);
const char *arena_vprintf(Arena *arena, const char *format, va_list args) PRINTF_LIKE(2, 0);

bool string_starts_with(const char *string, const char *prefix);
bool string_ends_with(const char *string, const char *suffix);
/* How many ASCII letters, digits and underscores a string starts with. */
size_t word_size(const char *string);
/* The index of a word among `words`, which are separated by spaces, or -1. */
int find_word(const char *words, const char *word);

/* Reads one code point from `size` > 0 bytes, and returns its length, or 0 if the bytes are not UTF-8. */
size_t utf8_decode(const char *data, size_t size, uint32_t *code);
/* Whether a byte is not the first of its code point. */
static inline bool utf8_continues(char byte) {
    return (byte & 0xc0) == 0x80;
}
/* Whether it is a control code, ends a line, or reorders the text around it. The runtime has its own copy. */
bool steers_terminal(uint32_t code);

#endif
