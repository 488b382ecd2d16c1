/* Compiles a spec once, and runs its cases in turn, each under an alarm. */
#include "src/runner/job.h"

#include <string.h>
#include <time.h>
#include <unistd.h>

#include "src/driver/native.h"
#include "src/runner/case.h"

/* How much longer than a case the C compiler may take. */
enum { BUILD_ALLOWANCE = 10 };

void journal_write(FILE *journal, JournalEntry entry, const char *text) {
    fwrite(&entry, sizeof entry, 1, journal);
    fwrite(text, 1, entry.size, journal);
    fflush(journal);
}

static double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static bool has_case(const Job *job, bool (*test)(const Case *)) {
    for (size_t i = job->from; i < job->to; i++)
        if (test(&job->suite->cases.items[i]))
            return true;
    return false;
}

/* Returns NULL, or why no case can be run. */
static const char *prepare(Subject *subject, const Job *job, bool **reached) {
    const TestOptions *options = subject->options;
    Session *session = &subject->session;
    bool decodes = has_case(job, case_decodes), writes = has_case(job, case_writes);
    Request request = {
        .spec = job->suite->path, .include_dirs = options->include_dirs, .entry = decodes || writes ? "main" : NULL};
    alarm(options->timeout);
    Status status = session_open(session, &request);
    const char *problem = case_check_errors(subject, job->suite);
    if (problem || status != STATUS_OK)
        return problem;
    *reached = options->coverage ? NEW_ARRAY(&session->arena, bool, session->program->node_count) : NULL;
    if (!request.entry)
        return NULL;
    subject->interpreter = interpreter_new(session->program, session->constants,
                                           (InterpreterOptions){.reached = *reached, .only_branches = true});
    const Instance *external = interpreter_extern(subject->interpreter);
    if (external)
        return arena_printf(&session->arena, "only a host program can supply the extern fn `%s`", external->name);
    if (writes)
        kit_open(&subject->kit, session, true);
    if (options->native && (decodes || options->generate)) {
        alarm(options->timeout * BUILD_ALLOWANCE);
        Native native = native_build(session);
        subject->native = native.path;
        problem = native.problem;
    }
    return problem;
}

void job_run(const Job *job, const TestOptions *options, FILE *journal) {
    Subject subject = {.options = options};
    bool *reached = NULL;
    const char *problem = prepare(&subject, job, &reached);
    journal_write(journal, (JournalEntry){.kind = JOURNAL_READY}, "");
    for (size_t i = job->from; i < job->to; i++) {
        Arena arena = {0};
        const char *written = NULL;
        double start = seconds_now();
        alarm(options->timeout * (options->native && case_writes(&job->suite->cases.items[i]) ? BUILD_ALLOWANCE : 1));
        const char *why = problem ? problem : case_run(&arena, &subject, &job->suite->cases.items[i], &written);
        JournalEntry entry = {.kind = JOURNAL_CASE, .seconds = seconds_now() - start};
        if (why)
            entry.result = problem && i > job->from ? RESULT_BLOCKED : RESULT_FAILED;
        else
            entry.result = written ? RESULT_UPDATED : RESULT_PASSED;
        const char *text = why ? why : written ? written : "";
        entry.size = strlen(text);
        journal_write(journal, entry, text);
        arena_free(&arena);
    }
    alarm(0);
    if (reached)
        journal_write_branches(&subject.session, reached, journal);
    if (subject.kit.session)
        kit_close(&subject.kit);
    if (subject.interpreter)
        interpreter_free(subject.interpreter);
    session_close(&subject.session);
}
