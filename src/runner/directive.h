/* directive.h: reads the `//!` lines of a spec, or the `#!` lines of a .ksy file. */
#ifndef FORMIC_RUNNER_DIRECTIVE_H
#define FORMIC_RUNNER_DIRECTIVE_H

#include "src/runner/plan.h"

typedef VEC(Case) Cases;

/* A case for each, in order. That of a directive which names files has its pattern in `subject`. */
Cases directives_find(Arena *arena, const Source *source);
/* The case that stands for a directive which makes no sense, for this reason. */
Case case_invalid(Case c, const char *why);

#endif
