/* case.h: decides whether one case holds. Each function returns NULL if it does, and otherwise why not. */
#ifndef FORMIC_RUNNER_CASE_H
#define FORMIC_RUNNER_CASE_H

#include "src/eval/interpreter.h"
#include "src/runner/job.h"

/* A spec, ready for its cases. */
typedef struct {
    const TestOptions *options;
    Session session;
    Interpreter *interpreter; /* NULL if nothing is to be decoded, or the spec has errors */
    const char *native;       /* the path of its program, or NULL */
} Subject;

/* That the spec has no error but those which `suite` announces. */
const char *case_check_errors(Subject *subject, const Suite *suite);
/* The result lies in `arena`. If a snapshot was written, `*written` is its path. */
const char *case_run(Arena *arena, Subject *subject, const Case *c, const char **written);

#endif
