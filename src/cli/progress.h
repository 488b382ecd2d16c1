/* progress.h: a line on standard error that says how far a long job has got. It appears after a second, only on a
 * terminal, and is wiped before anything else is written there. Every function accepts NULL, and does nothing then. */
#ifndef FORMIC_CLI_PROGRESS_H
#define FORMIC_CLI_PROGRESS_H

#include "src/eval/interpreter.h"

typedef struct ProgressLine ProgressLine;

/* Returns NULL if standard error is no terminal. */
ProgressLine *progress_start(void);
/* Names the file that is being waited for, as number `index` of `count`, and lets the line show again. */
void progress_advance(ProgressLine *progress, const char *path, size_t index, size_t count);
/* Shows how far the interpreter has got in the input of file `index`. Pass a NULL `decoded` before either goes away. */
void progress_watch(ProgressLine *progress, size_t index, const Decoded *decoded, formic_bytes input);
/* Shows how many bytes of a stream have been read, and ends a pause. */
void progress_count(ProgressLine *progress, uint64_t size);
/* Wipes the line, until the next progress_count or progress_advance. */
void progress_pause(ProgressLine *progress);
/* If standard output may come out on the terminal, wipes the line until the next progress_advance. */
void progress_yield(ProgressLine *progress);
void progress_stop(ProgressLine *progress);

#endif
