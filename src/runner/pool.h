/* pool.h: runs a plan's cases in child processes, so that one which crashes or hangs fails alone. */
#ifndef FORMIC_RUNNER_POOL_H
#define FORMIC_RUNNER_POOL_H

#include "src/runner/coverage.h"
#include "src/runner/job.h"

/* Gives each case its result, and reports each suite on standard output, in order, as it ends. Returns NULL, or one
 * line that says why it could not go on. */
const char *pool_run(Plan *plan, const TestOptions *options, size_t processes, Coverage *coverage);

#endif
