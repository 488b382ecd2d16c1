/* effects.h: the effects of each instance. They are found on the typed tree, where function and format arguments have
 * been specialised away, so they are exact through calls, parameters and recursion. */
#ifndef FORMIC_ANALYSIS_EFFECTS_H
#define FORMIC_ANALYSIS_EFFECTS_H

#include "elab/syntax/node.h"
#include "elab/tree/typed.h"

/* The effects that a handler must remove before a format can be run. */
enum { EFFECTS_UNHANDLED = EFFECT_BITS | EFFECT_EMIT | EFFECT_ENDIAN };

/* Gives a bit to each effect that the module's `extern fn`s name. */
void effects_declare(Program *program, Diags *diags, const Module *module);
/* Sets each instance's `effects` and `uses_input`. Reports effects where they are forbidden, and beyond a bound. */
void effects_infer(Program *program, Diags *diags);
/* Of one node, with all that it runs. The effects of each instance must be known. */
Effects effects_of_node(const Typed *typed);
/* Reports what is left unhandled on a format that is run by itself. */
void effects_check_start(Program *program, Diags *diags, const Instance *start);
/* The effects that a bound lists. With `diags`, it reports a name that is none. */
Effects effects_of_bound(const Program *program, Diags *diags, const Term *bound);
/* Those that an `extern fn` states, or else `extern`. */
Effects effects_of_extern(const Program *program, const Def *def);
/* Their names, sorted and joined by ", ". */
const char *effects_text(const Program *program, Effects effects);

#endif
