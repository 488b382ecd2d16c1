/* A thread of its own redraws the line, so a decode pays nothing for it. */
#include "src/cli/progress.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "elab/base/text.h"
#include "src/driver/terminal.h"
#include "src/driver/worker.h"

enum { TICKS_A_SECOND = 5, NANOSECONDS = 1000000000, USUAL_COLUMNS = 80 };

typedef struct {
    const Decoded *decoded;
    formic_bytes input;
    size_t offset; /* the last that was seen to lie in the input */
} Watch;

struct ProgressLine {
    pthread_t thread;
    pthread_mutex_t lock; /* of all below */
    pthread_cond_t stopping;
    bool stopped, hidden, paused, drawn;
    bool shares_terminal; /* with standard output. It never changes. */
    uint64_t size;        /* of what has come of a stream */
    const char *path;
    size_t index, count;
    Watch watch;
};

static void wipe(ProgressLine *progress) {
    if (progress->drawn)
        fputs("\r\033[K", stderr);
    progress->drawn = false;
}

static void describe(ProgressLine *progress, Text *line, unsigned seconds) {
    Watch *watch = &progress->watch;
    text_printf(line, "%u s", seconds);
    if (watch->decoded && watch->input.len) {
        uintptr_t offset = (uintptr_t)interpreter_position(watch->decoded) - (uintptr_t)watch->input.data;
        watch->offset = offset <= watch->input.len ? offset : watch->offset;
        text_printf(line, ", %d%%", (int)(100.0 * (double)watch->offset / (double)watch->input.len));
    }
    if (progress->size > 0)
        text_printf(line, ", %.1f MB", (double)progress->size / 1e6);
    if (progress->count > 1)
        text_printf(line, ", file %zu of %zu", progress->index + 1, progress->count);
    text_printf(line, ": decoding %s", terminal_line(line->arena, progress->path));
}

/* A line that wrapped could not be wiped, and no character is wider than its bytes are many. */
static void draw(ProgressLine *progress, unsigned seconds) {
    struct winsize window = {0};
    size_t columns = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col ? window.ws_col : USUAL_COLUMNS;
    Arena arena = {0};
    Text line = {.arena = &arena};
    describe(progress, &line, seconds);
    size_t len = line.len < columns ? line.len : columns - 1;
    while (len < line.len && utf8_continues(line.data[len]))
        len--;
    fprintf(stderr, "\r%.*s\033[K", (int)len, line.data);
    progress->drawn = true;
    arena_free(&arena);
}

static bool is_in_background(void) {
    pid_t foreground = tcgetpgrp(STDERR_FILENO);
    return foreground > 0 && foreground != getpgrp();
}

static void *redraw(void *data) {
    ProgressLine *progress = data;
    pthread_mutex_lock(&progress->lock);
    for (unsigned ticks = 1; !progress->stopped; ticks++) {
        struct timespec next;
        clock_gettime(CLOCK_REALTIME, &next);
        next.tv_nsec += NANOSECONDS / TICKS_A_SECOND;
        next.tv_sec += next.tv_nsec / NANOSECONDS;
        next.tv_nsec %= NANOSECONDS;
        while (!progress->stopped && pthread_cond_timedwait(&progress->stopping, &progress->lock, &next) == 0)
            continue;
        bool may_show = !progress->stopped && !progress->hidden && !progress->paused;
        if (ticks >= TICKS_A_SECOND && may_show && !is_in_background())
            draw(progress, ticks / TICKS_A_SECOND);
    }
    wipe(progress);
    pthread_mutex_unlock(&progress->lock);
    return NULL;
}

/* What goes into a pipe may come out on the terminal too. */
static bool may_reach_terminal(int fd) {
    struct stat info;
    return fstat(fd, &info) != 0 || (S_ISCHR(info.st_mode) ? isatty(fd) : !S_ISREG(info.st_mode));
}

ProgressLine *progress_start(void) {
    ProgressLine *progress = terminal_is_live(stderr) ? malloc(sizeof *progress) : NULL;
    if (!progress)
        return NULL;
    *progress = (ProgressLine){.lock = PTHREAD_MUTEX_INITIALIZER, .stopping = PTHREAD_COND_INITIALIZER, .hidden = true};
    progress->shares_terminal = may_reach_terminal(STDOUT_FILENO);
    if (worker_start(&progress->thread, redraw, progress))
        return progress;
    free(progress);
    return NULL;
}

void progress_advance(ProgressLine *progress, const char *path, size_t index, size_t count) {
    if (!progress)
        return;
    pthread_mutex_lock(&progress->lock);
    progress->path = path;
    progress->index = index;
    progress->count = count;
    progress->size = 0;
    progress->hidden = progress->paused = false;
    pthread_mutex_unlock(&progress->lock);
}

void progress_watch(ProgressLine *progress, size_t index, const Decoded *decoded, formic_bytes input) {
    if (!progress)
        return;
    pthread_mutex_lock(&progress->lock);
    if (index == progress->index)
        progress->watch = (Watch){.decoded = decoded, .input = input};
    pthread_mutex_unlock(&progress->lock);
}

void progress_count(ProgressLine *progress, uint64_t size) {
    if (!progress)
        return;
    pthread_mutex_lock(&progress->lock);
    progress->size = size;
    progress->paused = false;
    pthread_mutex_unlock(&progress->lock);
}

void progress_pause(ProgressLine *progress) {
    if (!progress)
        return;
    pthread_mutex_lock(&progress->lock);
    wipe(progress);
    progress->paused = true;
    pthread_mutex_unlock(&progress->lock);
}

void progress_yield(ProgressLine *progress) {
    if (!progress || !progress->shares_terminal)
        return;
    pthread_mutex_lock(&progress->lock);
    wipe(progress);
    progress->hidden = true;
    pthread_mutex_unlock(&progress->lock);
}

void progress_stop(ProgressLine *progress) {
    if (!progress)
        return;
    pthread_mutex_lock(&progress->lock);
    progress->stopped = true;
    pthread_cond_signal(&progress->stopping);
    pthread_mutex_unlock(&progress->lock);
    pthread_join(progress->thread, NULL);
    free(progress);
}
