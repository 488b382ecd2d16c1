/* value_path.h: hands the paths of the command line to the passes. */
#ifndef FORMIC_DRIVER_VALUE_PATH_H
#define FORMIC_DRIVER_VALUE_PATH_H

#include "elab/passes/path.h"
#include "src/program/program.h"

/* The selection must have been parsed. */
const ValuePath *value_path_of(Arena *arena, const formic_selection *selection);

#endif
