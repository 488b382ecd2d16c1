/* foreign.h: what other languages, and other tools for binary formats, write where Formic writes something else. Those
 * that give a text give NULL if they know nothing of the name. */
#ifndef FORMIC_SYNTAX_FOREIGN_H
#define FORMIC_SYNTAX_FOREIGN_H

#include "elab/syntax/node.h"

/* Our spelling of a name such as `uint32_t`. */
const char *foreign_name(Arena *arena, Namespace space, const char *name);
/* What to write for a format such as `str(size)` or `char[size]`. */
const char *foreign_sized_format(Arena *arena, const char *name, const char *size);
/* Whether a field is named as if it counts something. */
bool names_count(const char *name);

/* `file_header` for `FileHeader` or `FILE_HEADER`, and the first of those back again. */
const char *snake_case(Arena *arena, const char *name);
const char *camel_case(Arena *arena, const char *name);

/* If a comment follows a term on its line, and reads as the rest of Python's division `a // b`: where `b` starts. */
const char *comment_as_divisor(Span term);
/* The `//` of that comment. */
Span comment_opening(Span term);

#endif
