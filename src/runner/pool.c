/* Forks a process for each job and reads its journal. If one dies, the cases that it did not get to are a new job. */
#include "src/runner/pool.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "src/driver/terminal.h"
#include "src/runner/report.h"

/* Each job compiles its spec anew, so only a large suite is worth splitting. */
enum { FEWEST_IN_A_SPLIT_JOB = 64 };
enum { POLL_NANOSECONDS = 2000000, POLLS_A_REDRAW = 50 };

typedef struct {
    pid_t pid; /* 0 while it is idle */
    Job job;
    FILE *journal;
    off_t watched; /* how much of the journal has been counted in `so_far`, for the line of progress */
    Tally so_far;
} Child;

typedef struct {
    Plan *plan;
    const TestOptions *options;
    Coverage *coverage;
    VEC(Job) jobs;
    size_t started;  /* jobs */
    size_t reported; /* suites */
    Child *children;
    size_t child_count;
} Pool;

static void add_jobs(Pool *pool, Suite *suite) {
    size_t size = suite->cases.len / pool->child_count + 1;
    if (size < FEWEST_IN_A_SPLIT_JOB)
        size = FEWEST_IN_A_SPLIT_JOB;
    for (size_t from = 0; from < suite->cases.len; from += size)
        VEC_PUSH(pool->plan->arena, &pool->jobs,
                 (Job){suite, from, from + size < suite->cases.len ? from + size : suite->cases.len});
}

static bool start_child(const Pool *pool, Child *child, Job job) {
    FILE *journal = tmpfile();
    if (!journal)
        return false;
    fflush(stdout);
    pid_t pid = fork();
    if (pid == 0) {
        signal(SIGALRM, SIG_DFL);
        job_run(&job, pool->options, journal);
        _exit(ferror(journal) ? STATUS_USAGE : STATUS_OK);
    }
    if (pid < 0) {
        fclose(journal);
        return false;
    }
    *child = (Child){.pid = pid, .job = job, .journal = journal};
    return true;
}

/* Moves `job->from` past the cases that have a result, and returns whether the job got as far as running cases. */
static bool read_journal(Pool *pool, FILE *journal, Job *job) {
    bool ready = false;
    rewind(journal);
    for (JournalEntry entry; fread(&entry, sizeof entry, 1, journal) == 1;) {
        char *text = arena_alloc(pool->plan->arena, entry.size + 1);
        if (fread(text, 1, entry.size, journal) != entry.size)
            break;
        switch (entry.kind) {
        case JOURNAL_READY: ready = true; break;
        case JOURNAL_BRANCH:
            coverage_add(pool->coverage, (Branch){text, entry.position, text + strlen(text) + 1, entry.reached});
            break;
        case JOURNAL_CASE: {
            Case *c = &job->suite->cases.items[job->from++];
            c->result = entry.result;
            c->seconds = entry.seconds;
            c->message = text;
            break;
        }
        }
    }
    return ready;
}

static const char *cause_of_death(const Pool *pool, int status, bool ready) {
    Arena *arena = pool->plan->arena;
    const char *who = ready ? "it" : "compiling the spec";
    if (!WIFSIGNALED(status))
        return arena_printf(arena, "%s crashed, with exit status %d", who, WEXITSTATUS(status));
    if (WTERMSIG(status) == SIGALRM)
        return arena_printf(arena, "%s timed out; --timeout is %u seconds", who, pool->options->timeout);
    return arena_printf(arena, "%s crashed: %s", who, strsignal(WTERMSIG(status)));
}

static void finish_child(Pool *pool, Child *child, int status) {
    Job rest = child->job;
    bool ready = read_journal(pool, child->journal, &rest);
    fclose(child->journal);
    child->pid = 0;
    if (rest.from == rest.to)
        return;
    const char *message = cause_of_death(pool, status, ready);
    size_t last = ready ? rest.from + 1 : rest.to;
    for (size_t i = rest.from; i < last; i++) {
        rest.suite->cases.items[i].result = i == rest.from ? RESULT_FAILED : RESULT_BLOCKED;
        rest.suite->cases.items[i].message = message;
    }
    rest.from = last;
    if (rest.from < rest.to)
        pool->jobs.items[--pool->started] = rest;
}

static bool is_finished(const Suite *suite) {
    VEC_EACH (i, suite->cases)
        if (suite->cases.items[i].result == RESULT_PENDING)
            return false;
    return true;
}

/* The child shares the journal's offset, so this must not move it. */
static void watch(Child *child) {
    for (JournalEntry entry; pread(fileno(child->journal), &entry, sizeof entry, child->watched) == sizeof entry;) {
        child->watched += (off_t)(sizeof entry + entry.size);
        bool has_failed = result_is_failure(entry.result);
        child->so_far.failed += entry.kind == JOURNAL_CASE && has_failed;
        child->so_far.passed +=
            entry.kind == JOURNAL_CASE && !has_failed && child->job.suite->cases.items->kind != CASE_CHECKS;
    }
}

static void show_progress(const Pool *pool) {
    Tally tally = report_tally(pool->plan->suites.items, pool->plan->suites.len);
    size_t total = tally.passed + tally.failed + tally.pending;
    for (Child *child = pool->children; child < pool->children + pool->child_count; child++)
        if (child->pid) {
            watch(child);
            tally.passed += child->so_far.passed;
            tally.failed += child->so_far.failed;
        }
    fprintf(stderr, "%zu of %zu run, %zu failed", tally.passed + tally.failed, total, tally.failed);
}

/* As `wait`. On a terminal it gives up with 0 after a moment, so that progress shows while long jobs run. */
static pid_t wait_for_child(int *status) {
    if (!terminal_is_live(stderr))
        return wait(status);
    pid_t pid = 0;
    for (int i = 0; i < POLLS_A_REDRAW && (pid = waitpid(-1, status, WNOHANG)) == 0; i++)
        nanosleep(&(struct timespec){.tv_nsec = POLL_NANOSECONDS}, NULL);
    return pid;
}

static void report_progress(Pool *pool) {
    const Plan *plan = pool->plan;
    bool is_live = terminal_is_live(stderr);
    if (is_live)
        fputs("\r\033[K", stderr);
    for (; pool->reported < plan->suites.len && is_finished(&plan->suites.items[pool->reported]); pool->reported++)
        report_suite(&plan->suites.items[pool->reported], stdout);
    fflush(stdout);
    if (is_live && pool->reported < plan->suites.len)
        show_progress(pool);
}

/* Starts what jobs it can, and returns whether any is running. */
static bool fill(Pool *pool) {
    bool busy = false;
    for (Child *child = pool->children; child < pool->children + pool->child_count; child++) {
        if (!child->pid && pool->started < pool->jobs.len && start_child(pool, child, pool->jobs.items[pool->started]))
            pool->started++;
        busy |= child->pid != 0;
    }
    return busy;
}

const char *pool_run(Plan *plan, const TestOptions *options, size_t processes, Coverage *coverage) {
    Pool pool = {.plan = plan, .options = options, .coverage = coverage, .child_count = processes};
    pool.children = NEW_ARRAY(plan->arena, Child, processes);
    VEC_EACH (i, plan->suites)
        add_jobs(&pool, &plan->suites.items[i]);
    signal(SIGCHLD, SIG_DFL);
    for (report_progress(&pool); fill(&pool); report_progress(&pool)) {
        int status = 0;
        pid_t pid = wait_for_child(&status);
        if (pid < 0 && errno != EINTR)
            break;
        for (Child *child = pool.children; child < pool.children + processes; child++)
            if (pid > 0 && child->pid == pid)
                finish_child(&pool, child, status);
    }
    if (pool.reported < plan->suites.len)
        return arena_printf(plan->arena, "cannot run a process for the tests: %s", strerror(errno));
    return NULL;
}
