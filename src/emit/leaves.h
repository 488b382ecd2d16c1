/* leaves.h: where a function that recurs goes deeper, and where it does not. Private to this folder. */
#ifndef FORMIC_EMIT_LEAVES_H
#define FORMIC_EMIT_LEAVES_H

#include "src/emit/survey.h"

/* Whether a function that recurs counts against the depth limit around this node, or else around some of its parts. */
bool descends_at(const Survey *survey, const Typed *node);
/* Whether its leaves are worth a function of their own (function_leaves). */
bool has_leaves(const Survey *survey, const Instance *instance);

#endif
