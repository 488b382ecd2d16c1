/* process.h: runs other programs, with no shell in between. */
#ifndef FORMIC_DRIVER_PROCESS_H
#define FORMIC_DRIVER_PROCESS_H

#include <stdio.h>

#include "elab/base/text.h"
#include "elab/base/vec.h"

typedef VEC(const char *) Words;

/* Splits text at blanks. Quotes and backslashes work as in a shell, and nothing is expanded. */
void words_split(Arena *arena, Words *words, const char *text);
/* The file that a command of this name would run, or NULL. */
const char *process_find(Arena *arena, const char *name);

/* Runs the program at `path` on `words`, of which the first is its name, and waits for it. Its standard output and
 * error go to the files behind `out` and `err`. Returns its status as waitpid gives it, or -1 with errno set. */
int process_run(Arena *arena, const char *path, Words words, FILE *out, FILE *err);

#endif
