/* A Text doubles as it grows, and always has room for a NUL. */
#include "elab/base/text.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

void text_reserve(Text *text, size_t size) {
    if (text->len + size >= text->capacity) {
        text->capacity = 2 * text->len + size + 1;
        char *grown = arena_alloc(text->arena, text->capacity);
        if (text->len)
            memcpy(grown, text->data, text->len);
        text->data = grown;
    }
}

static char *extend(Text *text, size_t size) {
    text_reserve(text, size);
    char *room = text->data + text->len;
    text->len += size;
    room[size] = '\0';
    return room;
}

void text_append(Text *text, const void *data, size_t size) {
    if (size)
        memcpy(extend(text, size), data, size);
}

void text_add(Text *text, const char *string) {
    text_append(text, string, strlen(string));
}

void text_vprintf(Text *text, const char *format, va_list args) {
    char small[256];
    va_list again;
    va_copy(again, args);
    int size = vsnprintf(small, sizeof small, format, args);
    if (size >= (int)sizeof small)
        vsnprintf(extend(text, (size_t)size), (size_t)size + 1, format, again);
    else if (size > 0)
        text_append(text, small, (size_t)size);
    va_end(again);
}

void text_printf(Text *text, const char *format, ...) {
    va_list args;
    va_start(args, format);
    text_vprintf(text, format, args);
    va_end(args);
}

void text_add_char(Text *text, uint32_t code) {
    static const unsigned char leads[] = {0x00, 0xc0, 0xe0, 0xf0};
    unsigned trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    char *out = extend(text, trailing + 1);
    *out++ = (char)(leads[trailing] | code >> 6 * trailing);
    while (trailing--)
        *out++ = (char)(0x80 | (code >> 6 * trailing & 0x3f));
}

const char *text_string(const Text *text) {
    return text->len ? text->data : "";
}

const char *arena_vprintf(Arena *arena, const char *format, va_list args) {
    Text text = {.arena = arena};
    text_vprintf(&text, format, args);
    return text_string(&text);
}

const char *arena_printf(Arena *arena, const char *format, ...) {
    va_list args;
    va_start(args, format);
    const char *string = arena_vprintf(arena, format, args);
    va_end(args);
    return string;
}

bool string_starts_with(const char *string, const char *prefix) {
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

bool string_ends_with(const char *string, const char *suffix) {
    size_t size = strlen(string), suffix_size = strlen(suffix);
    return size >= suffix_size && strcmp(string + size - suffix_size, suffix) == 0;
}

size_t utf8_decode(const char *data, size_t size, uint32_t *code) {
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)data;
    *code = bytes[0];
    if (*code < 0x80)
        return 1;
    size_t trailing = *code < 0xe0 ? 1 : *code < 0xf0 ? 2 : 3;
    if (*code < 0xc0 || *code > 0xf4 || trailing >= size)
        return 0;
    *code &= 0x3fu >> trailing;
    for (size_t i = 1; i <= trailing; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (bytes[i] & 0x3fu);
    }
    bool surrogate = *code >= 0xd800 && *code <= 0xdfff;
    return *code < smallest[trailing] || *code > 0x10ffff || surrogate ? 0 : trailing + 1;
}

bool steers_terminal(uint32_t code) {
    return code < 0x20 || (code >= 0x7f && code < 0xa0) || code == 0x61c || code == 0x200e || code == 0x200f ||
           (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
}

size_t word_size(const char *string) {
    return strspn(string, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_");
}

int find_word(const char *words, const char *word) {
    size_t size;
    for (int i = 0; *(words += strspn(words, " ")); words += size, i++)
        if ((size = strcspn(words, " ")) == strlen(word) && memcmp(words, word, size) == 0)
            return i;
    return -1;
}
