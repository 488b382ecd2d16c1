/* samples.h: finds the files that a `sample` directive names. */
#ifndef FORMIC_RUNNER_SAMPLES_H
#define FORMIC_RUNNER_SAMPLES_H

#include "src/driver/session.h"

/* The pattern is the shell's, from the folder of `spec`, and a part that is just `**` stands for any folders. The files
 * come in order of name, and specs and snapshots are left out. With none, `*why` says so. */
Strings samples_find(Arena *arena, const char *spec, const char *pattern, const char **why);

#endif
