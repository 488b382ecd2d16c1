/* A task that starts when all before it have been written writes straight to the real streams. Any other writes to
 * memory, and the thread that finishes the oldest task passes on all that is then ready. */
#include "src/cli/batch.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "src/cli/command.h"
#include "src/driver/worker.h"

/* No task starts more than LEAD_A_THREAD places for each thread ahead of the oldest, which bounds what is held. */
enum { MOST_THREADS = 256, LEAD_A_THREAD = 4 };

typedef struct {
    char *data;
    size_t size;
} Held;

typedef struct {
    bool done;
    bool lost; /* there was no memory to hold its output */
    Held out, err;
} TaskResult;

typedef struct {
    Strings paths;
    TaskFunction function;
    const void *shared;
    size_t lead;
    ProgressLine *progress;
    pthread_mutex_t lock; /* of all below */
    pthread_cond_t advanced;
    TaskResult *results; /* a ring of `lead` */
    size_t started, written;
    Status worst;
    int write_error;
} Batch;

static void clear_for(ProgressLine *progress, FILE *stream) {
    if (stream == stderr)
        progress_pause(progress);
    else if (stream == stdout)
        progress_yield(progress);
}

void task_will_write(const Task *task, FILE *stream) {
    clear_for(task->progress, stream);
}

void task_has_read(const Task *task, uint64_t size) {
    progress_count(task->progress, size);
}

static void note_status(Batch *batch, Status status) {
    batch->worst = status_worse(batch->worst, status);
    if (!batch->write_error && ferror(stdout))
        batch->write_error = errno ? errno : EIO;
}

static bool close_held(FILE *stream) {
    if (!stream)
        return false;
    bool intact = !ferror(stream);
    return fclose(stream) == 0 && intact;
}

static Status run_held(const Batch *batch, Task *task, TaskResult *result) {
    task->out = open_memstream(&result->out.data, &result->out.size);
    task->err = open_memstream(&result->err.data, &result->err.size);
    Status status = task->out && task->err ? batch->function(batch->shared, task) : STATUS_USAGE;
    bool has_out = close_held(task->out), has_err = close_held(task->err);
    result->lost = !has_out || !has_err;
    return status;
}

static void pass_on(Batch *batch, const TaskResult *result, const char *path) {
    if (result->lost || result->err.size || result->out.size)
        clear_for(batch->progress, result->lost || result->err.size ? stderr : stdout);
    if (result->lost) {
        note_status(batch, usage_error("there is no memory to hold the output for %s; try `-j 1`", path));
        return;
    }
    if (result->out.size)
        fwrite(result->out.data, 1, result->out.size, stdout);
    if (result->err.size)
        fflush(stdout);
    note_status(batch, STATUS_OK);
    if (result->err.size)
        fwrite(result->err.data, 1, result->err.size, stderr);
}

static void wait_for_oldest(Batch *batch) {
    if (batch->written < batch->paths.len)
        progress_advance(batch->progress, batch->paths.items[batch->written], batch->written, batch->paths.len);
}

static void pass_on_ready(Batch *batch) {
    size_t oldest = batch->written;
    for (TaskResult *result; (result = &batch->results[batch->written % batch->lead])->done; batch->written++) {
        if (!batch->write_error)
            pass_on(batch, result, batch->paths.items[batch->written]);
        free(result->out.data);
        free(result->err.data);
        *result = (TaskResult){0};
    }
    if (batch->written > oldest)
        wait_for_oldest(batch);
    pthread_cond_broadcast(&batch->advanced);
}

static void *work(void *data) {
    Batch *batch = data;
    formic_ctx ctx = {0};
    pthread_mutex_lock(&batch->lock);
    while (batch->started < batch->paths.len && !batch->write_error) {
        if (batch->started - batch->written == batch->lead) {
            pthread_cond_wait(&batch->advanced, &batch->lock);
            continue;
        }
        size_t index = batch->started++;
        bool is_oldest = index == batch->written;
        pthread_mutex_unlock(&batch->lock);

        Task task = {batch->paths.items[index], index, &ctx, stdout, stderr, batch->progress};
        TaskResult result = {.done = true};
        Status status = is_oldest ? batch->function(batch->shared, &task) : run_held(batch, &task, &result);
        int error = is_oldest && ferror(stdout) ? errno : 0;
        formic_reset(&ctx);

        pthread_mutex_lock(&batch->lock);
        batch->write_error = batch->write_error ? batch->write_error : error;
        batch->worst = status_worse(batch->worst, status);
        batch->results[index % batch->lead] = result;
        pass_on_ready(batch);
    }
    pthread_mutex_unlock(&batch->lock);
    formic_free(&ctx);
    return NULL;
}

Status batch_run(Strings paths, uint64_t threads, TaskFunction function, const void *shared) {
    size_t count = threads < paths.len ? (size_t)threads : paths.len;
    count = count < MOST_THREADS ? count : MOST_THREADS;
    TaskResult results[MOST_THREADS * LEAD_A_THREAD] = {0};
    Batch batch = {.paths = paths,
                   .function = function,
                   .shared = shared,
                   .lead = count * LEAD_A_THREAD,
                   .lock = PTHREAD_MUTEX_INITIALIZER,
                   .progress = progress_start(),
                   .advanced = PTHREAD_COND_INITIALIZER,
                   .results = results};
    wait_for_oldest(&batch);
    pthread_t others[MOST_THREADS];
    size_t started = 0;
    while (started + 1 < count && worker_start(&others[started], work, &batch))
        started++;
    work(&batch);
    while (started > 0)
        pthread_join(others[--started], NULL);
    progress_stop(batch.progress);
    errno = batch.write_error;
    return batch.worst;
}
