/* terminal.h: what commands need to know when a person may be reading. */
#ifndef FORMIC_DRIVER_TERMINAL_H
#define FORMIC_DRIVER_TERMINAL_H

#include <stdbool.h>
#include <stdio.h>

#include "elab/base/arena.h"

/* Whether `stream` is a terminal that can redraw a line. */
bool terminal_is_live(FILE *stream);
/* The same, unless the user has set NO_COLOR. */
bool terminal_has_colour(FILE *stream);
/* `string` as one harmless line: control characters and bytes that are not UTF-8 become `\xNN`. */
const char *terminal_line(Arena *arena, const char *string);
/* The same for any bytes, but tabs and line endings stay. */
const char *terminal_text(Arena *arena, const char *data, size_t size);

#endif
