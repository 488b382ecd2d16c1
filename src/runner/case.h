/* case.h: decides whether one case holds. Each function returns NULL if it does, and otherwise why not. */
#ifndef FORMIC_RUNNER_CASE_H
#define FORMIC_RUNNER_CASE_H

#include "src/eval/interpreter.h"
#include "src/runner/job.h"
#include "src/write/kit.h"

/* A spec, ready for its cases. */
typedef struct {
    const TestOptions *options;
    Session session;
    Interpreter *interpreter; /* NULL if nothing is to be decoded, or the spec has errors */
    Kit kit;                  /* open if its `session` is set, which takes a case that writes */
    const char *native;       /* the path of its program, or NULL */
} Subject;

/* That the spec has no error but those which `suite` announces. */
const char *case_check_errors(Subject *subject, const Suite *suite);
/* The result lies in `arena`. If a snapshot was written, `*written` is its path. */
const char *case_run(Arena *arena, Subject *subject, const Case *c, const char **written);
/* That generated C reads an input as the interpreter does. */
const char *case_compare_back_ends(Arena *arena, const Subject *subject, formic_bytes input);
/* For a case that writes. */
const char *case_run_writing(Arena *arena, Subject *subject, const Case *c);

#endif
