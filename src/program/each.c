/* each.c: `--each`. Reads a file or a pipe in pieces, and prints each element as soon as its bytes have come. */
#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>

#include "src/program/program.h"
#include "src/runtime/reader.h"

#if defined(__unix__) || defined(__APPLE__)
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

typedef int formic_feed;

/* "-" is standard input. */
static bool feed_open(formic_feed *in, const char *path) {
    *in = strcmp(path, "-") == 0 ? STDIN_FILENO : open(path, O_RDONLY);
    return *in >= 0;
}

static void feed_close(formic_feed in) {
    if (in != STDIN_FILENO)
        close(in);
}

/* Gives what has come, and does not wait for more as fread would. */
static long feed_read(formic_feed in, uint8_t *piece, size_t size) {
    long got;
    while ((got = (long)read(in, piece, size)) < 0 && errno == EINTR)
        continue;
    return got;
}

static bool feed_is_idle(formic_feed in) {
    enum { MILLISECONDS = 50 };
    return poll(&(struct pollfd){in, POLLIN, 0}, 1, MILLISECONDS) == 0;
}
#else
typedef FILE *formic_feed;

static bool feed_open(formic_feed *in, const char *path) {
    *in = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    return *in != NULL;
}

static void feed_close(formic_feed in) {
    if (in != stdin)
        fclose(in);
}

static long feed_read(formic_feed in, uint8_t *piece, size_t size) {
    size_t got = fread(piece, 1, size, in);
    return ferror(in) ? -1 : (long)got;
}

static bool feed_is_idle(formic_feed in) {
    (void)in;
    return false;
}
#endif

enum { FORMIC_PIECE_SIZE = 64 << 10 };

typedef struct {
    const formic_each *each;
    formic_outcome outcome;
    formic_feed in;
    formic_reader reader;
    uint64_t size;     /* of all that has been read */
    formic_count work; /* that it has taken to print the elements */
    bool writes_to_file, defers_interrupt, defers_termination;
    uint8_t piece[FORMIC_PIECE_SIZE];
} formic_pump;

static void each_will_write(const formic_each *each, FILE *stream) {
    if (each->will_write)
        each->will_write(each->context, stream);
}

/* ---- Ctrl-C and `kill` ---- */

/* A signal handler has no other way to tell which has come. */
static volatile sig_atomic_t formic_is_interrupted; /* NOLINT(cppcoreguidelines-avoid-non-const-global-variables) */

/* A second Ctrl-C does not wait. SIGTERM may come twice for one request, as it does from `timeout`. */
static void each_note_interrupt(int number) {
    formic_is_interrupted = number;
    signal(number, number == SIGINT ? SIG_DFL : each_note_interrupt);
}

/* Leaves alone a signal that is ignored or handled. */
static bool each_defer(int number) {
    void (*handler)(int) = signal(number, each_note_interrupt);
    if (handler != SIG_DFL)
        signal(number, handler);
    return handler == SIG_DFL;
}

/* Until the next flush, so that a file never ends in half a line. */
static void each_defer_interrupts(formic_pump *pump) {
    if (!pump->writes_to_file || pump->defers_interrupt || pump->defers_termination)
        return;
    pump->defers_interrupt = each_defer(SIGINT);
    pump->defers_termination = each_defer(SIGTERM);
    pump->writes_to_file = pump->defers_interrupt || pump->defers_termination;
}

static void each_flush(formic_pump *pump) {
    fflush(pump->each->out);
    if (pump->defers_interrupt)
        signal(SIGINT, SIG_DFL);
    if (pump->defers_termination)
        signal(SIGTERM, SIG_DFL);
    pump->defers_interrupt = pump->defers_termination = false;
    if (formic_is_interrupted)
        raise(formic_is_interrupted);
}

/* ---- Reading and printing ---- */

/* Returns false if reading fails. */
static bool each_feed(formic_pump *pump) {
    each_flush(pump);
    if (pump->each->has_read)
        pump->each->has_read(pump->each->context, pump->size);
    if (pump->reader.is_putting_off && feed_is_idle(pump->in))
        return true;
    for (uint64_t offset = pump->each->offset;;) {
        long got = feed_read(pump->in, pump->piece, sizeof pump->piece);
        if (got < 0)
            return false;
        uint64_t before = offset > pump->size ? offset - pump->size : 0;
        pump->size += (uint64_t)got;
        if (got == 0 || (uint64_t)got > before) {
            formic_reader_feed(&pump->reader, pump->piece + (got ? before : 0),
                               got ? (size_t)((uint64_t)got - before) : 0);
            return true;
        }
    }
}

/* Each element may show the same large value. So by default, printing them all gets the work of one whole decode. */
static bool each_force(formic_pump *pump, formic_ctx *ctx, formic_value item) {
    const formic_selection *selection = pump->each->selection;
    formic_count most = formic_work_limit(ctx, pump->size);
    if (!ctx->limits.work && !selection->raw && most - pump->work < ctx->work_left) {
        ctx->active.work = most;
        ctx->work_left = most - pump->work;
    }
    formic_count before = ctx->work_left;
    bool is_read = formic_selection_force(selection, ctx, item, pump->outcome.reason);
    pump->work += before - ctx->work_left;
    return is_read;
}

static void each_show(formic_pump *pump, formic_ctx *ctx, formic_value item) {
    const formic_each *each = pump->each;
    size_t warnings = ctx->warnings.len;
    bool is_read = each_force(pump, ctx, item);
    if (!is_read || ctx->warnings.len > warnings)
        formic_conclude(ctx, formic_within_item(&pump->reader, warnings, is_read));
    bool is_selected = !pump->outcome.reason[0];
    pump->outcome.reason[0] = '\0';
    if (each->selection->quiet || !formic_outcome_accepts(&pump->outcome, ctx))
        return;
    each_will_write(each, each->out);
    each_defer_interrupts(pump);
    if (is_selected && each->write)
        each->write(each->selection, item, each->out);
    else if (is_selected)
        formic_selection_write(each->selection, item, each->out);
    else if (!each->selection->raw)
        fputs("null\n", each->out);
}

/* Reads to the end, to say how much the format left. */
static bool each_note_rest(formic_pump *pump) {
    const formic_each *each = pump->each;
    uint64_t consumed = each->offset + pump->reader.offset;
    each_flush(pump);
    for (long got = !pump->reader.has_ended; got > 0; pump->size += (uint64_t)got)
        if ((got = feed_read(pump->in, pump->piece, sizeof pump->piece)) < 0)
            return false;
    if (pump->size > consumed) {
        each_will_write(each, each->err);
        formic_note_rest(pump->outcome.name, pump->size - consumed, consumed, each->err);
    }
    return true;
}

static formic_ending each_pump(formic_pump *pump, formic_ctx *ctx, formic_value item) {
    const formic_each *each = pump->each;
    if (!each_feed(pump))
        return FORMIC_UNREADABLE;
    if (pump->size < each->offset)
        return FORMIC_SHORTER_THAN_OFFSET;
    while (!ferror(each->out) && !formic_is_interrupted) {
        formic_event event = formic_reader_next(&pump->reader, (void *)item.at);
        if (event == FORMIC_ITEM)
            each_show(pump, ctx, item);
        if (!formic_outcome_is_silent(&pump->outcome, ctx))
            each_will_write(each, each->err);
        formic_outcome_report(&pump->outcome, ctx, each->out, each->err);
        if (!formic_outcome_accepts(&pump->outcome, ctx))
            return FORMIC_REJECTED;
        if (event == FORMIC_DONE)
            return !each->notes_rest || each_note_rest(pump) ? FORMIC_ACCEPTED : FORMIC_UNREADABLE;
        if (event == FORMIC_MORE && !each_feed(pump))
            return FORMIC_UNREADABLE;
    }
    return FORMIC_ACCEPTED;
}

formic_ending formic_each_run(const formic_each *each, formic_ctx *ctx, const char *path, const char *name) {
    const formic_layout *layout = formic_event_layout(each->steps, FORMIC_EVENT_ITEM);
    const formic_layout *head = formic_event_layout(each->steps, FORMIC_EVENT_HEAD);
    formic_pump *pump = calloc(1, sizeof *pump);
    void *room[] = {malloc(formic_state_layout(each->steps)->size), malloc(each->steps->turn->size),
                    malloc(layout->size), malloc(head ? head->size : 1)};
    formic_feed in;
    bool is_open = feed_open(&in, path);
    formic_ending ending = FORMIC_UNREADABLE;
    if (is_open && pump && room[0] && room[1] && room[2] && room[3]) {
        pump->each = each;
        pump->outcome = (formic_outcome){name, .strict = each->strict};
        pump->in = in;
        pump->writes_to_file = ftell(each->out) >= 0;
        ctx->origin = each->offset;
        formic_reader_open(&pump->reader, ctx, each->steps, room[0], room[1], head ? room[3] : NULL);
        ending = each_pump(pump, ctx, (formic_value){layout, room[2]});
        int cause = errno;
        each_flush(pump);
        errno = ending == FORMIC_UNREADABLE ? cause : errno;
    }
    int error = errno;
    if (is_open)
        feed_close(in);
    for (size_t i = 0; i < sizeof room / sizeof *room; i++)
        free(room[i]);
    free(pump);
    errno = error;
    return ending;
}
