/* samples.h: finds the files that a `sample` or `reject-sample` directive names. */
#ifndef FORMIC_RUNNER_SAMPLES_H
#define FORMIC_RUNNER_SAMPLES_H

#include "src/driver/process.h"

typedef struct {
    Words paths;    /* in order of name, without specs and snapshots */
    Words problems; /* a line for each part of the pattern that names no sample */
    Words orphans;  /* snapshots of files that the pattern would name, if they were there */
} Samples;

/* The pattern is the shell's, from the folder of `spec`, and a part that is just `**` stands for any folders. */
Samples samples_find(Arena *arena, const char *spec, const char *pattern);

#endif
