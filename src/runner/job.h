/* job.h: runs some cases of one spec, in a process that may die at any moment.
 *
 * So a job changes nothing in its Cases. It writes a journal of what it learns, and flushes each entry. */
#ifndef FORMIC_RUNNER_JOB_H
#define FORMIC_RUNNER_JOB_H

#include "src/runner/plan.h"

typedef struct {
    Strings include_dirs;
    bool native, update, coverage;
    size_t generate;  /* how many inputs a CASE_GENERATE takes */
    unsigned timeout; /* the seconds after which SIGALRM ends a case, or 0 */
} TestOptions;

typedef struct {
    Suite *suite;
    size_t from, to; /* its cases */
} Job;

typedef enum {
    JOURNAL_READY,  /* the spec is compiled, so a death from here on is the fault of one case */
    JOURNAL_CASE,   /* the result of the next case; the text is its message */
    JOURNAL_BRANCH, /* a branch in a spec; the text is the spec's path, a NUL, and the branch's own text */
} JournalKind;

/* In the journal, `size` bytes of text follow each. */
typedef struct {
    JournalKind kind;
    Result result;
    double seconds;
    Position position;
    bool reached;
    size_t size;
} JournalEntry;

void job_run(const Job *job, const TestOptions *options, FILE *journal);

void journal_write(FILE *journal, JournalEntry entry, const char *text);
/* Writes a JOURNAL_BRANCH for each branch in a file on disk. `reached` is by node id. */
void journal_write_branches(Session *session, const bool *reached, FILE *journal);

#endif
