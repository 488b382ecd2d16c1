/* base_cases.h: where a function that recurs goes deeper, and where it does not. Private to this folder. */
#ifndef FORMIC_EMIT_BASE_CASES_H
#define FORMIC_EMIT_BASE_CASES_H

#include "elab/analysis/traits.h"

/* Whether a function that recurs counts against the depth limit around this node, or else around some of its parts. */
bool descends_at(const Traits *traits, const Typed *node);
/* Whether the function of its base cases starts again with the whole function at this node. */
bool ends_base_case(const Traits *traits, const Typed *node);
/* Whether its base cases are worth a function of their own (function_base_cases). */
bool has_base_cases(const Traits *traits, const Instance *instance);

#endif
