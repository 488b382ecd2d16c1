/* report.h: what `formic test` says of the cases that it has run. */
#ifndef FORMIC_RUNNER_REPORT_H
#define FORMIC_RUNNER_REPORT_H

#include "src/runner/plan.h"

typedef struct {
    size_t passed, failed, pending;
    size_t without_cases; /* specs */
} Tally;

Tally report_tally(const Suite *suites, size_t count);
/* Prints the failures of a suite that has finished, and the snapshots that it wrote. */
void report_suite(const Suite *suite, FILE *out);
/* Prints a line for each case, with its name. */
void report_names(const Plan *plan, FILE *out);
/* The whole run as JUnit XML. */
Text report_junit(Arena *arena, const Plan *plan);

#endif
