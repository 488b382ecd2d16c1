/* generate.h: makes valid inputs. The generator reads its choices from a string of bytes, so those are what is drawn,
 * mutated and shrunk. Choices whose input reaches a new part of the spec are kept, and mutated further. */
#ifndef FORMIC_WRITE_GENERATE_H
#define FORMIC_WRITE_GENERATE_H

#include "src/write/kit.h"

typedef struct {
    formic_bytes bytes, choices;
} Input;

typedef VEC(Input) Inputs;

/* Returns `count` inputs that decode with nothing left over, and with no warning if there are such. They differ unless
 * the format has too few. If none is found it returns none, and `*problem` says what went wrong most. The Kit must
 * track coverage. */
Inputs generate_inputs(Kit *kit, Arena *arena, size_t count, uint64_t seed, const char **problem);

/* Whether an input shows the fault. */
typedef bool Fault(void *context, formic_bytes input);
/* Returns a valid input that shows the same fault, and is as small as it can find. */
formic_bytes shrink_input(Kit *kit, Arena *arena, Input input, Fault *fault, void *context);

#endif
