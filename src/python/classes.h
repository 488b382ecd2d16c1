/* classes.h: the package's `__init__.py`, with a class for each record, enum and label, and its type stubs. */
#ifndef FORMIC_PYTHON_CLASSES_H
#define FORMIC_PYTHON_CLASSES_H

#include "src/python/package.h"

typedef struct {
    Text module, stubs;
} PythonModule;

PythonModule python_module(const PythonDecoder *decoder);

#endif
