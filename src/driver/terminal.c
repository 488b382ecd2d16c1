/* Asks what a stream can show, and escapes the text that could steer it. */
#include "src/driver/terminal.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "elab/base/text.h"
#include "src/runtime/text.h"

bool terminal_is_live(FILE *stream) {
    const char *term = getenv("TERM");
    return isatty(fileno(stream)) && !(term && strcmp(term, "dumb") == 0);
}

bool terminal_has_colour(FILE *stream) {
    const char *no_colour = getenv("NO_COLOR");
    return terminal_is_live(stream) && !(no_colour && *no_colour);
}

static bool is_layout(const char *at, const char *end) {
    return *at == '\n' || *at == '\t' || (*at == '\r' && at + 1 < end && at[1] == '\n');
}

static const char *escaped(Arena *arena, const char *at, const char *end, bool keeps_layout) {
    Text text = {.arena = arena};
    while (at < end) {
        uint32_t code = 0;
        size_t size = utf8_decode(at, (size_t)(end - at), &code);
        if (size == 0 || (formic_is_harmful(code) && !(keeps_layout && is_layout(at, end)))) {
            text_printf(&text, "\\x%02x", (unsigned char)*at++);
        } else {
            text_append(&text, at, size);
            at += size;
        }
    }
    return text_string(&text);
}

const char *terminal_line(Arena *arena, const char *string) {
    return escaped(arena, string, string + strlen(string), false);
}

const char *terminal_text(Arena *arena, const char *data, size_t size) {
    return escaped(arena, data, data + size, true);
}
