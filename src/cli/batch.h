/* batch.h: does one task for each of many files, several at once, so that the output is as if they had taken turns. */
#ifndef FORMIC_CLI_BATCH_H
#define FORMIC_CLI_BATCH_H

#include <stdio.h>

#include "src/cli/progress.h"
#include "src/driver/session.h"
#include "src/runtime/formic.h"

/* One file's share of a batch. */
typedef struct {
    const char *path;
    size_t index;
    formic_ctx *ctx; /* the thread's own, which keeps its memory from one file to the next */
    FILE *out, *err; /* stand for standard output and standard error */
    ProgressLine *progress;
} Task;

/* A task calls this before it writes to `out` or `err`, to clear the terminal of the progress line. */
void task_will_write(const Task *task, FILE *stream);
/* For a stream: says how many bytes have come, and that all that was written is out, so the line may show again. */
void task_has_read(const Task *task, uint64_t size);

typedef Status (*TaskFunction)(const void *shared, const Task *task);

/* Runs `function` for each path, on up to `threads` threads, and returns the worst status. Once standard output has
 * failed it starts no more tasks, and returns with errno set to the cause. */
Status batch_run(Strings paths, uint64_t threads, TaskFunction function, const void *shared);

#endif
