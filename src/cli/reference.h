/* reference.h: the documentation of everything built in, drawn from the table of primitives and from the prelude. */
#ifndef FORMIC_CLI_REFERENCE_H
#define FORMIC_CLI_REFERENCE_H

#include <stdio.h>

#include "elab/base/name.h"

/* Prints all entries, or those called `name->wanted`, and returns how many. Other names are offered to `name`, which
 * may be NULL. */
size_t reference_print(Arena *arena, Suggestion *name, FILE *out);
/* Prints docs/reference.md. */
void reference_print_markdown(Arena *arena, FILE *out);

#endif
