#include "src/cli/terminal.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "src/base/text.h"

bool terminal_is_live(FILE *stream) {
    const char *term = getenv("TERM");
    return isatty(fileno(stream)) && !(term && strcmp(term, "dumb") == 0);
}

bool terminal_has_colour(FILE *stream) {
    const char *no_colour = getenv("NO_COLOR");
    return terminal_is_live(stream) && !(no_colour && *no_colour);
}

const char *terminal_line(Arena *arena, const char *string) {
    Text line = {.arena = arena};
    for (const char *end = string + strlen(string); string < end;) {
        uint32_t code = 0;
        size_t size = utf8_decode(string, (size_t)(end - string), &code);
        if (size == 0 || code < 0x20 || (code >= 0x7f && code < 0xa0)) {
            text_printf(&line, "\\x%02x", (unsigned char)*string++);
        } else {
            text_append(&line, string, size);
            string += size;
        }
    }
    return text_string(&line);
}
